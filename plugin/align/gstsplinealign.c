/* SPDX-License-Identifier: MIT */
/**
 * SECTION:element-splinealign
 * @title: splinealign
 *
 * Puts streams of timed samples onto one grid, with their channels side by
 * side. Files are aligned by their stamps, live inputs by when they arrive, and
 * output carries on while a live input stalls. A stream on the pad `instants`
 * takes the place of the grid: there is a row for each of its records or
 * frames.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 splinealign name=align rate=100 sink_1::method=pchip ! \
 *     splinecsvenc ! filesink location=both.csv \
 *     filesrc location=imu.csv ! splinecsvparse ! align.sink_0 \
 *     filesrc location=gps.csv ! splinecsvparse ! align.sink_1
 * ]|
 */
#include "gstsplinealign.h"

#include "aligner.h"
#include "common/debug.h"
#include "common/live.h"
#include "gstsplinealignpad.h"

typedef struct {
  GstSplineAggregator parent;
  Aligner *aligner;

  /* Under the object lock. */
  SplineSettings settings;
  gboolean shared_clock;
  gint64 buffer_time;
  gint64 seek_start;
} GstSplineAlign;

typedef GstSplineAggregatorClass GstSplineAlignClass;

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE ("sink_%u",
    GST_PAD_SINK, GST_PAD_REQUEST, GST_STATIC_CAPS (GST_TIMED_SAMPLES_CAPS));
static GstStaticPadTemplate instants_template = GST_STATIC_PAD_TEMPLATE (
    ALIGN_INSTANTS_PAD, GST_PAD_SINK, GST_PAD_REQUEST, GST_STATIC_CAPS_ANY);
static GstStaticPadTemplate src_template = GST_STATIC_PAD_TEMPLATE ("src",
    GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS (GST_TIMED_SAMPLES_CAPS));

static GObject *
gst_spline_align_get_child_by_index (GstChildProxy *proxy, guint index)
{
  GObject *pad;

  GST_OBJECT_LOCK (proxy);
  pad = g_list_nth_data (GST_ELEMENT (proxy)->sinkpads, index);
  if (pad)
    gst_object_ref (pad);
  GST_OBJECT_UNLOCK (proxy);
  return pad;
}

static guint
gst_spline_align_get_children_count (GstChildProxy *proxy)
{
  guint count;

  GST_OBJECT_LOCK (proxy);
  count = GST_ELEMENT (proxy)->numsinkpads;
  GST_OBJECT_UNLOCK (proxy);
  return count;
}

static void
gst_spline_align_child_proxy_init (GstChildProxyInterface *iface, gpointer data)
{
  iface->get_child_by_index = gst_spline_align_get_child_by_index;
  iface->get_children_count = gst_spline_align_get_children_count;
}

GType gst_spline_align_get_type (void);
G_DEFINE_TYPE_WITH_CODE (GstSplineAlign, gst_spline_align,
    GST_TYPE_SPLINE_AGGREGATOR,
    G_IMPLEMENT_INTERFACE (
        GST_TYPE_CHILD_PROXY, gst_spline_align_child_proxy_init))
GST_ELEMENT_REGISTER_DEFINE (
    splinealign, "splinealign", GST_RANK_NONE, gst_spline_align_get_type ());

#define ELEMENT_CLASS GST_ELEMENT_CLASS (gst_spline_align_parent_class)
#define AGGREGATOR_CLASS GST_AGGREGATOR_CLASS (gst_spline_align_parent_class)

static Aligner *
aligner_of (GstSplineAggregator *base)
{
  return ((GstSplineAlign *) base)->aligner;
}

static void
catch_up (GstSplineAggregator *base, gboolean flushed)
{
  GstSplineAlign *self = (GstSplineAlign *) base;
  const natspline_stream_options *stream = &self->settings.stream;
  AlignSetup setup;

  GST_OBJECT_LOCK (self);
  setup = (AlignSetup){{stream->rate_numerator, stream->rate_denominator},
      self->settings.origin == NATSPLINE_ORIGIN_FIRST, stream->max_latency,
      self->shared_clock, self->seek_start, &self->settings};
  GST_OBJECT_UNLOCK (self);
  aligner_catch_up (self->aligner, &setup, flushed);
}

static GstFlowReturn
step (GstSplineAggregator *base, AlignMoment moment)
{
  return aligner_step (aligner_of (base), moment);
}

static GstClockTime
get_deadline (GstSplineAggregator *base)
{
  return aligner_get_deadline (aligner_of (base));
}

static void
take_event (GstSplineAggregator *base, GstPad *pad, GstEvent *event)
{
  aligner_take_event (aligner_of (base), pad, event);
}

static void
reconfigure (GstSplineAggregator *base)
{
  aligner_reconfigure (aligner_of (base));
}

static void
reset (GstSplineAggregator *base)
{
  GstSplineAlign *self = (GstSplineAlign *) base;

  g_clear_pointer (&self->aligner, aligner_free);
  self->aligner = aligner_new (base);
  GST_OBJECT_LOCK (self);
  self->seek_start = NATSPLINE_NO_TIME;
  GST_OBJECT_UNLOCK (self);
}

static GstClockTime
get_latency (GstSplineAggregator *base)
{
  GstSplineAlign *self = (GstSplineAlign *) base;
  GstClockTime latency;

  GST_OBJECT_LOCK (self);
  latency = spline_outlet_get_latency (gst_spline_aggregator_get_outlet (base));
  if (!GST_CLOCK_TIME_IS_VALID (latency))
    latency =
        spline_live_first_latency (self->settings.stream.max_latency, TRUE);
  GST_OBJECT_UNLOCK (self);
  return latency;
}

static gboolean
find_latest_start (GstElement *element, GstPad *pad, gpointer latest)
{
  const GstClockTime start =
      gst_spline_align_pad_get_start (GST_SPLINE_ALIGN_PAD (pad));

  if (GST_CLOCK_TIME_IS_VALID (start))
    *(gint64 *) latest = MAX (*(gint64 *) latest, (gint64) start);
  return TRUE;
}

static gboolean
find_latest_end (GstElement *element, GstPad *pad, gpointer latest)
{
  const GstClockTime start =
      gst_spline_align_pad_get_start (GST_SPLINE_ALIGN_PAD (pad));
  gint64 duration;

  if (!GST_CLOCK_TIME_IS_VALID (start) ||
      !gst_pad_peer_query_duration (pad, GST_FORMAT_TIME, &duration) ||
      duration < 0)
    return FALSE;
  *(gint64 *) latest =
      MAX (*(gint64 *) latest, spline_add ((gint64) start, duration));
  return TRUE;
}

static gboolean
find_duration (GstElement *element, gint64 *duration)
{
  g_autoptr (GstPad) instants =
      gst_element_get_static_pad (element, ALIGN_INSTANTS_PAD);

  return instants
      ? find_latest_end (element, instants, duration)
      : gst_element_foreach_sink_pad (element, find_latest_end, duration);
}

static GstPadProbeReturn
put_back_seek (GstPad *pad, GstPadProbeInfo *info, gpointer asked)
{
  if (GST_EVENT_TYPE (info->data) == GST_EVENT_SEEK)
    gst_event_replace ((GstEvent **) &info->data, asked);
  return GST_PAD_PROBE_OK;
}

/* The output has the time and the segment of its frames, so they are sought as
 * was @asked. */
static gboolean
send_seek (GstSplineAlign *self, GstEvent *event, GstEvent *asked)
{
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (GST_ELEMENT (self), ALIGN_INSTANTS_PAD);
  const gulong probe =
      pad && gst_spline_align_pad_get_start (GST_SPLINE_ALIGN_PAD (pad)) == 0
      ? gst_pad_add_probe (
            pad, GST_PAD_PROBE_TYPE_EVENT_UPSTREAM, put_back_seek, asked, NULL)
      : 0;
  const gboolean done =
      AGGREGATOR_CLASS->src_event (GST_AGGREGATOR (self), event);

  if (probe)
    gst_pad_remove_probe (pad, probe);
  return done;
}

/* Each input counts from its own start, so all are sent back as much further as
 * the latest starts after the earliest, and the output is clipped. */
static gboolean
seek (GstSplineAlign *self, GstEvent *asked)
{
  GstSeekType start_type, stop_type;
  gint64 start, stop, spread = 0;
  GstSeekFlags flags;
  GstFormat format;
  GstEvent *event;
  gdouble rate;

  gst_event_parse_seek (
      asked, &rate, &format, &flags, &start_type, &start, &stop_type, &stop);
  if (rate < 0 || start_type != GST_SEEK_TYPE_SET ||
      !gst_spline_aggregator_can_seek (&self->parent, format))
    return FALSE;

  gst_element_foreach_sink_pad (GST_ELEMENT (self), find_latest_start, &spread);
  start = MAX (start, 0);
  GST_OBJECT_LOCK (self);
  self->seek_start = start;
  GST_OBJECT_UNLOCK (self);
  event = gst_event_new_seek (rate, format, flags, start_type,
      MAX (start - spread, 0), stop_type, stop);
  gst_event_set_seqnum (event, gst_event_get_seqnum (asked));
  return send_seek (self, event, asked);
}

static gboolean
src_event (GstAggregator *aggregator, GstEvent *event)
{
  gboolean done;

  if (GST_EVENT_TYPE (event) != GST_EVENT_SEEK)
    return AGGREGATOR_CLASS->src_event (aggregator, event);
  done = seek ((GstSplineAlign *) aggregator, event);
  gst_event_unref (event);
  return done;
}

static gboolean
src_query (GstAggregator *aggregator, GstQuery *query)
{
  GstSplineAggregator *base = GST_SPLINE_AGGREGATOR (aggregator);
  GstFormat format;
  gint64 time = 0;

  switch (GST_QUERY_TYPE (query)) {
    case GST_QUERY_POSITION:
      gst_query_parse_position (query, &format, NULL);
      if (format != GST_FORMAT_TIME ||
          (time = spline_outlet_get_position (
               gst_spline_aggregator_get_outlet (base))) < 0)
        return FALSE;
      gst_query_set_position (query, format, time);
      return TRUE;
    case GST_QUERY_DURATION:
      gst_query_parse_duration (query, &format, NULL);
      if (format != GST_FORMAT_TIME ||
          !find_duration (GST_ELEMENT (base), &time))
        return FALSE;
      gst_query_set_duration (query, format, time);
      return TRUE;
    case GST_QUERY_SEEKING:
      gst_query_parse_seeking (query, &format, NULL, NULL, NULL);
      gst_query_set_seeking (
          query, format, gst_spline_aggregator_can_seek (base, format), 0, -1);
      return TRUE;
    case GST_QUERY_CONVERT:
      /* No one input's answer holds for the output. */
      return FALSE;
    default:
      return AGGREGATOR_CLASS->src_query (aggregator, query);
  }
}

static GstAggregatorPad *
create_new_pad (GstAggregator *aggregator, GstPadTemplate *templ,
    const gchar *name, const GstCaps *caps)
{
  g_autoptr (GstPad) existing = NULL;

  if (!g_str_equal (templ->name_template, ALIGN_INSTANTS_PAD))
    return AGGREGATOR_CLASS->create_new_pad (aggregator, templ, name, caps);
  existing =
      gst_element_get_static_pad (GST_ELEMENT (aggregator), ALIGN_INSTANTS_PAD);
  return existing
      ? NULL
      : g_object_new (GST_TYPE_SPLINE_ALIGN_PAD, "name", ALIGN_INSTANTS_PAD,
            "direction", GST_PAD_SINK, "template", templ, NULL);
}

static GstPad *
request_new_pad (GstElement *element, GstPadTemplate *templ, const gchar *name,
    const GstCaps *caps)
{
  GstPad *pad = ELEMENT_CLASS->request_new_pad (element, templ, name, caps);

  if (pad)
    gst_child_proxy_child_added (
        GST_CHILD_PROXY (element), G_OBJECT (pad), GST_OBJECT_NAME (pad));
  return pad;
}

static void
release_pad (GstElement *element, GstPad *pad)
{
  gst_child_proxy_child_removed (
      GST_CHILD_PROXY (element), G_OBJECT (pad), GST_OBJECT_NAME (pad));
  ELEMENT_CLASS->release_pad (element, pad);
}

/* The counts outlast the stream, to be read after it has stopped. */
static gboolean
start_pad (GstElement *element, GstPad *pad, gpointer user_data)
{
  spline_tally_reset (
      gst_spline_align_pad_get_tally (GST_SPLINE_ALIGN_PAD (pad)));
  gst_spline_align_pad_set_start (
      GST_SPLINE_ALIGN_PAD (pad), GST_CLOCK_TIME_NONE);
  return TRUE;
}

static GstStateChangeReturn
change_state (GstElement *element, GstStateChange transition)
{
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED)
    gst_element_foreach_sink_pad (element, start_pad, NULL);
  return ELEMENT_CLASS->change_state (element, transition);
}

static void
finalize (GObject *object)
{
  GstSplineAlign *self = (GstSplineAlign *) object;

  aligner_free (self->aligner);
  spline_settings_clear (&self->settings);
  G_OBJECT_CLASS (gst_spline_align_parent_class)->finalize (object);
}

static const SplineProperty properties[] = {
    {"shared-clock", "Shared clock",
        "Live inputs are stamped by one clock, so align them by their stamps "
        "rather than by when they arrive",
        SPLINE_FIELD (GstSplineAlign, shared_clock, BOOLEAN)},
    {0},
};

static void
gst_spline_align_class_init (GstSplineAlignClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);

  gst_element_class_set_static_metadata (element_class, "Spline aligner",
      "Filter/Combiner/Sensor", "Puts streams of timed samples onto one grid",
      AUTHORS);
  spline_debug_register (element_class, "splinealign");
  gst_element_class_add_static_pad_template_with_gtype (
      element_class, &sink_template, GST_TYPE_SPLINE_ALIGN_PAD);
  gst_element_class_add_static_pad_template_with_gtype (
      element_class, &instants_template, GST_TYPE_SPLINE_ALIGN_PAD);
  gst_element_class_add_static_pad_template_with_gtype (
      element_class, &src_template, GST_TYPE_AGGREGATOR_PAD);
  gst_type_mark_as_plugin_api (GST_TYPE_SPLINE_ALIGN_PAD, 0);
  spline_properties_install (object_class, spline_settings_table,
      SPLINE_SETTINGS_RATE | SPLINE_SETTINGS_ORIGIN | SPLINE_SETTINGS_CALENDAR |
          SPLINE_SETTINGS_LATENCY,
      offsetof (GstSplineAlign, settings), GST_PARAM_MUTABLE_READY);
  spline_properties_install (
      object_class, properties, 0, 0, GST_PARAM_MUTABLE_READY);
  spline_properties_install (object_class, spline_outlet_table, 0,
      offsetof (GstSplineAlign, buffer_time), GST_PARAM_MUTABLE_READY);

  object_class->finalize = finalize;
  element_class->request_new_pad = request_new_pad;
  element_class->release_pad = release_pad;
  element_class->change_state = change_state;
  klass->parent.create_new_pad = create_new_pad;
  klass->parent.src_event = src_event;
  klass->parent.src_query = src_query;
  klass->catch_up = catch_up;
  klass->step = step;
  klass->get_deadline = get_deadline;
  klass->take_event = take_event;
  klass->reconfigure = reconfigure;
  klass->reset = reset;
  klass->get_latency = get_latency;
}

static void
gst_spline_align_init (GstSplineAlign *self)
{
  spline_settings_init (&self->settings);
  gst_spline_aggregator_make_outlet (&self->parent, &self->buffer_time);
  reset (&self->parent);
}
