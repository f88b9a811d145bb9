/* SPDX-License-Identifier: MIT */
/* The property `speed`, and its effect on the element's timeline. */
#include "gstsplineresample.h"

#include <math.h>

/* A change by this share is worth telling the application about. */
#define DURATION_CHANGE 0.01

gdouble
gst_spline_resample_get_speed (GstSplineResample *self)
{
  gdouble speed;

  GST_OBJECT_LOCK (self);
  speed = self->speed;
  GST_OBJECT_UNLOCK (self);
  return speed;
}

gboolean
gst_spline_resample_has_speed (GstSplineResample *self)
{
  return gst_spline_resample_get_speed (self) != 1 ||
      gst_object_has_active_control_bindings (GST_OBJECT (self));
}

/* When the segment will end is no longer known, so it is left open. */
static void
change_speed (GstSplineResample *self, GstClockTime pts, gdouble speed)
{
  const GstClockTime out = spline_warp_pts (&self->warp, pts);
  const gboolean had_stop = GST_CLOCK_TIME_IS_VALID (self->segment.stop);

  GST_OBJECT_LOCK (self);
  self->warp.in = self->warp.reached = pts;
  self->warp.out = out;
  self->warp.speed = speed;
  self->segment.stop = self->segment.duration = GST_CLOCK_TIME_NONE;
  GST_OBJECT_UNLOCK (self);

  if (had_stop) {
    if (GST_CLOCK_TIME_IS_VALID (self->segment.position))
      self->segment_position = self->segment.position;
    self->segment_pending = TRUE;
    gst_spline_resample_push_segment (self);
  }
  if (fabs (speed / self->announced_speed - 1) > DURATION_CHANGE) {
    self->announced_speed = speed;
    gst_element_post_message (GST_ELEMENT (self),
        gst_message_new_duration_changed (GST_OBJECT (self)));
  }
}

gdouble
gst_spline_resample_follow_speed (
    GstSplineResample *self, GstClockTime pts, gboolean read_control)
{
  const GstSegment *input = &self->warp.input;
  gdouble speed;

  /* Backwards, running time counts from the stop, which must then stay. */
  if (input->rate < 0)
    return self->warp.speed;
  if (read_control) {
    const GstClockTime time = gst_segment_to_stream_time (
        input, GST_FORMAT_TIME, CLAMP (pts, input->start, input->stop));

    if (GST_CLOCK_TIME_IS_VALID (time))
      gst_object_sync_values (GST_OBJECT (self), time);
  }
  speed = gst_spline_resample_get_speed (self);
  if (speed != self->warp.speed)
    change_speed (self, pts, speed);
  return speed;
}

void
gst_spline_resample_mark_reached (GstSplineResample *self, GstClockTime pts)
{
  GST_OBJECT_LOCK (self);
  self->warp.reached = MIN (pts, SPLINE_LATEST_PTS);
  GST_OBJECT_UNLOCK (self);
}

void
gst_spline_resample_mark_end (GstSplineResample *self, GstClockTime pts)
{
  if (spline_warp_is_identity (&self->warp) || self->warp.input.rate < 0)
    return;
  GST_OBJECT_LOCK (self);
  self->warp.in = self->warp.reached;
  self->warp.out = MIN (pts, SPLINE_LATEST_PTS);
  GST_OBJECT_UNLOCK (self);
}

gint64
gst_spline_resample_stream_time (GstSplineResample *self, gint64 input_time)
{
  gint64 time;

  GST_OBJECT_LOCK (self);
  time = spline_warp_stream_time (
      &self->warp, &self->segment, self->speed, input_time);
  GST_OBJECT_UNLOCK (self);
  return time;
}
