/* SPDX-License-Identifier: MIT */
#include "gstsplinetextparse.h"

#include <string.h>

#include "arrival.h"
#include "common/alarm.h"
#include "common/live.h"
#include "common/rows.h"
#include "extent.h"
#include "source.h"

#define GST_CAT_DEFAULT spline_debug_category (GST_ELEMENT (self->filter))

/* A source that trickles gets this long to fill the sample for detection. */
#define PATIENCE_US (G_USEC_PER_SEC / 2)
/* After this silence even a lone row has to do. */
#define SILENCE (1500 * GST_MSECOND)

typedef enum {
  PTS_FROM_STAMPS,  /* it counts from the first */
  PTS_FROM_ARRIVAL, /* it is the running time of that */
  ALL_FROM_ARRIVAL, /* and so are the stamps */
} Timing;

typedef struct {
  GstSplineFilter *filter;
  const TextFormat *format;

  /* Under the object lock. */
  GstStructure *detected;
  TextProgress progress;
  gboolean by_arrival, flushing;
  GstState state; /* set as a change begins, unlike GST_STATE() */
  GCond state_changed;
  GstEvent *seek; /* the latest that upstream was rewound for */
  gboolean measured;
  gboolean has_several; /* streams, of which upstream would seek only one */
  GstClockTime duration;

  /* Under the stream lock. */
  TextReader *reader;
  TextSource *source;
  TextSourceKind kind;
  Timing timing;
  gint64 started_us;
  SplineAlarm *silence;
  SplineRows *rows; /* once the layout is known */
  GArray *shifts;   /* that go before the next records, or NULL */
  GstFlowReturn flow;

  SplineSegment output;
  gboolean segment_due, flushed, rewound;
  gboolean has_anchor;
  SplineAnchor anchor;
  TextArrivals arrivals;
} GstSplineTextParsePrivate;

typedef GstSplineTextParsePrivate Parse;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE (
    GstSplineTextParse, gst_spline_text_parse, GST_TYPE_SPLINE_FILTER)

static Parse *
parse_of (gpointer element)
{
  return gst_spline_text_parse_get_instance_private (element);
}

static void
open_segment (Parse *self)
{
  if (self->segment_due)
    spline_outlet_set_segment (self->filter->outlet, &self->output);
  self->segment_due = FALSE;
}

static GstStructure *
new_stats (Parse *self)
{
  g_autofree gchar *name = g_strconcat (
      GST_OBJECT_NAME (gst_element_get_factory (&self->filter->parent)),
      "-stats", NULL);

  return gst_structure_new_empty (name);
}

static void
on_layout (gconstpointer layout, gpointer user_data)
{
  Parse *self = user_data;
  g_autoptr (GstCaps) caps = self->format->make_caps (layout);
  GstStructure *stats = new_stats (self);

  self->format->add_stats (layout, stats);
  gst_structure_set (stats, "encoding", G_TYPE_STRING,
      self->reader->progress (self->reader).encoding, NULL);
  GST_INFO_OBJECT (self->filter, "detected %" GST_PTR_FORMAT, stats);
  GST_OBJECT_LOCK (self->filter);
  gst_clear_structure (&self->detected);
  self->detected = stats;
  GST_OBJECT_UNLOCK (self->filter);

  open_segment (self);
  /* If they are refused, the first buffer says so. */
  spline_outlet_set_caps (self->filter->outlet, caps);
  g_assert (!self->rows);
  self->rows = spline_rows_new (
      self->filter->outlet, spline_outlet_get_format (self->filter->outlet));
}

static GstFlowReturn
push_records (Parse *self, guint8 *records, gsize count, gint64 arrival)
{
  SplineOutlet *outlet = self->filter->outlet;

  if (self->timing == ALL_FROM_ARRIVAL) {
    if (text_arrivals_stamp (&self->arrivals, records,
            spline_outlet_get_format (outlet)->channels, count, arrival))
      spline_outlet_mark_discont (outlet);
    self->anchor = (SplineAnchor){0, 0};
  } else if (self->timing == PTS_FROM_ARRIVAL || !self->has_anchor) {
    self->anchor = (SplineAnchor){((GstTimedRecord *) records)->time, arrival};
  }
  self->has_anchor = TRUE;
  return spline_rows_push (self->rows,
      self->timing == PTS_FROM_STAMPS ? SPLINE_BATCH_SAMPLES
                                      : SPLINE_BATCH_ARRIVALS,
      count, self->anchor, 0);
}

static void
on_shift (SplineShift shift, gpointer user_data)
{
  Parse *self = user_data;

  if (!self->shifts)
    self->shifts = g_array_new (FALSE, FALSE, sizeof shift);
  if (self->shifts->len < SPLINE_MAX_SHIFTS)
    g_array_append_val (self->shifts, shift);
}

static void
send_shifts (Parse *self)
{
  g_autoptr (GArray) shifts = g_steal_pointer (&self->shifts);

  for (guint i = 0; shifts && i < shifts->len; i++) {
    const SplineShift shift = g_array_index (shifts, SplineShift, i);

    spline_outlet_event (self->filter->outlet,
        gst_event_new_custom (GST_EVENT_CUSTOM_DOWNSTREAM,
            gst_structure_new (SPLINE_SHIFT_EVENT, "second", G_TYPE_INT64,
                shift.second, "offset", G_TYPE_INT, shift.offset, NULL)));
  }
}

static void
on_records (
    gconstpointer records, gsize count, gint64 arrival, gpointer user_data)
{
  Parse *self = user_data;
  const gsize size =
      spline_outlet_get_format (self->filter->outlet)->frame_size;

  open_segment (self);
  send_shifts (self);
  for (gsize done = 0, part; done < count && self->flow == GST_FLOW_OK;
       done += part) {
    guint8 *room = spline_rows_room (self->rows, &part);

    part = MIN (part, count - done);
    memcpy (room, (const guint8 *) records + done * size, part * size);
    self->flow = push_records (self, room, part, arrival);
  }
}

static void
on_cut (gpointer user_data)
{
  spline_outlet_mark_discont (((Parse *) user_data)->filter->outlet);
}

static void
on_warning (const natspline_notice *notice, gpointer user_data)
{
  spline_inlet_warn (((Parse *) user_data)->filter->inlet, notice);
}

static gboolean
has_failed (Parse *self)
{
  return spline_outlet_has_failed (self->filter->outlet);
}

/* Follows every call of the reader. */
static GstFlowReturn
conclude (Parse *self, gboolean ok, const natspline_notice *error)
{
  GST_OBJECT_LOCK (self->filter);
  self->progress = self->reader->progress (self->reader);
  GST_OBJECT_UNLOCK (self->filter);
  return ok ? self->flow
            : spline_outlet_fail (self->filter->outlet, NULL, error);
}

static void
on_silence (gpointer user_data)
{
  Parse *self = user_data;
  natspline_notice error;
  const gboolean ok = text_source_settle (self->source, FALSE, &error) &&
      self->reader->hurry (self->reader, TRUE, &error);

  if (ok)
    self->reader->flush (self->reader);
  conclude (self, ok, &error);
}

static gboolean
open_reader (Parse *self)
{
  const TextOutput output = {
      on_layout, on_records, on_cut, on_warning, self, on_shift};
  GstElement *element = &self->filter->parent;
  natspline_notice error;

  self->kind = text_source_ask (self->filter->sinkpad);
  GST_OBJECT_LOCK (element);
  self->timing = self->format->stamps_by_arrival (element) ? ALL_FROM_ARRIVAL
      : self->kind == TEXT_SOURCE_LIVE                     ? PTS_FROM_ARRIVAL
                                                           : PTS_FROM_STAMPS;
  self->reader = self->format->open (
      element, self->timing != PTS_FROM_STAMPS, &output, &error);
  GST_OBJECT_UNLOCK (element);
  if (!self->reader) {
    spline_outlet_fail (self->filter->outlet, NULL, &error);
    return FALSE;
  }
  self->source = text_source_new (element, self->filter->inlet, self->reader,
      self->kind, self->timing != PTS_FROM_STAMPS);
  self->started_us = g_get_monotonic_time ();
  return TRUE;
}

static void
forget_times (Parse *self)
{
  spline_alarm_cancel (self->silence);
  self->has_anchor = FALSE;
  self->arrivals = (TextArrivals){0};
  g_clear_pointer (&self->shifts, g_array_unref);
  self->segment_due = TRUE;
  self->flow = GST_FLOW_OK;
}

static void
close_reader (Parse *self)
{
  forget_times (self);
  g_clear_pointer (&self->source, text_source_free);
  g_clear_pointer (&self->rows, spline_rows_free);
  if (self->reader)
    self->reader->free (self->reader);
  self->reader = NULL;
  spline_outlet_set_caps (self->filter->outlet, NULL);
  spline_outlet_mark_discont (self->filter->outlet);
}

/* Once only; and where downstream has stopped the input, no line is torn. */
static GstFlowReturn
finish_reader (Parse *self)
{
  natspline_notice error;
  GstFlowReturn flow;

  spline_alarm_cancel (self->silence);
  if (!self->reader || has_failed (self) || self->flow != GST_FLOW_OK)
    return self->flow;
  flow = conclude (self,
      text_source_settle (self->source, TRUE, &error) &&
          self->reader->finish (self->reader, &error),
      &error);
  self->flow = GST_FLOW_EOS;
  return flow;
}

/* Arrival has a running time only while playing, so like a live source the
 * element does not preroll. */
static gboolean
wait_until_playing (Parse *self)
{
  gboolean running;

  GST_OBJECT_LOCK (self->filter);
  while (self->by_arrival && self->state == GST_STATE_PAUSED && !self->flushing)
    g_cond_wait (&self->state_changed, GST_OBJECT_GET_LOCK (self->filter));
  running = self->state >= GST_STATE_PAUSED && !self->flushing;
  GST_OBJECT_UNLOCK (self->filter);
  return running;
}

/* A file fills whole buffers; anything else is passed on as it comes. */
static gboolean
release_records (Parse *self, natspline_notice *error)
{
  TextReader *reader = self->reader;
  const gboolean live = self->timing != PTS_FROM_STAMPS;

  if (self->kind == TEXT_SOURCE_FILE && !live)
    return TRUE;
  if (live || self->kind == TEXT_SOURCE_TRICKLE) {
    if (reader->is_waiting (reader) &&
        (live || g_get_monotonic_time () - self->started_us > PATIENCE_US) &&
        !reader->hurry (reader, FALSE, error))
      return FALSE;
    if (reader->is_waiting (reader) || text_source_is_holding (self->source))
      spline_alarm_set (self->silence, SILENCE);
  }
  reader->flush (reader);
  return TRUE;
}

static GstFlowReturn
take_bytes (gpointer owner, GstBuffer *buffer)
{
  Parse *self = parse_of (owner);
  natspline_notice error;

  spline_alarm_cancel (self->silence);
  self->flushed = FALSE;
  self->flow = wait_until_playing (self) ? GST_FLOW_OK : GST_FLOW_FLUSHING;
  if (self->flow != GST_FLOW_OK)
    return self->flow;
  if (!self->reader && !open_reader (self))
    return GST_FLOW_ERROR;
  return conclude (self,
      text_source_push (self->source, buffer, &error) &&
          release_records (self, &error),
      &error);
}

static GstClockTime
get_reached (Parse *self)
{
  const GstSegment *segment = &self->output.segment;

  return CLAMP (spline_outlet_get_reached (self->filter->outlet),
      segment->start, segment->stop);
}

/* The running time of the next stream goes on from where this one ends. */
static GstFlowReturn
start_stream (Parse *self)
{
  GstSegment *segment = &self->output.segment;
  GstFlowReturn flow;
  GstClockTime base;

  if (!self->reader)
    return self->flow;
  GST_OBJECT_LOCK (self->filter);
  self->has_several = TRUE;
  self->measured = FALSE;
  GST_OBJECT_UNLOCK (self->filter);
  flow = finish_reader (self);
  base = self->has_anchor && self->timing == PTS_FROM_STAMPS
      ? gst_segment_to_running_time (
            segment, GST_FORMAT_TIME, get_reached (self))
      : segment->base;

  close_reader (self);
  gst_segment_init (segment, GST_FORMAT_TIME);
  segment->base = base;
  return flow;
}

static GstFlowReturn
take_break (gpointer owner, SplineBreak cause)
{
  Parse *self = parse_of (owner);

  switch (cause) {
    case SPLINE_BREAK_DISCONT:
      if (self->source)
        text_source_lose (self->source);
      return GST_FLOW_OK;
    case SPLINE_BREAK_STREAM:
      return start_stream (self);
    case SPLINE_BREAK_EOS:
      if (!self->reader && !has_failed (self))
        open_reader (self);
      return finish_reader (self);

    case SPLINE_BREAK_FAILURE:
      if (self->reader && !has_failed (self))
        on_silence (self);
      return GST_FLOW_OK;
    default:
      return GST_FLOW_OK;
  }
}

static void
take_segment (gpointer owner, const SplineSegment *segment)
{
  Parse *self = parse_of (owner);
  const GstSegment *input = spline_inlet_get_segment (self->filter->inlet);

  /* After a flush, the start of a file need not be that of the same file. */
  if (self->flushed && input->format == GST_FORMAT_BYTES && input->start == 0)
    close_reader (self);
  self->output.seqnum = segment->seqnum;
  if (self->rows)
    open_segment (self);
}

/* Only a live source's gaps are in the time of our output. */
static GstFlowReturn
take_gap (gpointer owner, const SplineGap *gap)
{
  Parse *self = parse_of (owner);
  const GstSegment *input = spline_inlet_get_segment (self->filter->inlet);

  if (!gap->event || !self->rows || self->timing == PTS_FROM_STAMPS ||
      input->format != GST_FORMAT_TIME)
    return GST_FLOW_OK;
  open_segment (self);
  return spline_outlet_gap (self->filter->outlet,
      &(SplineGap){
          gst_segment_to_running_time (input, GST_FORMAT_TIME, gap->pts),
          gap->duration, gap->event});
}

static void
flush (GstSplineFilter *filter)
{
  Parse *self = parse_of (filter);

  if (has_failed (self)) {
    close_reader (self);
  } else if (self->reader) {
    text_source_discard (self->source);
    self->reader->discard (self->reader);
  }
  forget_times (self);
  self->output.segment.base = 0;
  self->flushed = TRUE;
  self->rewound = FALSE;
}

static void
stop (GstSplineFilter *filter)
{
  Parse *self = parse_of (filter);

  close_reader (self);
  self->output = (SplineSegment){.seqnum = GST_SEQNUM_INVALID};
  gst_segment_init (&self->output.segment, GST_FORMAT_TIME);
  GST_OBJECT_LOCK (filter);
  gst_clear_event (&self->seek);
  self->measured = self->has_several = FALSE;
  GST_OBJECT_UNLOCK (filter);
}

static gboolean
can_seek (Parse *self)
{
  gboolean is_one_log;

  GST_OBJECT_LOCK (self->filter);
  is_one_log = !self->by_arrival && !self->has_several;
  GST_OBJECT_UNLOCK (self->filter);
  return is_one_log &&
      text_source_ask (self->filter->sinkpad) == TEXT_SOURCE_FILE;
}

static GstClockTime
get_duration (Parse *self)
{
  GstClockTime duration;
  gboolean measured;

  GST_OBJECT_LOCK (self->filter);
  measured = self->measured;
  duration = self->duration;
  GST_OBJECT_UNLOCK (self->filter);
  if (measured || !can_seek (self))
    return measured ? duration : GST_CLOCK_TIME_NONE;

  duration = text_measure_duration (
      &self->filter->parent, self->filter->sinkpad, self->format);
  GST_INFO_OBJECT (
      self->filter, "duration %" GST_TIME_FORMAT, GST_TIME_ARGS (duration));
  GST_OBJECT_LOCK (self->filter);
  self->measured = TRUE;
  self->duration = duration;
  GST_OBJECT_UNLOCK (self->filter);
  return duration;
}

static gboolean
apply_seek (GstEvent *seek, GstClockTime duration, GstSegment *segment)
{
  GstSeekType start_type, stop_type;
  gint64 start, stop;
  GstSeekFlags flags;
  GstFormat format;
  gdouble rate;
  gboolean done;

  gst_event_parse_seek (
      seek, &rate, &format, &flags, &start_type, &start, &stop_type, &stop);
  if (format != GST_FORMAT_TIME || rate < 0 ||
      flags & GST_SEEK_FLAG_INSTANT_RATE_CHANGE)
    return FALSE;
  /* A stop held to the duration would leave the last row out. */
  if (start_type == GST_SEEK_TYPE_END ||
      (stop_type == GST_SEEK_TYPE_END && stop < 0))
    segment->duration = duration;
  if (stop_type == GST_SEEK_TYPE_END && stop >= 0) {
    stop_type = GST_SEEK_TYPE_SET;
    stop = -1;
  }
  done = gst_segment_do_seek (
      segment, rate, format, flags, start_type, start, stop_type, stop, NULL);
  segment->duration = GST_CLOCK_TIME_NONE;
  return done;
}

static void
post_with_seqnum (Parse *self, GstMessage *message, guint32 seqnum)
{
  gst_message_set_seqnum (message, seqnum);
  gst_element_post_message (&self->filter->parent, message);
}

/* The file is read again from its start, whatever the seek, so that the rows
 * inside the segment are those of the whole run. */
static gboolean
seek (Parse *self, GstEvent *event)
{
  const guint32 seqnum = gst_event_get_seqnum (event);
  g_autoptr (GstEvent) earlier = NULL;
  GstSeekFlags flags;
  GstSegment trial;
  GstEvent *rewind;
  gboolean repeated;

  gst_segment_init (&trial, GST_FORMAT_TIME);
  if (!can_seek (self) || !apply_seek (event, get_duration (self), &trial))
    return FALSE;
  GST_OBJECT_LOCK (self->filter);
  earlier = g_steal_pointer (&self->seek);
  repeated = earlier && gst_event_get_seqnum (earlier) == seqnum;
  self->seek = gst_event_ref (event);
  GST_OBJECT_UNLOCK (self->filter);
  /* Each sink behind a tee sends it. */
  if (repeated)
    return TRUE;

  GST_INFO_OBJECT (self->filter, "rewinding for %" GST_PTR_FORMAT, event);
  gst_event_parse_seek (event, NULL, NULL, &flags, NULL, NULL, NULL, NULL);
  if (flags & GST_SEEK_FLAG_SEGMENT)
    post_with_seqnum (self,
        gst_message_new_segment_start (
            GST_OBJECT (self->filter), GST_FORMAT_TIME, (gint64) trial.start),
        seqnum);
  /* Upstream would announce the end of a segment before its rows are out, so it
   * plays to EOS, and only a flush starts it again. */
  rewind = gst_event_new_seek (1, GST_FORMAT_BYTES, GST_SEEK_FLAG_FLUSH,
      GST_SEEK_TYPE_SET, 0, GST_SEEK_TYPE_SET, -1);
  gst_event_set_seqnum (rewind, seqnum);
  return gst_pad_push_event (self->filter->sinkpad, rewind);
}

static void
follow_rewind (Parse *self, GstEvent *segment_event)
{
  const guint32 seqnum = gst_event_get_seqnum (segment_event);
  g_autoptr (GstEvent) asked = NULL;
  GstClockTime duration;

  GST_OBJECT_LOCK (self->filter);
  if (self->seek && gst_event_get_seqnum (self->seek) == seqnum)
    asked = gst_event_ref (self->seek);
  duration = self->duration;
  GST_OBJECT_UNLOCK (self->filter);
  if (!asked || (self->rewound && self->output.seqnum == seqnum))
    return;
  self->output.segment.position = get_reached (self);
  apply_seek (asked, duration, &self->output.segment);
  self->output.seqnum = seqnum;
  close_reader (self);
  self->rewound = TRUE;
}

static gboolean
src_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  gboolean done;

  if (GST_EVENT_TYPE (event) != GST_EVENT_SEEK)
    return gst_pad_event_default (pad, parent, event);
  done = seek (parse_of (parent), event);
  gst_event_unref (event);
  return done;
}

static void
set_flushing (Parse *self, gboolean flushing)
{
  GST_OBJECT_LOCK (self->filter);
  self->flushing = flushing;
  g_cond_broadcast (&self->state_changed);
  GST_OBJECT_UNLOCK (self->filter);
}

/* Whether it comes of a rewind for a seek that did not ask for one. */
static gboolean
is_own_flush (Parse *self, GstEvent *event)
{
  GstSeekFlags flags = GST_SEEK_FLAG_FLUSH;

  GST_OBJECT_LOCK (self->filter);
  if (self->seek &&
      gst_event_get_seqnum (self->seek) == gst_event_get_seqnum (event))
    gst_event_parse_seek (
        self->seek, NULL, NULL, &flags, NULL, NULL, NULL, NULL);
  GST_OBJECT_UNLOCK (self->filter);
  return !(flags & GST_SEEK_FLAG_FLUSH);
}

/* In the time of our output. */
static gboolean
send_segment_done (Parse *self, guint32 seqnum)
{
  GstEvent *event =
      gst_event_new_segment_done (GST_FORMAT_TIME, (gint64) get_reached (self));

  gst_event_set_seqnum (event, seqnum);
  return gst_spline_filter_sink_event (
      self->filter->sinkpad, GST_OBJECT (self->filter), event);
}

/* The message comes last: a seek in answer to it would wait for this thread,
 * which may be waiting for the sink to play. */
static gboolean
end_segment (Parse *self)
{
  const guint32 seqnum = self->output.seqnum;

  if (finish_reader (self) == GST_FLOW_ERROR)
    return FALSE;
  send_segment_done (self, seqnum);
  if (!spline_outlet_is_flushing (self->filter->outlet))
    post_with_seqnum (self,
        gst_message_new_segment_done (GST_OBJECT (self->filter),
            GST_FORMAT_TIME, (gint64) get_reached (self)),
        seqnum);
  return TRUE;
}

static gboolean
sink_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  g_autoptr (GstEvent) owned = event;
  Parse *self = parse_of (parent);
  const GstEventType type = GST_EVENT_TYPE (event);

  if (type == GST_EVENT_FLUSH_START || type == GST_EVENT_FLUSH_STOP) {
    if (is_own_flush (self, event))
      return TRUE;
    set_flushing (self, type == GST_EVENT_FLUSH_START);
  } else if (type == GST_EVENT_SEGMENT) {
    follow_rewind (self, event);
  } else if (GST_EVENT_IS_SERIALIZED (event) && self->rows &&
      !has_failed (self)) {
    self->reader->flush (self->reader);
  }
  if (type == GST_EVENT_SEGMENT_DONE)
    return send_segment_done (self, gst_event_get_seqnum (event));
  if (type == GST_EVENT_EOS && self->rewound && !has_failed (self) &&
      self->output.segment.flags & GST_SEGMENT_FLAG_SEGMENT)
    return end_segment (self);
  return gst_spline_filter_sink_event (pad, parent, g_steal_pointer (&owned));
}

static gboolean
query_latency (Parse *self, GstQuery *query)
{
  const gboolean answered = gst_pad_peer_query (self->filter->sinkpad, query);
  GstClockTime min = 0, max = GST_CLOCK_TIME_NONE;
  gboolean by_arrival, live = FALSE;

  GST_OBJECT_LOCK (self->filter);
  by_arrival = self->by_arrival;
  GST_OBJECT_UNLOCK (self->filter);
  if (!by_arrival)
    return answered;

  if (answered)
    gst_query_parse_latency (query, &live, &min, &max);
  gst_query_set_latency (
      query, TRUE, live ? min : 0, live ? max : GST_CLOCK_TIME_NONE);
  spline_live_add_latency (query, TEXT_ARRIVAL_SPREAD);
  return TRUE;
}

static gboolean
src_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  Parse *self = parse_of (parent);
  GstFormat format;
  gint64 time;

  switch (GST_QUERY_TYPE (query)) {
    case GST_QUERY_LATENCY:
      return query_latency (self, query);
    case GST_QUERY_SEEKING:
      gst_query_parse_seeking (query, &format, NULL, NULL, NULL);
      if (format == GST_FORMAT_TIME && can_seek (self))
        gst_query_set_seeking (
            query, format, TRUE, 0, (gint64) get_duration (self));
      else
        gst_query_set_seeking (query, format, FALSE, -1, -1);
      return TRUE;
    case GST_QUERY_DURATION:
      gst_query_parse_duration (query, &format, NULL);
      if (format != GST_FORMAT_TIME ||
          (time = (gint64) get_duration (self)) < 0)
        break;
      gst_query_set_duration (query, format, time);
      return TRUE;
    case GST_QUERY_POSITION:
      gst_query_parse_position (query, &format, NULL);
      if (format != GST_FORMAT_TIME ||
          (time = spline_outlet_get_position (self->filter->outlet)) < 0)
        break;
      gst_query_set_position (query, format, time);
      return TRUE;
    default:
      break;
  }
  return gst_spline_filter_src_query (pad, parent, query);
}

/* Returns whether lines are stamped by arrival. */
static gboolean
enter_state (Parse *self, GstStateChange transition)
{
  gboolean by_arrival;

  GST_OBJECT_LOCK (self->filter);
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
    self->by_arrival = self->format->stamps_by_arrival (&self->filter->parent);
    self->flushing = self->measured = FALSE;
    self->progress = (TextProgress){0};
    gst_clear_structure (&self->detected);
  }
  self->state = GST_STATE_TRANSITION_NEXT (transition);
  by_arrival = self->by_arrival;
  g_cond_broadcast (&self->state_changed);
  GST_OBJECT_UNLOCK (self->filter);
  return by_arrival;
}

static GstStateChangeReturn
change_state (GstElement *element, GstStateChange transition)
{
  const gboolean by_arrival = enter_state (parse_of (element), transition);
  const GstStateChangeReturn result =
      GST_ELEMENT_CLASS (gst_spline_text_parse_parent_class)
          ->change_state (element, transition);

  if (by_arrival && result == GST_STATE_CHANGE_SUCCESS &&
      GST_STATE_TRANSITION_NEXT (transition) == GST_STATE_PAUSED)
    return GST_STATE_CHANGE_NO_PREROLL;
  return result;
}

static GstStructure *
get_stats (GObject *object)
{
  Parse *self = parse_of (object);
  GstStructure *stats;

  GST_OBJECT_LOCK (object);
  stats =
      self->detected ? gst_structure_copy (self->detected) : new_stats (self);
  gst_structure_set (stats, "rows-read", G_TYPE_UINT64, self->progress.read,
      "rows-skipped", G_TYPE_UINT64, self->progress.skipped, NULL);
  GST_OBJECT_UNLOCK (object);
  return stats;
}

void
gst_spline_text_parse_class_set_format (
    GstSplineTextParseClass *klass, const TextFormat *format)
{
  static const SplineProperty properties[] = {
      {"stats", "Statistics", "Rows read and skipped, and what was detected",
          SPLINE_PROPERTY_STATS, .get_stats = get_stats},
      {0}};

  klass->format = format;
  spline_properties_install (G_OBJECT_CLASS (klass), properties, 0, 0, 0);
  gst_spline_filter_class_add_buffer_time (&klass->parent);
}

static void
constructed (GObject *object)
{
  G_OBJECT_CLASS (gst_spline_text_parse_parent_class)->constructed (object);
  parse_of (object)->format =
      ((GstSplineTextParseClass *) G_OBJECT_GET_CLASS (object))->format;
}

static void
finalize (GObject *object)
{
  Parse *self = parse_of (object);

  spline_alarm_free (self->silence);
  gst_clear_structure (&self->detected);
  gst_clear_event (&self->seek);
  g_cond_clear (&self->state_changed);
  G_OBJECT_CLASS (gst_spline_text_parse_parent_class)->finalize (object);
}

static void
gst_spline_text_parse_class_init (GstSplineTextParseClass *klass)
{
  GstSplineFilterClass *filter_class = &klass->parent;

  G_OBJECT_CLASS (klass)->constructed = constructed;
  G_OBJECT_CLASS (klass)->finalize = finalize;
  filter_class->parent.change_state = change_state;
  filter_class->input.bytes = take_bytes;
  filter_class->input.segment = take_segment;
  filter_class->input.gap = take_gap;
  filter_class->input.cut = take_break;
  filter_class->flush = flush;
  filter_class->stop = stop;
  gst_spline_filter_class_set_caps (
      filter_class, "ANY", GST_TIMED_SAMPLES_CAPS);
  gst_type_mark_as_plugin_api (GST_TYPE_SPLINE_TEXT_PARSE, 0);
}

static void
gst_spline_text_parse_init (GstSplineTextParse *element)
{
  GstSplineFilter *filter = &element->parent;
  Parse *self = parse_of (element);

  self->filter = filter;
  self->silence = spline_alarm_new (&filter->parent,
      GST_PAD_GET_STREAM_LOCK (filter->sinkpad), on_silence, self);
  g_cond_init (&self->state_changed);
  stop (filter);
  gst_pad_set_event_function (filter->sinkpad, sink_event);
  gst_pad_set_event_function (filter->srcpad, src_event);
  gst_pad_set_query_function (filter->srcpad, src_query);
  gst_pad_use_fixed_caps (filter->srcpad);
}
