/* SPDX-License-Identifier: MIT */
/**
 * SECTION:element-splineresample
 * @title: splineresample
 *
 * Fits splines through irregularly timed samples and outputs them at a uniform
 * rate, as timed samples or as audio. On audio input it stands in for
 * audioresample, and can also follow timestamps, drift and a changing speed.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 filesrc location=imu.csv ! splinecsvparse ! \
 *     splineresample rate=100 ! splinecsvenc ! filesink location=imu-100hz.csv
 * gst-launch-1.0 filesrc location=a.wav ! wavparse ! splineresample ! \
 *     audio/x-raw,rate=48000 ! wavenc ! filesink location=b.wav
 * ]|
 */
#include "gstsplineresample.h"

GST_DEBUG_CATEGORY (gst_spline_resample_debug);
#define GST_CAT_DEFAULT gst_spline_resample_debug

enum {
  PROP_STATS = GST_SPLINE_SETTINGS_N_IDS,
  PROP_SPEED,
};

#define TEMPLATE_CAPS                                                          \
  GST_STATIC_CAPS (SPLINE_AUDIO_CAPS "; " GST_TIMED_SAMPLES_CAPS)

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE (
    "sink", GST_PAD_SINK, GST_PAD_ALWAYS, TEMPLATE_CAPS);
static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE ("src", GST_PAD_SRC, GST_PAD_ALWAYS, TEMPLATE_CAPS);

G_DEFINE_TYPE (GstSplineResample, gst_spline_resample, GST_TYPE_ELEMENT)
GST_ELEMENT_REGISTER_DEFINE (
    splineresample, "splineresample", GST_RANK_NONE, GST_TYPE_SPLINE_RESAMPLE);

/* An engine that cannot follow it is made anew, and so refuses it by name. */
static void
set_speed (GstSplineResample *self, gdouble speed)
{
  GST_OBJECT_LOCK (self);
  self->speed = speed;
  GST_OBJECT_UNLOCK (self);

  g_mutex_lock (&self->engine_lock);
  if (speed != 1 && self->engine && !self->engine->follows_speed)
    g_atomic_int_set (&self->settings_changed, TRUE);
  g_mutex_unlock (&self->engine_lock);
}

static void
gst_spline_resample_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstSplineResample *self = GST_SPLINE_RESAMPLE (object);
  g_auto (GValue) old = G_VALUE_INIT;

  if (id == PROP_SPEED) {
    set_speed (self, g_value_get_double (value));
    return;
  }
  g_value_init (&old, G_VALUE_TYPE (value));
  GST_OBJECT_LOCK (self);
  if (!gst_spline_settings_get (&self->settings, id, &old)) {
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  } else if (g_param_values_cmp (pspec, &old, value)) {
    gst_spline_settings_set (&self->settings, id, value);
    g_atomic_int_set (&self->settings_changed, TRUE);
  }
  GST_OBJECT_UNLOCK (self);
}

static void
gst_spline_resample_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstSplineResample *self = GST_SPLINE_RESAMPLE (object);

  if (id == PROP_STATS) {
    const GstSplineStats stats = gst_spline_resample_stats (self);

    g_value_take_boxed (value, gst_spline_stats_to_structure (&stats));
    return;
  }
  GST_OBJECT_LOCK (self);
  if (id == PROP_SPEED)
    g_value_set_double (value, self->speed);
  else if (!gst_spline_settings_get (&self->settings, id, value))
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  GST_OBJECT_UNLOCK (self);
}

static GstStateChangeReturn
gst_spline_resample_change_state (
    GstElement *element, GstStateChange transition)
{
  GstSplineResample *self = GST_SPLINE_RESAMPLE (element);
  GstStateChangeReturn result;

  /* The counts outlast the stream, to be read after it has stopped. */
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
    g_mutex_lock (&self->engine_lock);
    self->past_stats = (GstSplineStats){0};
    g_mutex_unlock (&self->engine_lock);
  }
  result = GST_ELEMENT_CLASS (gst_spline_resample_parent_class)
               ->change_state (element, transition);
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY)
    gst_spline_resample_stop (self);
  return result;
}

static void
gst_spline_resample_finalize (GObject *object)
{
  GstSplineResample *self = GST_SPLINE_RESAMPLE (object);

  gst_spline_settings_clear (&self->settings);
  g_mutex_clear (&self->engine_lock);
  G_OBJECT_CLASS (gst_spline_resample_parent_class)->finalize (object);
}

static void
gst_spline_resample_class_init (GstSplineResampleClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (
      gst_spline_resample_debug, "splineresample", 0, "Spline resampler");

  object_class->set_property = gst_spline_resample_set_property;
  object_class->get_property = gst_spline_resample_get_property;
  object_class->finalize = gst_spline_resample_finalize;
  element_class->change_state = gst_spline_resample_change_state;

  gst_spline_settings_install (object_class,
      GST_SPLINE_SETTINGS_ALL | GST_SPLINE_SETTINGS_AUDIO,
      GST_PARAM_MUTABLE_PLAYING);
  g_object_class_install_property (object_class, PROP_SPEED,
      g_param_spec_double ("speed", "Speed",
          "For audio input: play this many times as fast, and as high",
          NATSPLINE_MIN_SPEED, NATSPLINE_MAX_SPEED, 1,
          G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_CONTROLLABLE |
              GST_PARAM_MUTABLE_PLAYING));
  g_object_class_install_property (object_class, PROP_STATS,
      g_param_spec_boxed ("stats", "Statistics",
          "Samples in and out, repairs, and the measured input rate",
          GST_TYPE_STRUCTURE, G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));

  gst_element_class_add_static_pad_template (element_class, &sink_template);
  gst_element_class_add_static_pad_template (element_class, &src_template);
  gst_element_class_set_static_metadata (element_class, "Spline resampler",
      "Filter/Converter/Audio",
      "Resamples irregularly timed samples or audio to a uniform rate",
      "The gst-spline authors");
}

static void
gst_spline_resample_init (GstSplineResample *self)
{
  self->sinkpad = gst_pad_new_from_static_template (&sink_template, "sink");
  gst_pad_set_chain_function (self->sinkpad, gst_spline_resample_chain);
  gst_pad_set_event_function (self->sinkpad, gst_spline_resample_sink_event);
  gst_pad_set_query_function (self->sinkpad, gst_spline_resample_query);
  gst_element_add_pad (GST_ELEMENT (self), self->sinkpad);

  self->srcpad = gst_pad_new_from_static_template (&src_template, "src");
  gst_pad_set_event_function (self->srcpad, gst_spline_resample_src_event);
  gst_pad_set_query_function (self->srcpad, gst_spline_resample_query);
  gst_element_add_pad (GST_ELEMENT (self), self->srcpad);

  g_mutex_init (&self->engine_lock);
  gst_spline_settings_init (&self->settings);
  self->speed = 1;
  gst_spline_resample_stop (self);
}
