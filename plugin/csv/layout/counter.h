/* SPDX-License-Identifier: MIT */
/* Time for rows that have no stamps: from a rate, or by adding up intervals. */
#ifndef CSV_COUNTER_H
#define CSV_COUNTER_H

#include "text/stampreader.h"

typedef enum {
  CSV_COUNT_NOTHING, /* the rows have stamps */
  CSV_COUNT_ROWS,
  CSV_COUNT_SAMPLES, /* the time column numbers them */
  CSV_COUNT_INTERVALS
} CsvCounting;

typedef struct {
  CsvCounting counting;
  gint rate[2];
  gint64 start; /* the time of the first row; of intervals, their sum so far */
  guint64 rows;
} CsvCounter;

/* To be called once for each row, good or bad, with its cell of the time
 * column, which is written as @stamps says. */
TextStampResult csv_counter_next (CsvCounter *counter,
    const TextStampReader *stamps, TextSlice cell, gint64 *time);

#endif
