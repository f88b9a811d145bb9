/* SPDX-License-Identifier: MIT */
#include "audioinput.h"

#include <string.h>

/* What max-gap=auto lets pass: as in audioresample, and more for a clock whose
 * stamps are expected to jitter. */
#define TOLERANCE (GST_SECOND / 32)
#define SMOOTH_TOLERANCE (GST_SECOND / 10)
#define TOLERATED_FRAMES 10

void
spline_audio_input_init (SplineAudioInput *input, GstSplineResample *element,
    const GstSplineSettings *settings)
{
  *input = (SplineAudioInput){.element = element,
      .timing = settings->timing == NATSPLINE_AUTO ? NATSPLINE_TIMING_NOMINAL
                                                   : settings->timing,
      .max_gap = settings->max_gap};
}

natspline_audio_options
spline_audio_input_options (const SplineAudioInput *input)
{
  const GstAudioInfo *info = &input->element->in.audio;
  natspline_audio_options options = NATSPLINE_AUDIO_OPTIONS_INIT;

  options.input_rate = options.rate_numerator = info->rate;
  options.input_planar = info->layout == GST_AUDIO_LAYOUT_NON_INTERLEAVED;
  options.input_format = spline_format_samples (&input->element->in);
  options.output_format = NATSPLINE_FORMAT_F64;
  return options;
}

gboolean
spline_audio_input_map (
    const SplineAudioInput *input, GstBuffer *buffer, GstAudioBuffer *map)
{
  const GstAudioInfo *info = &input->element->in.audio;
  const gboolean has_meta = gst_buffer_get_audio_meta (buffer) != NULL;
  const gchar *fault;

  if (!has_meta && info->layout == GST_AUDIO_LAYOUT_NON_INTERLEAVED)
    fault = "is non-interleaved but has no GstAudioMeta";
  else if (!has_meta && gst_buffer_get_size (buffer) % info->bpf)
    fault = "ends inside a frame; rawaudioparse cuts raw audio between frames";
  else if (!gst_audio_buffer_map (map, info, buffer, GST_MAP_READ))
    fault = "cannot be read";
  else
    return TRUE;

  gst_spline_resample_deliver (input->element);
  GST_ELEMENT_ERROR (input->element, STREAM, FORMAT,
      ("The audio buffer after frame %" G_GUINT64_FORMAT " %s", input->frames,
          fault),
      (NULL));
  return FALSE;
}

GstClockTime
spline_audio_input_pts (const GstBuffer *buffer)
{
  return GST_BUFFER_PTS (buffer) <= SPLINE_LATEST_PTS ? GST_BUFFER_PTS (buffer)
                                                      : GST_CLOCK_TIME_NONE;
}

static GstClockTime
duration_of (const SplineAudioInput *input, guint64 frames)
{
  return gst_util_uint64_scale_int_round (
      frames, GST_SECOND, input->element->in.audio.rate);
}

GstClockTime
spline_audio_input_next_pts (const SplineAudioInput *input)
{
  return input->known_pts +
      duration_of (input, input->frames - input->known_frame);
}

static GstClockTime
usual_tolerance (const SplineAudioInput *input)
{
  const guint64 frames = input->frames - input->known_frame;

  if (input->timing == NATSPLINE_TIMING_NOMINAL)
    return MAX (TOLERANCE, duration_of (input, 1) / 2);
  /* The real rate may be well off the nominal one. */
  return MAX (
      input->timing == NATSPLINE_TIMING_SMOOTH ? SMOOTH_TOLERANCE : TOLERANCE,
      duration_of (input, MAX (TOLERATED_FRAMES, frames / 4)));
}

gboolean
spline_audio_input_is_earlier_chunk (
    const SplineAudioInput *input, const GstBuffer *buffer)
{
  return input->element->warp.input.rate < 0 && input->frames &&
      input->has_pts && spline_audio_input_pts (buffer) < input->first_pts;
}

SplineAudioJoin
spline_audio_input_join (const SplineAudioInput *input, const GstBuffer *buffer)
{
  const GstClockTime pts = spline_audio_input_pts (buffer);
  GstClockTime ahead, behind, next;

  if (!input->frames || !input->has_pts || !GST_CLOCK_TIME_IS_VALID (pts))
    return SPLINE_AUDIO_CONTINUES;
  if (spline_audio_input_is_earlier_chunk (input, buffer))
    return SPLINE_AUDIO_STEPS_BACK;
  ahead = behind = usual_tolerance (input);
  if (input->max_gap != NATSPLINE_AUTO) {
    ahead = input->max_gap ? (GstClockTime) input->max_gap : G_MAXUINT64;
    if (input->timing == NATSPLINE_TIMING_NOMINAL || input->max_gap)
      behind = ahead;
  }
  next = spline_audio_input_next_pts (input);
  if (pts > next)
    return pts - next > ahead ? SPLINE_AUDIO_HOLE : SPLINE_AUDIO_CONTINUES;
  return next - pts > behind ? SPLINE_AUDIO_STEPS_BACK : SPLINE_AUDIO_CONTINUES;
}

void
spline_audio_input_start (SplineAudioInput *input, GstBuffer *buffer)
{
  static GstStaticCaps unix_time =
      GST_STATIC_CAPS (GST_TIMED_SAMPLES_REFERENCE);
  g_autoptr (GstCaps) caps = gst_static_caps_get (&unix_time);
  const GstReferenceTimestampMeta *meta =
      gst_buffer_get_reference_timestamp_meta (buffer, caps);
  const GstClockTime pts = spline_audio_input_pts (buffer);

  input->has_pts = GST_CLOCK_TIME_IS_VALID (pts);
  input->first_pts = input->has_pts ? pts : input->element->warp.reached;
  input->known_pts = input->first_pts;
  input->frames = input->known_frame = 0;
  input->epoch = meta ? (gint64) (meta->timestamp - input->first_pts) : 0;
}

gsize
spline_audio_pull_records (natspline_audio *audio, guint channels,
    guint64 first, gint64 offset, guint8 *records, gsize capacity)
{
  /* The frames land at the back, and spread forwards to make room for stamps.
   */
  gdouble *frames = (gdouble *) records + capacity;
  const gsize count =
      natspline_audio_pull (audio, (gpointer[]){frames}, capacity);

  for (gsize i = 0; i < count; i++) {
    GstTimedRecord *record =
        (GstTimedRecord *) (records + i * gst_timed_record_size (channels));

    memmove (
        record->values, frames + i * channels, channels * sizeof (gdouble));
    record->time =
        spline_time_add (natspline_audio_time (audio, first + i), offset);
  }
  return count;
}
