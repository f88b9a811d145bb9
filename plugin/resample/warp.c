/* SPDX-License-Identifier: MIT */
#include "warp.h"

void
spline_warp_init (SplineWarp *warp)
{
  *warp = (SplineWarp){.speed = 1};
  gst_segment_init (&warp->input, GST_FORMAT_TIME);
}

GstClockTime
spline_warp_scale (GstClockTime time, gdouble factor)
{
  if (factor == 1 || !GST_CLOCK_TIME_IS_VALID (time))
    return time;
  return (GstClockTime) MIN (
      (gdouble) time * factor + 0.5, (gdouble) SPLINE_LATEST_PTS);
}

/* The line through (@in, @out), at @time, and never below 0. */
static GstClockTime
follow (GstClockTime in, GstClockTime out, gdouble speed, GstClockTime time)
{
  if (time >= in)
    return out + spline_warp_scale (time - in, 1 / speed);
  return out - MIN (spline_warp_scale (in - time, 1 / speed), out);
}

GstClockTime
spline_warp_pts (const SplineWarp *warp, GstClockTime pts)
{
  if (!GST_CLOCK_TIME_IS_VALID (pts) || spline_warp_is_identity (warp))
    return pts;
  return MIN (
      follow (warp->in, warp->out, warp->speed, pts), SPLINE_LATEST_PTS);
}

typedef guint64 (*SegmentFunc) (const GstSegment *, GstFormat, guint64);

/* Carries a running or stream @time over, from where the input has come to. */
static GstClockTime
carry (const SplineWarp *warp, const GstSegment *output, SegmentFunc convert,
    gdouble speed, GstClockTime time)
{
  const GstClockTime reached =
      CLAMP (warp->reached, warp->input.start, warp->input.stop);
  const GstClockTime in = convert (&warp->input, GST_FORMAT_TIME, reached);
  const GstClockTime out = convert (output, GST_FORMAT_TIME,
      CLAMP (spline_warp_pts (warp, reached), output->start, output->stop));

  if (!GST_CLOCK_TIME_IS_VALID (in) || !GST_CLOCK_TIME_IS_VALID (out))
    return spline_warp_scale (time, 1 / speed);
  return follow (in, out, speed, time);
}

gint64
spline_warp_stream_time (const SplineWarp *warp, const GstSegment *output,
    gdouble speed, gint64 time)
{
  return time < 0 ? time
                  : (gint64) carry (warp, output, gst_segment_to_stream_time,
                        speed, (GstClockTime) time);
}

void
spline_warp_segment (SplineWarp *warp, const GstSegment *input, gdouble speed,
    GstSegment *output)
{
  /* A segment that goes on from the last must do so in the output too; one
   * that starts the running time afresh has nothing to go on from. */
  const GstClockTime base = input->base
      ? carry (
            warp, output, gst_segment_to_running_time, warp->speed, input->base)
      : 0;

  *output = *input;
  output->base = base;
  output->offset = spline_warp_scale (input->offset, 1 / speed);
  output->start = spline_warp_scale (input->start, 1 / speed);
  output->stop = spline_warp_scale (input->stop, 1 / speed);
  output->time = spline_warp_scale (input->time, 1 / speed);
  output->position = spline_warp_scale (input->position, 1 / speed);
  output->duration = spline_warp_scale (input->duration, 1 / speed);
  *warp = (SplineWarp){*input, speed, input->start, output->start,
      MIN (input->start, SPLINE_LATEST_PTS)};
}

void
spline_warp_move (SplineWarp *warp, const GstSegment *input, GstSegment *output)
{
  const guint64 base = output->base + input->base;

  output->base = base - MIN (warp->input.base, base);
  output->offset = spline_warp_scale (input->offset, 1 / warp->speed);
  warp->input = *input;
}
