/* SPDX-License-Identifier: MIT */
/**
 * SECTION:element-splineplot
 * @title: splineplot
 *
 * Draws samples as dots and their spline as a line: one frame of the whole
 * record, or a scrolling scope.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 filesrc location=imu.csv ! splinecsvparse ! splineplot ! \
 *     pngenc ! filesink location=imu.png
 * ]|
 */
#include "gstsplineplot.h"

enum {
  PROP_MODE = GST_SPLINE_SETTINGS_N_IDS,
  PROP_SPAN,
};

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE ("sink", GST_PAD_SINK, GST_PAD_ALWAYS,
        GST_STATIC_CAPS (GST_TIMED_SAMPLES_CAPS "; " CSV_AUDIO_CAPS));
static GstStaticPadTemplate src_template = GST_STATIC_PAD_TEMPLATE (
    "src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS (PLOT_VIDEO_CAPS));

G_DEFINE_TYPE (GstSplinePlot, gst_spline_plot, GST_TYPE_ELEMENT)

static void
gst_spline_plot_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstSplinePlot *self = GST_SPLINE_PLOT (object);

  GST_OBJECT_LOCK (self);
  self->changed = TRUE;
  if (id == PROP_MODE)
    self->properties.mode = g_value_get_enum (value);
  else if (id == PROP_SPAN)
    self->properties.span = g_value_get_int64 (value);
  else if (!gst_spline_settings_set (&self->settings, id, value))
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  GST_OBJECT_UNLOCK (self);
}

static void
gst_spline_plot_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstSplinePlot *self = GST_SPLINE_PLOT (object);

  GST_OBJECT_LOCK (self);
  if (id == PROP_MODE)
    g_value_set_enum (value, (gint) self->properties.mode);
  else if (id == PROP_SPAN)
    g_value_set_int64 (value, self->properties.span);
  else if (!gst_spline_settings_get (&self->settings, id, value))
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  GST_OBJECT_UNLOCK (self);
}

static GstStateChangeReturn
gst_spline_plot_change_state (GstElement *element, GstStateChange transition)
{
  const GstStateChangeReturn result =
      GST_ELEMENT_CLASS (gst_spline_plot_parent_class)
          ->change_state (element, transition);

  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY)
    gst_spline_plot_stop (GST_SPLINE_PLOT (element));
  return result;
}

static void
gst_spline_plot_finalize (GObject *object)
{
  gst_spline_settings_clear (&GST_SPLINE_PLOT (object)->settings);
  G_OBJECT_CLASS (gst_spline_plot_parent_class)->finalize (object);
}

static void
install_properties (GObjectClass *klass)
{
  static const GEnumValue modes[] = {
      {PLOT_MODE_TIME, "Each channel against time", "time"},
      {PLOT_MODE_XY, "The second channel against the first", "xy"}, {0}};
  const GType mode = g_enum_register_static ("GstSplinePlotMode", modes);
  const GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING;

  gst_type_mark_as_plugin_api (mode, 0);
  gst_spline_settings_install (klass,
      GST_SPLINE_SETTINGS_METHOD | GST_SPLINE_SETTINGS_FIT |
          GST_SPLINE_SETTINGS_REPAIR,
      GST_PARAM_MUTABLE_PLAYING);
  g_object_class_install_property (klass, PROP_MODE,
      g_param_spec_enum ("mode", "Mode", "What is drawn against what", mode,
          PLOT_MODE_TIME, flags));
  g_object_class_install_property (klass, PROP_SPAN,
      g_param_spec_int64 ("span", "Span",
          "The time that a scrolling scope shows, in ns (0 = one frame of the "
          "whole record, at its end)",
          0, G_MAXINT64, 0, flags));
}

static void
gst_spline_plot_class_init (GstSplinePlotClass *klass)
{
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  object_class->set_property = gst_spline_plot_set_property;
  object_class->get_property = gst_spline_plot_get_property;
  object_class->finalize = gst_spline_plot_finalize;
  element_class->change_state = gst_spline_plot_change_state;
  install_properties (object_class);

  gst_element_class_set_static_metadata (element_class, "Spline plot",
      "Visualization", "Draws samples as dots and their spline as a line",
      "The gst-spline authors");
  gst_element_class_add_static_pad_template (element_class, &sink_template);
  gst_element_class_add_static_pad_template (element_class, &src_template);
}

static void
gst_spline_plot_init (GstSplinePlot *self)
{
  self->sinkpad = gst_pad_new_from_static_template (&sink_template, "sink");
  gst_pad_set_chain_function (self->sinkpad, gst_spline_plot_chain);
  gst_pad_set_event_function (self->sinkpad, gst_spline_plot_sink_event);
  gst_element_add_pad (GST_ELEMENT (self), self->sinkpad);

  self->srcpad = gst_pad_new_from_static_template (&src_template, "src");
  gst_pad_set_query_function (self->srcpad, gst_spline_plot_src_query);
  gst_element_add_pad (GST_ELEMENT (self), self->srcpad);

  gst_spline_settings_init (&self->settings);
}

static gboolean
plugin_init (GstPlugin *plugin)
{
  return gst_element_register (
      plugin, "splineplot", GST_RANK_NONE, GST_TYPE_SPLINE_PLOT);
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, splineplot,
    "Plots of timed samples and their splines", plugin_init, VERSION, "MIT/X11",
    PACKAGE, "Unknown package origin")
