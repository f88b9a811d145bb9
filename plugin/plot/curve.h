/* SPDX-License-Identifier: MIT */
/* The curve that splineresample makes of a history, as rows to be joined. */
#ifndef PLOT_CURVE_H
#define PLOT_CURVE_H

#include "common/options.h"
#include "common/tally.h"
#include "history.h"

typedef struct {
  const PlotHistory *history;
  natspline_stream *stream;
  guint channels; /* of a row */
  gboolean is_filtered;
  gint64 reach; /* of the filter, to each side of a row */
  SplineCounts counts;
  natspline_status status; /* after a failure, the rows up to it still come */
  natspline_notice error;
} PlotCurve;

/* @joined is whether the line goes on from the row before. */
typedef void (*PlotRowFunc) (
    const GstTimedRecord *row, gboolean joined, gpointer user_data);

/* For @view across @width pixels. Clear @curve whatever its status. */
void plot_curve_init (PlotCurve *curve, const PlotHistory *history,
    const SplineOptions *options, PlotView view, gint width);
void plot_curve_clear (PlotCurve *curve);

/* Calls @func for each row in @view. The rows are too many to keep, so each
 * call makes them afresh. */
void plot_curve_trace (
    PlotCurve *curve, PlotView view, PlotRowFunc func, gpointer user_data);

#endif
