/* SPDX-License-Identifier: MIT */
#include "live.h"

#include "times.h"

#define SLOW_STEPS 3
#define QUICK_STEPS_TO_FORGET 64

/* A longer pause between quick samples is a stall, not the way they come. */
#define MAX_BURST_PERIOD GST_SECOND

#define WATCH_TIME (10 * GST_SECOND)
#define MAX_DRIFT (40 * GST_MSECOND)

gboolean
spline_live_ask (GstPad *sinkpad, gboolean if_silent)
{
  g_autoptr (GstQuery) query = gst_query_new_latency ();
  gboolean live = if_silent;

  if (gst_pad_peer_query (sinkpad, query))
    gst_query_parse_latency (query, &live, NULL, NULL);
  return live;
}

gboolean
spline_live_can_seek (GstPad *sinkpad, GstFormat format)
{
  g_autoptr (GstQuery) query = gst_query_new_seeking (format);
  gboolean seekable = FALSE;

  if (gst_pad_peer_query (sinkpad, query))
    gst_query_parse_seeking (query, NULL, &seekable, NULL, NULL);
  return seekable;
}

static void
collect_pad (const GValue *pad, gpointer pads)
{
  g_ptr_array_add (pads, g_value_dup_object (pad));
}

/* Those on the other side of @pad's element. */
static GPtrArray *
pads_across (GstPad *pad)
{
  GPtrArray *pads = g_ptr_array_new_with_free_func (gst_object_unref);
  g_autoptr (GstIterator) links = gst_pad_iterate_internal_links (pad);

  while (links &&
      gst_iterator_foreach (links, collect_pad, pads) == GST_ITERATOR_RESYNC) {
    g_ptr_array_set_size (pads, 0);
    gst_iterator_resync (links);
  }
  return pads;
}

/* A loop upstream has a branch that leads here, so the search ends. */
static gboolean
branches_upstream (GstPad *sinkpad)
{
  g_autoptr (GstPad) peer = gst_pad_get_peer (sinkpad);
  g_autoptr (GPtrArray) inputs = peer ? pads_across (peer) : NULL;

  for (guint i = 0; inputs && i < inputs->len; i++) {
    g_autoptr (GPtrArray) outputs = pads_across (inputs->pdata[i]);

    if (outputs->len > 1 || branches_upstream (inputs->pdata[i]))
      return TRUE;
  }
  return FALSE;
}

gboolean
spline_live_is_patient (GstPad *sinkpad)
{
  return !spline_live_ask (sinkpad, FALSE) && !branches_upstream (sinkpad) &&
      (spline_live_can_seek (sinkpad, GST_FORMAT_TIME) ||
          spline_live_can_seek (sinkpad, GST_FORMAT_BYTES));
}

GstClockTime
spline_live_first_latency (gint64 max_latency, gboolean live)
{
  if (max_latency != NATSPLINE_AUTO)
    return max_latency;
  return live ? SPLINE_LIVE_LATENCY : 0;
}

void
spline_live_add_latency (GstQuery *query, GstClockTime latency)
{
  GstClockTime min, max;
  gboolean live;

  gst_query_parse_latency (query, &live, &min, &max);
  gst_query_set_latency (query, live, min + latency,
      GST_CLOCK_TIME_IS_VALID (max) ? max + latency : max);
}

GstClockTime
spline_pace_step (SplinePace *pace, gint64 stamp, GstClockTime latency)
{
  const gboolean follows_quick = pace->quick_steps > 0;
  const gboolean is_first = !pace->has_stamp;
  const guint64 step = MAX (spline_subtract (stamp, pace->last_stamp), 0);

  pace->last_stamp = stamp;
  pace->has_stamp = TRUE;
  if (is_first)
    return latency;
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
spline_drift_watch (SplineDrift *drift, GstClockTime pts, gint64 expected)
{
  const GstClockTimeDiff lag =
      spline_subtract ((gint64) MIN (pts, G_MAXINT64), MAX (expected, 0));

  if (!drift->watching)
    *drift = (SplineDrift){pts, lag, TRUE};
  drift->least_lag = MIN (drift->least_lag, lag);
  if (pts - drift->since < WATCH_TIME)
    return 0;
  drift->watching = FALSE;
  return drift->least_lag > MAX_DRIFT || drift->least_lag < -MAX_DRIFT
      ? drift->least_lag
      : 0;
}
