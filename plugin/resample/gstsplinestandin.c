/* SPDX-License-Identifier: MIT */
#include "gstsplinestandin.h"

typedef GstSplineFilterClass GstSplineStandInClass;

G_DEFINE_ABSTRACT_TYPE (
    GstSplineStandIn, gst_spline_stand_in, GST_TYPE_SPLINE_FILTER)

#define NO_EFFECT "Accepted as in audioresample; it has no effect"

static const SplineProperty properties[] = {
    {"resample-method", "Resample method",
        "As in audioresample: nearest, linear and cubic choose that curve for "
        "audio, and the others the filter of {quality}",
        SPLINE_FIELD (GstSplineStandIn, method, CHOICE),
        .fallback = GST_AUDIO_RESAMPLER_METHOD_KAISER,
        .type_name = "GstAudioResamplerMethod"},
    {"sinc-filter-mode", "Sinc filter table mode", NO_EFFECT,
        SPLINE_FIELD (GstSplineStandIn, filter_mode, CHOICE),
        .fallback = GST_AUDIO_RESAMPLER_FILTER_MODE_AUTO,
        .type_name = "GstAudioResamplerFilterMode"},
    {"sinc-filter-auto-threshold", "Sinc filter auto threshold", NO_EFFECT,
        SPLINE_FIELD (GstSplineStandIn, filter_threshold, UINT),
        .fallback = 1 << 20, .most = G_MAXUINT},
    {"sinc-filter-interpolation", "Sinc filter interpolation", NO_EFFECT,
        SPLINE_FIELD (GstSplineStandIn, filter_interpolation, CHOICE),
        .fallback = GST_AUDIO_RESAMPLER_FILTER_INTERPOLATION_CUBIC,
        .type_name = "GstAudioResamplerFilterInterpolation"},
    {"qos", "QoS", NO_EFFECT, SPLINE_FIELD (GstSplineStandIn, qos, BOOLEAN)},
    {0},
};

void
gst_spline_stand_in_translate (GstSplineStandIn *self, SplineSettings *settings)
{
  gint method;

  GST_OBJECT_LOCK (self);
  method = self->method;
  GST_OBJECT_UNLOCK (self);
  if (method > GST_AUDIO_RESAMPLER_METHOD_CUBIC ||
      settings->fit.method != NATSPLINE_METHOD_SPLINE ||
      settings->fit.degree != NATSPLINE_AUTO ||
      settings->oversample != NATSPLINE_AUTO)
    return;

  if (method != GST_AUDIO_RESAMPLER_METHOD_NEAREST) {
    settings->oversample = 1;
    settings->fit.degree = method == GST_AUDIO_RESAMPLER_METHOD_LINEAR ? 1 : 3;
    return;
  }
  settings->fit.method = NATSPLINE_METHOD_NEAREST;
  settings->quality = SPLINE_DEFAULT_QUALITY;
  if (settings->anti_alias == NATSPLINE_AUTO)
    settings->anti_alias = FALSE;
}

static void
set_property (GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
  if (spline_property_set (object, spec, value) &&
      spec->value_type == GST_TYPE_AUDIO_RESAMPLER_METHOD)
    g_atomic_int_set (&((GstSplineStandIn *) object)->settings_changed, TRUE);
}

static void
gst_spline_stand_in_class_init (GstSplineStandInClass *klass)
{
  /* The table finds the audio library's own types by name. */
  g_type_ensure (GST_TYPE_AUDIO_RESAMPLER_METHOD);
  g_type_ensure (GST_TYPE_AUDIO_RESAMPLER_FILTER_MODE);
  g_type_ensure (GST_TYPE_AUDIO_RESAMPLER_FILTER_INTERPOLATION);
  spline_properties_install (
      G_OBJECT_CLASS (klass), properties, 0, 0, GST_PARAM_MUTABLE_PLAYING);
  G_OBJECT_CLASS (klass)->set_property = set_property;
  gst_type_mark_as_plugin_api (GST_TYPE_SPLINE_STAND_IN, 0);
}

static void
gst_spline_stand_in_init (GstSplineStandIn *self)
{
  spline_properties_init (properties, self);
}
