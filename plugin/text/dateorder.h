/* SPDX-License-Identifier: MIT */
/* Settles the order of day and month from the dates themselves. */
#ifndef TEXT_DATEORDER_H
#define TEXT_DATEORDER_H

#include "pattern.h"

/* What the dates so far come to in one order. */
typedef struct {
  guint64 valid;
  gint64 previous; /* seconds */
  gint64 travel;   /* the sum of all steps' sizes */
  gint64 longest_step_in_day;
  gboolean crossed_midnight; /* in a step no longer than those within a day */
} TextOrderTally;

/* Starts zeroed. */
typedef struct {
  TextOrderTally of[TEXT_ORDER_YMD + 1];
  gboolean dotted; /* like 05.03.2024, where the day comes first by custom */
} TextOrderEvidence;

void text_order_observe (TextOrderEvidence *evidence, TextSlice stamp);

/* TEXT_ORDER_UNKNOWN while the evidence leaves it open. A year of two digits
 * could stand first: @last gives up on ruling that out, and sets @doubtful. */
TextDateOrder text_order_settle (
    const TextOrderEvidence *evidence, gboolean last, gboolean *doubtful);

#endif
