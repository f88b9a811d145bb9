/* SPDX-License-Identifier: MIT */
#include "resampler.h"

#include "common/live.h"

struct SplineResampler {
  SplinePorts ports;
  SplineFormat out;
  SplineSettings settings;
  SplineEngine *engine;

  /* Where every frame has a PTS of its own under timing=stamps, the frames may
   * be spaced anyhow, which no oversampler can take. The first two buffers tell
   * whether that is so. */
  gboolean undecided;
  GstBuffer *held;
};

static gboolean
is_given (const gchar *list)
{
  return list && *list;
}

/* A property that asks for a curve which no oversampler can precede. */
static const gchar *
other_curve (const SplineSettings *s)
{
  if (s->fit.method != NATSPLINE_METHOD_SPLINE)
    return "method";
  if (s->fit.ends != NATSPLINE_ENDS_NATURAL)
    return "ends";
  if (s->stream.derivative || s->fit.input_derivatives)
    return s->stream.derivative ? "derivative" : "input-derivatives";
  if (is_given (s->angles) || is_given (s->quaternions))
    return is_given (s->angles) ? "angles" : "quaternions";
  if (is_given (s->states) || is_given (s->counters))
    return is_given (s->states) ? "states" : "counters";
  if (is_given (s->held) || s->stream.spikes != NATSPLINE_SPIKES_KEEP)
    return is_given (s->held) ? "held" : "spikes";
  if (spline_settings_count_statistics (s))
    return "aggregate";
  /* Without their method or ends, the core refuses these by name. */
  if (s->fit.tension || s->fit.cutoff)
    return s->fit.tension ? "tension" : "cutoff";
  if (is_given (s->start_derivatives))
    return "start-derivatives";
  return is_given (s->end_derivatives) ? "end-derivatives" : NULL;
}

/* A property that tunes how knots are handled. It must not cost the listener
 * the oversampler unasked. */
static const gchar *
knot_handling (const SplineSettings *s)
{
  if (s->stream.lookahead != NATSPLINE_AUTO || s->window != NATSPLINE_AUTO)
    return s->stream.lookahead != NATSPLINE_AUTO ? "lookahead" : "window";
  if (s->reorder > 0)
    return "reorder";
  if (s->stream.duplicates != NATSPLINE_DUPLICATES_MEAN)
    return "duplicates";
  return s->stream.gap_fill == NATSPLINE_GAP_FILL_HOLD ||
          s->stream.gap_fill == NATSPLINE_GAP_FILL_LINEAR
      ? "gap-fill"
      : NULL;
}

/* Where other values of that property would do. */
static const gchar *
value_of (const gchar *handling, const SplineSettings *s)
{
  if (!g_str_equal (handling, "gap-fill"))
    return "";
  return s->stream.gap_fill == NATSPLINE_GAP_FILL_HOLD ? "=hold" : "=linear";
}

static gboolean
quality_sets_degree (const SplineSettings *settings)
{
  return settings->fit.method == NATSPLINE_METHOD_SPLINE &&
      !settings->fit.input_derivatives;
}

static gboolean
oversampled (const SplineSettings *settings)
{
  return settings->oversample != NATSPLINE_AUTO && settings->oversample != 1;
}

/* A property that only the audio engine has a use for. */
static const gchar *
audio_only (const SplineResampler *self, gboolean audio)
{
  if (spline_tempo_is_in_use (self->ports.tempo))
    return "speed";
  if (oversampled (&self->settings))
    return "oversample";
  if (self->settings.quality != SPLINE_DEFAULT_QUALITY &&
      !(audio && quality_sets_degree (&self->settings)))
    return "quality";
  return NULL;
}

GstClockTime
spline_resampler_first_latency (
    const SplineSettings *settings, gboolean audio, gboolean live)
{
  /* The audio engine's own few milliseconds depend on the rates. */
  const gboolean filters =
      audio && !other_curve (settings) && !knot_handling (settings);

  return spline_live_first_latency (
      settings->stream.max_latency, live && !filters);
}

/* The inlet stamps the frames, and they are then timed samples like any. */
static SplineEngine *
new_engine_for_knots (SplineResampler *self, natspline_notice *error)
{
  SplineSettings s = self->settings;
  const SplineFrames *frames =
      spline_inlet_time_frames (self->ports.inlet, s.timing, s.stream.max_gap);
  const gboolean counted = frames->timing == NATSPLINE_TIMING_NOMINAL;

  if (counted) {
    s.timing = NATSPLINE_TIMING_STAMPS;
    s.stream.max_gap = 0;
  }
  if (s.origin == NATSPLINE_AUTO)
    s.origin = NATSPLINE_ORIGIN_FIRST;
  if (s.anti_alias == NATSPLINE_AUTO && !spline_settings_count_statistics (&s))
    s.anti_alias = gst_util_fraction_compare (self->out.rate[0],
                       self->out.rate[1], frames->rate, 1) < 0;
  if (s.fit.degree == NATSPLINE_AUTO && quality_sets_degree (&s))
    s.fit.degree = s.quality < 5 ? 3 : s.quality < 8 ? 5 : 7;
  return spline_timed_engine_new (&self->ports, &self->out, &s,
      counted && s.origin == NATSPLINE_ORIGIN_FIRST, error);
}

static gboolean
choose_engine (SplineResampler *self, natspline_notice *error)
{
  const SplineSettings *settings = &self->settings;
  const gboolean audio = spline_inlet_get_format (self->ports.inlet)->is_audio;
  const gchar *unusable = audio_only (self, audio);
  const gchar *curve = other_curve (settings),
              *handling = knot_handling (settings);

  if (audio && spline_settings_are_local (settings))
    return SPLINE_BAD_OPTION (error,
        "{origin}=local and {calendar} are for timed samples, not audio");
  if (!audio && unusable)
    return SPLINE_BAD_OPTION (
        error, "{%s} is for audio input, not timed samples", unusable);
  if (!audio) {
    self->engine = spline_timed_engine_new (
        &self->ports, &self->out, settings, FALSE, error);
  } else if (!curve && !handling) {
    self->engine =
        spline_audio_engine_new (&self->ports, &self->out, settings, error);
    self->undecided =
        settings->timing == NATSPLINE_TIMING_STAMPS && !oversampled (settings);
  } else if (!curve && settings->oversample != 1) {
    return SPLINE_BAD_OPTION (error,
        "{%s}%s needs {oversample}=1 on audio input, which gives a "
        "plain spline through the frames",
        handling, value_of (handling, settings));
  } else if (unusable) {
    return SPLINE_BAD_OPTION (error, "{%s} cannot be combined with {%s}%s",
        unusable, curve ? curve : handling,
        curve ? "" : value_of (handling, settings));
  } else {
    self->engine = new_engine_for_knots (self, error);
  }
  return self->engine != NULL;
}

SplineResampler *
spline_resampler_new (const SplinePorts *ports, const SplineFormat *out,
    const SplineSettings *settings, natspline_notice *error)
{
  SplineResampler *self = g_new (SplineResampler, 1);

  *self = (SplineResampler){*ports, *out, .settings = *settings};
  spline_properties_own (spline_settings_table, &self->settings);
  if (!choose_engine (self, error))
    g_clear_pointer (&self, spline_resampler_free);
  return self;
}

void
spline_resampler_free (SplineResampler *self)
{
  if (self->engine)
    self->engine->free (self->engine);
  spline_settings_clear (&self->settings);
  gst_clear_buffer (&self->held);
  g_free (self);
}

gboolean
spline_resampler_follows_speed (const SplineResampler *self)
{
  return self->engine->audio != NULL;
}

gboolean
spline_resampler_carries (const SplineResampler *self)
{
  return self->engine->adapt && !self->undecided;
}

/* Once the engine is decided, nothing here reads the format or the settings. */
gboolean
spline_resampler_adapt (SplineResampler *self, const SplineFormat *out,
    const SplineSettings *settings)
{
  return spline_resampler_carries (self) && !other_curve (settings) &&
      !knot_handling (settings) &&
      self->engine->adapt (self->engine, out, settings);
}

SplineEdge
spline_resampler_edge (SplineResampler *self)
{
  return spline_resampler_carries (self) ? self->engine->edge (self->engine)
                                         : (SplineEdge){0};
}

gboolean
spline_resampler_join (SplineResampler *self, const SplineSeam *next)
{
  return self->engine->join (self->engine, next);
}

GstFlowReturn
spline_resampler_samples (SplineResampler *self, const SplineSamples *samples)
{
  return self->engine->samples (self->engine, samples);
}

static GstFlowReturn
feed (SplineResampler *self, GstBuffer **buffer)
{
  spline_outlet_copy_metas (self->ports.outlet, *buffer);
  return self->engine->audio
      ? self->engine->audio (self->engine, buffer)
      : spline_inlet_read_frames (self->ports.inlet, *buffer);
}

static GstFlowReturn
release_held (SplineResampler *self)
{
  g_autoptr (GstBuffer) buffer = g_steal_pointer (&self->held);

  return buffer ? feed (self, &buffer) : GST_FLOW_OK;
}

static GstFlowReturn
decide (SplineResampler *self, gboolean as_knots)
{
  natspline_notice error;
  SplineEngine *knots;

  self->undecided = FALSE;
  if (as_knots) {
    knots = new_engine_for_knots (self, &error);
    if (!knots)
      return spline_outlet_fail (self->ports.outlet, NULL, &error);
    self->engine->free (self->engine);
    self->engine = knots;
  }
  return release_held (self);
}

GstFlowReturn
spline_resampler_audio (SplineResampler *self, GstBuffer **buffer)
{
  GstFlowReturn flow = GST_FLOW_OK;

  if (G_UNLIKELY (self->undecided)) {
    const gboolean single = GST_BUFFER_PTS_IS_VALID (*buffer) &&
        gst_buffer_get_size (*buffer) ==
            spline_inlet_get_format (self->ports.inlet)->frame_size;

    if (single && !self->held) {
      self->held = g_steal_pointer (buffer);
      return GST_FLOW_OK;
    }
    flow = decide (self, single && !spline_tempo_is_in_use (self->ports.tempo));
  }
  return flow == GST_FLOW_OK ? feed (self, buffer) : flow;
}

GstFlowReturn
spline_resampler_gap (
    SplineResampler *self, const SplineGap *gap, gboolean *filled)
{
  const GstFlowReturn flow = release_held (self);

  return flow == GST_FLOW_OK ? self->engine->gap (self->engine, gap, filled)
                             : flow;
}

GstFlowReturn
spline_resampler_drain (SplineResampler *self)
{
  const GstFlowReturn released = release_held (self);
  const GstFlowReturn drained = self->engine->drain (self->engine);

  return released == GST_FLOW_OK ? drained : released;
}
