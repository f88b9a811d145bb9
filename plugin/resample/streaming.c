/* SPDX-License-Identifier: MIT */
/* splineresample's streaming thread: when engines are made, fed and drained. */
#include "gstsplineresample.h"

#define GST_CAT_DEFAULT gst_spline_resample_debug

static void
replace_engine (GstSplineResample *self, SplineEngine *engine)
{
  SplineEngine *old;

  g_mutex_lock (&self->engine_lock);
  old = self->engine;
  if (old)
    old->klass->add_stats (old, &self->past_stats);
  self->engine = engine;
  g_mutex_unlock (&self->engine_lock);
  if (old)
    old->klass->free (old);
  self->discont = TRUE;
  if (self->offset == GST_BUFFER_OFFSET_NONE)
    self->offset = 0;
}

/* Discards what is held. The next buffer makes a new engine. */
static void
flush (GstSplineResample *self)
{
  replace_engine (self, NULL);
  GST_OBJECT_LOCK (self);
  gst_segment_init (&self->segment, GST_FORMAT_TIME);
  self->segment.position = GST_CLOCK_TIME_NONE;
  spline_warp_init (&self->warp);
  GST_OBJECT_UNLOCK (self);
  self->reader.partial_size = 0;
  self->segment_pending = FALSE;
  self->offset = 0;
}

void
gst_spline_resample_stop (GstSplineResample *self)
{
  flush (self);
  gst_clear_caps (&self->input_caps);
  gst_timed_reader_clear (&self->reader);
  self->announced_speed = 1;
  GST_OBJECT_LOCK (self);
  self->in = self->out = (SplineFormat){0};
  self->latency = GST_CLOCK_TIME_NONE;
  GST_OBJECT_UNLOCK (self);
}

GstSplineStats
gst_spline_resample_stats (GstSplineResample *self)
{
  GstSplineStats stats;

  g_mutex_lock (&self->engine_lock);
  stats = self->past_stats;
  if (self->engine)
    self->engine->klass->add_stats (self->engine, &stats);
  g_mutex_unlock (&self->engine_lock);
  return stats;
}

GstFlowReturn
gst_spline_resample_drain (GstSplineResample *self)
{
  GstFlowReturn flow = GST_FLOW_OK;

  if (self->engine)
    flow = self->engine->klass->drain (self->engine);
  self->discont = TRUE;
  return flow;
}

/* Drains, where the bytes that follow do not continue those before. */
static GstFlowReturn
break_input (GstSplineResample *self)
{
  const GstFlowReturn flow = gst_spline_resample_drain (self);

  if (self->reader.partial_size)
    GST_ELEMENT_WARNING (self, STREAM, DECODE,
        ("A discontinuity cut a sample off after %" G_GSIZE_FORMAT " bytes",
            self->reader.partial_size),
        (NULL));
  self->reader.partial_size = 0;
  return flow;
}

static void
end_input (GstSplineResample *self)
{
  if (gst_spline_resample_drain (self) == GST_FLOW_ERROR ||
      !self->reader.partial_size)
    return;
  gst_spline_resample_deliver (self);
  gst_timed_reader_finish (&self->reader, GST_ELEMENT (self),
      gst_spline_resample_stats (self).counts[NATSPLINE_COUNT_SAMPLES_IN]);
}

/* A segment must not overtake the caps. */
gboolean
gst_spline_resample_push_segment (GstSplineResample *self)
{
  GstSegment segment = self->segment;
  GstEvent *event;

  if (!self->segment_pending)
    return TRUE;
  self->segment_pending = FALSE;
  segment.position = self->segment_position;
  event = gst_event_new_segment (&segment);
  gst_event_set_seqnum (event, self->segment_seqnum);
  return gst_pad_push_event (self->srcpad, event);
}

static GstFlowReturn
refuse (GstSplineResample *self, const natspline_error *error)
{
  gst_pad_mark_reconfigure (self->srcpad);
  if (GST_PAD_IS_FLUSHING (self->srcpad))
    return GST_FLOW_FLUSHING;
  gst_spline_resample_deliver (self);
  gst_spline_post_error (GST_ELEMENT (self), NATSPLINE_ERROR_OPTION, error);
  return GST_FLOW_NOT_NEGOTIATED;
}

/* Drains in the old format first, unless nothing has to change. */
static GstFlowReturn
configure_with (
    GstSplineResample *self, GstSplineSettings *settings, gboolean must_restart)
{
  g_autoptr (GstCaps) offering = gst_pad_peer_query_caps (self->srcpad, NULL);
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (self->srcpad);
  g_autoptr (GstCaps) caps = NULL;
  natspline_error error = {"The caps are incomplete"};
  GstFlowReturn flow;
  SplineFormat in, out;

  caps = spline_caps_choose (self->input_caps, offering, settings, &error);
  if (caps && current && self->engine && !must_restart &&
      gst_caps_is_equal (caps, current))
    return GST_FLOW_OK;

  flow = gst_spline_resample_drain (self);
  replace_engine (self, NULL);
  if (flow == GST_FLOW_ERROR)
    return flow;
  if (!caps || !spline_format_from_caps (&in, self->input_caps) ||
      !spline_format_from_caps (&out, caps))
    return refuse (self, &error);

  GST_DEBUG_OBJECT (
      self, "%" GST_PTR_FORMAT " to %" GST_PTR_FORMAT, self->input_caps, caps);
  GST_OBJECT_LOCK (self);
  self->in = in;
  self->out = out;
  GST_OBJECT_UNLOCK (self);
  if (self->reader.record_size != gst_timed_record_size (in.channels))
    gst_timed_reader_init (&self->reader, in.channels);
  settings->rate[0] = out.rate[0];
  settings->rate[1] = out.rate[1];
  replace_engine (self, spline_engine_new (self, settings, &error));
  if (!self->engine)
    return refuse (self, &error);

  if ((!current || !gst_caps_is_equal (caps, current)) &&
      !gst_pad_set_caps (self->srcpad, caps))
    gst_pad_mark_reconfigure (self->srcpad);
  gst_spline_resample_push_segment (self);
  return GST_FLOW_OK;
}

static GstFlowReturn
configure (GstSplineResample *self, gboolean input_changed)
{
  const gboolean settings_changed =
      g_atomic_int_compare_and_exchange (&self->settings_changed, TRUE, FALSE);
  GstSplineSettings settings;
  GstFlowReturn flow;

  gst_pad_check_reconfigure (self->srcpad);
  gst_spline_settings_init (&settings);
  GST_OBJECT_LOCK (self);
  gst_spline_settings_copy (&settings, &self->settings);
  GST_OBJECT_UNLOCK (self);
  flow = configure_with (self, &settings, input_changed || settings_changed);
  gst_spline_settings_clear (&settings);
  return flow;
}

static GstFlowReturn
ensure_engine (GstSplineResample *self)
{
  if (G_LIKELY (self->engine && !g_atomic_int_get (&self->settings_changed) &&
          !gst_pad_needs_reconfigure (self->srcpad)))
    return GST_FLOW_OK;
  return self->input_caps ? configure (self, FALSE) : GST_FLOW_NOT_NEGOTIATED;
}

GstFlowReturn
gst_spline_resample_chain (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  GstSplineResample *self = (GstSplineResample *) parent;
  GstFlowReturn flow = ensure_engine (self);

  if (flow == GST_FLOW_OK && GST_BUFFER_IS_DISCONT (buffer))
    flow = break_input (self);
  if (flow == GST_FLOW_OK) {
    self->meta_source = buffer;
    flow = self->engine->klass->push (self->engine, &buffer);
    self->meta_source = NULL;
  } else if (!self->input_caps) {
    GST_ELEMENT_ERROR (self, CORE, NEGOTIATION,
        ("The input has no caps. Put a parser such as splinecsvparse first, or "
         "for a file of records give caps such as " GST_TIMED_SAMPLES_NAME
         ",format=F64LE,channels=1,rate=0/1"),
        (NULL));
  }
  gst_clear_buffer (&buffer);
  return flow;
}

static gboolean
handle_caps (GstSplineResample *self, GstEvent *event)
{
  GstCaps *caps;
  gboolean changed;

  gst_event_parse_caps (event, &caps);
  changed = !self->input_caps || !gst_caps_is_equal (caps, self->input_caps);
  if (changed)
    break_input (self);
  gst_caps_replace (&self->input_caps, caps);
  gst_event_unref (event);
  return configure (self, changed) == GST_FLOW_OK;
}

/* A byte stream of records gets a time segment from 0. */
static gboolean
handle_segment (GstSplineResample *self, GstEvent *event)
{
  GstSegment segment;

  break_input (self);
  gst_event_copy_segment (event, &segment);
  if (segment.format != GST_FORMAT_TIME)
    gst_segment_init (&segment, GST_FORMAT_TIME);
  GST_OBJECT_LOCK (self);
  spline_warp_segment (&self->warp, &segment, self->speed, &self->segment);
  self->segment_position = self->segment.position;
  self->segment.position = GST_CLOCK_TIME_NONE;
  self->announced_speed = self->speed;
  GST_OBJECT_UNLOCK (self);

  self->segment_seqnum = gst_event_get_seqnum (event);
  self->segment_pending = TRUE;
  gst_event_unref (event);
  return !gst_pad_has_current_caps (self->srcpad) ||
      gst_spline_resample_push_segment (self);
}

/* Takes @event, and returns it on the output's timeline. */
static GstEvent *
warp_gap (GstSplineResample *self, GstEvent *event)
{
  GstClockTime pts, duration;
  GstGapFlags flags;
  GstEvent *warped;

  if (spline_warp_is_identity (&self->warp))
    return event;
  gst_event_parse_gap (event, &pts, &duration);
  gst_event_parse_gap_flags (event, &flags);
  warped = gst_event_new_gap (spline_warp_pts (&self->warp, pts),
      spline_warp_scale (duration, 1 / self->warp.speed));
  gst_event_set_gap_flags (warped, flags);
  gst_event_set_seqnum (warped, gst_event_get_seqnum (event));
  gst_event_unref (event);
  return warped;
}

static gboolean
handle_gap (GstSplineResample *self, GstEvent *event)
{
  GstClockTime pts, duration;
  GstFlowReturn flow = GST_FLOW_OK;
  gboolean filled = FALSE;

  gst_event_parse_gap (event, &pts, &duration);
  if (self->engine)
    flow = self->engine->klass->gap (self->engine, pts, duration, &filled);
  if (flow == GST_FLOW_OK && !filled) {
    gst_spline_resample_push_segment (self);
    return gst_pad_push_event (self->srcpad, warp_gap (self, event));
  }
  gst_event_unref (event);
  return flow == GST_FLOW_OK;
}

gboolean
gst_spline_resample_sink_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstSplineResample *self = GST_SPLINE_RESAMPLE (parent);

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_CAPS:
      return handle_caps (self, event);
    case GST_EVENT_SEGMENT:
      return handle_segment (self, event);
    case GST_EVENT_GAP:
      return handle_gap (self, event);
    case GST_EVENT_FLUSH_STOP:
      flush (self);
      break;
    case GST_EVENT_STREAM_START:
    case GST_EVENT_SEGMENT_DONE:
      break_input (self);
      break;
    case GST_EVENT_EOS:
      end_input (self);
      gst_spline_resample_push_segment (self);
      break;
    default:
      break;
  }
  return gst_pad_event_default (pad, parent, event);
}
