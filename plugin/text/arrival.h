/* SPDX-License-Identifier: MIT */
/* Stamps lines by when they arrive. */
#ifndef TEXT_ARRIVAL_H
#define TEXT_ARRIVAL_H

#include "common/gsttimedsamples.h"

/* Lines that come in together were sent one by one: their stamps are spread
 * over at most this long before their arrival. */
#define TEXT_ARRIVAL_SPREAD (50 * GST_MSECOND)

/* Starts zeroed. */
typedef struct {
  guint64 count;
  gint64 first_stamp, last_stamp;
  gboolean past_backlog;
} TextArrivals;

/* Returns whether these records must be fitted apart from those before. */
gboolean text_arrivals_stamp (TextArrivals *arrivals, gpointer records,
    guint channels, gsize count, gint64 arrival);

#endif
