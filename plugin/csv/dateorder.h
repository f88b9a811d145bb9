/* SPDX-License-Identifier: MIT */
/* Settles the order of day and month from the dates themselves. */
#ifndef CSV_DATEORDER_H
#define CSV_DATEORDER_H

#include "pattern.h"

/* What the dates so far come to in one order. */
typedef struct {
  guint64 valid;
  gint64 previous; /* seconds */
  gint64 travel;   /* the sum of all steps' sizes */
  gint64 longest_step_in_day;
  gboolean crossed_midnight; /* in a step no longer than those within a day */
} CsvOrderTally;

/* Starts zeroed. */
typedef struct {
  CsvOrderTally of[CSV_ORDER_YMD + 1];
} CsvOrderEvidence;

void csv_order_observe (CsvOrderEvidence *evidence, CsvText stamp);

/* CSV_ORDER_UNKNOWN while the evidence leaves it open. A year of two digits
 * could stand first: @last gives up on ruling that out, and sets @doubtful. */
CsvDateOrder csv_order_settle (
    const CsvOrderEvidence *evidence, gboolean last, gboolean *doubtful);

#endif
