/* SPDX-License-Identifier: MIT */
/**
 * SECTION:element-splinealign
 * @title: splinealign
 *
 * Puts streams of timed samples onto one grid, with their channels side by
 * side. Files are aligned by their stamps, live inputs by when they arrive, and
 * output carries on while a live input stalls.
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
#include "flushing.h"

enum {
  PROP_SHARED_CLOCK = GST_SPLINE_SETTINGS_N_IDS,
};

struct _GstSplineAlign {
  GstAggregator parent;
  Aligner aligner;
  AlignFlushing flushing;

  /* Under the object lock. */
  GstSplineSettings settings;
  gboolean shared_clock;
  gboolean playing, flushed;
  gint64 seek_start, spread, latency; /* to and from the aligner's */
};

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE ("sink_%u",
    GST_PAD_SINK, GST_PAD_REQUEST, GST_STATIC_CAPS (GST_TIMED_SAMPLES_CAPS));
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

G_DEFINE_TYPE_WITH_CODE (GstSplineAlign, gst_spline_align, GST_TYPE_AGGREGATOR,
    G_IMPLEMENT_INTERFACE (
        GST_TYPE_CHILD_PROXY, gst_spline_align_child_proxy_init))
GST_ELEMENT_REGISTER_DEFINE (
    splinealign, "splinealign", GST_RANK_NONE, GST_TYPE_SPLINE_ALIGN);

#define ELEMENT_CLASS GST_ELEMENT_CLASS (gst_spline_align_parent_class)
#define AGGREGATOR_CLASS GST_AGGREGATOR_CLASS (gst_spline_align_parent_class)

/* Tells the aligner what other threads have done. */
static void
catch_up (GstSplineAlign *self)
{
  Aligner *aligner = &self->aligner;
  gboolean flushed;

  GST_OBJECT_LOCK (self);
  flushed = self->flushed;
  self->flushed = FALSE;
  if (flushed || !aligner->timeline.started) {
    gst_spline_settings_copy (&aligner->settings, &self->settings);
    aligner->shares_clock = self->shared_clock;
    aligner->seek_start = self->seek_start;
    aligner->latency = align_initial_latency (&self->settings);
  }
  GST_OBJECT_UNLOCK (self);
  if (flushed)
    aligner_restart (aligner);
  aligner_follow_pads (aligner);
}

static void
publish (GstSplineAlign *self)
{
  const Aligner *aligner = &self->aligner;
  const gint64 grown =
      aligner->latency > align_initial_latency (&aligner->settings)
      ? aligner->latency
      : 0;
  gboolean changed;

  GST_OBJECT_LOCK (self);
  changed = self->latency != grown;
  self->latency = grown;
  self->spread = aligner->spread;
  GST_OBJECT_UNLOCK (self);
  if (changed)
    gst_element_post_message (
        GST_ELEMENT (self), gst_message_new_latency (GST_OBJECT (self)));
}

static gboolean
is_playing (GstSplineAlign *self)
{
  gboolean playing;

  GST_OBJECT_LOCK (self);
  playing = self->playing;
  GST_OBJECT_UNLOCK (self);
  return playing;
}

static void
read_clock (GstSplineAlign *self)
{
  const GstClockTime latency = gst_aggregator_get_latency (&self->parent);
  const GstClockTime now = latency <= G_MAXINT64 && is_playing (self)
      ? gst_element_get_current_running_time (GST_ELEMENT (self))
      : GST_CLOCK_TIME_NONE;

  self->aligner.upstream_latency =
      latency <= G_MAXINT64 ? (gint64) latency : ALIGN_NO_TIME;
  self->aligner.now = now <= G_MAXINT64 ? (gint64) now : ALIGN_NO_TIME;
}

static gboolean
is_flushing (GstPad *pad)
{
  gboolean flushing;

  GST_OBJECT_LOCK (pad);
  flushing = GST_PAD_IS_FLUSHING (pad);
  GST_OBJECT_UNLOCK (pad);
  return flushing;
}

static GstFlowReturn
gst_spline_align_aggregate (GstAggregator *aggregator, gboolean timeout)
{
  GstSplineAlign *self = GST_SPLINE_ALIGN (aggregator);
  GstFlowReturn flow;

  do {
    /* The base class drops buffers without a word while it flushes. */
    if (is_flushing (aggregator->srcpad))
      return GST_FLOW_FLUSHING;
    catch_up (self);
    read_clock (self);
    flow = aligner_step (&self->aligner);
    publish (self);
  } while (flow == GST_FLOW_OK);

  /* Upstream may have sent all it had, and then no one else would tell. */
  if (flow == GST_FLOW_NOT_LINKED || flow == GST_FLOW_NOT_NEGOTIATED)
    GST_ELEMENT_FLOW_ERROR (self, flow);
  return flow;
}

/* The base class would leave a live input blocked until the others have data
 * too, which spoils arrival times. A deadline in the past has it served. */
static GstClockTime
gst_spline_align_get_next_time (GstAggregator *aggregator)
{
  GstSplineAlign *self = GST_SPLINE_ALIGN (aggregator);

  catch_up (self);
  if (!is_playing (self))
    return GST_CLOCK_TIME_NONE;
  return aligner_has_work (&self->aligner)
      ? 0
      : aligner_next_deadline (&self->aligner);
}

/* The caps follow from the inputs' splines, so the aligner sets them. */
static gboolean
gst_spline_align_negotiate (GstAggregator *aggregator)
{
  GST_SPLINE_ALIGN (aggregator)->aligner.timeline.channels = 0;
  return TRUE;
}

static GstFlowReturn
gst_spline_align_flush (GstAggregator *aggregator)
{
  GstSplineAlign *self = GST_SPLINE_ALIGN (aggregator);

  GST_OBJECT_LOCK (self);
  self->flushed = TRUE;
  GST_OBJECT_UNLOCK (self);
  return GST_FLOW_OK;
}

static gboolean
gst_spline_align_stop (GstAggregator *aggregator)
{
  align_flushing_finish (&GST_SPLINE_ALIGN (aggregator)->flushing);
  return TRUE;
}

static gboolean
gst_spline_align_sink_event (
    GstAggregator *aggregator, GstAggregatorPad *pad, GstEvent *event)
{
  GstSplineAlign *self = GST_SPLINE_ALIGN (aggregator);

  if (GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_START ||
      GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_STOP)
    return align_flushing_take_event (&self->flushing, pad, event);
  /* These are the events that come in the output thread. */
  if (GST_EVENT_IS_SERIALIZED (event)) {
    catch_up (self);
    aligner_take_event (&self->aligner, GST_PAD (pad), event);
  }
  if (GST_EVENT_TYPE (event) != GST_EVENT_CAPS &&
      GST_EVENT_TYPE (event) != GST_EVENT_SEGMENT_DONE)
    return AGGREGATOR_CLASS->sink_event (aggregator, pad, event);
  gst_event_unref (event);
  return TRUE;
}

static GstFlowReturn
queue_buffer (
    GstAggregator *aggregator, GstAggregatorPad *pad, GstBuffer *buffer)
{
  return GST_PAD_CHAINFUNC (pad) (
      GST_PAD (pad), GST_OBJECT (aggregator), buffer);
}

/* The base class would queue any number of GAP events, and races with a flush
 * as it turns one into a buffer. */
static GstBuffer *
gap_to_buffer (GstEvent *event)
{
  GstBuffer *buffer = gst_buffer_new ();

  gst_event_parse_gap (
      event, &GST_BUFFER_PTS (buffer), &GST_BUFFER_DURATION (buffer));
  GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_GAP);
  gst_event_unref (event);
  return buffer;
}

static GstFlowReturn
gst_spline_align_sink_event_pre_queue (
    GstAggregator *aggregator, GstAggregatorPad *pad, GstEvent *event)
{
  const GstEventType type = GST_EVENT_TYPE (event);
  GstFlowReturn flow;

  if (type == GST_EVENT_GAP)
    return queue_buffer (aggregator, pad, gap_to_buffer (event));
  if (type == GST_EVENT_STREAM_START)
    align_flushing_settle (&GST_SPLINE_ALIGN (aggregator)->flushing);
  flow = AGGREGATOR_CLASS->sink_event_pre_queue (aggregator, pad, event);
  /* The base class waits for a buffer on every pad short of EOS. An empty one,
   * left queued until the other inputs are done too, keeps it going. */
  if (type == GST_EVENT_SEGMENT_DONE && flow == GST_FLOW_OK)
    return queue_buffer (aggregator, pad, gst_buffer_new ());
  return flow;
}

static gboolean
is_seekable (GstElement *element, GstPad *pad, gpointer user_data)
{
  g_autoptr (GstQuery) query = gst_query_new_seeking (GST_FORMAT_TIME);
  gboolean seekable = FALSE;

  if (gst_pad_peer_query (pad, query))
    gst_query_parse_seeking (query, NULL, &seekable, NULL, NULL);
  return seekable;
}

static gboolean
can_seek (GstSplineAlign *self, GstFormat format)
{
  return format == GST_FORMAT_TIME &&
      gst_element_foreach_sink_pad (GST_ELEMENT (self), is_seekable, NULL);
}

/* Each input counts from its own start, so all are sent back as much further as
 * the latest starts after the earliest, and the output is clipped. */
static gboolean
seek (GstSplineAlign *self, GstEvent *asked)
{
  GstSeekType start_type, stop_type;
  gint64 start, stop;
  GstSeekFlags flags;
  GstFormat format;
  GstEvent *event;
  gdouble rate;

  gst_event_parse_seek (
      asked, &rate, &format, &flags, &start_type, &start, &stop_type, &stop);
  /* After a failed seek the base class would not resume. */
  if (rate < 0 || start_type != GST_SEEK_TYPE_SET || !can_seek (self, format))
    return FALSE;

  GST_OBJECT_LOCK (self);
  self->seek_start = MAX (start, 0);
  start = MAX (self->seek_start - self->spread, 0);
  GST_OBJECT_UNLOCK (self);
  event = gst_event_new_seek (
      rate, format, flags, start_type, start, stop_type, stop);
  gst_event_set_seqnum (event, gst_event_get_seqnum (asked));
  return AGGREGATOR_CLASS->src_event (&self->parent, event);
}

static gboolean
gst_spline_align_src_event (GstAggregator *aggregator, GstEvent *event)
{
  gboolean done;

  if (GST_EVENT_TYPE (event) != GST_EVENT_SEEK)
    return AGGREGATOR_CLASS->src_event (aggregator, event);
  done = seek (GST_SPLINE_ALIGN (aggregator), event);
  gst_event_unref (event);
  return done;
}

/* Not gst_aggregator_set_latency(), which would also delay the deadline in the
 * past that gst_spline_align_get_next_time() relies on. */
static void
add_latency (GstSplineAlign *self, GstQuery *query)
{
  GstClockTime min, max, own;
  gboolean live;

  GST_OBJECT_LOCK (self);
  own = MAX (self->latency, align_initial_latency (&self->settings));
  GST_OBJECT_UNLOCK (self);
  gst_query_parse_latency (query, &live, &min, &max);
  if (live)
    gst_query_set_latency (query, live, min + own,
        GST_CLOCK_TIME_IS_VALID (max) ? max + own : max);
}

static gboolean
answer_position (GstSplineAlign *self, GstQuery *query)
{
  const GstSegment *segment =
      &GST_AGGREGATOR_PAD (self->parent.srcpad)->segment;
  GstClockTime position;
  GstFormat format;

  gst_query_parse_position (query, &format, NULL);
  GST_OBJECT_LOCK (self);
  position =
      gst_segment_to_stream_time (segment, GST_FORMAT_TIME, segment->position);
  GST_OBJECT_UNLOCK (self);
  if (format != GST_FORMAT_TIME || !GST_CLOCK_TIME_IS_VALID (position))
    return FALSE;
  gst_query_set_position (query, format, (gint64) position);
  return TRUE;
}

static gboolean
gst_spline_align_src_query (GstAggregator *aggregator, GstQuery *query)
{
  GstSplineAlign *self = GST_SPLINE_ALIGN (aggregator);
  GstFormat format;

  switch (GST_QUERY_TYPE (query)) {
    case GST_QUERY_LATENCY:
      if (!AGGREGATOR_CLASS->src_query (aggregator, query))
        return FALSE;
      add_latency (self, query);
      return TRUE;
    case GST_QUERY_POSITION:
      return answer_position (self, query);
    case GST_QUERY_SEEKING:
      gst_query_parse_seeking (query, &format, NULL, NULL, NULL);
      gst_query_set_seeking (query, format, can_seek (self, format), 0, -1);
      return TRUE;
    case GST_QUERY_DURATION:
    case GST_QUERY_CONVERT:
      /* No one input's answer holds for the output. */
      return FALSE;
    default:
      return AGGREGATOR_CLASS->src_query (aggregator, query);
  }
}

static GstPad *
gst_spline_align_request_new_pad (GstElement *element, GstPadTemplate *templ,
    const gchar *name, const GstCaps *caps)
{
  GstPad *pad = ELEMENT_CLASS->request_new_pad (element, templ, name, caps);

  if (!pad)
    return NULL;
  align_flushing_excuse (&GST_SPLINE_ALIGN (element)->flushing, pad);
  gst_child_proxy_child_added (
      GST_CHILD_PROXY (element), G_OBJECT (pad), GST_OBJECT_NAME (pad));
  return pad;
}

static void
gst_spline_align_release_pad (GstElement *element, GstPad *pad)
{
  g_autoptr (GstSplineAlignPad) kept =
      gst_object_ref (GST_SPLINE_ALIGN_PAD (pad));

  gst_child_proxy_child_removed (
      GST_CHILD_PROXY (element), G_OBJECT (pad), GST_OBJECT_NAME (pad));
  g_mutex_lock (&kept->pop_lock);
  ELEMENT_CLASS->release_pad (element, pad);
  g_mutex_unlock (&kept->pop_lock);
  align_flushing_excuse (&GST_SPLINE_ALIGN (element)->flushing, pad);
}

/* The counts outlast the stream, to be read after it has stopped. */
static gboolean
reset_stats (GstElement *element, GstPad *pad, gpointer user_data)
{
  GST_OBJECT_LOCK (pad);
  GST_SPLINE_ALIGN_PAD (pad)->stats = (GstSplineStats){0};
  GST_OBJECT_UNLOCK (pad);
  return TRUE;
}

static void
reset (GstSplineAlign *self)
{
  aligner_clear (&self->aligner);
  aligner_init (&self->aligner, &self->parent);
  GST_OBJECT_LOCK (self);
  self->seek_start = ALIGN_NO_TIME;
  self->spread = self->latency = 0;
  GST_OBJECT_UNLOCK (self);
}

static GstStateChangeReturn
gst_spline_align_change_state (GstElement *element, GstStateChange transition)
{
  GstSplineAlign *self = GST_SPLINE_ALIGN (element);
  GstStateChangeReturn result;

  GST_OBJECT_LOCK (self);
  self->playing = GST_STATE_TRANSITION_NEXT (transition) == GST_STATE_PLAYING;
  GST_OBJECT_UNLOCK (self);
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED)
    gst_element_foreach_sink_pad (element, reset_stats, NULL);
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY)
    align_flushing_set_stopping (&self->flushing, TRUE);
  result = ELEMENT_CLASS->change_state (element, transition);
  /* Not in stop(), whose end of a flush has the thread running once more. */
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    reset (self);
    align_flushing_set_stopping (&self->flushing, FALSE);
  }
  return result;
}

static void
gst_spline_align_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstSplineAlign *self = GST_SPLINE_ALIGN (object);

  GST_OBJECT_LOCK (self);
  if (id == PROP_SHARED_CLOCK)
    self->shared_clock = g_value_get_boolean (value);
  else if (!gst_spline_settings_set (&self->settings, id, value))
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  GST_OBJECT_UNLOCK (self);
}

static void
gst_spline_align_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstSplineAlign *self = GST_SPLINE_ALIGN (object);

  GST_OBJECT_LOCK (self);
  if (id == PROP_SHARED_CLOCK)
    g_value_set_boolean (value, self->shared_clock);
  else if (!gst_spline_settings_get (&self->settings, id, value))
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  GST_OBJECT_UNLOCK (self);
}

static void
gst_spline_align_finalize (GObject *object)
{
  GstSplineAlign *self = GST_SPLINE_ALIGN (object);

  aligner_clear (&self->aligner);
  align_flushing_clear (&self->flushing);
  gst_spline_settings_clear (&self->settings);
  G_OBJECT_CLASS (gst_spline_align_parent_class)->finalize (object);
}

static void
gst_spline_align_class_init (GstSplineAlignClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstAggregatorClass *aggregator_class = GST_AGGREGATOR_CLASS (klass);

  object_class->set_property = gst_spline_align_set_property;
  object_class->get_property = gst_spline_align_get_property;
  object_class->finalize = gst_spline_align_finalize;
  element_class->request_new_pad = gst_spline_align_request_new_pad;
  element_class->release_pad = gst_spline_align_release_pad;
  element_class->change_state = gst_spline_align_change_state;
  aggregator_class->aggregate = gst_spline_align_aggregate;
  aggregator_class->get_next_time = gst_spline_align_get_next_time;
  aggregator_class->negotiate = gst_spline_align_negotiate;
  aggregator_class->stop = gst_spline_align_stop;
  aggregator_class->flush = gst_spline_align_flush;
  aggregator_class->sink_event = gst_spline_align_sink_event;
  aggregator_class->sink_event_pre_queue =
      gst_spline_align_sink_event_pre_queue;
  aggregator_class->src_event = gst_spline_align_src_event;
  aggregator_class->src_query = gst_spline_align_src_query;

  gst_spline_settings_install (object_class,
      GST_SPLINE_SETTINGS_RATE | GST_SPLINE_SETTINGS_ORIGIN |
          GST_SPLINE_SETTINGS_LATENCY,
      GST_PARAM_MUTABLE_READY);
  g_object_class_install_property (object_class, PROP_SHARED_CLOCK,
      g_param_spec_boolean ("shared-clock", "Shared clock",
          "Live inputs are stamped by one clock, so align them by their stamps "
          "rather than by when they arrive",
          FALSE,
          G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS |
              GST_PARAM_MUTABLE_READY));

  gst_element_class_add_static_pad_template_with_gtype (
      element_class, &sink_template, GST_TYPE_SPLINE_ALIGN_PAD);
  gst_element_class_add_static_pad_template_with_gtype (
      element_class, &src_template, GST_TYPE_AGGREGATOR_PAD);
  gst_element_class_set_static_metadata (element_class, "Spline aligner",
      "Generic", "Puts streams of timed samples onto one grid",
      "The gst-spline authors");
  gst_type_mark_as_plugin_api (GST_TYPE_SPLINE_ALIGN_PAD, 0);
}

static void
gst_spline_align_init (GstSplineAlign *self)
{
  align_flushing_init (&self->flushing, &self->parent);
  gst_spline_settings_init (&self->settings);
  aligner_init (&self->aligner, &self->parent);
  self->seek_start = ALIGN_NO_TIME;
}
