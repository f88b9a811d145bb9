/* SPDX-License-Identifier: MIT */
/* Finds the pattern that a date or a time of day is written in. */
#ifndef TEXT_PATTERN_H
#define TEXT_PATTERN_H

#include "calendar.h"

/* How to read a date like 01/02/03, which does not show its order. */
typedef enum {
  TEXT_ORDER_UNKNOWN,
  TEXT_ORDER_DMY,
  TEXT_ORDER_MDY,
  TEXT_ORDER_YMD
} TextDateOrder;

/* Goes by shape alone: the date need not exist. An unknown @order is taken
 * for day first. */
gboolean text_pattern_infer (
    TextSlice text, TextDateOrder order, gchar pattern[TEXT_PATTERN_ROOM]);

/* Whether the pattern of @text depends on the order. */
gboolean text_pattern_needs_order (TextSlice text);

#endif
