/* SPDX-License-Identifier: MIT */
/* splineresample's engine for timed samples: a natspline_stream. */
#include "common/livepace.h"
#include "rowwriter.h"

#include <string.h>

#define GST_CAT_DEFAULT gst_spline_resample_debug

typedef struct {
  SplineEngine parent;
  natspline_stream *stream;
  SplineRowWriter writer;
  gboolean live, periodic, skips_gaps;
  gboolean failed;

  gboolean started;  /* a record, since the last drain */
  gboolean has_rows; /* pulled from that record */
  gint64 last_time;  /* of the latest sample */
  GstClockTime pts;  /* of the buffer being read, until its first record */
  gint64 recent_time;
  GstClockTime recent_pts; /* the latest stamp whose PTS is known */

  /* For audio input, whose output goes on past the last knot. */
  GstTimedRecord *last_row;
  guint64 rows, rows_wanted; /* of the record */

  gboolean adapts_latency;
  SplineLivePace pace;
} TimedEngine;

/* PTS follows the stamps. Where they start afresh it carries on instead: from
 * the last row, or when live from the time at which the samples arrive. */
static void
anchor_timeline (TimedEngine *self, gint64 time)
{
  SplineRowWriter *writer = &self->writer;
  const GstClockTime position = self->parent.element->segment.position;
  const gboolean has_position = GST_CLOCK_TIME_IS_VALID (position);

  if (self->has_rows && self->live &&
      GST_CLOCK_TIME_IS_VALID (self->recent_pts))
    spline_row_writer_anchor (writer, self->recent_time, self->recent_pts);
  else if (self->has_rows)
    spline_row_writer_anchor (writer, time, GST_CLOCK_TIME_NONE);

  if (self->has_rows && has_position &&
      time < spline_row_writer_time_at (writer, position))
    spline_row_writer_anchor (writer, time, position);
  else if (!self->has_rows && time < writer->anchor_time)
    spline_row_writer_anchor (writer, time, writer->anchor_pts);
  self->has_rows = TRUE;
  self->pace.watching = FALSE;
}

/* Called with the engine lock, which it lets go of. */
static GstFlowReturn
push_output (TimedEngine *self)
{
  GstSplineResample *element = self->parent.element;
  SplineRowWriter *writer = &self->writer;

  for (;;) {
    GstFlowReturn flow;
    guint flags;
    const gsize count = natspline_stream_pull_records (
        self->stream, writer->records, writer->capacity, &flags);

    g_mutex_unlock (&element->engine_lock);
    gst_spline_post_warnings (GST_ELEMENT (element), self->stream, NULL);
    if (!count)
      return GST_FLOW_OK;
    if (flags & NATSPLINE_PULL_NEW_TIMELINE)
      anchor_timeline (self, ((GstTimedRecord *) writer->records)->time);
    self->rows += count;
    if (self->last_row)
      memcpy (self->last_row,
          writer->records + (count - 1) * writer->record_size,
          writer->record_size);
    flow = spline_row_writer_push (
        writer, count, flags, natspline_stream_next_time (self->stream));
    if (flow != GST_FLOW_OK)
      return flow;
    g_mutex_lock (&element->engine_lock);
  }
}

/* Follows a call that was made with the engine lock. After a failure, all that
 * was accepted comes out before the error does. */
static GstFlowReturn
conclude (TimedEngine *self, natspline_status status, natspline_error *error)
{
  if (G_LIKELY (status == NATSPLINE_OK))
    return push_output (self);
  natspline_stream_drain (self->stream, NULL);
  push_output (self);
  self->failed = TRUE;
  return gst_spline_resample_fail (self->parent.element, status, error);
}

static GstFlowReturn
push_records (TimedEngine *self, gconstpointer records, gsize count)
{
  natspline_error error;

  g_mutex_lock (&self->parent.element->engine_lock);
  return conclude (self,
      natspline_stream_push_records (self->stream, records, count, &error),
      &error);
}

/* The latency changes at the same sample however the buffers are cut. */
static GstFlowReturn
push_adapting (TimedEngine *self, const guint8 *records, gsize count)
{
  GstSplineResample *element = self->parent.element;
  const gsize size = element->reader.record_size;
  const GstClockTime filter = natspline_stream_min_latency (self->stream);
  GstFlowReturn flow = GST_FLOW_OK;
  gsize done = 0;

  for (gsize i = 0; i < count && flow == GST_FLOW_OK; i++) {
    const gint64 time = ((const GstTimedRecord *) (records + i * size))->time;
    const guint64 step =
        time > self->last_time ? (guint64) time - (guint64) self->last_time : 0;
    const GstClockTime latency = filter +
        spline_live_pace_step (&self->pace, step, element->latency - filter);

    self->last_time = time;
    if (latency == element->latency)
      continue;
    flow = push_records (self, records + done * size, i - done);
    done = i;
    natspline_stream_set_max_latency (
        self->stream, (gint64) MIN (latency, G_MAXINT64), NULL);
    gst_spline_resample_set_latency (element, latency);
  }
  return flow == GST_FLOW_OK
      ? push_records (self, records + done * size, count - done)
      : flow;
}

static void
follow_drift (TimedEngine *self, gint64 time)
{
  SplineRowWriter *writer = &self->writer;
  const GstClockTime expected = spline_row_writer_pts_at (writer, time);
  const GstClockTimeDiff drift =
      spline_live_pace_drift (&self->pace, self->pts, expected);

  if (!drift)
    return;
  spline_row_writer_anchor (writer, time, expected + drift);
  self->parent.element->discont = TRUE;
}

static GstFlowReturn
take_records (const GstTimedRecord *records, gsize count, gpointer user_data)
{
  TimedEngine *self = user_data;

  if (!self->started) {
    spline_row_writer_anchor (&self->writer, records->time, self->pts);
    self->last_time = records->time;
  }
  if (GST_CLOCK_TIME_IS_VALID (self->pts)) {
    if (self->live && !self->parent.element->in.is_audio)
      follow_drift (self, records->time);
    self->recent_time = records->time;
    self->recent_pts = self->pts;
  }
  self->started = TRUE;
  self->pts = GST_CLOCK_TIME_NONE;
  return self->adapts_latency
      ? push_adapting (self, (const guint8 *) records, count)
      : push_records (self, records, count);
}

static GstFlowReturn
timed_engine_gap (SplineEngine *engine, GstClockTime pts, GstClockTime duration,
    gboolean *filled)
{
  TimedEngine *self = (TimedEngine *) engine;
  SplineRowWriter recent = self->writer;
  gint64 until = G_MININT64;
  natspline_error error;

  if (!self->started || self->periodic || self->failed)
    return GST_FLOW_OK;
  /* The latest buffer says best which stamp a PTS stands for. */
  if (GST_CLOCK_TIME_IS_VALID (self->recent_pts))
    spline_row_writer_anchor (&recent, self->recent_time, self->recent_pts);
  if (GST_CLOCK_TIME_IS_VALID (pts))
    until = spline_row_writer_time_at (
        &recent, GST_CLOCK_TIME_IS_VALID (duration) ? pts + duration : pts);

  /* Rows will cover the hole, now or once the next sample bridges it. */
  *filled = !self->skips_gaps;
  g_mutex_lock (&engine->element->engine_lock);
  return conclude (
      self, natspline_stream_release (self->stream, until, &error), &error);
}

static GstFlowReturn
timed_engine_push (SplineEngine *engine, GstBuffer **input)
{
  TimedEngine *self = (TimedEngine *) engine;
  GstTimedReader *reader = &engine->element->reader;
  GstBuffer *buffer = *input;
  gboolean filled;

  if (self->failed)
    return GST_FLOW_ERROR;
  if (GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_GAP))
    return timed_engine_gap (
        engine, GST_BUFFER_PTS (buffer), GST_BUFFER_DURATION (buffer), &filled);
  /* A PTS belongs to the first record that starts in its buffer. */
  if (!reader->partial_size)
    self->pts = GST_BUFFER_PTS (buffer);
  return gst_timed_reader_read (reader, buffer, take_records, self);
}

void
spline_timed_engine_pad_to (SplineEngine *engine, guint64 rows)
{
  ((TimedEngine *) engine)->rows_wanted = rows;
}

/* With origin=first, on which padding relies, the grid starts at the anchor. */
static gint64
time_of_row (const TimedEngine *self, guint64 row)
{
  const gint *rate = self->parent.element->out.rate;

  return (gint64) ((guint64) self->writer.anchor_time +
      gst_util_uint64_scale_round (row, rate[1] * GST_SECOND, rate[0]));
}

static GstFlowReturn
pad_record (TimedEngine *self)
{
  GstSplineResample *element = self->parent.element;
  SplineRowWriter *writer = &self->writer;
  GstFlowReturn flow = GST_FLOW_OK;

  while (flow == GST_FLOW_OK && self->rows && self->rows < self->rows_wanted) {
    const gsize count = MIN (self->rows_wanted - self->rows, writer->capacity);

    for (gsize i = 0; i < count; i++) {
      self->last_row->time = time_of_row (self, self->rows++);
      memcpy (writer->records + i * writer->record_size, self->last_row,
          writer->record_size);
    }
    g_mutex_lock (&element->engine_lock);
    element->past_stats.counts[NATSPLINE_COUNT_SAMPLES_OUT] += count;
    g_mutex_unlock (&element->engine_lock);
    flow = spline_row_writer_push (
        writer, count, 0, time_of_row (self, self->rows));
  }
  return flow;
}

static GstFlowReturn
timed_engine_drain (SplineEngine *engine)
{
  TimedEngine *self = (TimedEngine *) engine;
  GstFlowReturn flow = GST_FLOW_OK;
  natspline_error error;

  if (self->failed)
    return GST_FLOW_ERROR;
  if (self->started) {
    g_mutex_lock (&engine->element->engine_lock);
    flow =
        conclude (self, natspline_stream_drain (self->stream, &error), &error);
  }
  if (flow == GST_FLOW_OK)
    flow = pad_record (self);
  self->rows = 0;
  /* What downstream would not take must not turn up in the next record. */
  if (flow != GST_FLOW_OK) {
    g_mutex_lock (&engine->element->engine_lock);
    gst_spline_stats_add (&engine->element->past_stats, self->stream);
    natspline_stream_reset (self->stream);
    g_mutex_unlock (&engine->element->engine_lock);
  }
  self->started = self->has_rows = FALSE;
  self->recent_pts = GST_CLOCK_TIME_NONE;
  return flow;
}

static void
timed_engine_add_stats (SplineEngine *engine, GstSplineStats *stats)
{
  gst_spline_stats_add (stats, ((TimedEngine *) engine)->stream);
}

static void
timed_engine_free (SplineEngine *engine)
{
  TimedEngine *self = (TimedEngine *) engine;

  natspline_stream_free (self->stream);
  spline_row_writer_clear (&self->writer);
  g_free (self->last_row);
  g_free (self);
}

GstClockTime
spline_timed_engine_latency (const GstSplineSettings *settings, gboolean live)
{
  if (settings->max_latency != NATSPLINE_AUTO)
    return settings->max_latency;
  return live ? SPLINE_LIVE_LATENCY : 0;
}

SplineEngine *
spline_timed_engine_new (GstSplineResample *element,
    const GstSplineSettings *settings, gboolean live, natspline_error *error)
{
  static const SplineEngineClass klass = {timed_engine_push, timed_engine_gap,
      timed_engine_drain, timed_engine_add_stats, timed_engine_free};
  const gboolean adapts = live && settings->max_latency == NATSPLINE_AUTO;
  GstClockTime latency = spline_timed_engine_latency (settings, live);
  natspline_stream *stream = gst_spline_stream_new (
      settings, gst_caps_get_structure (element->input_caps, 0), live, error);
  TimedEngine *self;

  if (!stream)
    return NULL;
  if (adapts) {
    latency += natspline_stream_min_latency (stream);
    if (natspline_stream_set_max_latency (stream, (gint64) latency, error)) {
      natspline_stream_free (stream);
      return NULL;
    }
  }

  self = g_new (TimedEngine, 1);
  *self = (TimedEngine){.parent = {&klass, element, FALSE},
      .stream = stream,
      .live = live,
      .periodic = settings->ends == NATSPLINE_ENDS_PERIODIC,
      .skips_gaps = settings->gap_fill == NATSPLINE_GAP_FILL_SKIP,
      .pts = GST_CLOCK_TIME_NONE,
      .recent_pts = GST_CLOCK_TIME_NONE,
      .adapts_latency = adapts};
  spline_row_writer_init (&self->writer, element);
  if (element->in.is_audio)
    self->last_row = g_malloc (self->writer.record_size);
  gst_spline_resample_set_latency (element, latency);
  return &self->parent;
}
