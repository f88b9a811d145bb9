/* SPDX-License-Identifier: MIT */
/* Which engine serves the input and the settings. Between them, every property
 * either takes effect or is refused by name. */
#include "gstsplineresample.h"

#define REFUSE(error, ...)                                                     \
  (g_snprintf ((error)->message, sizeof ((error)->message), __VA_ARGS__), NULL)

static gboolean
is_given (const gchar *list)
{
  return list && *list;
}

/* A property that asks for a curve which no oversampler can precede. */
static const gchar *
other_curve (const GstSplineSettings *s)
{
  if (s->method != NATSPLINE_METHOD_SPLINE)
    return "method";
  if (s->ends != NATSPLINE_ENDS_NATURAL)
    return "ends";
  if (s->derivative || s->input_derivatives)
    return s->derivative ? "derivative" : "input-derivatives";
  if (is_given (s->angles) || is_given (s->quaternions))
    return is_given (s->angles) ? "angles" : "quaternions";
  /* Without their method or ends, the core refuses these by name. */
  if (s->tension || s->cutoff)
    return s->tension ? "tension" : "cutoff";
  if (is_given (s->start_derivatives))
    return "start-derivatives";
  return is_given (s->end_derivatives) ? "end-derivatives" : NULL;
}

/* A property that tunes how knots are handled. It must not cost the listener
 * the oversampler unasked. */
static const gchar *
knot_handling (const GstSplineSettings *s)
{
  if (s->lookahead != NATSPLINE_AUTO || s->window != NATSPLINE_AUTO)
    return s->lookahead != NATSPLINE_AUTO ? "lookahead" : "window";
  if (s->reorder > 0)
    return "reorder";
  if (s->duplicates != NATSPLINE_DUPLICATES_MEAN)
    return "duplicates";
  if (s->gap_fill == NATSPLINE_GAP_FILL_HOLD)
    return "gap-fill=hold";
  return s->gap_fill == NATSPLINE_GAP_FILL_LINEAR ? "gap-fill=linear" : NULL;
}

gboolean
spline_quality_sets_degree (const GstSplineSettings *settings)
{
  return settings->method == NATSPLINE_METHOD_SPLINE &&
      !settings->input_derivatives;
}

static gboolean
oversampled (const GstSplineSettings *settings)
{
  return settings->oversample != NATSPLINE_AUTO && settings->oversample != 1;
}

/* A property that only the audio engine has a use for. */
static const gchar *
audio_only (GstSplineResample *element, const GstSplineSettings *settings)
{
  if (gst_spline_resample_has_speed (element))
    return "speed";
  if (oversampled (settings))
    return "oversample";
  if (settings->quality != GST_SPLINE_DEFAULT_QUALITY &&
      !(element->in.is_audio && spline_quality_sets_degree (settings)))
    return "quality";
  return NULL;
}

GstClockTime
spline_engine_first_latency (
    const GstSplineSettings *settings, gboolean audio, gboolean live)
{
  /* The audio engine's own few milliseconds depend on the rates. */
  if (audio && !other_curve (settings) && !knot_handling (settings) &&
      settings->max_latency == NATSPLINE_AUTO)
    return 0;
  return spline_timed_engine_latency (settings, live);
}

SplineEngine *
spline_engine_new (GstSplineResample *element,
    const GstSplineSettings *settings, natspline_error *error)
{
  const gboolean live = gst_spline_resample_is_live (element);
  const gchar *unusable = audio_only (element, settings);
  const gchar *curve = other_curve (settings);
  const gchar *handling = knot_handling (settings);

  if (!element->in.is_audio)
    return unusable
        ? REFUSE (error, "%s is for audio input, not timed samples", unusable)
        : spline_timed_engine_new (element, settings, live, error);
  if (settings->quality > NATSPLINE_MAX_QUALITY)
    return REFUSE (error, "quality=%d is not within 0 to %d", settings->quality,
        NATSPLINE_MAX_QUALITY);
  if (!curve && !handling)
    return settings->timing == NATSPLINE_TIMING_STAMPS &&
            !oversampled (settings)
        ? spline_stamp_engine_new (element, settings, live, error)
        : spline_audio_engine_new (element, settings, error);
  if (!curve && settings->oversample != 1)
    return REFUSE (error,
        "%s needs oversample=1 on audio input, which gives a plain spline "
        "through the frames",
        handling);
  if (unusable)
    return REFUSE (error, "%s cannot be combined with %s as it is set",
        unusable, curve ? curve : handling);
  return spline_knot_engine_new (element, settings, live, error);
}
