/* SPDX-License-Identifier: MIT */
/* Gives records their arrival stamps, and buffers their PTS. */
#ifndef CSV_TIMELINE_H
#define CSV_TIMELINE_H

#include "common/gsttimedsamples.h"

/* Lines that come in together were sent one by one: their stamps are spread
 * over at most this long before their arrival. */
#define CSV_ARRIVAL_SPREAD (50 * GST_MSECOND)

typedef enum {
  CSV_TIMELINE_FILE,   /* PTS counts from the first stamp */
  CSV_TIMELINE_LIVE,   /* PTS is the running time of arrival */
  CSV_TIMELINE_ARRIVAL /* and so are the stamps */
} CsvTimelineMode;

typedef struct {
  CsvTimelineMode mode;
  gsize record_size;
  guint64 count;
  gint64 first_stamp, last_stamp;
  GstClockTime pts;
  gboolean past_backlog;
} CsvTimeline;

/* A buffer with a copy of the records. */
GstBuffer *csv_timeline_buffer (
    CsvTimeline *timeline, gconstpointer records, gsize count, gint64 arrival);

#endif
