/* SPDX-License-Identifier: MIT */
/* What a live sensor's pace asks of an element: a latency that its samples
 * can keep, and output times that follow its drifting clock. */
#ifndef SPLINE_LIVE_PACE_H
#define SPLINE_LIVE_PACE_H

#include <gst/gst.h>

G_BEGIN_DECLS

/* What max-latency=auto starts from. */
#define SPLINE_LIVE_LATENCY (200 * GST_MSECOND)

/* Starts zeroed. */
typedef struct {
  guint slow_steps, quick_steps;
  guint64 least_slow_step;

  GstClockTime watch_start;
  GstClockTimeDiff least_lag;
  gboolean watching;
} SplineLivePace;

/* Takes the @step from one stamp to the next. Returns the latency, beyond any
 * filter's, that is needed from now on: @latency, or more. */
GstClockTime spline_live_pace_step (
    SplineLivePace *pace, guint64 step, GstClockTime latency);

/* Takes an input buffer's @pts, and the one that its stamp was @expected to
 * have. Returns how far output times must move to follow; mostly 0. */
GstClockTimeDiff spline_live_pace_drift (
    SplineLivePace *pace, GstClockTime pts, GstClockTime expected);

G_END_DECLS

#endif
