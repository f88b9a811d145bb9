/* SPDX-License-Identifier: MIT */
#include "tempo.h"

#include <math.h>

/* A change by this share is worth telling the application about. */
#define DURATION_CHANGE 0.01

struct SplineTempo {
  GstObject *object;
  const gdouble *speed;
  SplineOutlet *outlet;
  SplineWarp warp;   /* written under the object lock */
  gdouble announced; /* when the duration was last said to change */
};

SplineTempo *
spline_tempo_new (GstObject *object, const gdouble *speed, SplineOutlet *outlet)
{
  SplineTempo *tempo = g_new (SplineTempo, 1);

  *tempo = (SplineTempo){object, speed, outlet, .announced = 1};
  spline_warp_init (&tempo->warp);
  return tempo;
}

void
spline_tempo_free (SplineTempo *tempo)
{
  g_free (tempo);
}

gdouble
spline_tempo_get_speed (const SplineTempo *tempo)
{
  gdouble speed;

  GST_OBJECT_LOCK (tempo->object);
  speed = *tempo->speed;
  GST_OBJECT_UNLOCK (tempo->object);
  return speed;
}

gboolean
spline_tempo_is_controlled (const SplineTempo *tempo)
{
  return gst_object_has_active_control_bindings (tempo->object);
}

gboolean
spline_tempo_is_in_use (const SplineTempo *tempo)
{
  return spline_tempo_get_speed (tempo) != 1 ||
      spline_tempo_is_controlled (tempo);
}

gint64
spline_tempo_stream_time (const SplineTempo *tempo, gint64 input_time)
{
  gint64 time;

  GST_OBJECT_LOCK (tempo->object);
  time = spline_warp_stream_time (&tempo->warp,
      spline_outlet_get_segment (tempo->outlet), *tempo->speed, input_time);
  GST_OBJECT_UNLOCK (tempo->object);
  return time;
}

void
spline_tempo_flush (SplineTempo *tempo)
{
  GST_OBJECT_LOCK (tempo->object);
  spline_warp_init (&tempo->warp);
  GST_OBJECT_UNLOCK (tempo->object);
}

void
spline_tempo_segment (SplineTempo *tempo, const SplineSegment *input)
{
  SplineSegment output = {
      *spline_outlet_get_segment (tempo->outlet), input->seqnum, input->moved};

  GST_OBJECT_LOCK (tempo->object);
  if (input->moved) {
    spline_warp_move (&tempo->warp, &input->segment, &output.segment);
  } else {
    spline_warp_segment (
        &tempo->warp, &input->segment, *tempo->speed, &output.segment);
    tempo->announced = *tempo->speed;
  }
  GST_OBJECT_UNLOCK (tempo->object);
  spline_outlet_set_segment (tempo->outlet, &output);
}

GstFlowReturn
spline_tempo_gap (SplineTempo *tempo, const SplineGap *gap)
{
  return spline_outlet_gap (tempo->outlet,
      &(SplineGap){spline_warp_pts (&tempo->warp, gap->pts),
          spline_warp_scale (gap->duration, 1 / tempo->warp.speed),
          gap->event});
}

/* When the segment will end is no longer known, so it is left open. */
static void
change_speed (SplineTempo *tempo, GstClockTime pts, gdouble speed)
{
  const GstClockTime out = spline_warp_pts (&tempo->warp, pts);
  SplineSegment open = {
      *spline_outlet_get_segment (tempo->outlet), GST_SEQNUM_INVALID, TRUE};

  GST_OBJECT_LOCK (tempo->object);
  tempo->warp.in = tempo->warp.reached = pts;
  tempo->warp.out = out;
  tempo->warp.speed = speed;
  GST_OBJECT_UNLOCK (tempo->object);

  if (GST_CLOCK_TIME_IS_VALID (open.segment.stop)) {
    open.segment.stop = open.segment.duration = GST_CLOCK_TIME_NONE;
    spline_outlet_set_segment (tempo->outlet, &open);
  }
  if (fabs (speed / tempo->announced - 1) > DURATION_CHANGE) {
    tempo->announced = speed;
    gst_element_post_message (GST_ELEMENT (tempo->object),
        gst_message_new_duration_changed (tempo->object));
  }
}

gdouble
spline_tempo_follow (
    SplineTempo *tempo, GstClockTime pts, gboolean read_control)
{
  const GstSegment *input = &tempo->warp.input;
  gdouble speed;

  /* Backwards, running time counts from the stop, which must then stay. */
  if (input->rate < 0)
    return tempo->warp.speed;
  if (read_control) {
    const GstClockTime time = gst_segment_to_stream_time (
        input, GST_FORMAT_TIME, CLAMP (pts, input->start, input->stop));

    if (GST_CLOCK_TIME_IS_VALID (time))
      gst_object_sync_values (tempo->object, time);
  }
  speed = spline_tempo_get_speed (tempo);
  if (speed != tempo->warp.speed)
    change_speed (tempo, pts, speed);
  return speed;
}

void
spline_tempo_mark_reached (SplineTempo *tempo, GstClockTime pts)
{
  GST_OBJECT_LOCK (tempo->object);
  tempo->warp.reached = MIN (pts, SPLINE_LATEST_PTS);
  GST_OBJECT_UNLOCK (tempo->object);
}

void
spline_tempo_mark_end (SplineTempo *tempo, GstClockTime pts)
{
  if (spline_warp_is_identity (&tempo->warp) || tempo->warp.input.rate < 0)
    return;
  GST_OBJECT_LOCK (tempo->object);
  tempo->warp.in = tempo->warp.reached;
  tempo->warp.out = MIN (pts, SPLINE_LATEST_PTS);
  GST_OBJECT_UNLOCK (tempo->object);
}

const SplineWarp *
spline_tempo_get_warp (const SplineTempo *tempo)
{
  return &tempo->warp;
}
