/* SPDX-License-Identifier: MIT */
/**
 * SECTION:element-splinecsvparse
 *
 * Reads delimited text and puts out timed samples. Encoding, separator,
 * header, time column and the spelling of time are detected.
 *
 * |[
 * gst-launch-1.0 filesrc location=imu.csv ! splinecsvparse \
 *     ! splineresample rate=100 ! splinecsvenc ! filesink location=out.csv
 * ]|
 */
#include "describe.h"
#include "elements.h"
#include "parseprops.h"
#include "reader.h"
#include "source.h"
#include "timeline.h"

GST_DEBUG_CATEGORY_STATIC (spline_csv_parse_debug);
#define GST_CAT_DEFAULT spline_csv_parse_debug

/* A source that trickles gets this long to fill the sample for detection. */
#define PATIENCE_US (G_USEC_PER_SEC / 2)
/* After this silence even a lone row has to do. */
#define SILENCE (1500 * GST_MSECOND)
#define LAUNCH_US (G_USEC_PER_SEC / 40)

G_DECLARE_FINAL_TYPE (
    GstSplineCsvParse, gst_spline_csv_parse, GST, SPLINE_CSV_PARSE, GstElement);

struct _GstSplineCsvParse {
  GstElement parent;
  GstPad *sinkpad, *srcpad;

  /* Under the object lock */
  CsvSettings settings;
  GstStructure *stats;
  CsvProgress progress;
  gboolean by_arrival, flushing;
  GstState state; /* set as a change begins, unlike GST_STATE() */
  GCond state_changed;

  /* Under the stream lock */
  CsvReader *reader;
  CsvSource source;
  CsvTimeline timeline;
  gint64 started_us;
  GstClockID silence;
  GQueue early_events; /* those that have to follow the caps */
  GstCaps *caps;       /* a flush may have kept them from the pad */
  gboolean has_segment, discont, failed;
  guint32 seqnum;
  GstFlowReturn flow;
};

G_DEFINE_TYPE (GstSplineCsvParse, gst_spline_csv_parse, GST_TYPE_ELEMENT);
GST_ELEMENT_REGISTER_DEFINE (splinecsvparse, "splinecsvparse", GST_RANK_NONE,
    gst_spline_csv_parse_get_type ());

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE (
    "sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);
static GstStaticPadTemplate src_template = GST_STATIC_PAD_TEMPLATE ("src",
    GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS (GST_TIMED_SAMPLES_CAPS));

static guint prop_stats;

static void
push_segment (GstSplineCsvParse *self)
{
  GstSegment segment;
  GstEvent *event;

  if (self->has_segment || !self->caps)
    return;
  /* If they are refused, the first buffer says so. */
  gst_pad_push_event (self->srcpad, gst_event_new_caps (self->caps));
  gst_segment_init (&segment, GST_FORMAT_TIME);
  event = gst_event_new_segment (&segment);
  if (self->seqnum != GST_SEQNUM_INVALID)
    gst_event_set_seqnum (event, self->seqnum);
  gst_pad_push_event (self->srcpad, event);
  self->has_segment = self->discont = TRUE;

  while ((event = g_queue_pop_head (&self->early_events)))
    gst_pad_push_event (self->srcpad, event);
}

static void
on_layout (const CsvLayout *layout, gpointer user_data)
{
  GstSplineCsvParse *self = user_data;
  GstStructure *stats = gst_structure_new_empty ("splinecsvparse-stats");
  GstCaps *caps = csv_describe_caps (layout);

  csv_describe_stats (layout, stats);
  gst_structure_set (stats, "encoding", G_TYPE_STRING,
      csv_reader_progress (self->reader).encoding, NULL);
  GST_INFO_OBJECT (self, "detected %" GST_PTR_FORMAT, stats);
  GST_OBJECT_LOCK (self);
  gst_clear_structure (&self->stats);
  self->stats = stats;
  GST_OBJECT_UNLOCK (self);

  self->timeline.record_size = gst_timed_record_size (layout->channels);
  gst_caps_take (&self->caps, caps);
  push_segment (self);
}

static void
on_records (
    gconstpointer records, gsize count, gint64 arrival, gpointer user_data)
{
  GstSplineCsvParse *self = user_data;
  GstBuffer *buffer;

  if (self->flow != GST_FLOW_OK)
    return;
  push_segment (self);
  buffer = csv_timeline_buffer (&self->timeline, records, count, arrival);
  if (self->discont)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  self->discont = FALSE;
  self->flow = gst_pad_push (self->srcpad, buffer);
}

static void
on_warning (const gchar *message, gpointer user_data)
{
  GST_ELEMENT_WARNING (user_data, STREAM, DECODE, ("%s", message), (NULL));
}

/* An application stops at the first error, so what came before has to reach
 * the sink first. EOS would do that, but would also pass for success. */
static void
fail (GstSplineCsvParse *self, GError *error)
{
  if (self->has_segment) {
    GstQuery *drain = gst_query_new_drain ();

    gst_pad_push_event (self->srcpad,
        gst_event_new_segment_done (
            GST_FORMAT_TIME, (gint64) self->timeline.pts));
    gst_pad_peer_query (self->srcpad, drain);
    gst_query_unref (drain);
  }
  /* gst-launch 1.22 hangs on an error that comes before its main loop runs. */
  if (self->timeline.count == 0)
    g_usleep (LAUNCH_US);
  self->failed = TRUE;
  csv_post_error (GST_ELEMENT (self), error);
}

/* Follows every call of the reader. */
static void
conclude (GstSplineCsvParse *self, GError *error)
{
  GST_OBJECT_LOCK (self);
  self->progress = csv_reader_progress (self->reader);
  GST_OBJECT_UNLOCK (self);
  if (error)
    fail (self, error);
}

static void
cancel_silence (GstSplineCsvParse *self)
{
  if (self->silence)
    gst_clock_id_unschedule (self->silence);
  g_clear_pointer (&self->silence, gst_clock_id_unref);
}

static void
hurry_after_silence (GstElement *element, gpointer id)
{
  GstSplineCsvParse *self = GST_SPLINE_CSV_PARSE (element);
  GError *error = NULL;

  GST_PAD_STREAM_LOCK (self->sinkpad);
  if (self->silence == id) {
    if (csv_reader_hurry (self->reader, TRUE, &error))
      csv_reader_flush (self->reader);
    conclude (self, error);
  }
  GST_PAD_STREAM_UNLOCK (self->sinkpad);
}

/* The clock's own thread must not block on a push. */
static gboolean
on_silence (GstClock *clock, GstClockTime time, GstClockID id, gpointer self)
{
  gst_element_call_async (
      self, hurry_after_silence, gst_clock_id_ref (id), gst_clock_id_unref);
  return TRUE;
}

static void
await_silence (GstSplineCsvParse *self)
{
  GstClock *clock = gst_system_clock_obtain ();

  self->silence = gst_clock_new_single_shot_id (
      clock, gst_clock_get_time (clock) + SILENCE);
  gst_clock_id_wait_async (
      self->silence, on_silence, gst_object_ref (self), gst_object_unref);
  gst_object_unref (clock);
}

static void
drop_reader (GstSplineCsvParse *self)
{
  cancel_silence (self);
  g_clear_pointer (&self->reader, csv_reader_free);
  gst_clear_caps (&self->caps);
  self->has_segment = self->failed = FALSE;
}

static void
finish_reader (GstSplineCsvParse *self)
{
  GError *error = NULL;

  cancel_silence (self);
  if (self->reader && !self->failed) {
    csv_reader_finish (self->reader, &error);
    conclude (self, error);
  }
}

static gboolean
start_reader (GstSplineCsvParse *self)
{
  const CsvOutput output = {on_layout, on_records, on_warning, self};
  CsvTimelineMode mode;
  GError *error = NULL;

  csv_source_probe (&self->source, self->sinkpad);
  GST_OBJECT_LOCK (self);
  mode = g_strcmp0 (self->settings.time_column, "none") == 0
      ? CSV_TIMELINE_ARRIVAL
      : self->source.live ? CSV_TIMELINE_LIVE
                          : CSV_TIMELINE_FILE;
  self->reader = csv_reader_new (
      &self->settings, mode != CSV_TIMELINE_FILE, &output, &error);
  GST_OBJECT_UNLOCK (self);

  self->timeline = (CsvTimeline){.mode = mode};
  self->started_us = g_get_monotonic_time ();
  if (error)
    fail (self, error);
  return self->reader != NULL;
}

/* Arrival has a running time only while playing, so like a live source the
 * element does not preroll. */
static gboolean
wait_until_playing (GstSplineCsvParse *self)
{
  gboolean running;

  GST_OBJECT_LOCK (self);
  while (self->by_arrival && self->state == GST_STATE_PAUSED && !self->flushing)
    g_cond_wait (&self->state_changed, GST_OBJECT_GET_LOCK (self));
  running = self->state >= GST_STATE_PAUSED && !self->flushing;
  GST_OBJECT_UNLOCK (self);
  return running;
}

static gboolean
read_buffer (GstSplineCsvParse *self, GstBuffer *buffer, GError **error)
{
  const gboolean live = self->timeline.mode != CSV_TIMELINE_FILE;
  const gint64 arrival =
      live ? csv_source_arrival (&self->source, GST_ELEMENT (self), buffer) : 0;
  GstMapInfo map;
  gboolean ok;

  if (!gst_buffer_map (buffer, &map, GST_MAP_READ))
    return CSV_FAIL (error, DATA, "An input buffer cannot be read.");
  ok = csv_reader_push (self->reader, map.data, map.size, arrival, error);
  if (ok && csv_source_is_bare_line (&self->source, buffer, &map))
    ok = csv_reader_push (
        self->reader, (const guint8 *) "\n", 1, arrival, error);
  gst_buffer_unmap (buffer, &map);
  return ok;
}

/* A file fills whole buffers; anything else is passed on as it comes. */
static void
release_records (GstSplineCsvParse *self, GError **error)
{
  const gboolean live = self->timeline.mode != CSV_TIMELINE_FILE;

  if (self->source.file && !live)
    return;
  if (csv_reader_is_waiting (self->reader) && (live || self->source.trickles)) {
    if ((live || g_get_monotonic_time () - self->started_us > PATIENCE_US) &&
        !csv_reader_hurry (self->reader, FALSE, error))
      return;
    if (csv_reader_is_waiting (self->reader))
      await_silence (self);
  }
  csv_reader_flush (self->reader);
}

static GstFlowReturn
gst_spline_csv_parse_chain (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  GstSplineCsvParse *self = GST_SPLINE_CSV_PARSE (parent);
  GError *error = NULL;

  cancel_silence (self);
  self->flow = wait_until_playing (self) ? GST_FLOW_OK : GST_FLOW_FLUSHING;
  if (self->flow == GST_FLOW_OK && !self->failed &&
      (self->reader || start_reader (self))) {
    if (read_buffer (self, buffer, &error))
      release_records (self, &error);
    conclude (self, error);
  }
  gst_buffer_unref (buffer);
  return self->failed ? GST_FLOW_ERROR : self->flow;
}

static void
set_flushing (GstSplineCsvParse *self, gboolean flushing)
{
  GST_OBJECT_LOCK (self);
  self->flushing = flushing;
  g_cond_broadcast (&self->state_changed);
  GST_OBJECT_UNLOCK (self);
}

static void
handle_flush_stop (GstSplineCsvParse *self)
{
  set_flushing (self, FALSE);
  cancel_silence (self);
  if (self->failed)
    drop_reader (self);
  else if (self->reader)
    csv_reader_discard (self->reader);
  self->timeline.count = self->timeline.pts = 0;
  self->timeline.past_backlog = FALSE;
  self->has_segment = FALSE;
  self->flow = GST_FLOW_OK;
}

static void
handle_segment (GstSplineCsvParse *self, GstEvent *event)
{
  const GstSegment *segment = &self->source.segment;

  gst_event_copy_segment (event, &self->source.segment);
  self->seqnum = gst_event_get_seqnum (event);
  /* After a flush, the start of a file need not be that of the same file. */
  if (!self->has_segment && self->caps && segment->format == GST_FORMAT_BYTES &&
      segment->start == 0)
    drop_reader (self);
}

static void
handle_eos (GstSplineCsvParse *self)
{
  if (!self->reader && !self->failed)
    start_reader (self);
  finish_reader (self);
  if (!self->failed)
    push_segment (self);

  /* The last rows of a file go out here, where no one else sees the result. */
  if (!self->failed &&
      (self->flow == GST_FLOW_NOT_NEGOTIATED ||
          self->flow == GST_FLOW_NOT_LINKED))
    GST_ELEMENT_FLOW_ERROR (self, self->flow);
  drop_reader (self);
}

static gboolean
gst_spline_csv_parse_sink_event (
    GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstSplineCsvParse *self = GST_SPLINE_CSV_PARSE (parent);

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_SEGMENT:
      handle_segment (self, event);
      G_GNUC_FALLTHROUGH;
    case GST_EVENT_CAPS:
      gst_event_unref (event);
      return TRUE;
    case GST_EVENT_FLUSH_START:
      set_flushing (self, TRUE);
      break;
    case GST_EVENT_FLUSH_STOP:
      handle_flush_stop (self);
      break;
    case GST_EVENT_STREAM_START:
      finish_reader (self);
      drop_reader (self);
      break;
    case GST_EVENT_EOS:
      handle_eos (self);
      break;
    default:
      if (!GST_EVENT_IS_SERIALIZED (event))
        break;
      if (!self->caps) {
        if (GST_EVENT_IS_STICKY (event))
          g_queue_push_tail (&self->early_events, event);
        else
          gst_event_unref (event);
        return TRUE;
      }
      if (!self->failed)
        csv_reader_flush (self->reader);
      push_segment (self);
  }
  return gst_pad_event_default (pad, parent, event);
}

/* Rows cannot be found by their time without reading them. */
static gboolean
gst_spline_csv_parse_src_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  if (GST_EVENT_TYPE (event) != GST_EVENT_SEEK)
    return gst_pad_event_default (pad, parent, event);
  gst_event_unref (event);
  return FALSE;
}

static gboolean
query_latency (GstSplineCsvParse *self, GstQuery *query)
{
  gboolean answered = gst_pad_peer_query (self->sinkpad, query);
  GstClockTime min = 0, max = GST_CLOCK_TIME_NONE;
  gboolean by_arrival, live = FALSE;

  GST_OBJECT_LOCK (self);
  by_arrival = self->by_arrival;
  GST_OBJECT_UNLOCK (self);
  if (!by_arrival)
    return answered;

  if (answered)
    gst_query_parse_latency (query, &live, &min, &max);
  gst_query_set_latency (query, TRUE, (live ? min : 0) + CSV_ARRIVAL_SPREAD,
      live && GST_CLOCK_TIME_IS_VALID (max) ? max + CSV_ARRIVAL_SPREAD
                                            : GST_CLOCK_TIME_NONE);
  return TRUE;
}

static gboolean
gst_spline_csv_parse_src_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstFormat format;

  switch (GST_QUERY_TYPE (query)) {
    case GST_QUERY_LATENCY:
      return query_latency (GST_SPLINE_CSV_PARSE (parent), query);
    case GST_QUERY_SEEKING:
      gst_query_parse_seeking (query, &format, NULL, NULL, NULL);
      gst_query_set_seeking (query, format, FALSE, -1, -1);
      return TRUE;
    case GST_QUERY_SCHEDULING:
      gst_query_add_scheduling_mode (query, GST_PAD_MODE_PUSH);
      return TRUE;
    default:
      return gst_pad_query_default (pad, parent, query);
  }
}

/* Returns whether lines are stamped by arrival. */
static gboolean
enter_state (GstSplineCsvParse *self, GstStateChange transition)
{
  gboolean by_arrival;

  GST_OBJECT_LOCK (self);
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
    self->by_arrival = g_strcmp0 (self->settings.time_column, "none") == 0;
    self->flushing = FALSE;
    self->progress = (CsvProgress){0};
    gst_clear_structure (&self->stats);
  }
  self->state = GST_STATE_TRANSITION_NEXT (transition);
  by_arrival = self->by_arrival;
  g_cond_broadcast (&self->state_changed);
  GST_OBJECT_UNLOCK (self);
  return by_arrival;
}

static GstStateChangeReturn
gst_spline_csv_parse_change_state (
    GstElement *element, GstStateChange transition)
{
  GstSplineCsvParse *self = GST_SPLINE_CSV_PARSE (element);
  const gboolean by_arrival = enter_state (self, transition);
  GstStateChangeReturn result =
      GST_ELEMENT_CLASS (gst_spline_csv_parse_parent_class)
          ->change_state (element, transition);

  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    GST_PAD_STREAM_LOCK (self->sinkpad);
    drop_reader (self);
    g_queue_clear_full (&self->early_events, (GDestroyNotify) gst_event_unref);
    gst_segment_init (&self->source.segment, GST_FORMAT_UNDEFINED);
    self->flow = GST_FLOW_OK;
    GST_PAD_STREAM_UNLOCK (self->sinkpad);
  }
  if (by_arrival && result == GST_STATE_CHANGE_SUCCESS &&
      GST_STATE_TRANSITION_NEXT (transition) == GST_STATE_PAUSED)
    return GST_STATE_CHANGE_NO_PREROLL;
  return result;
}

static GstStructure *
copy_stats (const GstSplineCsvParse *self)
{
  GstStructure *stats = self->stats
      ? gst_structure_copy (self->stats)
      : gst_structure_new_empty ("splinecsvparse-stats");

  gst_structure_set (stats, "rows-read", G_TYPE_UINT64, self->progress.read,
      "rows-skipped", G_TYPE_UINT64, self->progress.skipped, NULL);
  return stats;
}

static void
gst_spline_csv_parse_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstSplineCsvParse *self = GST_SPLINE_CSV_PARSE (object);

  GST_OBJECT_LOCK (self);
  if (id == prop_stats)
    g_value_take_boxed (value, copy_stats (self));
  else if (!csv_parse_props_get (&self->settings, id, value))
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  GST_OBJECT_UNLOCK (self);
}

static void
gst_spline_csv_parse_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstSplineCsvParse *self = GST_SPLINE_CSV_PARSE (object);

  GST_OBJECT_LOCK (self);
  if (!csv_parse_props_set (&self->settings, id, value))
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  GST_OBJECT_UNLOCK (self);
}

static void
gst_spline_csv_parse_finalize (GObject *object)
{
  GstSplineCsvParse *self = GST_SPLINE_CSV_PARSE (object);

  csv_settings_clear (&self->settings);
  gst_clear_structure (&self->stats);
  g_cond_clear (&self->state_changed);
  G_OBJECT_CLASS (gst_spline_csv_parse_parent_class)->finalize (object);
}

static void
gst_spline_csv_parse_init (GstSplineCsvParse *self)
{
  csv_parse_props_init (&self->settings);
  g_cond_init (&self->state_changed);

  self->sinkpad = gst_pad_new_from_static_template (&sink_template, "sink");
  gst_pad_set_chain_function (self->sinkpad, gst_spline_csv_parse_chain);
  gst_pad_set_event_function (self->sinkpad, gst_spline_csv_parse_sink_event);
  gst_element_add_pad (GST_ELEMENT (self), self->sinkpad);

  self->srcpad = gst_pad_new_from_static_template (&src_template, "src");
  gst_pad_set_event_function (self->srcpad, gst_spline_csv_parse_src_event);
  gst_pad_set_query_function (self->srcpad, gst_spline_csv_parse_src_query);
  gst_pad_use_fixed_caps (self->srcpad);
  gst_element_add_pad (GST_ELEMENT (self), self->srcpad);
}

static void
gst_spline_csv_parse_class_init (GstSplineCsvParseClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (
      spline_csv_parse_debug, "splinecsvparse", 0, "CSV parser");

  object_class->get_property = gst_spline_csv_parse_get_property;
  object_class->set_property = gst_spline_csv_parse_set_property;
  object_class->finalize = gst_spline_csv_parse_finalize;
  prop_stats = csv_parse_props_install (object_class);
  g_object_class_install_property (object_class, prop_stats,
      g_param_spec_boxed ("stats", "Statistics",
          "Rows read and skipped, and what was detected", GST_TYPE_STRUCTURE,
          G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));

  element_class->change_state = gst_spline_csv_parse_change_state;
  gst_element_class_add_static_pad_template (element_class, &sink_template);
  gst_element_class_add_static_pad_template (element_class, &src_template);
  gst_element_class_set_static_metadata (element_class, "CSV parser",
      "Codec/Parser/Converter", "Reads delimited text as timed samples",
      "The gst-spline project");
}
