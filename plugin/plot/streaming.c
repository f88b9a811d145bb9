/* SPDX-License-Identifier: MIT */
/* splineplot's streaming thread: what it holds, and when it draws. */
#include "gstsplineplot.h"

/* For a scope whose caps give no frame rate. */
#define DEFAULT_INTERVAL (40 * GST_MSECOND)

static gint
input_channels (const GstSplinePlot *self)
{
  gint channels = 0;

  gst_structure_get_int (
      gst_caps_get_structure (self->input, 0), "channels", &channels);
  return channels;
}

static GstFlowReturn
fail (
    GstSplinePlot *self, natspline_status status, const natspline_error *error)
{
  g_autoptr (GstQuery) drain = gst_query_new_drain ();

  /* A frame on its way reaches the sink first. */
  if (self->frames)
    gst_pad_peer_query (self->srcpad, drain);
  self->failed = TRUE;
  gst_spline_post_error (GST_ELEMENT (self), status, error);
  return GST_FLOW_ERROR;
}

static const gchar *
find_contradiction (const GstSplinePlot *self, const PlotCurve *curve)
{
  if (self->current.mode == PLOT_MODE_XY && curve->channels < 2)
    return "mode=xy needs two channels, but there is one";
  if (self->current.span && self->options.fit.ends == NATSPLINE_ENDS_PERIODIC)
    return "ends=periodic needs the whole record, and so span=0";
  return NULL;
}

static gboolean
check_options (const GstSplinePlot *self, natspline_error *error)
{
  const gchar *problem;
  PlotCurve curve;

  plot_curve_init (
      &curve, &self->history, &self->options, (PlotView){0, GST_SECOND}, 1);
  problem =
      curve.status ? curve.error.message : find_contradiction (self, &curve);
  plot_curve_clear (&curve);
  if (problem)
    g_strlcpy (error->message, problem, sizeof (error->message));
  return !problem;
}

static GstFlowReturn
apply_properties (GstSplinePlot *self)
{
  const gboolean scrolled = self->current.span > 0;
  gboolean changed, valid = TRUE;
  natspline_error error;

  GST_OBJECT_LOCK (self);
  changed = self->changed;
  if (changed) {
    self->changed = FALSE;
    self->current = self->properties;
    gst_spline_options_clear (&self->options);
    valid = gst_spline_options_init (&self->options, &self->settings,
        gst_caps_get_structure (self->input, 0), FALSE, &error);
  }
  GST_OBJECT_UNLOCK (self);
  if (scrolled != (self->current.span > 0))
    gst_pad_mark_reconfigure (self->srcpad);
  if (changed && !(valid && check_options (self, &error)))
    return fail (self, NATSPLINE_ERROR_OPTION, &error);
  return GST_FLOW_OK;
}

static void
set_interval (GstSplinePlot *self, GstClockTime interval)
{
  if (interval == self->interval)
    return;
  GST_OBJECT_LOCK (self);
  self->interval = interval;
  GST_OBJECT_UNLOCK (self);
  if (self->live)
    gst_element_post_message (
        GST_ELEMENT (self), gst_message_new_latency (GST_OBJECT (self)));
}

static GstFlowReturn
negotiate (GstSplinePlot *self)
{
  static const natspline_error refusal = {
      "Downstream does not take BGRx or RGB video of 160x120 to 8192x8192"};
  g_autoptr (GstCaps) caps =
      plot_frame_choose_caps (self->srcpad, self->current.span > 0);
  const GstVideoInfo *video = &self->video;

  if (!caps || !gst_video_info_from_caps (&self->video, caps) ||
      !gst_pad_set_caps (self->srcpad, caps)) {
    gst_pad_mark_reconfigure (self->srcpad);
    return GST_PAD_IS_FLUSHING (self->srcpad)
        ? GST_FLOW_FLUSHING
        : fail (self, NATSPLINE_ERROR_OPTION, &refusal);
  }
  set_interval (self,
      video->fps_n ? gst_util_uint64_scale_int_ceil (
                         GST_SECOND, video->fps_d, video->fps_n)
                   : DEFAULT_INTERVAL);
  return GST_FLOW_OK;
}

/* The flag alone is not enough: deactivating the pad clears it. */
static gboolean
needs_negotiation (GstPad *srcpad)
{
  return gst_pad_check_reconfigure (srcpad) ||
      !gst_pad_has_current_caps (srcpad);
}

/* Catches up with the properties and with downstream. */
static GstFlowReturn
prepare (GstSplinePlot *self)
{
  GstFlowReturn flow;

  if (!self->input)
    return GST_FLOW_NOT_NEGOTIATED;
  flow = self->failed ? GST_FLOW_ERROR : apply_properties (self);
  if (flow == GST_FLOW_OK && needs_negotiation (self->srcpad))
    flow = negotiate (self);
  if (flow == GST_FLOW_OK && self->segment)
    gst_pad_push_event (self->srcpad, g_steal_pointer (&self->segment));
  return flow;
}

/* A live scope that is slow to draw leaves out frames rather than fall behind.
 * @started is the clock's time before the last was drawn. */
static GstClockTime
time_to_next_frame (GstSplinePlot *self, GstClockTime started)
{
  const GstClockTime now =
      gst_element_get_current_clock_time (GST_ELEMENT (self));

  if (!self->live || !GST_CLOCK_TIME_IS_VALID (now) || now < started)
    return self->interval;
  return (2 * (now - started) / self->interval + 1) * self->interval;
}

static GstFlowReturn
push_frame (GstSplinePlot *self)
{
  static const natspline_error broken = {"Cairo could not draw the plot"};
  const gint64 span = self->current.span;
  PlotFigure figure = {&self->history, &self->options,
      gst_caps_get_structure (self->input, 0), self->names, self->current.mode,
      span ? plot_view_until (self->now, span)
           : plot_history_extent (&self->history),
      .scrolls = span > 0};
  const GstClockTime started =
      gst_element_get_current_clock_time (GST_ELEMENT (self));
  GstBuffer *frame = plot_frame_new (&self->video, &figure);
  const natspline_status status = figure.curve.status;
  GstFlowReturn flow;

  if (!frame)
    return fail (self, NATSPLINE_ERROR_MEMORY, &broken);
  /* A scope keeps to the frame rate, and skips frames that have no news. */
  if (span && self->position > self->due)
    self->due = self->position - (self->position - self->due) % self->interval;
  GST_BUFFER_PTS (frame) = self->due;
  GST_BUFFER_DURATION (frame) = time_to_next_frame (self, started);
  GST_BUFFER_OFFSET (frame) = self->frames++;
  GST_BUFFER_OFFSET_END (frame) = self->frames;
  self->due += GST_BUFFER_DURATION (frame);
  self->stale = FALSE;
  flow = gst_pad_push (self->srcpad, frame);

  /* Samples too far apart for a scope's grid are too far apart to join. */
  if (flow == GST_FLOW_OK && status &&
      !(span && status == NATSPLINE_ERROR_LIMIT))
    return fail (self, status, &figure.curve.error);
  return flow;
}

static GstFlowReturn
push_frame_if_due (GstSplinePlot *self)
{
  return self->current.span && self->position >= self->due ? push_frame (self)
                                                           : GST_FLOW_OK;
}

/* PTS follows the stamps, but neither back nor through an empty picture. */
static void
move_to (GstSplinePlot *self, gint64 time)
{
  const guint64 step = (guint64) time - (guint64) self->now;

  if (self->history.taken && time > self->now)
    self->position += MIN (MIN (step, (guint64) self->current.span),
        G_MAXINT64 - MIN (self->position, G_MAXINT64));
  self->now = time;
}

static GstFlowReturn
take_records (const GstTimedRecord *records, gsize count, gpointer user_data)
{
  GstSplinePlot *self = user_data;
  PlotHistory *history = &self->history;
  const gboolean was_whole = !history->lost;
  GstFlowReturn flow = GST_FLOW_OK;

  for (gsize i = 0; i < count && flow == GST_FLOW_OK; i++) {
    const GstTimedRecord *record =
        (gconstpointer) ((const guint8 *) records + i * history->record_size);

    move_to (self, record->time);
    plot_history_add (history, record);
    if (self->current.span)
      plot_history_scroll (history, self->current.span);
    self->stale = TRUE;
    if (!self->live)
      flow = push_frame_if_due (self);
  }
  if (was_whole && history->lost)
    GST_ELEMENT_WARNING (self, STREAM, FAILED,
        ("The plot holds at most %d values, so it leaves out the oldest "
         "samples; span shows a stretch at a time",
            PLOT_MAX_VALUES),
        (NULL));
  return flow;
}

/* Time passes without samples, and the scope scrolls on. */
static GstFlowReturn
take_gap (GstSplinePlot *self, GstClockTime pts, GstClockTime duration)
{
  const GstClockTime end =
      GST_CLOCK_TIME_IS_VALID (duration) ? pts + duration : pts;

  if (!self->current.span || !GST_CLOCK_TIME_IS_VALID (pts) ||
      end <= self->position)
    return GST_FLOW_OK;
  if (__builtin_add_overflow (self->now, end - self->position, &self->now))
    self->now = G_MAXINT64;
  self->position = end;
  return push_frame_if_due (self);
}

static GstFlowReturn
take_buffer (GstSplinePlot *self, GstBuffer *buffer)
{
  const GstClockTime pts = GST_BUFFER_PTS (buffer);
  GstFlowReturn flow;

  if (!self->is_audio && GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_GAP))
    return take_gap (self, pts, GST_BUFFER_DURATION (buffer));
  if (!self->history.taken && GST_CLOCK_TIME_IS_VALID (pts))
    self->position = pts;
  flow = self->is_audio
      ? csv_audio_records_read (&self->audio, buffer, take_records, self)
      : gst_timed_reader_read (&self->reader, buffer, take_records, self);
  if (flow != GST_FLOW_OK || !self->live)
    return flow;

  /* Live, the source's clock rules, and a backlog is worth one frame. */
  if (GST_CLOCK_TIME_IS_VALID (pts))
    self->position = pts;
  return push_frame_if_due (self);
}

GstFlowReturn
gst_spline_plot_chain (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  GstSplinePlot *self = GST_SPLINE_PLOT (parent);
  GstFlowReturn flow = prepare (self);

  if (flow == GST_FLOW_OK)
    flow = take_buffer (self, buffer);
  gst_buffer_unref (buffer);
  return flow;
}

static void
forget_samples (GstSplinePlot *self)
{
  if (self->input)
    plot_history_init (&self->history, input_channels (self));
  self->reader.partial_size = 0;
  self->audio.frames = 0;
  self->stale = FALSE;
}

/* Draws what has not been shown. At EOS, even nothing gets a picture. */
static void
end_record (GstSplinePlot *self, gboolean at_eos)
{
  if ((self->stale || (at_eos && !self->frames)) &&
      prepare (self) == GST_FLOW_OK) {
    const GstFlowReturn flow = push_frame (self);

    if (flow == GST_FLOW_NOT_LINKED || flow == GST_FLOW_NOT_NEGOTIATED)
      GST_ELEMENT_FLOW_ERROR (self, flow);
  }
  gst_timed_reader_finish (
      &self->reader, GST_ELEMENT (self), self->history.taken);
  forget_samples (self);
}

static gboolean
set_caps (GstSplinePlot *self, GstCaps *caps)
{
  const GstStructure *structure = gst_caps_get_structure (caps, 0);
  g_autoptr (GstQuery) latency = gst_query_new_latency ();
  GstAudioInfo audio;

  if (self->input && gst_caps_is_equal (caps, self->input))
    return TRUE;
  end_record (self, FALSE);
  self->is_audio = !gst_structure_has_name (structure, GST_TIMED_SAMPLES_NAME);
  if (self->is_audio && !gst_audio_info_from_caps (&audio, caps)) {
    gst_clear_caps (&self->input);
    return FALSE;
  }
  if (self->is_audio)
    csv_audio_records_set_info (&self->audio, &audio);
  gst_caps_replace (&self->input, caps);
  g_strfreev (self->names);
  self->names = gst_timed_samples_get_names (structure);
  gst_timed_reader_init (&self->reader, input_channels (self));
  forget_samples (self);

  self->live = FALSE;
  if (gst_pad_peer_query (self->sinkpad, latency))
    gst_query_parse_latency (latency, &self->live, NULL, NULL);
  GST_OBJECT_LOCK (self);
  self->changed = TRUE;
  GST_OBJECT_UNLOCK (self);
  gst_pad_mark_reconfigure (self->srcpad);
  return prepare (self) == GST_FLOW_OK;
}

static void
set_segment (GstSplinePlot *self, GstEvent *event)
{
  GstSegment segment;

  end_record (self, FALSE);
  gst_event_copy_segment (event, &segment);
  if (segment.format != GST_FORMAT_TIME)
    gst_segment_init (&segment, GST_FORMAT_TIME);
  self->position = self->due = segment.start;
  gst_clear_event (&self->segment);
  self->segment = gst_event_new_segment (&segment);
  gst_event_set_seqnum (self->segment, gst_event_get_seqnum (event));
}

/* An empty file has no caps, and so no channels for the properties to fit. */
static void
draw_empty_axes (GstSplinePlot *self)
{
  self->input = gst_timed_samples_caps_new (1, 0, 1, NULL);
  g_strfreev (self->names);
  self->names = g_strsplit (",", ",", -1);
  gst_spline_options_clear (&self->options);
  self->options = (GstSplineOptions){
      NATSPLINE_FIT_OPTIONS_INIT, NATSPLINE_STREAM_OPTIONS_INIT};
  self->current = (PlotProperties){PLOT_MODE_TIME, 0};
  forget_samples (self);
  if (negotiate (self) == GST_FLOW_OK) {
    GstSegment segment;

    gst_segment_init (&segment, GST_FORMAT_TIME);
    gst_pad_push_event (self->srcpad, gst_event_new_segment (&segment));
    self->due = 0;
    push_frame (self);
  }
  gst_clear_caps (&self->input);
}

/* Returns whether the event is one that goes no further as it is. */
static gboolean
take_event (GstSplinePlot *self, GstEvent *event, gboolean *handled)
{
  GstClockTime pts, duration;
  GstCaps *caps;

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_CAPS:
      gst_event_parse_caps (event, &caps);
      *handled = set_caps (self, caps);
      return TRUE;
    case GST_EVENT_SEGMENT:
      set_segment (self, event);
      return TRUE;
    case GST_EVENT_GAP:
      gst_event_parse_gap (event, &pts, &duration);
      *handled = prepare (self) == GST_FLOW_OK &&
          take_gap (self, pts, duration) == GST_FLOW_OK;
      return TRUE;
    case GST_EVENT_FLUSH_STOP:
      forget_samples (self);
      self->failed = FALSE;
      self->frames = 0;
      GST_OBJECT_LOCK (self);
      self->changed = TRUE;
      GST_OBJECT_UNLOCK (self);
      return FALSE;
    case GST_EVENT_STREAM_START:
    case GST_EVENT_SEGMENT_DONE:
      end_record (self, FALSE);
      return FALSE;
    case GST_EVENT_EOS:
      if (self->input)
        end_record (self, TRUE);
      else
        draw_empty_axes (self);
      return FALSE;
    default:
      return FALSE;
  }
}

gboolean
gst_spline_plot_sink_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  gboolean handled = TRUE;

  if (!take_event (GST_SPLINE_PLOT (parent), event, &handled))
    return gst_pad_event_default (pad, parent, event);
  gst_event_unref (event);
  return handled;
}

/* A frame is stamped up to an interval before the sample that prompts it, and
 * has another to be drawn in. */
gboolean
gst_spline_plot_src_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstSplinePlot *self = GST_SPLINE_PLOT (parent);
  GstClockTime min, max, ours;
  gboolean live;

  if (!gst_pad_query_default (pad, parent, query))
    return FALSE;
  if (GST_QUERY_TYPE (query) != GST_QUERY_LATENCY)
    return TRUE;
  GST_OBJECT_LOCK (self);
  ours = self->properties.span ? 2 * self->interval : 0;
  GST_OBJECT_UNLOCK (self);
  gst_query_parse_latency (query, &live, &min, &max);
  gst_query_set_latency (query, live, min + ours,
      GST_CLOCK_TIME_IS_VALID (max) ? max + ours : max);
  return TRUE;
}

void
gst_spline_plot_stop (GstSplinePlot *self)
{
  gst_clear_caps (&self->input);
  gst_clear_event (&self->segment);
  g_clear_pointer (&self->names, g_strfreev);
  gst_timed_reader_clear (&self->reader);
  plot_history_clear (&self->history);
  gst_spline_options_clear (&self->options);
  self->options = (GstSplineOptions){0};
  self->audio = (CsvAudioRecords){0};
  self->failed = self->stale = FALSE;
  self->frames = 0;
  self->now = 0;
}
