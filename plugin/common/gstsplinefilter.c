/* SPDX-License-Identifier: MIT */
#include "gstsplinefilter.h"

#include "live.h"

static GstElementClass *parent_class;

static GstFlowReturn
chain (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  GstSplineFilter *self = (GstSplineFilter *) parent;
  const GstSplineFilterClass *klass = GST_SPLINE_FILTER_GET_CLASS (self);
  GstFlowReturn flow = GST_FLOW_ERROR;

  if (!spline_outlet_has_failed (self->outlet))
    flow = klass->take ? klass->take (self, &buffer)
                       : spline_inlet_buffer (self->inlet, &buffer);
  spline_outlet_after_input (self->outlet, flow);
  gst_clear_buffer (&buffer);
  return flow;
}

static void
flush (GstSplineFilter *self)
{
  const GstSplineFilterClass *klass = GST_SPLINE_FILTER_GET_CLASS (self);

  if (klass->flush)
    klass->flush (self);
  spline_inlet_flush (self->inlet);
  spline_outlet_flush (self->outlet);
}

/* A flush may have kept the first from the source pad. */
static gboolean
lacks_stream_start (GstSplineFilter *self)
{
  g_autoptr (GstEvent) event =
      gst_pad_get_sticky_event (self->srcpad, GST_EVENT_STREAM_START, 0);

  return !event;
}

gboolean
gst_spline_filter_sink_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstSplineFilter *self = (GstSplineFilter *) parent;
  const GstEventType type = GST_EVENT_TYPE (event);
  GstFlowReturn flow;
  gboolean passes;

  if (type == GST_EVENT_FLUSH_STOP)
    flush (self);
  if (type == GST_EVENT_FLUSH_STOP || !GST_EVENT_IS_SERIALIZED (event))
    return gst_pad_event_default (pad, parent, event);

  flow = spline_inlet_event (self->inlet, event, &passes);
  if (type == GST_EVENT_GAP)
    spline_outlet_after_input (self->outlet, flow);
  if (passes || (type == GST_EVENT_STREAM_START && lacks_stream_start (self)))
    return spline_outlet_event (self->outlet, event);
  gst_event_unref (event);
  return flow == GST_FLOW_OK ||
      (type != GST_EVENT_CAPS && type != GST_EVENT_GAP);
}

static GstClockTime
get_latency (GstSplineFilter *self, gboolean live)
{
  GstClockTime latency;

  GST_OBJECT_LOCK (self);
  latency = spline_outlet_get_latency (self->outlet);
  GST_OBJECT_UNLOCK (self);
  return GST_CLOCK_TIME_IS_VALID (latency) ? latency : 0;
}

static gboolean
query_latency (GstSplineFilter *self, GstQuery *query)
{
  const GstSplineFilterClass *klass = GST_SPLINE_FILTER_GET_CLASS (self);
  gboolean live;

  if (!gst_pad_peer_query (self->sinkpad, query))
    return FALSE;
  gst_query_parse_latency (query, &live, NULL, NULL);
  spline_live_add_latency (query, klass->get_latency (self, live));
  return TRUE;
}

gboolean
gst_spline_filter_src_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  switch (GST_QUERY_TYPE (query)) {
    case GST_QUERY_LATENCY:
      return query_latency ((GstSplineFilter *) parent, query);
    case GST_QUERY_SCHEDULING:
      /* Byte ranges of the output have no counterpart in the input. */
      gst_query_add_scheduling_mode (query, GST_PAD_MODE_PUSH);
      return TRUE;
    default:
      return gst_pad_query_default (pad, parent, query);
  }
}

static GstStateChangeReturn
change_state (GstElement *element, GstStateChange transition)
{
  GstSplineFilter *self = (GstSplineFilter *) element;
  const GstSplineFilterClass *klass = GST_SPLINE_FILTER_GET_CLASS (self);
  GstStateChangeReturn result;

  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED && klass->start) {
    GST_PAD_STREAM_LOCK (self->sinkpad);
    klass->start (self);
    GST_PAD_STREAM_UNLOCK (self->sinkpad);
  }
  result = parent_class->change_state (element, transition);
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    GST_PAD_STREAM_LOCK (self->sinkpad);
    flush (self);
    if (klass->stop)
      klass->stop (self);
    spline_inlet_reset (self->inlet);
    spline_outlet_reset (self->outlet);
    GST_PAD_STREAM_UNLOCK (self->sinkpad);
  }
  return result;
}

static void
pass_segment (gpointer owner, const SplineSegment *segment)
{
  spline_outlet_set_segment (((GstSplineFilter *) owner)->outlet, segment);
}

static GstFlowReturn
pass_gap (gpointer owner, const SplineGap *gap)
{
  return gap->event
      ? spline_outlet_gap (((GstSplineFilter *) owner)->outlet, gap)
      : GST_FLOW_OK;
}

static GstFlowReturn
pass_break (gpointer owner, SplineBreak cause)
{
  spline_outlet_mark_discont (((GstSplineFilter *) owner)->outlet);
  return GST_FLOW_OK;
}

static void
fail (gpointer owner, const natspline_notice *error)
{
  spline_outlet_fail (((GstSplineFilter *) owner)->outlet, NULL, error);
}

static void
finalize (GObject *object)
{
  GstSplineFilter *self = (GstSplineFilter *) object;

  spline_inlet_free (self->inlet);
  spline_outlet_free (self->outlet);
  G_OBJECT_CLASS (parent_class)->finalize (object);
}

static void
class_init (gpointer g_class, gpointer data)
{
  GstSplineFilterClass *klass = g_class;

  parent_class = g_type_class_peek_parent (klass);

  G_OBJECT_CLASS (klass)->finalize = finalize;
  klass->parent.change_state = change_state;
  klass->input = (SplineInletHandler){.segment = pass_segment,
      .gap = pass_gap,
      .cut = pass_break,
      .fail = fail};
  klass->get_latency = get_latency;
}

static void
instance_init (GTypeInstance *instance, gpointer klass)
{
  GstSplineFilter *self = (GstSplineFilter *) instance;

  self->sinkpad = gst_pad_new_from_template (
      gst_element_class_get_pad_template (klass, "sink"), "sink");
  gst_pad_set_chain_function (self->sinkpad, chain);
  gst_pad_set_event_function (self->sinkpad, gst_spline_filter_sink_event);
  gst_element_add_pad (&self->parent, self->sinkpad);

  self->srcpad = gst_pad_new_from_template (
      gst_element_class_get_pad_template (klass, "src"), "src");
  gst_pad_set_query_function (self->srcpad, gst_spline_filter_src_query);
  gst_element_add_pad (&self->parent, self->srcpad);

  self->inlet = spline_inlet_new (&self->parent, self->sinkpad, FALSE,
      &((GstSplineFilterClass *) klass)->input, self);
  self->outlet = spline_outlet_new (&self->parent, self->srcpad,
      GST_PAD_GET_STREAM_LOCK (self->sinkpad), &self->buffer_time, NULL);
}

/* Each plugin links its own copy of this file, so the type may exist already.
 * Plugins are loaded one at a time. */
GType
gst_spline_filter_get_type (void)
{
  GType type = g_type_from_name ("GstSplineFilter");

  if (!type) {
    type = g_type_register_static_simple (GST_TYPE_ELEMENT, "GstSplineFilter",
        sizeof (GstSplineFilterClass), class_init, sizeof (GstSplineFilter),
        instance_init, G_TYPE_FLAG_ABSTRACT);
    gst_type_mark_as_plugin_api (type, 0);
  }
  return type;
}

static void
add_template (GstSplineFilterClass *klass, const gchar *name,
    GstPadDirection direction, const gchar *text)
{
  g_autoptr (GstCaps) caps = gst_caps_from_string (text);

  gst_element_class_add_pad_template (&klass->parent,
      gst_pad_template_new (name, direction, GST_PAD_ALWAYS, caps));
}

void
gst_spline_filter_class_set_caps (
    GstSplineFilterClass *klass, const gchar *sink, const gchar *src)
{
  add_template (klass, "sink", GST_PAD_SINK, sink);
  add_template (klass, "src", GST_PAD_SRC, src);
}

void
gst_spline_filter_class_add_buffer_time (GstSplineFilterClass *klass)
{
  spline_properties_install (G_OBJECT_CLASS (klass), spline_outlet_table, 0,
      offsetof (GstSplineFilter, buffer_time), GST_PARAM_MUTABLE_READY);
}
