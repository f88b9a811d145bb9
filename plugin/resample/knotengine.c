/* SPDX-License-Identifier: MIT */
/* splineresample's engine for audio whose frames are themselves the knots: it
 * stamps them and hands them to an engine for timed samples. */
#include "audioinput.h"

#define RECORDS_BYTES (64 * 1024)

typedef struct {
  SplineEngine parent;
  SplineEngine *timed;
  SplineAudioInput input;
  natspline_audio *converter; /* to doubles, at an unchanged rate */
  guint8 *records;
  gboolean counts_frames; /* then N frames give ceil (N * out / in) */
} KnotEngine;

static GstFlowReturn
knot_engine_drain (SplineEngine *engine)
{
  KnotEngine *self = (KnotEngine *) engine;
  const SplineFormat *in = &engine->element->in, *out = &engine->element->out;

  if (self->counts_frames)
    spline_timed_engine_pad_to (self->timed,
        gst_util_uint64_scale_ceil (self->input.frames, out->rate[0],
            (guint64) out->rate[1] * in->rate[0]));
  self->input.frames = 0;
  return self->timed->klass->drain (self->timed);
}

static GstFlowReturn
knot_engine_gap (SplineEngine *engine, GstClockTime pts, GstClockTime duration,
    gboolean *filled)
{
  KnotEngine *self = (KnotEngine *) engine;

  if (self->input.timing != NATSPLINE_TIMING_NOMINAL)
    return self->timed->klass->gap (self->timed, pts, duration, filled);
  return gst_spline_resample_drain (engine->element);
}

/* The converter has the frames since the PTS that was last followed. */
static GstFlowReturn
hand_over (KnotEngine *self)
{
  SplineAudioInput *input = &self->input;
  const guint channels = self->parent.element->in.channels;
  const gsize record_size = gst_timed_record_size (channels);
  GstFlowReturn flow = GST_FLOW_OK;

  while (flow == GST_FLOW_OK) {
    const gsize count = spline_audio_pull_records (self->converter, channels,
        input->frames - input->known_frame, input->epoch, self->records,
        RECORDS_BYTES / record_size);
    GstBuffer *buffer;

    if (!count)
      break;
    buffer = gst_buffer_new_wrapped_full (GST_MEMORY_FLAG_READONLY,
        self->records, RECORDS_BYTES, 0, count * record_size, NULL, NULL);
    GST_BUFFER_PTS (buffer) = spline_audio_input_next_pts (input);
    input->frames += count;
    flow = self->timed->klass->push (self->timed, &buffer);
    gst_buffer_unref (buffer);
  }
  return flow;
}

static GstFlowReturn
take_frames (KnotEngine *self, GstBuffer *buffer, const GstAudioBuffer *map)
{
  SplineAudioInput *input = &self->input;
  const gboolean silent = GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_GAP);
  const GstClockTime pts = spline_audio_input_pts (buffer);
  natspline_error error;
  gboolean filled;

  if (silent && input->timing != NATSPLINE_TIMING_NOMINAL)
    return self->timed->klass->gap (
        self->timed, pts, GST_BUFFER_DURATION (buffer), &filled);
  if (!input->frames) {
    spline_audio_input_start (input, buffer);
    natspline_audio_reset (self->converter);
  } else if (input->timing != NATSPLINE_TIMING_NOMINAL &&
      GST_CLOCK_TIME_IS_VALID (pts)) {
    input->known_pts = pts;
    input->known_frame = input->frames;
    natspline_audio_reset (self->converter);
  }
  if (natspline_audio_push (self->converter, (gint64) input->known_pts,
          silent ? NULL : (const void *const *) map->planes, map->n_samples,
          &error))
    return gst_spline_resample_fail (
        self->parent.element, NATSPLINE_ERROR_MEMORY, &error);
  return hand_over (self);
}

/* Stamps that are followed are for the timed engine to judge. */
static gboolean
ends_record (const SplineAudioInput *input, const GstBuffer *buffer)
{
  return input->timing == NATSPLINE_TIMING_NOMINAL
      ? spline_audio_input_join (input, buffer) != SPLINE_AUDIO_CONTINUES
      : spline_audio_input_is_earlier_chunk (input, buffer);
}

static GstFlowReturn
knot_engine_push (SplineEngine *engine, GstBuffer **buffer)
{
  KnotEngine *self = (KnotEngine *) engine;
  GstFlowReturn flow = GST_FLOW_OK;
  GstAudioBuffer map;

  if (!spline_audio_input_map (&self->input, *buffer, &map))
    return GST_FLOW_ERROR;
  if (ends_record (&self->input, *buffer))
    flow = gst_spline_resample_drain (engine->element);
  if (flow == GST_FLOW_OK && map.n_samples)
    flow = take_frames (self, *buffer, &map);
  gst_audio_buffer_unmap (&map);
  return flow;
}

static void
knot_engine_add_stats (SplineEngine *engine, GstSplineStats *stats)
{
  SplineEngine *timed = ((KnotEngine *) engine)->timed;

  timed->klass->add_stats (timed, stats);
}

static void
knot_engine_free (SplineEngine *engine)
{
  KnotEngine *self = (KnotEngine *) engine;

  if (self->timed)
    self->timed->klass->free (self->timed);
  natspline_audio_free (self->converter);
  g_free (self->records);
  g_free (self);
}

/* The copy shares its strings with @settings. */
static GstSplineSettings
resolve_auto (const GstSplineResample *element,
    const GstSplineSettings *settings, natspline_timing timing)
{
  GstSplineSettings resolved = *settings;

  if (timing == NATSPLINE_TIMING_NOMINAL) {
    resolved.timing = NATSPLINE_TIMING_STAMPS;
    resolved.max_gap = 0;
  }
  if (resolved.origin == NATSPLINE_AUTO)
    resolved.origin = NATSPLINE_ORIGIN_FIRST;
  if (resolved.anti_alias == NATSPLINE_AUTO)
    resolved.anti_alias = gst_util_fraction_compare (element->out.rate[0],
                              element->out.rate[1], element->in.rate[0], 1) < 0;
  if (resolved.degree == NATSPLINE_AUTO &&
      spline_quality_sets_degree (settings))
    resolved.degree = settings->quality < 5 ? 3 : settings->quality < 8 ? 5 : 7;
  return resolved;
}

SplineEngine *
spline_knot_engine_new (GstSplineResample *element,
    const GstSplineSettings *settings, gboolean live, natspline_error *error)
{
  static const SplineEngineClass klass = {knot_engine_push, knot_engine_gap,
      knot_engine_drain, knot_engine_add_stats, knot_engine_free};
  KnotEngine *self = g_new0 (KnotEngine, 1);
  natspline_audio_options options;
  GstSplineSettings resolved;

  self->parent = (SplineEngine){&klass, element, FALSE};
  self->records = g_malloc (RECORDS_BYTES);
  spline_audio_input_init (&self->input, element, settings);
  resolved = resolve_auto (element, settings, self->input.timing);
  self->counts_frames = self->input.timing == NATSPLINE_TIMING_NOMINAL &&
      resolved.origin == NATSPLINE_ORIGIN_FIRST;

  options = spline_audio_input_options (&self->input);
  options.quality = 0;
  options.anti_alias = FALSE;
  if (!natspline_audio_new (
          &self->converter, element->in.channels, &options, error))
    self->timed = spline_timed_engine_new (element, &resolved, live, error);
  if (self->timed)
    return &self->parent;
  knot_engine_free (&self->parent);
  return NULL;
}
