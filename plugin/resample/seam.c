/* SPDX-License-Identifier: MIT */
#include "seam.h"

/* Containers round their times to this. */
#define TOLERANCE GST_MSECOND

/* Outside the segment too, which a rounded stop may end a little early. */
static GstClockTime
running_time (const GstSegment *segment, GstClockTime pts)
{
  GstClockTime time;

  return segment->format == GST_FORMAT_TIME && segment->rate > 0 &&
          GST_CLOCK_TIME_IS_VALID (pts) &&
          gst_segment_to_running_time_full (
              segment, GST_FORMAT_TIME, pts, &time) > 0
      ? time
      : GST_CLOCK_TIME_NONE;
}

gboolean
spline_seam_hold_event (SplineSeam *seam, GstEvent *event,
    const SplineInlet *inlet, SplineEdge edge)
{
  GstCaps *caps;

  if (!spline_seam_is_open (seam)) {
    if (!edge.wanted || !spline_inlet_is_news (inlet, event))
      return FALSE;
    seam->format = *spline_inlet_get_format (inlet);
    seam->segment = *spline_inlet_get_segment (inlet);
    seam->due = running_time (&seam->segment, edge.pts);
    seam->lacking = edge.wanted;
  }
  if (!GST_CLOCK_TIME_IS_VALID (seam->due) || seam->buffers.length ||
      !GST_EVENT_IS_STICKY (event) || GST_EVENT_TYPE (event) == GST_EVENT_EOS ||
      GST_EVENT_TYPE (event) == GST_EVENT_STREAM_GROUP_DONE)
    return FALSE;

  if (GST_EVENT_TYPE (event) == GST_EVENT_SEGMENT)
    gst_event_copy_segment (event, &seam->segment);
  if (GST_EVENT_TYPE (event) == GST_EVENT_CAPS) {
    gst_event_parse_caps (event, &caps);
    if (!spline_format_from_caps (&seam->format, caps))
      return FALSE;
  }
  g_queue_push_tail (&seam->events, event);
  return TRUE;
}

gboolean
spline_seam_joins (const SplineSeam *seam, const SplineInlet *inlet)
{
  const GstBuffer *first = seam->buffers.head ? seam->buffers.head->data : NULL;
  const GstClockTime time = first
      ? running_time (&seam->segment, spline_frames_pts_of (first))
      : GST_CLOCK_TIME_NONE;

  return GST_CLOCK_TIME_IS_VALID (time) &&
      GST_CLOCK_TIME_IS_VALID (seam->due) &&
      spline_format_is_same_sound (
          &seam->format, spline_inlet_get_format (inlet)) &&
      MAX (time, seam->due) - MIN (time, seam->due) <= TOLERANCE;
}

gboolean
spline_seam_hold_buffer (
    SplineSeam *seam, GstBuffer *buffer, const SplineInlet *inlet)
{
  const GstAudioMeta *meta = gst_buffer_get_audio_meta (buffer);
  const gsize frames = meta
      ? meta->samples
      : gst_buffer_get_size (buffer) / seam->format.frame_size;

  g_queue_push_tail (&seam->buffers, buffer);
  seam->lacking -= MIN (frames, seam->lacking);
  return frames && seam->lacking && spline_seam_joins (seam, inlet);
}

void
spline_seam_flush (SplineSeam *seam)
{
  g_queue_clear_full (&seam->buffers, (GDestroyNotify) gst_buffer_unref);
  for (guint left = seam->events.length; left; left--) {
    GstEvent *event = g_queue_pop_head (&seam->events);

    if (GST_EVENT_TYPE (event) == GST_EVENT_SEGMENT)
      gst_event_unref (event);
    else
      g_queue_push_tail (&seam->events, event);
  }
  seam->due = GST_CLOCK_TIME_NONE;
}

void
spline_seam_clear (SplineSeam *seam)
{
  spline_seam_flush (seam);
  g_queue_clear_full (&seam->events, (GDestroyNotify) gst_event_unref);
}
