/* SPDX-License-Identifier: MIT */
/* The live policy: the latency that an element starts with, how a sensor's
 * pace makes it grow, and when output must follow the sensor's drift. */
#ifndef SPLINE_LIVE_H
#define SPLINE_LIVE_H

#include <gst/gst.h>
#include <natspline.h>

/* What max-latency=auto starts from. */
#define SPLINE_LIVE_LATENCY (200 * GST_MSECOND)

/* Asks upstream of @sinkpad. */
gboolean spline_live_ask (GstPad *sinkpad, gboolean if_silent);

gboolean spline_live_can_seek (GstPad *sinkpad, GstFormat format);

/* Whether more input will come however late the output is: upstream plays a
 * recording, which it can seek in, to @sinkpad alone. An application may wait
 * for each buffer's output, and so may a mixer that holds up another branch. */
gboolean spline_live_is_patient (GstPad *sinkpad);

/* The latency to report until samples show more. */
GstClockTime spline_live_first_latency (gint64 max_latency, gboolean live);

/* To a LATENCY query that upstream has answered. */
void spline_live_add_latency (GstQuery *query, GstClockTime latency);

/* Starts zeroed. */
typedef struct {
  gint64 last_stamp;
  gboolean has_stamp;
  guint slow_steps, quick_steps;
  guint64 least_slow_step;
} SplinePace;

/* Takes the next @stamp. Returns the latency, beyond any filter's, that is
 * needed from now on: @latency, or more. */
GstClockTime spline_pace_step (
    SplinePace *pace, gint64 stamp, GstClockTime latency);

/* Starts zeroed. */
typedef struct {
  GstClockTime since;
  GstClockTimeDiff least_lag;
  gboolean watching;
} SplineDrift;

/* Takes an input buffer's @pts, and the one that its stamp was @expected to
 * have. Returns how far output times must move to follow; mostly 0. */
GstClockTimeDiff spline_drift_watch (
    SplineDrift *drift, GstClockTime pts, gint64 expected);

#endif
