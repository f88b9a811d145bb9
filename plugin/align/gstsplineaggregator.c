/* SPDX-License-Identifier: MIT */
#include "gstsplineaggregator.h"

#include "common/live.h"

typedef struct {
  gint flushed; /* atomic */

  /* GstAggregator 1.22 frees a buffer twice if its pad is released as it is
   * popped, so both are done under this lock. */
  GMutex pop_lock;
} GstSplineAggregatorPadPrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE (
    GstSplineAggregatorPad, gst_spline_aggregator_pad, GST_TYPE_AGGREGATOR_PAD)

static GstSplineAggregatorPadPrivate *
pad_private (gpointer pad)
{
  return gst_spline_aggregator_pad_get_instance_private (pad);
}

GstBuffer *
gst_spline_aggregator_pad_pop (GstSplineAggregatorPad *pad)
{
  GstBuffer *buffer;

  g_mutex_lock (&pad_private (pad)->pop_lock);
  buffer = gst_aggregator_pad_pop_buffer (&pad->parent_instance);
  g_mutex_unlock (&pad_private (pad)->pop_lock);
  return buffer;
}

gboolean
gst_spline_aggregator_pad_has_buffer (GstSplineAggregatorPad *pad)
{
  return gst_aggregator_pad_has_buffer (&pad->parent_instance);
}

gboolean
gst_spline_aggregator_pad_take_flush (GstSplineAggregatorPad *pad)
{
  return g_atomic_int_compare_and_exchange (
      &pad_private (pad)->flushed, TRUE, FALSE);
}

/* The output thread may be running, when only this pad is flushed. */
static GstFlowReturn
flush_pad (GstAggregatorPad *pad, GstAggregator *aggregator)
{
  g_atomic_int_set (&pad_private (pad)->flushed, TRUE);
  return GST_FLOW_OK;
}

static void
finalize_pad (GObject *object)
{
  g_mutex_clear (&pad_private (object)->pop_lock);
  G_OBJECT_CLASS (gst_spline_aggregator_pad_parent_class)->finalize (object);
}

static void
gst_spline_aggregator_pad_class_init (GstSplineAggregatorPadClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = finalize_pad;
  klass->parent.flush = flush_pad;
  gst_type_mark_as_plugin_api (GST_TYPE_SPLINE_AGGREGATOR_PAD, 0);
}

static void
gst_spline_aggregator_pad_init (GstSplineAggregatorPad *pad)
{
  g_mutex_init (&pad_private (pad)->pop_lock);
}

typedef struct {
  GRecMutex outlet_lock;
  SplineOutlet *outlet;
  gint playing, flushed; /* atomic */

  GMutex flush_lock;      /* held while a flush event is handled */
  gint stopping;          /* written under it, and atomic */
  GAsyncQueue *to_excuse; /* of pads, for whoever holds that lock */
  gint flush_seqnum; /* atomic: of the flush that downstream is in, if any */
} GstSplineAggregatorPrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE (
    GstSplineAggregator, gst_spline_aggregator, GST_TYPE_AGGREGATOR)

#define ELEMENT_CLASS GST_ELEMENT_CLASS (gst_spline_aggregator_parent_class)
#define BASE_CLASS GST_AGGREGATOR_CLASS (gst_spline_aggregator_parent_class)
#define SUBCLASS(self) GST_SPLINE_AGGREGATOR_GET_CLASS (self)

static GstSplineAggregatorPrivate *
private_of (gpointer self)
{
  return gst_spline_aggregator_get_instance_private (self);
}

/* Flushes, which have to be kept safe from shutdowns and from pads that come
 * and go. */

static gboolean
pass_to_base_class (GstElement *element, GstPad *pad, gpointer event)
{
  return BASE_CLASS->sink_event (GST_AGGREGATOR (element),
      GST_AGGREGATOR_PAD (pad), gst_event_ref (event));
}

/* A seek starts a flush too, so the source pad is where all of them show. */
static GstPadProbeReturn
note_flush (GstPad *pad, GstPadProbeInfo *info, gpointer self)
{
  GstEvent *event = gst_pad_probe_info_get_event (info);

  if (GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_START)
    g_atomic_int_set (
        &private_of (self)->flush_seqnum, gst_event_get_seqnum (event));
  else if (GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_STOP)
    g_atomic_int_set (&private_of (self)->flush_seqnum, GST_SEQNUM_INVALID);
  return GST_PAD_PROBE_OK;
}

static void
pass_numbered (
    GstElement *element, GstPad *pad, GstEvent *event, guint32 seqnum)
{
  gst_event_set_seqnum (event, seqnum);
  pass_to_base_class (element, pad, event);
  gst_event_unref (event);
}

/* The base class ends a flush when a flush-stop comes and every pad has had
 * one. These pads never would. The flush-start frees any that is blocked. */
static void
excuse_pads_and_unlock (GstElement *element)
{
  GstSplineAggregatorPrivate *self = private_of (element);
  GstPad *pad;

  do {
    while ((pad = g_async_queue_try_pop (self->to_excuse))) {
      const guint32 seqnum = g_atomic_int_get (&self->flush_seqnum);

      if (seqnum != GST_SEQNUM_INVALID && !self->stopping) {
        pass_numbered (element, pad, gst_event_new_flush_start (), seqnum);
        pass_numbered (element, pad, gst_event_new_flush_stop (TRUE), seqnum);
      }
      gst_object_unref (pad);
    }
    g_mutex_unlock (&self->flush_lock);
  } while (g_async_queue_length (self->to_excuse) > 0 &&
      g_mutex_trylock (&self->flush_lock));
}

/* For a pad that has just been added or removed. This never waits, since a
 * flush may be waiting for the caller's thread. */
static void
excuse (GstElement *element, GstPad *pad)
{
  g_async_queue_push (private_of (element)->to_excuse, gst_object_ref (pad));
  if (g_mutex_trylock (&private_of (element)->flush_lock))
    excuse_pads_and_unlock (element);
}

/* A flush stops and restarts the output thread. The base class can deadlock if
 * a state change does so at the same time, so the two take turns. */
static gboolean
take_flush_event (GstElement *element, GstPad *pad, GstEvent *event)
{
  gboolean handled;

  g_mutex_lock (&private_of (element)->flush_lock);
  handled = !private_of (element)->stopping && gst_pad_is_active (pad) &&
      pass_to_base_class (element, pad, event);
  excuse_pads_and_unlock (element);
  gst_event_unref (event);
  return handled;
}

static void
set_stopping (GstElement *element, gboolean stopping)
{
  g_mutex_lock (&private_of (element)->flush_lock);
  g_atomic_int_set (&private_of (element)->stopping, stopping);
  excuse_pads_and_unlock (element);
}

static GstFlowReturn
flush (GstAggregator *aggregator)
{
  g_atomic_int_set (&private_of (aggregator)->flushed, TRUE);
  return GST_FLOW_OK;
}

/* The base class would carry an unfinished flush into the next run, and drop
 * all its output. */
static gboolean
stop (GstAggregator *aggregator)
{
  g_autoptr (GstEvent) event = gst_event_new_flush_stop (FALSE);

  gst_element_foreach_sink_pad (
      GST_ELEMENT (aggregator), pass_to_base_class, event);
  g_atomic_int_set (&private_of (aggregator)->flush_seqnum, GST_SEQNUM_INVALID);
  return TRUE;
}

/* The output thread. */

static void
catch_up (GstSplineAggregator *self)
{
  const gboolean flushed = g_atomic_int_compare_and_exchange (
      &private_of (self)->flushed, TRUE, FALSE);

  if (flushed) {
    spline_outlet_flush (private_of (self)->outlet);
    gst_aggregator_set_force_live (&self->parent_instance, FALSE);
  }
  SUBCLASS (self)->catch_up (self, flushed);
}

/* Only when live does the base class go on without a buffer on every pad. */
void
gst_spline_aggregator_keep_time (GstSplineAggregator *self)
{
  gst_aggregator_set_force_live (&self->parent_instance, TRUE);
}

static AlignMoment
read_clock (GstAggregator *aggregator)
{
  const GstClockTime latency = gst_aggregator_get_latency (aggregator);
  const GstClockTime now = latency <= G_MAXINT64 &&
          g_atomic_int_get (&private_of (aggregator)->playing)
      ? gst_element_get_current_running_time (GST_ELEMENT (aggregator))
      : GST_CLOCK_TIME_NONE;

  return (AlignMoment){now <= G_MAXINT64 ? (gint64) now : NATSPLINE_NO_TIME,
      latency <= G_MAXINT64 && !gst_aggregator_get_force_live (aggregator)
          ? (gint64) latency
          : NATSPLINE_NO_TIME};
}

static GstFlowReturn
aggregate (GstAggregator *aggregator, gboolean timeout)
{
  GstSplineAggregator *self = GST_SPLINE_AGGREGATOR (aggregator);
  SplineOutlet *outlet = private_of (self)->outlet;
  GstFlowReturn flow = GST_FLOW_OK;

  g_rec_mutex_lock (&private_of (self)->outlet_lock);
  while (flow == GST_FLOW_OK) {
    /* The base class drops buffers without a word while it flushes. */
    if (spline_outlet_is_flushing (outlet)) {
      flow = GST_FLOW_FLUSHING;
    } else {
      catch_up (self);
      flow = SUBCLASS (self)->step (self, read_clock (aggregator));
    }
  }
  /* Upstream may have sent all it had, and then no one else would tell. */
  if (flow == GST_FLOW_EOS)
    spline_outlet_end (outlet);
  else
    spline_outlet_report_flow (outlet);
  g_rec_mutex_unlock (&private_of (self)->outlet_lock);
  return flow;
}

/* The base class holds a lock that a flush needs, so this must not wait for an
 * outlet whose sink is prerolling. */
static GstClockTime
get_next_time (GstAggregator *aggregator)
{
  GstSplineAggregator *self = GST_SPLINE_AGGREGATOR (aggregator);
  GstClockTime deadline = GST_CLOCK_TIME_NONE;

  if (!g_rec_mutex_trylock (&private_of (self)->outlet_lock))
    return deadline;
  catch_up (self);
  if (g_atomic_int_get (&private_of (self)->playing))
    deadline = SUBCLASS (self)->get_deadline (self);
  g_rec_mutex_unlock (&private_of (self)->outlet_lock);
  return deadline;
}

/* The caps follow from the inputs, so the subclass sets them. */
static gboolean
negotiate (GstAggregator *aggregator)
{
  g_rec_mutex_lock (&private_of (aggregator)->outlet_lock);
  SUBCLASS (aggregator)->reconfigure (GST_SPLINE_AGGREGATOR (aggregator));
  g_rec_mutex_unlock (&private_of (aggregator)->outlet_lock);
  return TRUE;
}

static gboolean
parks_input (GstEvent *event)
{
  return GST_EVENT_TYPE (event) == GST_EVENT_SEGMENT_DONE ||
      gst_event_has_name (event, SPLINE_FAILURE_EVENT);
}

static gboolean
sink_event (GstAggregator *aggregator, GstAggregatorPad *pad, GstEvent *event)
{
  GstSplineAggregator *self = GST_SPLINE_AGGREGATOR (aggregator);

  if (GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_START ||
      GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_STOP)
    return take_flush_event (GST_ELEMENT (self), GST_PAD (pad), event);
  /* These are the events that come in the output thread. */
  if (GST_EVENT_IS_SERIALIZED (event)) {
    g_rec_mutex_lock (&private_of (self)->outlet_lock);
    catch_up (self);
    SUBCLASS (self)->take_event (self, GST_PAD (pad), event);
    g_rec_mutex_unlock (&private_of (self)->outlet_lock);
  }
  if (GST_EVENT_TYPE (event) != GST_EVENT_CAPS && !parks_input (event))
    return BASE_CLASS->sink_event (aggregator, pad, event);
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
sink_event_pre_queue (
    GstAggregator *aggregator, GstAggregatorPad *pad, GstEvent *event)
{
  const gboolean parks = parks_input (event);
  GstFlowReturn flow;

  if (GST_EVENT_TYPE (event) == GST_EVENT_GAP)
    return queue_buffer (aggregator, pad, gap_to_buffer (event));
  /* Being excused discards what a pad has queued, so that comes first. */
  if (GST_EVENT_TYPE (event) == GST_EVENT_STREAM_START) {
    g_mutex_lock (&private_of (aggregator)->flush_lock);
    excuse_pads_and_unlock (GST_ELEMENT (aggregator));
  }
  flow = BASE_CLASS->sink_event_pre_queue (aggregator, pad, event);
  /* The base class waits for a buffer on every pad short of EOS. */
  return parks && flow == GST_FLOW_OK
      ? queue_buffer (aggregator, pad, gst_buffer_new ())
      : flow;
}

/* Once stop() has ended its flush, nothing would wake a query that waits. */
static gboolean
sink_query_pre_queue (
    GstAggregator *aggregator, GstAggregatorPad *pad, GstQuery *query)
{
  return !(GST_QUERY_IS_SERIALIZED (query) &&
             g_atomic_int_get (&private_of (aggregator)->stopping)) &&
      BASE_CLASS->sink_query_pre_queue (aggregator, pad, query);
}

/* The outlet's way through the base class. */

static GstFlowReturn
send_buffer (GstElement *element, GstBuffer *buffer)
{
  GstAggregator *aggregator = GST_AGGREGATOR (element);

  GST_OBJECT_LOCK (element);
  GST_AGGREGATOR_PAD (aggregator->srcpad)->segment.position =
      GST_BUFFER_PTS (buffer) + GST_BUFFER_DURATION (buffer);
  GST_OBJECT_UNLOCK (element);
  gst_aggregator_selected_samples (aggregator, GST_BUFFER_PTS (buffer),
      GST_CLOCK_TIME_NONE, GST_BUFFER_DURATION (buffer), NULL);
  return gst_aggregator_finish_buffer (aggregator, buffer);
}

/* The base class sends its segment only with a buffer. */
static void
send_missing_segment (GstSplineAggregator *self)
{
  GstPad *srcpad = self->parent_instance.srcpad;
  g_autoptr (GstEvent) sent =
      gst_pad_get_sticky_event (srcpad, GST_EVENT_SEGMENT, 0);
  const GstSegment segment = gst_spline_aggregator_get_segment (self);

  if (!sent)
    gst_pad_push_event (srcpad, gst_event_new_segment (&segment));
}

static gboolean
send_event (GstElement *element, GstEvent *given)
{
  GstAggregator *aggregator = GST_AGGREGATOR (element);
  g_autoptr (GstEvent) event = given;
  g_autoptr (GstCaps) current = NULL;
  const GstSegment *segment;
  GstCaps *caps;

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_CAPS:
      gst_event_parse_caps (event, &caps);
      gst_aggregator_set_src_caps (aggregator, caps);
      current = gst_pad_get_current_caps (aggregator->srcpad);
      return current && gst_caps_is_equal (current, caps);
    case GST_EVENT_SEGMENT:
      gst_event_parse_segment (event, &segment);
      gst_aggregator_update_segment (aggregator, segment);
      return TRUE;
    case GST_EVENT_GAP:
      send_missing_segment (GST_SPLINE_AGGREGATOR (element));
      G_GNUC_FALLTHROUGH;
    default:
      return gst_pad_push_event (aggregator->srcpad, g_steal_pointer (&event));
  }
}

void
gst_spline_aggregator_make_outlet (
    GstSplineAggregator *self, const gint64 *buffer_time)
{
  static const SplineTransport transport = {send_buffer, send_event};

  private_of (self)->outlet =
      spline_outlet_new (GST_ELEMENT (self), self->parent_instance.srcpad,
          &private_of (self)->outlet_lock, buffer_time, &transport);
}

SplineOutlet *
gst_spline_aggregator_get_outlet (GstSplineAggregator *self)
{
  return private_of (self)->outlet;
}

GstSegment
gst_spline_aggregator_get_segment (GstSplineAggregator *self)
{
  GstSegment segment;

  GST_OBJECT_LOCK (self);
  segment = GST_AGGREGATOR_PAD (self->parent_instance.srcpad)->segment;
  GST_OBJECT_UNLOCK (self);
  return segment;
}

/* Other threads. */

static gboolean
is_seekable (GstElement *element, GstPad *pad, gpointer user_data)
{
  return spline_live_can_seek (pad, GST_FORMAT_TIME);
}

gboolean
gst_spline_aggregator_can_seek (GstSplineAggregator *self, GstFormat format)
{
  return format == GST_FORMAT_TIME &&
      gst_element_foreach_sink_pad (GST_ELEMENT (self), is_seekable, NULL);
}

/* Not gst_aggregator_set_latency(), which would also delay a deadline in the
 * past. One of those has a live input served that the base class would leave
 * blocked until the others have data too, which spoils arrival times. */
static gboolean
src_query (GstAggregator *aggregator, GstQuery *query)
{
  gboolean live = FALSE;

  if (!BASE_CLASS->src_query (aggregator, query))
    return FALSE;
  if (GST_QUERY_TYPE (query) == GST_QUERY_LATENCY)
    gst_query_parse_latency (query, &live, NULL, NULL);
  if (live)
    spline_live_add_latency (query,
        SUBCLASS (aggregator)
            ->get_latency (GST_SPLINE_AGGREGATOR (aggregator)));
  return TRUE;
}

static GstPad *
request_new_pad (GstElement *element, GstPadTemplate *templ, const gchar *name,
    const GstCaps *caps)
{
  GstPad *pad = ELEMENT_CLASS->request_new_pad (element, templ, name, caps);

  if (pad)
    excuse (element, pad);
  return pad;
}

static void
release_pad (GstElement *element, GstPad *pad)
{
  g_autoptr (GstPad) kept = gst_object_ref (pad);

  g_mutex_lock (&pad_private (kept)->pop_lock);
  ELEMENT_CLASS->release_pad (element, pad);
  g_mutex_unlock (&pad_private (kept)->pop_lock);
  excuse (element, pad);
}

static GstStateChangeReturn
change_state (GstElement *element, GstStateChange transition)
{
  GstSplineAggregatorPrivate *self = private_of (element);
  GstStateChangeReturn result;

  g_atomic_int_set (&self->playing,
      GST_STATE_TRANSITION_NEXT (transition) == GST_STATE_PLAYING);
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY)
    set_stopping (element, TRUE);
  result = ELEMENT_CLASS->change_state (element, transition);
  /* That comes of keeping time; we are no live source. */
  if (result == GST_STATE_CHANGE_NO_PREROLL)
    result = GST_STATE_CHANGE_SUCCESS;
  /* Not in stop(), whose end of a flush has the thread running once more. */
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    g_rec_mutex_lock (&self->outlet_lock);
    SUBCLASS (element)->reset (GST_SPLINE_AGGREGATOR (element));
    spline_outlet_reset (self->outlet);
    gst_aggregator_set_force_live (GST_AGGREGATOR (element), FALSE);
    g_rec_mutex_unlock (&self->outlet_lock);
    set_stopping (element, FALSE);
  }
  return result;
}

static void
finalize (GObject *object)
{
  GstSplineAggregatorPrivate *self = private_of (object);

  spline_outlet_free (self->outlet);
  g_async_queue_unref (self->to_excuse);
  g_mutex_clear (&self->flush_lock);
  g_rec_mutex_clear (&self->outlet_lock);
  G_OBJECT_CLASS (gst_spline_aggregator_parent_class)->finalize (object);
}

static void
gst_spline_aggregator_class_init (GstSplineAggregatorClass *klass)
{
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = finalize;
  element_class->request_new_pad = request_new_pad;
  element_class->release_pad = release_pad;
  element_class->change_state = change_state;
  klass->parent.aggregate = aggregate;
  klass->parent.get_next_time = get_next_time;
  klass->parent.negotiate = negotiate;
  klass->parent.stop = stop;
  klass->parent.flush = flush;
  klass->parent.sink_event = sink_event;
  klass->parent.sink_event_pre_queue = sink_event_pre_queue;
  klass->parent.sink_query_pre_queue = sink_query_pre_queue;
  klass->parent.src_query = src_query;
  gst_type_mark_as_plugin_api (GST_TYPE_SPLINE_AGGREGATOR, 0);
}

static void
gst_spline_aggregator_init (GstSplineAggregator *aggregator)
{
  GstSplineAggregatorPrivate *self = private_of (aggregator);

  g_rec_mutex_init (&self->outlet_lock);
  g_mutex_init (&self->flush_lock);
  self->to_excuse = g_async_queue_new_full (gst_object_unref);
  gst_pad_add_probe (aggregator->parent_instance.srcpad,
      GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM | GST_PAD_PROBE_TYPE_EVENT_FLUSH,
      note_flush, aggregator, NULL);
}
