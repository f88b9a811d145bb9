/* SPDX-License-Identifier: MIT */
/* Where the audio engine's records start and end, and what their stamps are. */
#include "audioengine.h"

#define GST_CAT_DEFAULT gst_spline_resample_debug

/* A longer hole is not filled. */
#define MOST_FILLED_FRAMES 1e6

#define WARN_ONCE(self, flag, ...)                                             \
  G_STMT_START                                                                 \
  {                                                                            \
    if (!(self)->flag)                                                         \
      GST_ELEMENT_WARNING (                                                    \
          (self)->parent.element, STREAM, FAILED, (__VA_ARGS__), (NULL));      \
    (self)->flag = TRUE;                                                       \
  }                                                                            \
  G_STMT_END

GstFlowReturn
spline_audio_end_record (AudioEngine *self)
{
  GstSplineResample *element = self->parent.element;
  const gdouble held =
      (gdouble) self->latency / GST_SECOND * element->in.rate[0];
  natspline_error error;
  GstFlowReturn flow;

  if (!self->input.frames)
    return GST_FLOW_OK;
  flow = natspline_audio_drain (self->audio, &error)
      ? gst_spline_resample_fail (element, NATSPLINE_ERROR_MEMORY, &error)
      : spline_audio_writer_push (&self->writer,
            held * self->ratio / self->slowest + 2, self->last_silent);
  gst_spline_resample_mark_end (
      element, spline_audio_writer_pts (&self->writer, 0));
  self->input.frames = 0;
  return flow;
}

/* With @same_grid, the output goes on at the instants of the last record. */
static void
start_record (AudioEngine *self, GstBuffer *buffer, gboolean same_grid)
{
  GstSplineResample *element = self->parent.element;
  SplineAudioWriter *writer = &self->writer;
  gint64 pts;

  spline_audio_input_start (&self->input, buffer);
  pts = (gint64) spline_warp_pts (&element->warp, self->input.first_pts);
  if (same_grid) {
    if (writer->offset != GST_BUFFER_OFFSET_NONE)
      writer->offset += writer->pulled;
  } else {
    writer->has_pts = self->input.has_pts;
    writer->epoch = self->input.epoch;
    writer->zero = self->aligned ? (gint64) - (guint64) writer->epoch : pts;
    writer->offset = GST_BUFFER_OFFSET_IS_VALID (buffer)
        ? spline_warp_scale (
              gst_util_uint64_scale_round (GST_BUFFER_OFFSET (buffer),
                  element->out.rate[0], element->in.rate[0]),
              1 / element->warp.speed)
        : GST_BUFFER_OFFSET_NONE;
  }
  writer->pulled = 0;
  self->first_stamp = (gint64) ((guint64) pts - (guint64) writer->zero);
  natspline_audio_reset (self->audio);
}

/* Ends the record at a hole in the stamps, and fills it if that is wanted. */
static GstFlowReturn
cross_hole (AudioEngine *self, GstBuffer *buffer)
{
  GstSplineResample *element = self->parent.element;
  const GstClockTime from = spline_audio_input_next_pts (&self->input);
  const GstClockTime to = GST_BUFFER_PTS (buffer);
  const gdouble frames = (gdouble) (to - from) / GST_SECOND *
      element->in.rate[0] * self->ratio / element->warp.speed;
  GstFlowReturn flow = spline_audio_end_record (self);
  const GstClockTime until = spline_warp_pts (&element->warp, to);
  const gboolean fills = self->fills && frames <= MOST_FILLED_FRAMES &&
      until < SPLINE_LATEST_PTS &&
      (!self->writer.pulled ||
          spline_audio_writer_pts (&self->writer, -1) < (gint64) until);

  WARN_ONCE (self, warned_of_hole,
      "The audio has a hole from %" GST_TIME_FORMAT " to %" GST_TIME_FORMAT
      ", which is %s; max-gap and gap-fill govern this",
      GST_TIME_ARGS (from), GST_TIME_ARGS (to), fills ? "filled" : "skipped");
  if (flow == GST_FLOW_OK && fills)
    flow = spline_audio_writer_fill (&self->writer, (gint64) until);
  element->discont |= !fills;
  start_record (self, buffer, fills);
  return flow;
}

GstFlowReturn
spline_audio_join_record (AudioEngine *self, GstBuffer *buffer)
{
  GstSplineResample *element = self->parent.element;
  const SplineAudioJoin join = spline_audio_input_join (&self->input, buffer);
  GstFlowReturn flow = GST_FLOW_OK;

  if (join != SPLINE_AUDIO_CONTINUES) {
    g_mutex_lock (&element->engine_lock);
    self->counts
        .counts[join == SPLINE_AUDIO_HOLE ? NATSPLINE_COUNT_GAPS
                                          : NATSPLINE_COUNT_CLOCK_RESETS]++;
    g_mutex_unlock (&element->engine_lock);
    if (join == SPLINE_AUDIO_HOLE &&
        self->input.timing != NATSPLINE_TIMING_NOMINAL)
      return cross_hole (self, buffer);
    flow = spline_audio_end_record (self);
    element->discont = TRUE;
  }
  if (!self->input.frames)
    start_record (self, buffer, FALSE);
  return flow;
}

gint64
spline_audio_follow_pts (AudioEngine *self, const GstBuffer *buffer)
{
  SplineAudioInput *input = &self->input;
  const gboolean exact = input->timing == NATSPLINE_TIMING_STAMPS;
  const GstClockTime given = spline_audio_input_pts (buffer);
  const gboolean known = input->has_pts && GST_CLOCK_TIME_IS_VALID (given);
  const GstClockTime pts = known ? given : spline_audio_input_next_pts (input);

  if (input->frames) {
    if (input->timing == NATSPLINE_TIMING_NOMINAL || !(known || exact))
      return NATSPLINE_NO_TIME;
    if (exact && pts <= self->last_pts) {
      WARN_ONCE (self, warned_of_pts,
          "The PTS %" GST_TIME_FORMAT " is not after the one before, so "
          "timing=stamps passes it over; timing=smooth suits jittery stamps",
          GST_TIME_ARGS (pts));
      return NATSPLINE_NO_TIME;
    }
  }
  if (known) {
    input->known_pts = pts;
    input->known_frame = input->frames;
  }
  self->last_pts = pts;
  return spline_time_add (
      self->first_stamp, GST_CLOCK_DIFF (input->first_pts, pts));
}
