/* SPDX-License-Identifier: MIT */
/**
 * SECTION:element-splineplot
 * @title: splineplot
 *
 * Draws samples as dots and their curve as a line: one frame of the whole
 * record, or a scrolling scope.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 filesrc location=imu.csv ! splinecsvparse ! splineplot ! \
 *     pngenc ! filesink location=imu.png
 * ]|
 */
#include "common/gstsplinefilter.h"
#include "reel.h"

GST_DEBUG_CATEGORY_STATIC (spline_plot_debug);
#define GST_CAT_DEFAULT spline_plot_debug

/* For a scope whose caps give no frame rate. */
#define DEFAULT_INTERVAL (40 * GST_MSECOND)

typedef struct {
  GstSplineFilter parent;

  /* Under the object lock. */
  SplineSettings settings;
  PlotProperties properties;

  gint changed; /* atomic */
  PlotReel *reel;
} GstSplinePlot;

typedef GstSplineFilterClass GstSplinePlotClass;

GType gst_spline_plot_get_type (void);
G_DEFINE_TYPE (GstSplinePlot, gst_spline_plot, GST_TYPE_SPLINE_FILTER)

static GstFlowReturn
apply_properties (GstSplinePlot *self)
{
  const gboolean scrolled = plot_reel_scrolls (self->reel);
  g_auto (SplineSettings) settings = {0};
  PlotProperties properties = {PLOT_MODE_TIME, 0};
  natspline_notice error;

  /* An empty file has no caps, and so no channels for the properties to fit. */
  if (spline_inlet_get_caps (self->parent.inlet)) {
    spline_settings_read (&settings, self, &self->settings);
    GST_OBJECT_LOCK (self);
    properties = self->properties;
    GST_OBJECT_UNLOCK (self);
  } else {
    spline_settings_init (&settings);
  }
  if (scrolled != (properties.span > 0))
    gst_pad_mark_reconfigure (self->parent.srcpad);
  if (plot_reel_configure (self->reel, &settings, properties, &error))
    return GST_FLOW_OK;
  g_atomic_int_set (&self->changed, TRUE);
  return spline_outlet_fail (self->parent.outlet, NULL, &error);
}

/* A frame is stamped up to an interval before the sample that prompts it, and
 * has another to be drawn in. */
static GstFlowReturn
negotiate (GstSplinePlot *self)
{
  GstSplineFilter *filter = &self->parent;
  const gboolean scrolls = plot_reel_scrolls (self->reel);
  g_autoptr (GstCaps) caps = plot_frame_choose_caps (filter->srcpad, scrolls);
  GstClockTime interval;
  GstVideoInfo video;

  GST_INFO_OBJECT (self, "to %" GST_PTR_FORMAT, caps);
  if (!caps || !gst_video_info_from_caps (&video, caps) ||
      !spline_outlet_set_caps (filter->outlet, caps)) {
    gst_pad_mark_reconfigure (filter->srcpad);
    return spline_outlet_refuse (filter->outlet,
        SPLINE_NOTICE (SPLINE_FACTS ("bad-option"),
            "Downstream does not take BGRx or RGB video of 160x120 to "
            "8192x8192"));
  }
  interval = video.fps_n
      ? gst_util_uint64_scale_int_ceil (GST_SECOND, video.fps_d, video.fps_n)
      : DEFAULT_INTERVAL;
  plot_reel_set_output (self->reel, &video, interval);
  spline_outlet_set_latency (filter->outlet, scrolls ? 2 * interval : 0);
  return GST_FLOW_OK;
}

/* Catches up with the properties and with downstream. */
static GstFlowReturn
prepare (GstSplinePlot *self)
{
  GstPad *srcpad = self->parent.srcpad;
  GstFlowReturn flow = GST_FLOW_OK;

  if (spline_outlet_has_failed (self->parent.outlet))
    return GST_FLOW_ERROR;
  if (g_atomic_int_compare_and_exchange (&self->changed, TRUE, FALSE))
    flow = apply_properties (self);
  /* The flag alone is not enough: deactivating the pad clears it. */
  if (flow == GST_FLOW_OK &&
      (gst_pad_check_reconfigure (srcpad) ||
          !gst_pad_has_current_caps (srcpad)))
    flow = negotiate (self);
  return flow;
}

static GstFlowReturn
take_format (gpointer owner)
{
  GstSplinePlot *self = owner;

  plot_reel_set_input (self->reel);
  g_atomic_int_set (&self->changed, TRUE);
  gst_pad_mark_reconfigure (self->parent.srcpad);
  return prepare (self);
}

static void
take_segment (gpointer owner, const SplineSegment *segment)
{
  GstSplinePlot *self = owner;

  if (!segment->moved)
    plot_reel_start_segment (self->reel, segment->segment.start);
  spline_outlet_set_segment (self->parent.outlet, segment);
}

static GstFlowReturn
take_buffer (GstSplineFilter *filter, GstBuffer **buffer)
{
  GstSplinePlot *self = (GstSplinePlot *) filter;
  const GstClockTime pts = GST_BUFFER_PTS (*buffer);
  GstFlowReturn flow =
      spline_inlet_get_caps (filter->inlet) ? prepare (self) : GST_FLOW_OK;

  if (flow == GST_FLOW_OK)
    flow = spline_inlet_buffer (filter->inlet, buffer);
  return flow == GST_FLOW_OK ? plot_reel_end_buffer (self->reel, pts) : flow;
}

static GstFlowReturn
take_samples (gpointer owner, const SplineSamples *samples)
{
  return plot_reel_samples (((GstSplinePlot *) owner)->reel, samples);
}

static GstFlowReturn
take_gap (gpointer owner, const SplineGap *gap)
{
  GstSplinePlot *self = owner;
  GstFlowReturn flow;

  if (!spline_inlet_get_caps (self->parent.inlet))
    return GST_FLOW_OK;
  flow = prepare (self);
  return flow == GST_FLOW_OK ? plot_reel_gap (self->reel, gap) : flow;
}

/* The samples on both sides of a DISCONT go in one picture. */
static GstFlowReturn
take_break (gpointer owner, SplineBreak cause)
{
  GstSplinePlot *self = owner;
  GstFlowReturn flow = GST_FLOW_OK;

  if (cause == SPLINE_BREAK_DISCONT)
    return flow;
  if (plot_reel_owes_frame (self->reel, cause == SPLINE_BREAK_EOS)) {
    if (spline_inlet_get_caps (self->parent.inlet)) {
      flow = prepare (self);
    } else {
      SplineSegment segment = {.seqnum = GST_SEQNUM_INVALID};

      gst_segment_init (&segment.segment, GST_FORMAT_TIME);
      take_segment (self, &segment);
      flow = take_format (self);
    }
    if (flow == GST_FLOW_OK)
      flow = plot_reel_push_frame (self->reel);
  }
  plot_reel_forget (self->reel);
  return flow;
}

static void
flush (GstSplineFilter *filter)
{
  plot_reel_flush (((GstSplinePlot *) filter)->reel);
}

static const GEnumValue modes[] = {
    {PLOT_MODE_TIME, "Each channel against time", "time"},
    {PLOT_MODE_XY, "The second channel against the first", "xy"}, {0}};

static const SplineProperty properties[] = {
    {"mode", "Mode", "What is drawn against what",
        SPLINE_FIELD (PlotProperties, mode, CHOICE),
        .type_name = "GstSplinePlotMode", .choices = modes},
    {"span", "Span",
        "The time that a scrolling scope shows; 0 is one frame of the whole "
        "record, at its end",
        SPLINE_FIELD (PlotProperties, span, TIME)},
    {0},
};

static void
set_property (GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
  if (spline_property_set (object, spec, value))
    g_atomic_int_set (&((GstSplinePlot *) object)->changed, TRUE);
}

static void
finalize (GObject *object)
{
  GstSplinePlot *self = (GstSplinePlot *) object;

  spline_settings_clear (&self->settings);
  plot_reel_free (self->reel);
  G_OBJECT_CLASS (gst_spline_plot_parent_class)->finalize (object);
}

static void
gst_spline_plot_class_init (GstSplinePlotClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  gst_element_class_set_static_metadata (&klass->parent, "Spline plot",
      "Filter/Converter/Visualization/Sensor",
      "Draws samples as dots and their spline as a line", AUTHORS);
  spline_plot_debug = spline_debug_register (&klass->parent, "splineplot");
  gst_spline_filter_class_set_caps (
      klass, GST_TIMED_SAMPLES_CAPS "; " SPLINE_AUDIO_CAPS, PLOT_VIDEO_CAPS);
  spline_properties_install (object_class, spline_settings_table,
      SPLINE_SETTINGS_ALL &
          ~(SPLINE_SETTINGS_AUDIO | SPLINE_SETTINGS_AGGREGATE |
              SPLINE_SETTINGS_CALENDAR),
      offsetof (GstSplinePlot, settings), GST_PARAM_MUTABLE_PLAYING);
  spline_properties_install (object_class, properties, 0,
      offsetof (GstSplinePlot, properties), GST_PARAM_MUTABLE_PLAYING);
  object_class->set_property = set_property;
  object_class->finalize = finalize;

  klass->input.format = take_format;
  klass->input.segment = take_segment;
  klass->input.samples = take_samples;
  klass->input.gap = take_gap;
  klass->input.cut = take_break;
  klass->take = take_buffer;
  klass->flush = flush;
}

static void
gst_spline_plot_init (GstSplinePlot *self)
{
  spline_settings_init (&self->settings);
  self->reel = plot_reel_new (self->parent.inlet, self->parent.outlet);
}

static gboolean
plugin_init (GstPlugin *plugin)
{
  return gst_element_register (
      plugin, "splineplot", GST_RANK_NONE, gst_spline_plot_get_type ());
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, splineplot,
    "Plots of timed samples and their splines", plugin_init, VERSION, "MIT/X11",
    PACKAGE, PACKAGE_ORIGIN)
