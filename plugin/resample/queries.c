/* SPDX-License-Identifier: MIT */
#include "queries.h"

static gboolean
convert (GstSplineFilter *self, GstPad *pad, GstFormat from, gint64 value,
    GstFormat to, gint64 *result)
{
  gboolean converted;

  GST_OBJECT_LOCK (self);
  converted = spline_format_convert (pad == self->srcpad
          ? spline_outlet_get_format (self->outlet)
          : spline_inlet_get_format (self->inlet),
      from, value, to, result);
  GST_OBJECT_UNLOCK (self);
  return converted;
}

static gboolean
query_position (
    GstSplineFilter *self, const SplineTempo *tempo, GstQuery *query)
{
  gint64 time = spline_outlet_get_position (self->outlet), position;
  GstFormat format;

  gst_query_parse_position (query, &format, NULL);
  if (format == GST_FORMAT_PERCENT)
    return gst_pad_peer_query (self->sinkpad, query);
  if (time < 0) {
    if (!gst_pad_peer_query_position (self->sinkpad, GST_FORMAT_TIME, &time))
      return FALSE;
    time = spline_tempo_stream_time (tempo, time);
  }
  if (!convert (self, self->srcpad, GST_FORMAT_TIME, time, format, &position))
    return FALSE;
  gst_query_set_position (query, format, position);
  return TRUE;
}

static gboolean
query_duration (
    GstSplineFilter *self, const SplineTempo *tempo, GstQuery *query)
{
  gint64 time, duration;
  GstFormat format;

  gst_query_parse_duration (query, &format, NULL);
  if (!gst_pad_peer_query_duration (self->sinkpad, GST_FORMAT_TIME, &time) ||
      !convert (self, self->srcpad, GST_FORMAT_TIME,
          spline_tempo_stream_time (tempo, time), format, &duration))
    return FALSE;
  gst_query_set_duration (query, format, duration);
  return TRUE;
}

static gboolean
query_seeking (GstSplineFilter *self, const SplineTempo *tempo, GstQuery *query)
{
  const gdouble factor = 1 / spline_tempo_get_speed (tempo);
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
query_convert (GstSplineFilter *self, GstPad *pad, GstQuery *query)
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
spline_resample_query (GstSplineFilter *self, const SplineTempo *tempo,
    GstPad *pad, GstQuery *query)
{
  const gboolean upstream = pad == self->srcpad;

  switch (GST_QUERY_TYPE (query)) {
    case GST_QUERY_CONVERT:
      return query_convert (self, pad, query);
    case GST_QUERY_POSITION:
      return upstream && query_position (self, tempo, query);
    case GST_QUERY_DURATION:
      return upstream && query_duration (self, tempo, query);
    case GST_QUERY_SEEKING:
      return upstream && query_seeking (self, tempo, query);
    default:
      return (upstream ? gst_spline_filter_src_query : gst_pad_query_default) (
          pad, GST_OBJECT (self), query);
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
gboolean
spline_resample_seek (
    GstSplineFilter *self, const SplineTempo *tempo, GstEvent *event)
{
  const gdouble speed = spline_tempo_get_speed (tempo);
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
