/* SPDX-License-Identifier: MIT */
/* The points of one path on their way through splinepath: held, then traced. */
#ifndef PATH_TRACE_H
#define PATH_TRACE_H

#include "common/options.h"
#include "common/outlet.h"

/* The properties as they were when the caps came. */
typedef struct {
  SplineOptions shared;
  natspline_path_options path;
  gint points; /* 0 for auto */
  gint rate[2];
  gboolean rate_given;
} SplineTraceOptions;

/* Says whether they can work, before any point is held. */
gboolean spline_trace_check (
    const SplineTraceOptions *options, guint channels, natspline_notice *error);

typedef struct SplineTrace SplineTrace;

/* Takes over @options. The inlet and the outlet have their caps. */
SplineTrace *spline_trace_new (SplineInlet *inlet, SplineOutlet *outlet,
    const SplineTraceOptions *options);
void spline_trace_free (SplineTrace *trace);

GstFlowReturn spline_trace_take (
    SplineTrace *trace, const SplineSamples *samples);

/* Pushes the curve through what is held, and forgets that. */
GstFlowReturn spline_trace_end (SplineTrace *trace);
void spline_trace_forget (SplineTrace *trace);

#endif
