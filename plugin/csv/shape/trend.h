/* SPDX-License-Identifier: MIT */
/* Which way stamps run, and from that whether to sort them. */
#ifndef CSV_SHAPE_TREND_H
#define CSV_SHAPE_TREND_H

#include <glib.h>

/* Starts as zeros. Pairs are for reading forwards, and from the end. */
typedef struct {
  guint64 rows, steps[2], restarts[2];
  gint64 last, furthest[2];
  guint behind[2];
} CsvTrend;

void csv_trend_add (CsvTrend *trend, gint64 time);

typedef struct {
  gboolean newest_first;
  gboolean should_sort;
  gboolean blends; /* sorting lays runs of one source over each other */
} CsvTrendVerdict;

/* @all has every row, and each of @sources some of them. */
CsvTrendVerdict csv_trend_judge (
    const CsvTrend *all, const CsvTrend *sources, guint n_sources);

#endif
