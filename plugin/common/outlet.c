/* SPDX-License-Identifier: MIT */
#include "outlet.h"

#include "alarm.h"
#include "branch.h"
#include "debug.h"

/* Input that pauses for this long before the first output may be waiting for
 * our sink to preroll. */
#define STALL (100 * GST_MSECOND)

/* The most input buffers whose metas wait for one output buffer. */
#define MOST_META_SOURCES 1024

/* By when gst-launch runs its main loop, as a rule. */
#define LAUNCH_TIME (50 * GST_MSECOND)

const SplineProperty spline_outlet_table[] = {
    {"buffer-time", "Buffer time",
        "The most stream time in one output buffer; 0 is no limit",
        .kind = SPLINE_PROPERTY_TIME},
    {0}};

struct SplineOutlet {
  GstElement *element;
  GstPad *pad;
  const gint64 *buffer_time_property;
  const SplineTransport *transport;

  /* Written under the object lock. */
  GstCaps *caps;
  SplineFormat format;
  GstSegment segment;
  GstClockTime latency;

  /* What is still to go out, in this order. */
  gboolean caps_due;
  GstEvent *segment_due;
  GQueue events_due;
  guint32 seqnum;

  gint64 buffer_time;
  GstClockTime reached; /* NONE before the first row of a segment */
  gint64 last_pts;
  guint64 offset;
  gboolean discont;
  GstBuffer *metas; /* empty; has those of the input since the last output */
  guint meta_sources;

  gboolean has_pushed, has_prerolled; /* since the last flush */
  gboolean input_came;                /* since `stall` was set */
  SplineAlarm *stall;

  GstFlowReturn untold; /* a failed push that upstream does not know of */
  gboolean told, failed;

  /* Not the stream's lock: a sink that prerolls on EOS keeps that held. */
  GRecMutex repeat_lock;
  SplineAlarm *repeat;
  GstClockTime repeat_delay;
  natspline_notice error; /* what to repeat: this, unless there is a flow */
  GstFlowReturn error_flow;
};

#define GST_CAT_DEFAULT spline_debug_category (outlet->element)

static gboolean
send_event (SplineOutlet *outlet, GstEvent *event)
{
  GST_DEBUG_OBJECT (outlet->pad, "%" GST_PTR_FORMAT, event);
  return outlet->transport ? outlet->transport->event (outlet->element, event)
                           : gst_pad_push_event (outlet->pad, event);
}

/* Returns whether downstream has caps. If it refused them, a push says so. */
static gboolean
send_what_is_due (SplineOutlet *outlet)
{
  GstEvent *event;

  if (!outlet->caps)
    return FALSE;
  if (outlet->caps_due) {
    outlet->caps_due = !send_event (outlet, gst_event_new_caps (outlet->caps));
    if (outlet->caps_due && !gst_pad_has_current_caps (outlet->pad))
      return FALSE;
  }
  if (outlet->segment_due)
    send_event (outlet, g_steal_pointer (&outlet->segment_due));
  while (outlet->seqnum != GST_SEQNUM_INVALID &&
      (event = g_queue_pop_head (&outlet->events_due)))
    send_event (outlet, event);
  return TRUE;
}

/* Behind a tee, the sink of another branch holds the input back until ours has
 * prerolled too. */
static void
on_stall (gpointer data)
{
  SplineOutlet *outlet = data;

  if (outlet->has_prerolled || outlet->failed)
    return;
  if (outlet->input_came) {
    outlet->input_came = FALSE;
    spline_alarm_set (outlet->stall, STALL);
  } else if (outlet->seqnum != GST_SEQNUM_INVALID &&
      spline_is_on_branch (outlet->pad)) {
    const GstSegment *segment = &outlet->segment;

    GST_INFO_OBJECT (outlet->pad, "input stalls before any output");
    spline_outlet_gap (outlet,
        &(SplineGap){
            segment->rate < 0 ? segment->stop : segment->start, 0, NULL});
  }
}

static void
on_repeat (gpointer data)
{
  SplineOutlet *outlet = data;

  if (outlet->error_flow != GST_FLOW_OK)
    GST_ELEMENT_FLOW_ERROR (outlet->element, outlet->error_flow);
  else
    spline_notice_post (
        outlet->element, GST_MESSAGE_ERROR, NULL, &outlet->error);
  spline_alarm_set (outlet->repeat, outlet->repeat_delay *= 2);
}

/* gst-launch 1.22 hangs if all errors come before its main loop runs. Nothing
 * shows when that is, so ours is repeated until the element is stopped. */
static void
repeat_for_gst_launch (
    SplineOutlet *outlet, GstFlowReturn flow, const natspline_notice *error)
{
  if (!g_get_prgname () || !g_str_has_prefix (g_get_prgname (), "gst-launch"))
    return;
  g_rec_mutex_lock (&outlet->repeat_lock);
  outlet->error_flow = flow;
  if (error)
    outlet->error = *error;
  spline_alarm_set (outlet->repeat, outlet->repeat_delay = LAUNCH_TIME);
  g_rec_mutex_unlock (&outlet->repeat_lock);
}

SplineOutlet *
spline_outlet_new (GstElement *element, GstPad *pad, GRecMutex *lock,
    const gint64 *buffer_time, const SplineTransport *transport)
{
  SplineOutlet *outlet = g_new (SplineOutlet, 1);

  *outlet = (SplineOutlet){element, pad, buffer_time, transport,
      .stall = spline_alarm_new (element, lock, on_stall, outlet),
      .repeat =
          spline_alarm_new (element, &outlet->repeat_lock, on_repeat, outlet)};
  g_rec_mutex_init (&outlet->repeat_lock);
  spline_outlet_reset (outlet);
  return outlet;
}

void
spline_outlet_free (SplineOutlet *outlet)
{
  spline_outlet_reset (outlet);
  spline_alarm_free (outlet->stall);
  spline_alarm_free (outlet->repeat);
  g_rec_mutex_clear (&outlet->repeat_lock);
  g_free (outlet);
}

void
spline_outlet_flush (SplineOutlet *outlet)
{
  GST_OBJECT_LOCK (outlet->element);
  gst_segment_init (&outlet->segment, GST_FORMAT_TIME);
  outlet->segment.position = GST_CLOCK_TIME_NONE;
  GST_OBJECT_UNLOCK (outlet->element);
  gst_clear_event (&outlet->segment_due);
  gst_clear_buffer (&outlet->metas);
  spline_alarm_cancel (outlet->stall);
  g_rec_mutex_lock (&outlet->repeat_lock);
  spline_alarm_cancel (outlet->repeat);
  g_rec_mutex_unlock (&outlet->repeat_lock);
  outlet->seqnum = GST_SEQNUM_INVALID;
  outlet->reached = GST_CLOCK_TIME_NONE;
  outlet->last_pts = 0;
  outlet->offset = 0;
  outlet->discont = TRUE;
  outlet->has_pushed = outlet->has_prerolled = FALSE;
  outlet->untold = GST_FLOW_OK;
  outlet->told = outlet->failed = FALSE;
}

void
spline_outlet_reset (SplineOutlet *outlet)
{
  spline_outlet_flush (outlet);
  spline_outlet_set_caps (outlet, NULL);
  g_queue_clear_full (&outlet->events_due, (GDestroyNotify) gst_event_unref);
  GST_OBJECT_LOCK (outlet->element);
  outlet->latency = GST_CLOCK_TIME_NONE;
  GST_OBJECT_UNLOCK (outlet->element);
}

gboolean
spline_outlet_set_caps (SplineOutlet *outlet, GstCaps *caps)
{
  SplineFormat format = {0};

  if (caps && !spline_format_from_caps (&format, caps))
    format = (SplineFormat){0};
  outlet->caps_due |=
      !caps || !outlet->caps || !gst_caps_is_equal (caps, outlet->caps);
  outlet->failed &= !caps;
  GST_OBJECT_LOCK (outlet->element);
  gst_caps_replace (&outlet->caps, caps);
  outlet->format = format;
  GST_OBJECT_UNLOCK (outlet->element);
  return send_what_is_due (outlet) && !outlet->caps_due;
}

void
spline_outlet_set_segment (SplineOutlet *outlet, const SplineSegment *next)
{
  GstSegment segment = next->segment;
  const GstClockTime position =
      next->moved ? outlet->segment.position : GST_CLOCK_TIME_NONE;

  if (next->seqnum != GST_SEQNUM_INVALID)
    outlet->seqnum = next->seqnum;
  else if (outlet->seqnum == GST_SEQNUM_INVALID)
    outlet->seqnum = gst_util_seqnum_next ();
  if (GST_CLOCK_TIME_IS_VALID (position))
    segment.position = position;
  else if (!GST_CLOCK_TIME_IS_VALID (segment.position))
    segment.position = segment.start;
  gst_clear_event (&outlet->segment_due);
  outlet->segment_due = gst_event_new_segment (&segment);
  gst_event_set_seqnum (outlet->segment_due, outlet->seqnum);

  GST_OBJECT_LOCK (outlet->element);
  outlet->segment = segment;
  outlet->segment.position = position;
  outlet->buffer_time = *outlet->buffer_time_property;
  GST_OBJECT_UNLOCK (outlet->element);
  if (!next->moved) {
    outlet->reached = GST_CLOCK_TIME_NONE;
    outlet->last_pts = 0;
  }
  send_what_is_due (outlet);
}

void
spline_outlet_report_flow (SplineOutlet *outlet)
{
  const GstFlowReturn flow = outlet->untold;

  outlet->untold = GST_FLOW_OK;
  if (outlet->failed || outlet->told || flow == GST_FLOW_OK)
    return;
  outlet->told = TRUE;
  GST_ELEMENT_FLOW_ERROR (outlet->element, flow);
  repeat_for_gst_launch (outlet, flow, NULL);
}

void
spline_outlet_end (SplineOutlet *outlet)
{
  spline_alarm_cancel (outlet->stall);
  if (!gst_pad_is_linked (outlet->pad))
    outlet->untold = GST_FLOW_NOT_LINKED;
  spline_outlet_report_flow (outlet);
}

gboolean
spline_outlet_event (SplineOutlet *outlet, GstEvent *event)
{
  const GstEventType type = GST_EVENT_TYPE (event);
  gboolean has_segment;

  if (type == GST_EVENT_STREAM_START) {
    outlet->failed = FALSE;
    return send_event (outlet, event);
  }
  has_segment =
      send_what_is_due (outlet) && outlet->seqnum != GST_SEQNUM_INVALID;
  if (type == GST_EVENT_EOS || type == GST_EVENT_SEGMENT_DONE) {
    spline_outlet_end (outlet);
  } else if (!has_segment && GST_EVENT_IS_STICKY (event)) {
    g_queue_push_tail (&outlet->events_due, event);
    return TRUE;
  }
  return send_event (outlet, event);
}

GstFlowReturn
spline_outlet_gap (SplineOutlet *outlet, const SplineGap *gap)
{
  GstGapFlags flags;
  GstEvent *event;

  if (!send_what_is_due (outlet) || outlet->seqnum == GST_SEQNUM_INVALID ||
      !GST_CLOCK_TIME_IS_VALID (gap->pts))
    return GST_FLOW_OK;
  event = gst_event_new_gap (gap->pts, gap->duration);
  if (gap->event) {
    gst_event_parse_gap_flags (gap->event, &flags);
    gst_event_set_gap_flags (event, flags);
    gst_event_set_seqnum (event, gst_event_get_seqnum (gap->event));
  }
  outlet->has_prerolled = TRUE;
  return send_event (outlet, event) || !spline_outlet_is_flushing (outlet)
      ? GST_FLOW_OK
      : GST_FLOW_FLUSHING;
}

GstFlowReturn
spline_outlet_pass (SplineOutlet *outlet, GstBuffer *buffer, GstClockTime end)
{
  GstFlowReturn flow;

  gst_clear_buffer (&outlet->metas);
  outlet->discont = FALSE;
  outlet->has_pushed = outlet->has_prerolled = TRUE;
  if (G_UNLIKELY (outlet->caps_due || outlet->segment_due))
    send_what_is_due (outlet);
  if (GST_CLOCK_TIME_IS_VALID (end)) {
    outlet->reached = end;
    GST_OBJECT_LOCK (outlet->element);
    outlet->segment.position =
        CLAMP (end, outlet->segment.start, outlet->segment.stop);
    GST_OBJECT_UNLOCK (outlet->element);
  }

  GST_LOG_OBJECT (outlet->pad, "%" GST_PTR_FORMAT, buffer);
  flow = outlet->transport ? outlet->transport->buffer (outlet->element, buffer)
                           : gst_pad_push (outlet->pad, buffer);
  outlet->untold =
      flow == GST_FLOW_NOT_LINKED || flow == GST_FLOW_NOT_NEGOTIATED
      ? flow
      : GST_FLOW_OK;
  if (flow == GST_FLOW_OK)
    outlet->told = FALSE;
  else
    GST_DEBUG_OBJECT (outlet->pad, "pushing gave %s", gst_flow_get_name (flow));
  return flow;
}

/* Tagged metas describe samples or memory that the output no longer has, and
 * a reference time would be stale. */
static gboolean
copy_meta (GstBuffer *from, GstMeta **meta, gpointer to)
{
  const GstMetaInfo *info = (*meta)->info;
  const gchar *const *tags = gst_meta_api_type_get_tags (info->api);
  GstMetaTransformCopy copy = {FALSE, 0, (gsize) -1};

  if (info->transform_func &&
      info->api != GST_REFERENCE_TIMESTAMP_META_API_TYPE &&
      (!tags || !tags[0] ||
          (!tags[1] && g_str_equal (tags[0], GST_META_TAG_AUDIO_STR))))
    info->transform_func (to, *meta, from, _gst_meta_transform_copy, &copy);
  return TRUE;
}

GstFlowReturn
spline_outlet_push (SplineOutlet *outlet, GstBuffer *buffer, gsize count)
{
  GstClockTime end = GST_BUFFER_PTS (buffer);

  if (outlet->metas)
    gst_buffer_foreach_meta (outlet->metas, copy_meta, buffer);
  if (outlet->discont)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  if (outlet->offset != GST_BUFFER_OFFSET_NONE) {
    GST_BUFFER_OFFSET (buffer) = outlet->offset;
    GST_BUFFER_OFFSET_END (buffer) = outlet->offset += count;
  }
  if (GST_CLOCK_TIME_IS_VALID (end) && GST_BUFFER_DURATION_IS_VALID (buffer))
    end += GST_BUFFER_DURATION (buffer);
  return spline_outlet_pass (outlet, buffer, end);
}

typedef enum {
  BEFORE,
  INSIDE,
  AFTER
} Place;

static gboolean
is_grid (const SplineBatch *batch)
{
  return batch->kind == SPLINE_BATCH_GRID ||
      batch->kind == SPLINE_BATCH_STEADY_GRID;
}

static Place
place_of (const SplineOutlet *outlet, const SplineBatch *batch, gint64 pts)
{
  if (batch->kind == SPLINE_BATCH_ARRIVALS)
    return INSIDE;
  if (pts < 0 && is_grid (batch))
    return BEFORE;
  if ((GstClockTime) MAX (pts, 0) < outlet->segment.start)
    return BEFORE;
  return (GstClockTime) MAX (pts, 0) >= outlet->segment.stop ? AFTER : INSIDE;
}

/* The end of the rows from @first on that share its @place and fit a buffer. */
static gsize
find_end (const SplineOutlet *outlet, const SplineBatch *batch, gsize first,
    gint64 pts, Place place)
{
  const gboolean is_open = !GST_CLOCK_TIME_IS_VALID (outlet->segment.stop);
  const gint64 latest = outlet->buffer_time && place == INSIDE
      ? spline_add (pts, outlet->buffer_time)
      : G_MAXINT64;
  gsize end = first + 1;

  if (latest == G_MAXINT64 &&
      (is_grid (batch) ? (is_open && place == INSIDE) ||
                  place_of (outlet, batch,
                      batch->pts_of (batch, batch->count - 1)) == place
                       : is_open && !outlet->segment.start))
    return batch->count;
  while (end < batch->count &&
      place_of (outlet, batch, batch->pts_of (batch, end)) == place &&
      batch->pts_of (batch, end + 1) <= latest)
    end++;
  return end;
}

static void
stamp (SplineOutlet *outlet, const SplineBatch *batch, GstBuffer *buffer,
    gint64 pts, gsize end, Place place)
{
  gint64 until = batch->pts_of (batch, place == INSIDE ? end : end - 1);

  if (place != INSIDE)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DECODE_ONLY);
  else if (!is_grid (batch))
    pts = outlet->last_pts = MAX (pts, outlet->last_pts);
  else if (batch->kind == SPLINE_BATCH_STEADY_GRID)
    pts = MAX (pts, (gint64) spline_outlet_get_reached (outlet));
  pts = MAX (pts, 0);
  if (!is_grid (batch) && place == INSIDE && until > 0)
    until = (gint64) MIN ((GstClockTime) until, outlet->segment.stop);
  GST_BUFFER_PTS (buffer) = pts;
  if (batch->kind != SPLINE_BATCH_ARRIVALS)
    GST_BUFFER_DURATION (buffer) = MAX (until, pts) - pts;
}

GstFlowReturn
spline_outlet_push_batch (SplineOutlet *outlet, SplineBatch *batch)
{
  const gboolean has_time = batch->pts_of != NULL;
  GstFlowReturn flow = GST_FLOW_OK;

  for (gsize first = 0, end; first < batch->count && flow == GST_FLOW_OK;
       first = end) {
    const gint64 pts = has_time ? batch->pts_of (batch, first) : 0;
    const Place place = has_time ? place_of (outlet, batch, pts) : INSIDE;
    GstBuffer *buffer;

    end = has_time ? find_end (outlet, batch, first, pts, place) : batch->count;
    if (place != INSIDE && is_grid (batch)) {
      outlet->reached = MAX (batch->pts_of (batch, end), 0);
      if (place == AFTER && outlet->segment.rate > 0)
        flow = GST_FLOW_EOS;
      continue;
    }
    buffer = batch->wrap (batch, first, &end);
    if (!buffer)
      return GST_FLOW_ERROR;
    g_assert (end > first && end <= batch->count);
    if (has_time)
      stamp (outlet, batch, buffer, pts, end, place);
    flow = spline_outlet_push (outlet, buffer, end - first);
  }
  return flow;
}

void
spline_outlet_mark_discont (SplineOutlet *outlet)
{
  outlet->discont = TRUE;
}

void
spline_outlet_set_offset (SplineOutlet *outlet, guint64 offset)
{
  outlet->offset = offset;
}

void
spline_outlet_copy_metas (SplineOutlet *outlet, GstBuffer *input)
{
  if (!input || !gst_buffer_iterate_meta (input, &(gpointer){NULL}))
    return;
  if (!outlet->metas) {
    outlet->metas = gst_buffer_new ();
    outlet->meta_sources = 0;
  }
  if (outlet->meta_sources++ < MOST_META_SOURCES)
    gst_buffer_foreach_meta (input, copy_meta, outlet->metas);
}

void
spline_outlet_after_input (SplineOutlet *outlet, GstFlowReturn flow)
{
  outlet->told |=
      flow == GST_FLOW_NOT_LINKED || flow == GST_FLOW_NOT_NEGOTIATED;
  if (G_LIKELY (outlet->has_prerolled) || flow != GST_FLOW_OK)
    return;
  outlet->input_came = spline_alarm_is_set (outlet->stall);
  if (!outlet->input_came && outlet->caps)
    spline_alarm_set (outlet->stall, STALL);
}

/* An application stops at the first error, so what came before has to reach
 * the sink first. EOS would do that, but would also pass for success. */
void
spline_outlet_deliver (SplineOutlet *outlet)
{
  g_autoptr (GstQuery) drain = gst_query_new_drain ();

  if (!outlet->has_pushed)
    return;
  send_event (outlet,
      gst_event_new_custom (GST_EVENT_CUSTOM_DOWNSTREAM,
          gst_structure_new_empty (SPLINE_FAILURE_EVENT)));
  gst_pad_peer_query (outlet->pad, drain);
}

static void
post_error (
    SplineOutlet *outlet, const gchar *input, const natspline_notice *error)
{
  spline_outlet_deliver (outlet);
  spline_notice_post (outlet->element, GST_MESSAGE_ERROR, input, error);
  if (!outlet->has_pushed)
    repeat_for_gst_launch (outlet, GST_FLOW_OK, error);
}

GstFlowReturn
spline_outlet_fail (
    SplineOutlet *outlet, const gchar *input, const natspline_notice *error)
{
  if (!outlet->failed)
    post_error (outlet, input, error);
  outlet->failed = TRUE;
  return GST_FLOW_ERROR;
}

gboolean
spline_outlet_has_failed (const SplineOutlet *outlet)
{
  return outlet->failed;
}

gboolean
spline_outlet_is_flushing (const SplineOutlet *outlet)
{
  gboolean flushing;

  GST_OBJECT_LOCK (outlet->pad);
  flushing = GST_PAD_IS_FLUSHING (outlet->pad);
  GST_OBJECT_UNLOCK (outlet->pad);
  return flushing;
}

GstClockTime
spline_outlet_get_clock_time (const SplineOutlet *outlet)
{
  return gst_element_get_current_clock_time (outlet->element);
}

GstFlowReturn
spline_outlet_refuse (SplineOutlet *outlet, const natspline_notice *error)
{
  if (spline_outlet_is_flushing (outlet))
    return GST_FLOW_FLUSHING;
  post_error (outlet, NULL, error);
  outlet->told = TRUE;
  return GST_FLOW_NOT_NEGOTIATED;
}

GstCaps *
spline_outlet_get_caps (const SplineOutlet *outlet)
{
  return outlet->caps;
}

const SplineFormat *
spline_outlet_get_format (const SplineOutlet *outlet)
{
  return &outlet->format;
}

const GstSegment *
spline_outlet_get_segment (const SplineOutlet *outlet)
{
  return &outlet->segment;
}

GstClockTime
spline_outlet_get_reached (const SplineOutlet *outlet)
{
  return MIN (GST_CLOCK_TIME_IS_VALID (outlet->reached) ? outlet->reached
                                                        : outlet->segment.start,
      G_MAXINT64);
}

gboolean
spline_outlet_limits_time (const SplineOutlet *outlet)
{
  return outlet->buffer_time > 0;
}

GstClockTime
spline_outlet_get_latency (const SplineOutlet *outlet)
{
  return outlet->latency;
}

void
spline_outlet_set_latency (SplineOutlet *outlet, GstClockTime latency)
{
  if (latency == outlet->latency)
    return;
  GST_INFO_OBJECT (
      outlet->pad, "latency %" GST_TIME_FORMAT, GST_TIME_ARGS (latency));
  GST_OBJECT_LOCK (outlet->element);
  outlet->latency = latency;
  GST_OBJECT_UNLOCK (outlet->element);
  gst_element_post_message (
      outlet->element, gst_message_new_latency (GST_OBJECT (outlet->element)));
}

gint64
spline_outlet_get_position (const SplineOutlet *outlet)
{
  GstClockTime position;

  GST_OBJECT_LOCK (outlet->element);
  position = gst_segment_to_stream_time (
      &outlet->segment, GST_FORMAT_TIME, outlet->segment.position);
  GST_OBJECT_UNLOCK (outlet->element);
  return (gint64) position;
}
