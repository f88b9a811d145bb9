/* SPDX-License-Identifier: MIT */
/* splineresample's engine for audio: a natspline_audio. */
#include "audioengine.h"

/* Input frames between readings of a controlled speed. */
#define CONTROL_FRAMES 64

/* Only timing=stamps holds a buffer, until the PTS after it. */
static gboolean
update_latency (AudioEngine *self, gsize frames, natspline_error *error)
{
  GstSplineResample *element = self->parent.element;
  GstClockTime needed = natspline_audio_latency (self->audio);

  if (self->input.timing == NATSPLINE_TIMING_STAMPS)
    needed += gst_util_uint64_scale_int_ceil (
        frames, GST_SECOND, element->in.rate[0]);
  self->latency = MAX (self->latency, needed);
  if (self->max_latency == NATSPLINE_AUTO) {
    gst_spline_resample_set_latency (element, self->latency);
  } else if (needed <= (GstClockTime) self->max_latency) {
    gst_spline_resample_set_latency (element, needed ? self->max_latency : 0);
  } else {
    g_snprintf (error->message, sizeof (error->message),
        "max-latency=%" G_GINT64_FORMAT " is less than the %" G_GUINT64_FORMAT
        " ns that this audio must be held; a lower quality holds less",
        self->max_latency, needed);
    return FALSE;
  }
  return TRUE;
}

/* A controlled speed is read at fixed frames of the record, so that the output
 * does not depend on the buffers. */
static natspline_status
feed (AudioEngine *self, const GstAudioBuffer *map, gsize frames, gint64 stamp,
    gboolean controlled, natspline_error *error)
{
  GstSplineResample *element = self->parent.element;
  const gsize step = map->n_planes > 1 ? GST_AUDIO_BUFFER_BPS (map)
                                       : GST_AUDIO_BUFFER_BPF (map);
  const gboolean silent =
      GST_BUFFER_FLAG_IS_SET (map->buffer, GST_BUFFER_FLAG_GAP);
  natspline_status status = NATSPLINE_OK;

  self->slowest = element->warp.speed;
  for (gsize done = 0, count; done < frames && !status; done += count) {
    const gsize into = self->input.frames % CONTROL_FRAMES;
    const gdouble speed = gst_spline_resample_follow_speed (element,
        spline_audio_input_next_pts (&self->input), controlled && !into);

    self->slowest = MIN (self->slowest, speed);
    natspline_audio_set_speed (self->audio, speed, NULL);
    count = controlled ? MIN (frames - done, CONTROL_FRAMES - into) : frames;
    for (gint i = 0; i < map->n_planes; i++)
      self->planes[i] = (const guint8 *) map->planes[i] + done * step;
    status =
        natspline_audio_push (self->audio, done ? NATSPLINE_NO_TIME : stamp,
            silent ? NULL : self->planes, count, error);
    if (!status)
      self->input.frames += count;
  }
  return status;
}

/* Where the speed may change, only the input's segment says where to stop. */
static gsize
frames_before_stop (const AudioEngine *self, gsize frames)
{
  GstSplineResample *element = self->parent.element;
  const GstClockTime stop = element->warp.input.stop;
  const GstClockTime pts = spline_audio_input_next_pts (&self->input);

  if (!GST_CLOCK_TIME_IS_VALID (stop) || !self->input.has_pts ||
      element->warp.input.rate < 0 ||
      (element->segment.stop == stop && element->warp.speed == 1 &&
          !gst_spline_resample_has_speed (element)))
    return frames;
  return pts >= stop ? 0
                     : MIN (frames,
                           gst_util_uint64_scale_int_ceil (
                               stop - pts, element->in.rate[0], GST_SECOND));
}

static void
note_input (AudioEngine *self, GstBuffer *buffer, gsize frames)
{
  GstSplineResample *element = self->parent.element;
  const SplineAudioInput *input = &self->input;
  const GstReferenceTimestampMeta *meta =
      gst_buffer_get_reference_timestamp_meta (buffer, NULL);

  if (!spline_warp_is_identity (&element->warp)) {
    gst_clear_caps (&self->writer.reference);
  } else if (meta && GST_BUFFER_PTS_IS_VALID (buffer)) {
    gst_caps_replace (&self->writer.reference, meta->reference);
    self->writer.reference_lead = meta->timestamp - GST_BUFFER_PTS (buffer);
  }
  gst_spline_resample_mark_reached (
      element, spline_audio_input_next_pts (input));

  g_mutex_lock (&element->engine_lock);
  self->counts.counts[NATSPLINE_COUNT_SAMPLES_IN] += frames;
  self->counts.counts[NATSPLINE_COUNT_USED] += frames;
  self->counts.input_rate = input->known_pts > input->first_pts
      ? (gdouble) input->known_frame * GST_SECOND /
          (gdouble) (input->known_pts - input->first_pts)
      : element->in.rate[0];
  g_mutex_unlock (&element->engine_lock);
}

/* Sets @unchanged, and pushes nothing, if the input can serve as the output. */
static GstFlowReturn
resample (AudioEngine *self, const GstAudioBuffer *map, gboolean *unchanged)
{
  GstSplineResample *element = self->parent.element;
  const gboolean controlled =
      gst_object_has_active_control_bindings (GST_OBJECT (element));
  const gboolean silent =
      GST_BUFFER_FLAG_IS_SET (map->buffer, GST_BUFFER_FLAG_GAP);
  const gsize frames = frames_before_stop (self, map->n_samples);
  natspline_error error;
  GstFlowReturn flow;

  if (!frames)
    return GST_FLOW_EOS;
  if (feed (self, map, frames, spline_audio_follow_pts (self, map->buffer),
          controlled, &error))
    return gst_spline_resample_fail (element, NATSPLINE_ERROR_MEMORY, &error);
  note_input (self, map->buffer, frames);
  if (!update_latency (self, frames, &error))
    return gst_spline_resample_fail (element, NATSPLINE_ERROR_OPTION, &error);

  *unchanged = element->out.is_audio && frames == map->n_samples &&
      !natspline_audio_latency (self->audio) &&
      spline_warp_is_identity (&element->warp);
  if (*unchanged)
    return GST_FLOW_OK;
  /* With stamps, the output belongs to the buffer before, and may stretch. */
  flow = spline_audio_writer_push (&self->writer,
      (gdouble) MAX (frames, self->last_frames) * self->ratio / self->slowest *
              (self->input.timing == NATSPLINE_TIMING_NOMINAL ? 1 : 1.25) +
          2,
      silent || self->last_silent);
  self->last_frames = frames;
  self->last_silent = silent;
  return flow;
}

static GstFlowReturn
audio_engine_push (SplineEngine *engine, GstBuffer **buffer)
{
  AudioEngine *self = (AudioEngine *) engine;
  GstFlowReturn flow = GST_FLOW_OK;
  gboolean unchanged = FALSE;
  GstAudioBuffer map;

  if (!spline_audio_input_map (&self->input, *buffer, &map))
    return GST_FLOW_ERROR;
  if (map.n_samples &&
      (flow = spline_audio_join_record (self, *buffer)) == GST_FLOW_OK)
    flow = resample (self, &map, &unchanged);
  gst_audio_buffer_unmap (&map);
  return unchanged
      ? spline_audio_writer_pass (&self->writer, g_steal_pointer (buffer))
      : flow;
}

static GstFlowReturn
audio_engine_gap (SplineEngine *engine, GstClockTime pts, GstClockTime duration,
    gboolean *filled)
{
  return gst_spline_resample_drain (engine->element);
}

static GstFlowReturn
audio_engine_drain (SplineEngine *engine)
{
  return spline_audio_end_record ((AudioEngine *) engine);
}

static void
audio_engine_add_stats (SplineEngine *engine, GstSplineStats *stats)
{
  const AudioEngine *self = (AudioEngine *) engine;

  for (guint i = 0; i < G_N_ELEMENTS (stats->counts); i++)
    stats->counts[i] += self->counts.counts[i];
  stats->counts[NATSPLINE_COUNT_SAMPLES_OUT] += self->writer.total;
  if (self->counts.input_rate > 0)
    stats->input_rate = self->counts.input_rate;
}

static void
audio_engine_free (SplineEngine *engine)
{
  AudioEngine *self = (AudioEngine *) engine;

  spline_audio_writer_clear (&self->writer);
  natspline_audio_free (self->audio);
  g_free (self->planes);
  g_free (self);
}

static natspline_audio_options
options_for (const AudioEngine *self, const GstSplineSettings *settings)
{
  const SplineFormat *out = &self->parent.element->out;
  natspline_audio_options options = spline_audio_input_options (&self->input);

  options.rate_numerator = out->rate[0];
  options.rate_denominator = out->rate[1];
  if (out->is_audio) {
    options.output_format = options.input_format;
    options.output_planar = options.input_planar;
  }
  options.anti_alias = settings->anti_alias != FALSE;
  options.quality = settings->quality;
  options.oversample = settings->oversample;
  options.degree = settings->degree;
  options.timing = self->input.timing;
  /* The writer's `zero` puts the grid's origin where it is wanted. */
  options.origin = NATSPLINE_ORIGIN_ALIGNED;
  return options;
}

SplineEngine *
spline_audio_engine_new (GstSplineResample *element,
    const GstSplineSettings *settings, natspline_error *error)
{
  static const SplineEngineClass klass = {audio_engine_push, audio_engine_gap,
      audio_engine_drain, audio_engine_add_stats, audio_engine_free};
  AudioEngine *self = g_new (AudioEngine, 1);
  natspline_audio_options options;

  *self = (AudioEngine){.parent = {&klass, element, .follows_speed = TRUE},
      .ratio = (gdouble) element->out.rate[0] / element->out.rate[1] /
          element->in.rate[0],
      .aligned = settings->origin == NATSPLINE_ORIGIN_ALIGNED,
      .fills = settings->gap_fill == NATSPLINE_GAP_FILL_NAN,
      .max_latency = settings->max_latency,
      .planes = g_new (gconstpointer, element->in.channels),
      .slowest = 1};
  spline_audio_input_init (&self->input, element, settings);
  options = options_for (self, settings);
  if (!natspline_audio_new (
          &self->audio, element->in.channels, &options, error) &&
      !natspline_audio_set_speed (
          self->audio, gst_spline_resample_get_speed (element), error) &&
      update_latency (self, 0, error)) {
    spline_audio_writer_init (&self->writer, element, self->audio);
    return &self->parent;
  }
  audio_engine_free (&self->parent);
  return NULL;
}
