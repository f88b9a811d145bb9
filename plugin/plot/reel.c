/* SPDX-License-Identifier: MIT */
#include "reel.h"

struct PlotReel {
  SplineInlet *inlet;
  SplineOutlet *outlet;
  GstCaps *input;
  GStrv names;
  gint channels;
  gboolean live;

  PlotProperties properties;
  SplineOptions options;
  gint64 memory; /* how far back samples shape a scope's picture */
  GstVideoInfo video;
  GstClockTime interval;

  PlotHistory history;
  gboolean stale;        /* samples have come since the last frame */
  gint64 now;            /* the stamp at a scope's right edge */
  GstClockTime position; /* its PTS */
  GstClockTime due;      /* the PTS from which another frame may be drawn */
  guint64 frames;
};

PlotReel *
plot_reel_new (SplineInlet *inlet, SplineOutlet *outlet)
{
  const PlotReel reel = {.inlet = inlet, .outlet = outlet};

  return g_memdup2 (&reel, sizeof reel);
}

void
plot_reel_free (PlotReel *reel)
{
  gst_clear_caps (&reel->input);
  g_strfreev (reel->names);
  spline_options_clear (&reel->options);
  plot_history_clear (&reel->history);
  g_free (reel);
}

void
plot_reel_forget (PlotReel *reel)
{
  if (reel->input)
    plot_history_init (&reel->history, reel->channels);
  reel->stale = FALSE;
}

void
plot_reel_flush (PlotReel *reel)
{
  plot_reel_forget (reel);
  reel->frames = 0;
}

void
plot_reel_set_input (PlotReel *reel)
{
  GstCaps *caps = spline_inlet_get_caps (reel->inlet);

  gst_caps_take (&reel->input,
      caps ? gst_caps_ref (caps)
           : gst_timed_samples_caps_new (1, 0, 1, (const gchar *[]){""}));
  g_strfreev (reel->names);
  reel->names =
      gst_timed_samples_get_names (gst_caps_get_structure (reel->input, 0));
  reel->channels = (gint) g_strv_length (reel->names);
  reel->live = spline_inlet_is_live (reel->inlet);
  plot_reel_forget (reel);
}

gboolean
plot_reel_configure (PlotReel *reel, const SplineSettings *settings,
    PlotProperties properties, natspline_notice *error)
{
  PlotCurve curve;

  reel->properties = properties;
  spline_options_clear (&reel->options);
  if (!spline_options_init (&reel->options, settings,
          gst_caps_get_structure (reel->input, 0), FALSE, error))
    return FALSE;
  plot_curve_init (
      &curve, &reel->history, &reel->options, (PlotView){0, GST_SECOND}, 1);
  plot_curve_clear (&curve);
  if (curve.status) {
    *error = curve.error;
    return FALSE;
  }
  reel->memory = spline_add (properties.span, curve.reach);
  if (properties.mode == PLOT_MODE_XY && curve.channels < 2)
    return SPLINE_BAD_OPTION (
        error, "{mode}=xy needs two channels, but there is one");
  return !properties.span ||
      reel->options.fit.ends != NATSPLINE_ENDS_PERIODIC ||
      SPLINE_BAD_OPTION (
          error, "{ends}=periodic needs the whole record, and so {span}=0");
}

gboolean
plot_reel_scrolls (const PlotReel *reel)
{
  return reel->properties.span > 0;
}

void
plot_reel_set_output (
    PlotReel *reel, const GstVideoInfo *video, GstClockTime interval)
{
  reel->video = *video;
  reel->interval = interval;
}

void
plot_reel_start_segment (PlotReel *reel, GstClockTime start)
{
  reel->position = reel->due = start;
}

/* A live scope that is slow to draw leaves out frames rather than fall behind.
 * @started is the clock's time before the last was drawn. */
static GstClockTime
time_to_next_frame (const PlotReel *reel, GstClockTime started)
{
  const GstClockTime now = spline_outlet_get_clock_time (reel->outlet);

  if (!reel->live || !GST_CLOCK_TIME_IS_VALID (now) || now < started)
    return reel->interval;
  return (2 * (now - started) / reel->interval + 1) * reel->interval;
}

/* A scope keeps to the frame rate, and leaves out frames that have no news. */
static void
skip_frames (PlotReel *reel)
{
  const GstClockTime from = reel->due;

  if (!plot_reel_scrolls (reel) || reel->position <= from)
    return;
  reel->due = reel->position - (reel->position - from) % reel->interval;
  if (reel->frames && reel->due > from)
    spline_outlet_gap (
        reel->outlet, &(SplineGap){from, reel->due - from, NULL});
}

GstFlowReturn
plot_reel_push_frame (PlotReel *reel)
{
  const gint64 span = reel->properties.span;
  PlotFigure figure = {&reel->history, &reel->options,
      gst_caps_get_structure (reel->input, 0), reel->names,
      reel->properties.mode,
      span ? plot_view_until (reel->now, span)
           : plot_history_extent (&reel->history),
      .scrolls = span > 0};
  GstClockTime started;
  GstFlowReturn flow;
  GstBuffer *frame;

  reel->stale = FALSE;
  skip_frames (reel);
  if (span && reel->due >= spline_outlet_get_segment (reel->outlet)->stop)
    return GST_FLOW_EOS;
  started = spline_outlet_get_clock_time (reel->outlet);
  frame = plot_frame_new (&reel->video, &figure);
  if (!frame)
    return spline_outlet_fail (reel->outlet, NULL,
        SPLINE_NOTICE (
            SPLINE_FACTS ("no-memory"), "Cairo could not draw the plot"));
  GST_BUFFER_PTS (frame) = reel->due;
  GST_BUFFER_DURATION (frame) = time_to_next_frame (reel, started);
  reel->due += GST_BUFFER_DURATION (frame);
  reel->frames++;
  flow = spline_outlet_push (reel->outlet, frame, 1);

  /* Samples too far apart for a scope's grid are too far apart to join. */
  if (flow == GST_FLOW_OK && figure.curve.status &&
      !(span && figure.curve.status == NATSPLINE_ERROR_LIMIT))
    return spline_outlet_fail (reel->outlet, NULL, &figure.curve.error);
  return flow;
}

gboolean
plot_reel_owes_frame (const PlotReel *reel, gboolean at_eos)
{
  return reel->stale || (at_eos && !reel->frames);
}

static GstFlowReturn
push_frame_if_due (PlotReel *reel)
{
  return plot_reel_scrolls (reel) && reel->position >= reel->due
      ? plot_reel_push_frame (reel)
      : GST_FLOW_OK;
}

/* PTS follows the stamps, but neither back nor through an empty picture. */
static void
move_to (PlotReel *reel, gint64 time)
{
  if (reel->history.taken && time > reel->now)
    reel->position = spline_add ((gint64) MIN (reel->position, G_MAXINT64),
        MIN (spline_subtract (time, reel->now), reel->properties.span));
  reel->now = time;
}

GstFlowReturn
plot_reel_samples (PlotReel *reel, const SplineSamples *samples)
{
  PlotHistory *history = &reel->history;
  const gboolean was_whole = !history->lost;
  GstFlowReturn flow = GST_FLOW_OK;

  if (samples->outside && !plot_reel_scrolls (reel))
    return flow;
  if (!history->taken && GST_CLOCK_TIME_IS_VALID (samples->pts))
    reel->position = samples->pts;
  for (gsize i = 0; i < samples->count && flow == GST_FLOW_OK; i++) {
    const GstTimedRecord *record =
        gst_timed_record_at (samples->records, reel->channels, i);

    move_to (reel, record->time);
    plot_history_add (history, record);
    if (plot_reel_scrolls (reel))
      plot_history_scroll (history, reel->memory);
    reel->stale = TRUE;
    if (!reel->live)
      flow = push_frame_if_due (reel);
  }
  if (was_whole && history->lost)
    spline_inlet_warn (reel->inlet,
        SPLINE_NOTICE (SPLINE_FACTS ("limit", .count = PLOT_MAX_VALUES),
            "The plot holds at most {.count} values, so it leaves out the "
            "oldest samples; {span} shows a stretch at a time"));
  return flow;
}

/* Live, the source's clock rules, and a backlog is worth one frame. */
GstFlowReturn
plot_reel_end_buffer (PlotReel *reel, GstClockTime pts)
{
  if (!reel->live || !reel->stale)
    return GST_FLOW_OK;
  if (GST_CLOCK_TIME_IS_VALID (pts))
    reel->position = pts;
  return push_frame_if_due (reel);
}

/* Time passes without samples, and the scope scrolls on. */
GstFlowReturn
plot_reel_gap (PlotReel *reel, const SplineGap *gap)
{
  const GstClockTime end = spline_gap_end (gap);

  if (!plot_reel_scrolls (reel) || !GST_CLOCK_TIME_IS_VALID (end) ||
      end <= reel->position)
    return GST_FLOW_OK;
  reel->now =
      spline_anchor_time (spline_anchor (reel->now, reel->position), end);
  reel->position = end;
  return push_frame_if_due (reel);
}
