/* SPDX-License-Identifier: MIT */
/* splineresample's queries and seeks. They may come from any thread. */
#include "gstsplineresample.h"

static GstPad *
other_pad (GstSplineResample *self, GstPad *pad)
{
  return pad == self->srcpad ? self->sinkpad : self->srcpad;
}

static gboolean
convert (GstSplineResample *self, GstPad *pad, GstFormat from, gint64 value,
    GstFormat to, gint64 *result)
{
  gboolean converted;

  GST_OBJECT_LOCK (self);
  converted = spline_format_convert (
      pad == self->srcpad ? &self->out : &self->in, from, value, to, result);
  GST_OBJECT_UNLOCK (self);
  return converted;
}

static gboolean
query_caps (GstSplineResample *self, GstPad *pad, GstQuery *query)
{
  GstPad *other = other_pad (self, pad);
  g_autoptr (GstCaps) template = gst_pad_get_pad_template_caps (pad);
  g_autoptr (GstCaps) peer = gst_pad_peer_query_caps (other, NULL);
  g_autoptr (GstCaps) usable =
      gst_caps_intersect_full (peer, template, GST_CAPS_INTERSECT_FIRST);
  GstCaps *filter, *caps;

  GST_OBJECT_LOCK (self);
  caps = spline_caps_transform (
      usable, GST_PAD_DIRECTION (other), &self->settings);
  GST_OBJECT_UNLOCK (self);

  gst_query_parse_caps (query, &filter);
  if (filter)
    gst_caps_take (&caps,
        gst_caps_intersect_full (filter, caps, GST_CAPS_INTERSECT_FIRST));
  gst_query_set_caps_result (query, caps);
  gst_caps_unref (caps);
  return TRUE;
}

gboolean
gst_spline_resample_is_live (GstSplineResample *self)
{
  g_autoptr (GstQuery) query = gst_query_new_latency ();
  gboolean live = FALSE;

  if (gst_pad_peer_query (self->sinkpad, query))
    gst_query_parse_latency (query, &live, NULL, NULL);
  return live;
}

static gboolean
expects_audio (GstSplineResample *self)
{
  g_autoptr (GstCaps) timed =
      gst_caps_new_empty_simple (GST_TIMED_SAMPLES_NAME);
  g_autoptr (GstCaps) offered = gst_pad_peer_query_caps (self->sinkpad, timed);

  return gst_caps_is_empty (offered);
}

static GstClockTime
own_latency (GstSplineResample *self, gboolean live)
{
  GstClockTime latency;
  gboolean audio;

  GST_OBJECT_LOCK (self);
  latency = self->latency;
  GST_OBJECT_UNLOCK (self);
  if (GST_CLOCK_TIME_IS_VALID (latency))
    return latency;

  audio = expects_audio (self);
  GST_OBJECT_LOCK (self);
  latency = spline_engine_first_latency (&self->settings, audio, live);
  GST_OBJECT_UNLOCK (self);
  return latency;
}

static gboolean
query_latency (GstSplineResample *self, GstQuery *query)
{
  GstClockTime min, max, ours;
  gboolean live;

  if (!gst_pad_peer_query (self->sinkpad, query))
    return FALSE;
  gst_query_parse_latency (query, &live, &min, &max);
  ours = own_latency (self, live);
  gst_query_set_latency (query, live, min + ours,
      GST_CLOCK_TIME_IS_VALID (max) ? max + ours : GST_CLOCK_TIME_NONE);
  return TRUE;
}

static gboolean
query_position (GstSplineResample *self, GstQuery *query)
{
  gint64 time = -1, position;
  GstFormat format;

  GST_OBJECT_LOCK (self);
  if (GST_CLOCK_TIME_IS_VALID (self->segment.position))
    time = (gint64) gst_segment_to_stream_time (
        &self->segment, GST_FORMAT_TIME, self->segment.position);
  GST_OBJECT_UNLOCK (self);

  gst_query_parse_position (query, &format, NULL);
  if (format == GST_FORMAT_PERCENT)
    return gst_pad_peer_query (self->sinkpad, query);
  if (time < 0) {
    if (!gst_pad_peer_query_position (self->sinkpad, GST_FORMAT_TIME, &time))
      return FALSE;
    time = gst_spline_resample_stream_time (self, time);
  }
  if (!convert (self, self->srcpad, GST_FORMAT_TIME, time, format, &position))
    return FALSE;
  gst_query_set_position (query, format, position);
  return TRUE;
}

static gboolean
query_duration (GstSplineResample *self, GstQuery *query)
{
  gint64 time, duration;
  GstFormat format;

  gst_query_parse_duration (query, &format, NULL);
  if (!gst_pad_peer_query_duration (self->sinkpad, GST_FORMAT_TIME, &time) ||
      !convert (self, self->srcpad, GST_FORMAT_TIME,
          gst_spline_resample_stream_time (self, time), format, &duration))
    return FALSE;
  gst_query_set_duration (query, format, duration);
  return TRUE;
}

static gboolean
query_seeking (GstSplineResample *self, GstQuery *query)
{
  const gdouble factor = 1 / gst_spline_resample_get_speed (self);
  gboolean seekable;
  gint64 start, end;
  GstFormat format;

  if (!gst_pad_peer_query (self->sinkpad, query))
    return FALSE;
  gst_query_parse_seeking (query, &format, &seekable, &start, &end);
  if (format == GST_FORMAT_TIME)
    gst_query_set_seeking (query, format, seekable,
        (gint64) spline_warp_scale (start, factor),
        (gint64) spline_warp_scale (end, factor));
  return TRUE;
}

static gboolean
query_convert (GstSplineResample *self, GstPad *pad, GstQuery *query)
{
  GstFormat from, to;
  gint64 value, result;

  gst_query_parse_convert (query, &from, &value, &to, NULL);
  if (!convert (self, pad, from, value, to, &result))
    return FALSE;
  gst_query_set_convert (query, from, value, to, result);
  return TRUE;
}

gboolean
gst_spline_resample_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstSplineResample *self = GST_SPLINE_RESAMPLE (parent);
  const gboolean upstream = pad == self->srcpad;

  switch (GST_QUERY_TYPE (query)) {
    case GST_QUERY_CAPS:
      return query_caps (self, pad, query);
    case GST_QUERY_CONVERT:
      return query_convert (self, pad, query);
    case GST_QUERY_LATENCY:
      return upstream && query_latency (self, query);
    case GST_QUERY_POSITION:
      return upstream && query_position (self, query);
    case GST_QUERY_DURATION:
      return upstream && query_duration (self, query);
    case GST_QUERY_SEEKING:
      return upstream && query_seeking (self, query);
    case GST_QUERY_SCHEDULING:
      /* Byte ranges of the output have no counterpart in the input. */
      gst_query_add_scheduling_mode (query, GST_PAD_MODE_PUSH);
      return TRUE;
    default:
      return gst_pad_query_default (pad, parent, query);
  }
}

/* A position counted from the end is negative. */
static gint64
at_speed (GstSeekType type, gint64 time, gdouble speed)
{
  if (type == GST_SEEK_TYPE_END && time < 0)
    return -(gint64) spline_warp_scale (-(guint64) time, speed);
  return (gint64) spline_warp_scale (time, speed);
}

/* Frames and bytes of the output mean nothing upstream, nor does its time at
 * another speed. */
static gboolean
seek_in_time (GstSplineResample *self, GstEvent *event)
{
  const gdouble speed = gst_spline_resample_get_speed (self);
  g_autoptr (GstEvent) original = event;
  GstSeekType start_type, stop_type;
  gint64 start, stop;
  GstSeekFlags flags;
  GstFormat format;
  gdouble rate;

  gst_event_parse_seek (
      original, &rate, &format, &flags, &start_type, &start, &stop_type, &stop);
  if (format != GST_FORMAT_DEFAULT && format != GST_FORMAT_BYTES &&
      (format != GST_FORMAT_TIME || speed == 1))
    return gst_pad_push_event (self->sinkpad, g_steal_pointer (&original));
  if (!convert (self, self->srcpad, format, start, GST_FORMAT_TIME, &start) ||
      !convert (self, self->srcpad, format, stop, GST_FORMAT_TIME, &stop))
    return FALSE;
  event = gst_event_new_seek (rate, GST_FORMAT_TIME, flags, start_type,
      at_speed (start_type, start, speed), stop_type,
      at_speed (stop_type, stop, speed));
  gst_event_set_seqnum (event, gst_event_get_seqnum (original));
  return gst_pad_push_event (self->sinkpad, event);
}

gboolean
gst_spline_resample_src_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  if (GST_EVENT_TYPE (event) == GST_EVENT_SEEK)
    return seek_in_time (GST_SPLINE_RESAMPLE (parent), event);
  return gst_pad_event_default (pad, parent, event);
}
