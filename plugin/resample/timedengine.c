/* SPDX-License-Identifier: MIT */
/* The engine for timed samples, and for frames of audio that are knots. */
#include <string.h>

#include "common/live.h"
#include "common/options.h"
#include "common/rows.h"
#include "engine.h"
#include "text/periods.h"

/* After this many series in a row without a row, something is cutting them. */
#define EMPTY_SERIES 3

typedef enum {
  IDLE,
  HOLDING, /* the series has samples, but no rows yet */
  FLOWING,
} Stage;

typedef struct {
  SplineEngine parent;
  SplinePorts ports;
  natspline_stream *stream;
  TextPeriods *periods;
  SplineRows *rows;
  gint in_rate, out_rate[2];
  guint channels; /* of the input */
  gboolean live, periodic, skips_gaps, adapts_latency, follows_drift;
  GstClockTime period; /* the longest that a row sums up; 0 if none does */
  SplinePace pace;
  SplineDrift drift;
  guint empty_series;

  /* Of the series under way. */
  Stage stage;
  guint64 samples, rows_made;
  SplineAnchor anchor;
  SplineAnchor recent; /* the latest stamp that came with a PTS */
  gboolean has_recent;
  GstTimedRecord *last_row; /* if it is repeated to make up the count */
} TimedEngine;

/* PTS follows the stamps. Where they start afresh it carries on instead: from
 * the last row, or when live from the time at which the samples arrive. */
static void
anchor_timeline (TimedEngine *self, gint64 time)
{
  const SplineAnchor carried =
      spline_anchor (time, spline_outlet_get_reached (self->ports.outlet));

  if (self->stage != FLOWING)
    self->anchor.time = MIN (self->anchor.time, time);
  else if (self->live && self->has_recent &&
      spline_anchor_pts (self->recent, time) >= carried.pts)
    self->anchor = self->recent;
  else
    self->anchor = carried;
  self->stage = FLOWING;
  self->drift = (SplineDrift){0};
}

/* The first period starts before its samples, and perhaps before PTS 0. Its
 * row stands where they do, so that the others keep in step with the input. */
static GstFlowReturn
push_first_period (TimedEngine *self, gint64 start, gint64 end)
{
  SplineAnchor own;

  anchor_timeline (self, end - 1);
  own = (SplineAnchor){
      start, spline_anchor_pts (self->anchor, MAX (start, self->anchor.time))};
  return spline_rows_push (self->rows, SPLINE_BATCH_GRID, 1, own,
      spline_anchor_time (own, spline_anchor_pts (self->anchor, end)));
}

static void
report (TimedEngine *self)
{
  const natspline_notice *notice;

  spline_tally_follow (self->ports.tally, self->stream);
  while ((notice = natspline_stream_next_notice (self->stream)))
    spline_inlet_warn (self->ports.inlet, notice);
}

static GstFlowReturn
push_output (TimedEngine *self)
{
  const guint channels = natspline_stream_channels (self->stream);
  GstFlowReturn flow = GST_FLOW_OK;

  for (gboolean first = TRUE; flow == GST_FLOW_OK; first = FALSE) {
    const gboolean leads = self->period && self->stage != FLOWING &&
        !spline_outlet_get_format (self->ports.outlet)->is_audio;
    gsize capacity;
    guint flags;
    guint8 *records = spline_rows_room (self->rows, &capacity);
    const gsize count = natspline_stream_pull_records (
        self->stream, records, leads ? 1 : capacity, &flags);
    const gint64 next = natspline_stream_next_time (self->stream);

    if (count || first)
      report (self);
    if (!count)
      break;
    if (flags & NATSPLINE_PULL_NEW_TIMELINE && !leads)
      anchor_timeline (self, ((GstTimedRecord *) records)->time);
    if (flags & NATSPLINE_PULL_DISCONTINUOUS)
      spline_outlet_mark_discont (self->ports.outlet);
    if (self->last_row)
      memcpy (self->last_row,
          gst_timed_record_at (records, channels, count - 1),
          gst_timed_record_size (channels));
    self->rows_made += count;
    flow = leads
        ? push_first_period (self, ((GstTimedRecord *) records)->time, next)
        : spline_rows_push (
              self->rows, SPLINE_BATCH_GRID, count, self->anchor, next);
  }
  return flow;
}

/* Follows a call of the core. After a failure, all that was accepted comes out
 * before the error does. */
static GstFlowReturn
conclude (TimedEngine *self, natspline_status status)
{
  natspline_notice error;

  if (G_LIKELY (status == NATSPLINE_OK))
    return push_output (self);
  error = *natspline_stream_last_error (self->stream);
  natspline_stream_drain (self->stream, NULL);
  push_output (self);
  return spline_outlet_fail (self->ports.outlet, NULL, &error);
}

static GstFlowReturn
push_records (
    TimedEngine *self, const SplineSamples *samples, gsize first, gsize end)
{
  return conclude (self,
      natspline_stream_push_records (self->stream,
          gst_timed_record_at (samples->records, self->channels, first),
          end - first, NULL));
}

/* The latency changes at the same sample however the buffers are cut. */
static GstFlowReturn
push_adapting (TimedEngine *self, const SplineSamples *samples)
{
  const GstClockTime filter = natspline_stream_min_latency (self->stream);
  GstClockTime wait =
      spline_outlet_get_latency (self->ports.outlet) - filter - self->period;
  GstFlowReturn flow = GST_FLOW_OK;
  gsize done = 0;

  for (gsize i = 0; i < samples->count && flow == GST_FLOW_OK; i++) {
    const GstClockTime needed = spline_pace_step (&self->pace,
        gst_timed_record_at (samples->records, self->channels, i)->time, wait);

    if (needed == wait)
      continue;
    flow = push_records (self, samples, done, i);
    done = i;
    wait = needed;
    natspline_stream_set_max_latency (
        self->stream, (gint64) MIN (filter + wait, G_MAXINT64), NULL);
    spline_outlet_set_latency (
        self->ports.outlet, filter + wait + self->period);
  }
  return flow == GST_FLOW_OK
      ? push_records (self, samples, done, samples->count)
      : flow;
}

static void
follow_drift (TimedEngine *self, gint64 time, GstClockTime pts)
{
  const gint64 expected = spline_anchor_pts (self->anchor, time);
  const GstClockTimeDiff drift =
      spline_drift_watch (&self->drift, pts, expected);

  if (!drift)
    return;
  self->anchor = (SplineAnchor){time, spline_add (MAX (expected, 0), drift)};
  spline_outlet_mark_discont (self->ports.outlet);
}

static GstFlowReturn
take_samples (SplineEngine *engine, const SplineSamples *samples)
{
  TimedEngine *self = (TimedEngine *) engine;
  const gboolean has_pts = GST_CLOCK_TIME_IS_VALID (samples->pts);
  const gint64 time = spline_add (
      samples->records->time, natspline_stream_carried (self->stream));

  if (self->stage == IDLE) {
    self->anchor = spline_anchor (time,
        has_pts ? samples->pts
                : spline_outlet_get_reached (self->ports.outlet));
    self->pace.has_stamp = FALSE;
    self->stage = HOLDING;
  }
  if (has_pts) {
    if (self->follows_drift)
      follow_drift (self, time, samples->pts);
    self->recent = spline_anchor (time, samples->pts);
    self->has_recent = TRUE;
  }
  self->samples += samples->count;
  return self->adapts_latency ? push_adapting (self, samples)
                              : push_records (self, samples, 0, samples->count);
}

static GstFlowReturn
take_gap (SplineEngine *engine, const SplineGap *gap, gboolean *filled)
{
  TimedEngine *self = (TimedEngine *) engine;
  gint64 until = G_MININT64;

  if (self->stage == IDLE || self->periodic ||
      spline_outlet_has_failed (self->ports.outlet))
    return GST_FLOW_OK;
  /* The latest buffer says best which stamp a PTS stands for. */
  if (GST_CLOCK_TIME_IS_VALID (gap->pts))
    until = spline_anchor_time (
        self->has_recent ? self->recent : self->anchor, spline_gap_end (gap));

  /* Rows will cover the hole, now or once the next sample bridges it. */
  *filled = !self->skips_gaps;
  return conclude (self, natspline_stream_release (self->stream, until, NULL));
}

/* With origin=first, on which padding relies, the grid starts at the anchor. */
static GstFlowReturn
pad_series (TimedEngine *self)
{
  const natspline_grid grid = {
      self->anchor.time, self->out_rate[0], self->out_rate[1]};
  const guint channels = natspline_stream_channels (self->stream);
  const guint64 wanted = gst_util_uint64_scale_ceil (self->samples,
      self->out_rate[0], (guint64) self->out_rate[1] * self->in_rate);
  GstFlowReturn flow = GST_FLOW_OK;

  while (flow == GST_FLOW_OK && self->rows_made < wanted) {
    gsize count;
    guint8 *records = spline_rows_room (self->rows, &count);

    count = MIN (count, wanted - self->rows_made);
    for (gsize i = 0; i < count; i++)
      memcpy (gst_timed_record_at (records, channels, i), self->last_row,
          gst_timed_record_size (channels));
    natspline_grid_list (&grid, (gint64) self->rows_made, count,
        (gint64 *) records, 1 + channels);
    self->rows_made += count;
    spline_tally_add (self->ports.tally,
        &(SplineCounts){.of[NATSPLINE_COUNT_SAMPLES_OUT] = count});
    flow = spline_rows_push (self->rows, SPLINE_BATCH_GRID, count, self->anchor,
        natspline_grid_instant (&grid, (gint64) self->rows_made));
  }
  return flow;
}

static void
count_empty_series (TimedEngine *self)
{
  if (self->empty_series >= EMPTY_SERIES)
    return;
  self->empty_series = self->rows_made ? 0 : self->empty_series + 1;
  if (self->empty_series == EMPTY_SERIES)
    spline_inlet_warn (self->ports.inlet,
        SPLINE_NOTICE (
            SPLINE_FACTS ("empty-records", .time = self->anchor.time),
            "Records keep ending before they have a row, again at {.time}. "
            "DISCONT, "
            "a new stream and a new segment each end one; a higher {rate} "
            "needs less of it"));
}

static GstFlowReturn
drain (SplineEngine *engine)
{
  TimedEngine *self = (TimedEngine *) engine;
  GstFlowReturn flow = GST_FLOW_ERROR;

  if (self->stage == IDLE)
    return GST_FLOW_OK;
  if (!spline_outlet_has_failed (self->ports.outlet))
    flow = conclude (self, natspline_stream_drain (self->stream, NULL));
  if (flow == GST_FLOW_OK && self->last_row && self->rows_made)
    flow = pad_series (self);
  if (flow == GST_FLOW_OK) {
    count_empty_series (self);
  } else {
    /* What downstream would not take must not turn up in the next series. */
    spline_tally_retire (self->ports.tally, self->stream);
    natspline_stream_reset (self->stream);
  }
  self->stage = IDLE;
  self->samples = self->rows_made = 0;
  self->has_recent = FALSE;
  return flow;
}

static void
free_engine (SplineEngine *engine)
{
  TimedEngine *self = (TimedEngine *) engine;

  spline_tally_retire (self->ports.tally, self->stream);
  natspline_stream_free (self->stream);
  text_periods_unref (self->periods);
  spline_rows_free (self->rows);
  g_free (self->last_row);
  g_free (self);
}

static natspline_stream *
new_stream (const SplineInlet *inlet, const SplineFormat *out,
    SplineSettings settings, TextPeriods **periods, natspline_notice *error)
{
  const GstStructure *input =
      gst_caps_get_structure (spline_inlet_get_caps (inlet), 0);

  if (!text_periods_new (periods, &settings, input, error))
    return NULL;
  if (*periods && out->is_audio) {
    spline_notice_printf (error, SPLINE_FACTS ("bad-option"),
        "Audio cannot follow {origin}=local");
    return NULL;
  }
  text_periods_follow (*periods, spline_inlet_get_shifts (inlet));
  text_periods_apply (*periods, &settings.stream);
  return spline_settings_new_stream (
      &settings, input, spline_inlet_is_live (inlet), error);
}

SplineEngine *
spline_timed_engine_new (const SplinePorts *ports, const SplineFormat *out,
    const SplineSettings *settings, gboolean pads, natspline_notice *error)
{
  const SplineFormat *in = spline_inlet_get_format (ports->inlet);
  const gboolean live = spline_inlet_is_live (ports->inlet);
  const gboolean adapts =
      live && settings->stream.max_latency == NATSPLINE_AUTO;
  GstClockTime latency =
      spline_live_first_latency (settings->stream.max_latency, live);
  g_autoptr (TextPeriods) periods = NULL;
  natspline_stream *stream =
      new_stream (ports->inlet, out, *settings, &periods, error);
  GstClockTime period = 0;
  TimedEngine *self;

  if (!stream)
    return NULL;
  if (spline_settings_count_statistics (settings))
    period = text_periods_longest (periods, out->rate);
  if (adapts) {
    latency += natspline_stream_min_latency (stream);
    if (natspline_stream_set_max_latency (stream, (gint64) latency, NULL)) {
      *error = *natspline_stream_last_error (stream);
      natspline_stream_free (stream);
      return NULL;
    }
  }

  self = g_new (TimedEngine, 1);
  *self = (TimedEngine){
      {take_samples, NULL, take_gap, drain, .free = free_engine},
      .ports = *ports, .stream = stream, .periods = g_steal_pointer (&periods),
      .rows = spline_rows_new (ports->outlet, out), .in_rate = in->rate[0],
      .out_rate = {out->rate[0], out->rate[1]}, .channels = in->channels,
      .live = live, .periodic = settings->fit.ends == NATSPLINE_ENDS_PERIODIC,
      .skips_gaps = settings->stream.gap_fill == NATSPLINE_GAP_FILL_SKIP,
      .adapts_latency = adapts, .follows_drift = live && !in->is_audio,
      .period = period,
      .last_row = pads && !period
          ? g_malloc (gst_timed_record_size (out->channels))
          : NULL};
  spline_outlet_set_latency (ports->outlet, latency + period);
  return &self->parent;
}
