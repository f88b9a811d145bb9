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

#include "trace.h"

struct _GstSplinePath { /* NOLINT(bugprone-reserved-identifier): GLib's name */
  GstElement parent;
  GstPad *sinkpad, *srcpad;

  /* Properties, under the object lock. */
  GstSplineSettings settings;
  natspline_path_options options;
  gint points;

  SplineTrace trace;
  GstTimedReader reader;
  GstEvent *segment; /* until it has followed the caps */
  GstClockTime pts;  /* of the next row */
};

enum {
  PROP_PARAMETER = GST_SPLINE_SETTINGS_N_IDS,
  PROP_CLOSED,
  PROP_SPACING,
  PROP_POINTS,
};

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE ("sink",
    GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS (GST_TIMED_SAMPLES_CAPS));
static GstStaticPadTemplate src_template = GST_STATIC_PAD_TEMPLATE ("src",
    GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS (GST_TIMED_SAMPLES_CAPS));

G_DEFINE_TYPE (GstSplinePath, gst_spline_path, GST_TYPE_ELEMENT)
GST_ELEMENT_REGISTER_DEFINE (
    splinepath, "splinepath", GST_RANK_NONE, GST_TYPE_SPLINE_PATH);

static void
push_segment (GstSplinePath *self)
{
  if (self->segment)
    gst_pad_push_event (self->srcpad, g_steal_pointer (&self->segment));
}

/* This mostly follows an event, so upstream cannot report a failed push. */
static void
drain (GstSplinePath *self)
{
  const GstFlowReturn flow =
      spline_trace_push (&self->trace, self->srcpad, &self->pts);

  if (flow == GST_FLOW_NOT_LINKED || flow == GST_FLOW_NOT_NEGOTIATED)
    GST_ELEMENT_FLOW_ERROR (self, flow);
}

/* Sees that the rows reach the sink before an error stops the pipeline. */
static void
deliver (GstSplinePath *self)
{
  g_autoptr (GstQuery) query = gst_query_new_drain ();

  gst_pad_peer_query (self->srcpad, query);
}

static void
end_path (GstSplinePath *self)
{
  drain (self);
  if (self->reader.partial_size) {
    deliver (self);
    gst_timed_reader_finish (
        &self->reader, GST_ELEMENT (self), self->trace.samples);
  }
  spline_trace_forget (&self->trace);
}

static void
flush (GstSplinePath *self)
{
  spline_trace_forget (&self->trace);
  gst_clear_event (&self->segment);
  self->reader.partial_size = 0;
  self->pts = 0;
}

static gboolean
read_properties (
    GstSplinePath *self, const GstStructure *input, natspline_error *error)
{
  SplineTraceOptions *options = &self->trace.options;
  gint channels = 0;
  gboolean valid;

  gst_structure_get_int (input, "channels", &channels);
  options->channels = channels;
  gst_spline_options_clear (&options->shared);
  GST_OBJECT_LOCK (self);
  valid = gst_spline_options_init (
      &options->shared, &self->settings, input, FALSE, error);
  options->path = self->options;
  options->path.closed |= self->settings.ends == NATSPLINE_ENDS_PERIODIC;
  options->points = self->points;
  options->rate[0] = self->settings.rate[0];
  options->rate[1] = self->settings.rate[1];
  GST_OBJECT_UNLOCK (self);
  return valid && spline_trace_check (&self->trace, error);
}

/* Without the property, the rate is downstream's, or as near 1 as it allows. */
static gboolean
choose_rate (GstSplinePath *self, natspline_error *error)
{
  SplineTraceOptions *options = &self->trace.options;
  g_autoptr (GstCaps) regular = gst_caps_from_string (
      GST_TIMED_SAMPLES_NAME ", rate = (fraction) [ 1/2147483647, MAX ]");
  g_autoptr (GstCaps) offered = gst_pad_peer_query_caps (self->srcpad, regular);
  gint *rate = options->rate;

  options->rate_given = rate[0] > 0;
  if (!options->rate_given)
    rate[0] = rate[1] = 1;
  if (!options->rate_given && !gst_caps_is_empty (offered)) {
    GstStructure *first =
        gst_structure_copy (gst_caps_get_structure (offered, 0));

    options->rate_given =
        gst_structure_has_field_typed (first, "rate", GST_TYPE_FRACTION);
    gst_structure_fixate_field_nearest_fraction (first, "rate", 1, 1);
    gst_structure_get_fraction (first, "rate", &rate[0], &rate[1]);
    gst_structure_free (first);
  }
  g_snprintf (error->message, sizeof (error->message),
      "rate=%d/%d is over one row a nanosecond", rate[0], rate[1]);
  return rate[0] <= rate[1] * GST_SECOND;
}

static gboolean
set_output_caps (
    GstSplinePath *self, const GstStructure *input, natspline_error *error)
{
  const SplineTraceOptions *options = &self->trace.options;
  const guint dimensions =
      options->channels / (options->shared.fit.input_derivatives + 1);
  g_auto (GStrv) names = gst_timed_samples_get_names (input);
  g_autoptr (GstCaps) caps = gst_timed_samples_caps_new (dimensions,
      options->rate[0], options->rate[1], (const gchar *const *) names);

  gst_timed_samples_copy_time_fields (gst_caps_get_structure (caps, 0), input);
  g_snprintf (error->message, sizeof (error->message),
      "Downstream does not take %u channels at rate=%d/%d", dimensions,
      options->rate[0], options->rate[1]);
  return gst_pad_peer_query_accept_caps (self->srcpad, caps) &&
      gst_pad_set_caps (self->srcpad, caps);
}

static gboolean
set_caps (GstSplinePath *self, GstCaps *caps)
{
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (self->sinkpad);
  const GstStructure *input = gst_caps_get_structure (caps, 0);
  natspline_error error;

  if (self->reader.record_size && current && gst_caps_is_equal (caps, current))
    return TRUE;
  end_path (self);
  gst_timed_reader_clear (&self->reader);
  if (!read_properties (self, input, &error) || !choose_rate (self, &error) ||
      !set_output_caps (self, input, &error)) {
    if (!GST_PAD_IS_FLUSHING (self->srcpad))
      gst_spline_post_error (
          GST_ELEMENT (self), NATSPLINE_ERROR_OPTION, &error);
    return FALSE;
  }
  gst_timed_reader_init (&self->reader, self->trace.options.channels);
  push_segment (self);
  return TRUE;
}

/* The output takes its own time, so the input's stop does not apply to it. */
static void
set_segment (GstSplinePath *self, GstEvent *event)
{
  const GstSegment *input;
  GstSegment segment;

  end_path (self);
  gst_event_parse_segment (event, &input);
  gst_segment_init (&segment, GST_FORMAT_TIME);
  if (input->format == GST_FORMAT_TIME) {
    segment.start = segment.position = input->start;
    segment.time = input->time;
    segment.base = input->base;
  }
  self->pts = segment.start;
  gst_clear_event (&self->segment);
  self->segment = gst_event_new_segment (&segment);
  gst_event_set_seqnum (self->segment, gst_event_get_seqnum (event));
  if (gst_pad_has_current_caps (self->srcpad))
    push_segment (self);
}

static gboolean
gst_spline_path_sink_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstSplinePath *self = GST_SPLINE_PATH (parent);
  gboolean handled = TRUE;
  GstCaps *caps;

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_CAPS:
      gst_event_parse_caps (event, &caps);
      handled = set_caps (self, caps);
      break;
    case GST_EVENT_SEGMENT:
      set_segment (self, event);
      break;
    case GST_EVENT_GAP: /* the path will cover that time */
      break;
    case GST_EVENT_FLUSH_STOP:
      flush (self);
      return gst_pad_event_default (pad, parent, event);
    case GST_EVENT_EOS:
      push_segment (self);
      G_GNUC_FALLTHROUGH;
    case GST_EVENT_STREAM_START:
    case GST_EVENT_SEGMENT_DONE:
      end_path (self);
      G_GNUC_FALLTHROUGH;
    default:
      return gst_pad_event_default (pad, parent, event);
  }
  gst_event_unref (event);
  return handled;
}

static GstFlowReturn
gst_spline_path_chain (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  GstSplinePath *self = GST_SPLINE_PATH (parent);
  GstFlowReturn flow = GST_FLOW_OK;

  if (!self->reader.record_size)
    flow = GST_FLOW_NOT_NEGOTIATED;
  else if (!GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_GAP))
    flow = gst_timed_reader_read (
        &self->reader, buffer, spline_trace_take, &self->trace);
  gst_buffer_unref (buffer);
  if (flow != GST_FLOW_CUSTOM_ERROR)
    return flow;

  drain (self);
  deliver (self);
  spline_trace_post_full (&self->trace);
  spline_trace_forget (&self->trace);
  gst_timed_reader_clear (&self->reader);
  return GST_FLOW_ERROR;
}

static void
gst_spline_path_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstSplinePath *self = GST_SPLINE_PATH (object);

  GST_OBJECT_LOCK (self);
  if (id == PROP_PARAMETER)
    self->options.parameter = g_value_get_enum (value);
  else if (id == PROP_CLOSED)
    self->options.closed = g_value_get_boolean (value);
  else if (id == PROP_SPACING)
    self->options.spacing = g_value_get_enum (value);
  else if (id == PROP_POINTS)
    self->points = g_value_get_int (value);
  else if (!gst_spline_settings_set (&self->settings, id, value))
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  GST_OBJECT_UNLOCK (self);
}

static void
gst_spline_path_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstSplinePath *self = GST_SPLINE_PATH (object);

  GST_OBJECT_LOCK (self);
  if (id == PROP_PARAMETER)
    g_value_set_enum (value, (gint) self->options.parameter);
  else if (id == PROP_CLOSED)
    g_value_set_boolean (value, self->options.closed);
  else if (id == PROP_SPACING)
    g_value_set_enum (value, (gint) self->options.spacing);
  else if (id == PROP_POINTS)
    g_value_set_int (value, self->points);
  else if (!gst_spline_settings_get (&self->settings, id, value))
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  GST_OBJECT_UNLOCK (self);
}

static GstStateChangeReturn
gst_spline_path_change_state (GstElement *element, GstStateChange transition)
{
  GstSplinePath *self = GST_SPLINE_PATH (element);
  const GstStateChangeReturn result =
      GST_ELEMENT_CLASS (gst_spline_path_parent_class)
          ->change_state (element, transition);

  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    flush (self);
    gst_timed_reader_clear (&self->reader);
  }
  return result;
}

static void
gst_spline_path_finalize (GObject *object)
{
  GstSplinePath *self = GST_SPLINE_PATH (object);

  spline_trace_clear (&self->trace);
  gst_spline_settings_clear (&self->settings);
  G_OBJECT_CLASS (gst_spline_path_parent_class)->finalize (object);
}

static void
install_properties (GObjectClass *klass)
{
  static const GEnumValue parameters[] = {
      {NATSPLINE_PARAMETER_UNIFORM, "Steps by 1", "uniform"},
      {NATSPLINE_PARAMETER_CHORDAL, "Steps by the distance", "chordal"},
      {NATSPLINE_PARAMETER_CENTRIPETAL, "Steps by its root", "centripetal"},
      {0}};
  static const GEnumValue spacings[] = {
      {NATSPLINE_SPACING_PARAMETER, "Even in the parameter", "parameter"},
      {NATSPLINE_SPACING_ARC_LENGTH, "Constant speed", "arc-length"}, {0}};
  const GType parameter =
      g_enum_register_static ("GstSplinePathParameter", parameters);
  const GType spacing =
      g_enum_register_static ("GstSplinePathSpacing", spacings);
  const GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY;

  gst_type_mark_as_plugin_api (parameter, 0);
  gst_type_mark_as_plugin_api (spacing, 0);
  gst_spline_settings_install (klass,
      GST_SPLINE_SETTINGS_RATE | GST_SPLINE_SETTINGS_METHOD |
          GST_SPLINE_SETTINGS_FIT,
      GST_PARAM_MUTABLE_READY);
  g_object_class_install_property (klass, PROP_PARAMETER,
      g_param_spec_enum ("parameter", "Parameter",
          "How the curve's parameter goes from point to point", parameter,
          NATSPLINE_PARAMETER_CENTRIPETAL, flags));
  g_object_class_install_property (klass, PROP_CLOSED,
      g_param_spec_boolean ("closed", "Closed",
          "Return smoothly to the first point", FALSE, flags));
  g_object_class_install_property (klass, PROP_SPACING,
      g_param_spec_enum ("spacing", "Spacing",
          "How the output is spread along the curve", spacing,
          NATSPLINE_SPACING_PARAMETER, flags));
  g_object_class_install_property (klass, PROP_POINTS,
      g_param_spec_int ("points", "Points",
          "Rows to output (0 = as long as the input lasted at rate, or with "
          "no rate 16 for each piece)",
          0, G_MAXINT, 0, flags));
}

static void
gst_spline_path_class_init (GstSplinePathClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);

  object_class->set_property = gst_spline_path_set_property;
  object_class->get_property = gst_spline_path_get_property;
  object_class->finalize = gst_spline_path_finalize;
  element_class->change_state = gst_spline_path_change_state;
  install_properties (object_class);

  gst_element_class_add_static_pad_template (element_class, &sink_template);
  gst_element_class_add_static_pad_template (element_class, &src_template);
  gst_element_class_set_static_metadata (element_class, "Spline path",
      "Filter/Converter",
      "Fits a parametric curve through points in any dimension",
      "The gst-spline authors");
}

static void
gst_spline_path_init (GstSplinePath *self)
{
  self->sinkpad = gst_pad_new_from_static_template (&sink_template, "sink");
  gst_pad_set_chain_function (self->sinkpad, gst_spline_path_chain);
  gst_pad_set_event_function (self->sinkpad, gst_spline_path_sink_event);
  gst_element_add_pad (GST_ELEMENT (self), self->sinkpad);

  self->srcpad = gst_pad_new_from_static_template (&src_template, "src");
  gst_pad_use_fixed_caps (self->srcpad);
  gst_element_add_pad (GST_ELEMENT (self), self->srcpad);

  gst_spline_settings_init (&self->settings);
  self->options = (natspline_path_options) NATSPLINE_PATH_OPTIONS_INIT;
  spline_trace_init (&self->trace, GST_ELEMENT (self));
}
