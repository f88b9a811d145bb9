/* SPDX-License-Identifier: MIT */
/* Finds the pattern that a date or a time of day is written in. */
#ifndef CSV_PATTERN_H
#define CSV_PATTERN_H

#include "calendar.h"

/* How to read a date like 01/02/03, which does not show its order. */
typedef enum {
  CSV_ORDER_UNKNOWN,
  CSV_ORDER_DMY,
  CSV_ORDER_MDY,
  CSV_ORDER_YMD
} CsvDateOrder;

/* Goes by shape alone: the date need not exist. An unknown @order is taken
 * for day first. */
gboolean csv_pattern_infer (
    CsvText text, CsvDateOrder order, gchar pattern[CSV_PATTERN_ROOM]);

/* Whether the pattern of @text depends on the order. */
gboolean csv_pattern_needs_order (CsvText text);

#endif
