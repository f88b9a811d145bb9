/* SPDX-License-Identifier: MIT */
#include "livepace.h"

#define SLOW_STEPS 3
#define QUICK_STEPS_TO_FORGET 64

/* A longer pause between quick samples is a stall, not the way they come. */
#define MAX_BURST_PERIOD GST_SECOND

#define WATCH_TIME (10 * GST_SECOND)
#define MAX_DRIFT (40 * GST_MSECOND)

GstClockTime
spline_live_pace_step (SplineLivePace *pace, guint64 step, GstClockTime latency)
{
  const gboolean follows_quick = pace->quick_steps > 0;

  if (step <= latency / 2) {
    if (++pace->quick_steps == QUICK_STEPS_TO_FORGET)
      pace->slow_steps = 0;
    return latency;
  }
  pace->quick_steps = 0;
  if (follows_quick && step > MAX_BURST_PERIOD)
    return latency;
  if (!pace->slow_steps || step < pace->least_slow_step)
    pace->least_slow_step = step;
  if (++pace->slow_steps < SLOW_STEPS)
    return latency;
  pace->slow_steps = 0;
  return 4 * MIN (pace->least_slow_step, G_MAXINT64 / 8);
}

/* Transport only ever delays a buffer, so the least lag shows the clock. */
GstClockTimeDiff
spline_live_pace_drift (
    SplineLivePace *pace, GstClockTime pts, GstClockTime expected)
{
  const GstClockTimeDiff lag = (GstClockTimeDiff) (pts - expected);

  if (!pace->watching) {
    pace->watching = TRUE;
    pace->watch_start = pts;
    pace->least_lag = lag;
  }
  pace->least_lag = MIN (pace->least_lag, lag);
  if (pts - pace->watch_start < WATCH_TIME)
    return 0;
  pace->watching = FALSE;
  return pace->least_lag > MAX_DRIFT || pace->least_lag < -MAX_DRIFT
      ? pace->least_lag
      : 0;
}
