/* SPDX-License-Identifier: MIT */
/**
 * SECTION:element-splinepath
 * @title: splinepath
 *
 * Takes each sample as a point, holds them until the stream ends, and outputs
 * evenly spaced points of the parametric curve through them.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 filesrc location=waypoints.csv ! splinecsvparse ! \
 *     splinepath spacing=arc-length rate=50 ! splinecsvenc ! \
 *     filesink location=route.csv
 * ]|
 */
#include "gstsplinepath.h"

#include "common/gstsplinefilter.h"
#include "trace.h"

GST_DEBUG_CATEGORY_STATIC (spline_path_debug);
#define GST_CAT_DEFAULT spline_path_debug

typedef struct {
  GstSplineFilter parent;

  /* Under the object lock. */
  SplineSettings settings;
  natspline_path_options options;
  gboolean closed;
  gint points;

  SplineTrace *trace; /* once the caps are accepted */
} GstSplinePath;

typedef GstSplineFilterClass GstSplinePathClass;

GType gst_spline_path_get_type (void);
G_DEFINE_TYPE (GstSplinePath, gst_spline_path, GST_TYPE_SPLINE_FILTER)
GST_ELEMENT_REGISTER_DEFINE (
    splinepath, "splinepath", GST_RANK_NONE, gst_spline_path_get_type ());

static gboolean
read_properties (GstSplinePath *self, const GstStructure *input,
    SplineTraceOptions *options, natspline_notice *error)
{
  gboolean valid;

  GST_OBJECT_LOCK (self);
  valid = spline_options_init (
      &options->shared, &self->settings, input, FALSE, error);
  options->path = self->options;
  options->path.closed = self->closed;
  options->points = self->points;
  GST_OBJECT_UNLOCK (self);
  options->path.closed |= options->shared.fit.ends == NATSPLINE_ENDS_PERIODIC;
  options->rate[0] = options->shared.stream.rate_numerator;
  options->rate[1] = options->shared.stream.rate_denominator;
  return valid;
}

/* Without the property, the rate is downstream's, or as near 1 as it allows. */
static gboolean
choose_rate (
    GstSplinePath *self, SplineTraceOptions *options, natspline_notice *error)
{
  g_autoptr (GstCaps) regular = gst_caps_from_string (
      GST_TIMED_SAMPLES_NAME ", rate = (fraction) [ 1/2147483647, MAX ]");
  g_autoptr (GstCaps) offered =
      gst_pad_peer_query_caps (self->parent.srcpad, regular);
  gint *rate = options->rate;

  options->rate_given = rate[0] > 0;
  if (!options->rate_given) {
    g_autoptr (GstStructure) first =
        gst_structure_copy (gst_caps_get_structure (
            gst_caps_is_empty (offered) ? regular : offered, 0));

    options->rate_given = spline_caps_get_rate (first, rate);
    spline_caps_fixate_rate (first, (gint[]){1, 1}, rate);
  }
  return rate[0] <= rate[1] * GST_SECOND ||
      SPLINE_BAD_OPTION (
          error, "{rate}=%d/%d is over one row a nanosecond", rate[0], rate[1]);
}

static gboolean
set_output_caps (GstSplinePath *self, const GstStructure *input,
    const SplineTraceOptions *options, natspline_notice *error)
{
  const guint dimensions =
      spline_inlet_get_format (self->parent.inlet)->channels /
      (options->shared.fit.input_derivatives + 1);
  g_auto (GStrv) names = gst_timed_samples_get_names (input);
  g_autoptr (GstCaps) caps = gst_timed_samples_caps_new (dimensions,
      options->rate[0], options->rate[1], (const gchar *const *) names);

  gst_timed_samples_copy_time_fields (gst_caps_get_structure (caps, 0), input);
  GST_INFO_OBJECT (self, "to %" GST_PTR_FORMAT, caps);
  return (gst_pad_peer_query_accept_caps (self->parent.srcpad, caps) &&
             spline_outlet_set_caps (self->parent.outlet, caps)) ||
      SPLINE_BAD_OPTION (error,
          "Downstream does not take %u channels at {rate}=%d/%d", dimensions,
          options->rate[0], options->rate[1]);
}

static void
stop (GstSplineFilter *filter)
{
  g_clear_pointer (&((GstSplinePath *) filter)->trace, spline_trace_free);
}

static GstFlowReturn
take_format (gpointer owner)
{
  GstSplinePath *self = owner;
  GstSplineFilter *filter = owner;
  const GstStructure *input =
      gst_caps_get_structure (spline_inlet_get_caps (filter->inlet), 0);
  SplineTraceOptions options;
  natspline_notice error;

  stop (filter);
  if (read_properties (self, input, &options, &error) &&
      spline_trace_check (&options,
          spline_inlet_get_format (filter->inlet)->channels, &error) &&
      choose_rate (self, &options, &error) &&
      set_output_caps (self, input, &options, &error)) {
    self->trace = spline_trace_new (filter->inlet, filter->outlet, &options);
    return GST_FLOW_OK;
  }
  spline_options_clear (&options.shared);
  return spline_outlet_refuse (filter->outlet, &error);
}

/* The output takes its own time, so the input's stop does not apply to it. */
static void
take_segment (gpointer owner, const SplineSegment *input)
{
  SplineSegment output = *input;

  gst_segment_init (&output.segment, GST_FORMAT_TIME);
  output.segment.start = output.segment.position = input->segment.start;
  output.segment.time = input->segment.time;
  output.segment.base = input->segment.base;
  spline_outlet_set_segment (((GstSplineFilter *) owner)->outlet, &output);
}

static GstFlowReturn
take_samples (gpointer owner, const SplineSamples *samples)
{
  return spline_trace_take (((GstSplinePath *) owner)->trace, samples);
}

/* The path will cover that time. */
static GstFlowReturn
take_gap (gpointer owner, const SplineGap *gap)
{
  return GST_FLOW_OK;
}

/* Stamps do not shape a path, so a jump in them does not end it. */
static GstFlowReturn
take_break (gpointer owner, SplineBreak cause)
{
  GstSplinePath *self = owner;

  return self->trace && cause != SPLINE_BREAK_DISCONT
      ? spline_trace_end (self->trace)
      : GST_FLOW_OK;
}

static void
flush (GstSplineFilter *filter)
{
  GstSplinePath *self = (GstSplinePath *) filter;

  if (self->trace)
    spline_trace_forget (self->trace);
}

static const GEnumValue parameters[] = {
    {NATSPLINE_PARAMETER_UNIFORM, "Steps by 1", "uniform"},
    {NATSPLINE_PARAMETER_CHORDAL, "Steps by the distance", "chordal"},
    {NATSPLINE_PARAMETER_CENTRIPETAL, "Steps by its root", "centripetal"}, {0}};

static const GEnumValue spacings[] = {
    {NATSPLINE_SPACING_PARAMETER, "Even in the parameter", "parameter"},
    {NATSPLINE_SPACING_ARC_LENGTH, "Constant speed", "arc-length"}, {0}};

#define FIELD(field, kind) SPLINE_FIELD (GstSplinePath, field, kind)

static const SplineProperty properties[] = {
    {"parameter", "Parameter",
        "How the curve's parameter goes from point to point",
        FIELD (options.parameter, CHOICE),
        .fallback = NATSPLINE_PARAMETER_CENTRIPETAL,
        .type_name = "GstSplinePathParameter", .choices = parameters},
    {"closed", "Closed", "Return smoothly to the first point",
        FIELD (closed, BOOLEAN)},
    {"spacing", "Spacing", "How the output is spread along the curve",
        FIELD (options.spacing, CHOICE), .type_name = "GstSplinePathSpacing",
        .choices = spacings},
    {"points", "Points",
        "Rows to output (0 = as long as the input lasted at {rate}, or with "
        "no rate 16 for each piece)",
        FIELD (points, INT), .most = G_MAXINT},
    {0},
};

static void
finalize (GObject *object)
{
  spline_settings_clear (&((GstSplinePath *) object)->settings);
  G_OBJECT_CLASS (gst_spline_path_parent_class)->finalize (object);
}

static void
gst_spline_path_class_init (GstSplinePathClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  gst_element_class_set_static_metadata (&klass->parent, "Spline path",
      "Filter/Converter/Sensor",
      "Fits a parametric curve through points in any dimension", AUTHORS);
  spline_path_debug = spline_debug_register (&klass->parent, "splinepath");
  gst_spline_filter_class_set_caps (
      klass, GST_TIMED_SAMPLES_CAPS, GST_TIMED_SAMPLES_CAPS);
  spline_properties_install (object_class, spline_settings_table,
      SPLINE_SETTINGS_RATE | SPLINE_SETTINGS_FIT,
      offsetof (GstSplinePath, settings), GST_PARAM_MUTABLE_READY);
  spline_properties_install (
      object_class, properties, 0, 0, GST_PARAM_MUTABLE_READY);
  gst_spline_filter_class_add_buffer_time (klass);
  object_class->finalize = finalize;

  klass->input.format = take_format;
  klass->input.segment = take_segment;
  klass->input.samples = take_samples;
  klass->input.gap = take_gap;
  klass->input.cut = take_break;
  klass->flush = flush;
  klass->stop = stop;
}

static void
gst_spline_path_init (GstSplinePath *self)
{
  gst_pad_use_fixed_caps (self->parent.srcpad);
  spline_settings_init (&self->settings);
  self->options = (natspline_path_options) NATSPLINE_PATH_OPTIONS_INIT;
  spline_properties_init (properties, self);
}
