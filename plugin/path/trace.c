/* SPDX-License-Identifier: MIT */
#include "trace.h"

#include <math.h>
#include <string.h>

#include "common/rows.h"

#define MAX_VALUES (1 << 22)
#define MAX_UPSAMPLING 100000
#define ROWS_PER_PIECE 16

struct SplineTrace {
  SplineInlet *inlet;
  SplineOutlet *outlet;
  SplineRows *rows;
  SplineTraceOptions options;
  guint channels, dimensions;

  GArray *values;
  gint64 samples; /* taken, with those that were left out */
  gint64 first_time, last_time;
  GstClockTime first_pts; /* if that lies before the segment; else NONE */
  gboolean warned_missing;
};

static natspline_path *
fit (const SplineTraceOptions *options, gconstpointer points, gsize count,
    guint channels, natspline_notice *error)
{
  natspline_error cause;
  natspline_path *path;
  const natspline_status status = natspline_path_fit (&path, points, count,
      channels, &options->shared.fit, &options->path, &cause);

  if (status)
    spline_notice_from_error (error, status, &cause);
  return path;
}

gboolean
spline_trace_check (
    const SplineTraceOptions *options, guint channels, natspline_notice *error)
{
  gdouble *origin = g_new0 (gdouble, channels);
  natspline_path *path = fit (options, origin, 1, channels, error);
  const gboolean works = path != NULL;

  g_free (origin);

  natspline_path_free (path);
  return works;
}

SplineTrace *
spline_trace_new (
    SplineInlet *inlet, SplineOutlet *outlet, const SplineTraceOptions *options)
{
  const SplineFormat *out = spline_outlet_get_format (outlet);
  const SplineTrace trace = {inlet, outlet, spline_rows_new (outlet, out),
      *options, spline_inlet_get_format (inlet)->channels, out->channels,
      .values = g_array_new (FALSE, FALSE, sizeof (gdouble))};

  return g_memdup2 (&trace, sizeof trace);
}

void
spline_trace_free (SplineTrace *trace)
{
  spline_options_clear (&trace->options.shared);
  spline_rows_free (trace->rows);
  g_array_unref (trace->values);
  g_free (trace);
}

void
spline_trace_forget (SplineTrace *trace)
{
  g_array_set_size (trace->values, 0);
  trace->samples = 0;
  trace->warned_missing = FALSE;
}

static gsize
held (const SplineTrace *trace)
{
  return trace->values->len / trace->channels;
}

static gboolean
is_whole (SplineTrace *trace, const GstTimedRecord *record)
{
  for (guint c = 0; c < trace->channels; c++) {
    if (isfinite (record->values[c]))
      continue;
    if (!trace->warned_missing)
      spline_inlet_warn (trace->inlet,
          SPLINE_NOTICE (
              SPLINE_FACTS ("missing", .count = trace->samples, .channel = c),
              "Sample {.count} has no value in {.channel}, so it is left out "
              "of the path, as are any others like it"));
    trace->warned_missing = TRUE;
    return FALSE;
  }
  return TRUE;
}

static GstFlowReturn
overflow (SplineTrace *trace)
{
  const natspline_notice *facts =
      SPLINE_FACTS ("limit", .count = trace->samples);

  spline_trace_end (trace);
  return spline_outlet_fail (trace->outlet, NULL,
      SPLINE_NOTICE (facts,
          "A path holds at most %d values (points times channels), so it ends "
          "before sample {.count}",
          MAX_VALUES));
}

GstFlowReturn
spline_trace_take (SplineTrace *trace, const SplineSamples *samples)
{
  if (!trace->samples)
    trace->first_pts = samples->outside ? samples->pts : GST_CLOCK_TIME_NONE;
  for (gsize i = 0; i < samples->count; i++) {
    const GstTimedRecord *record =
        gst_timed_record_at (samples->records, trace->channels, i);

    trace->samples++;
    if (!is_whole (trace, record))
      continue;
    if (trace->values->len + trace->channels > MAX_VALUES)
      return overflow (trace);
    if (!trace->values->len)
      trace->first_time = record->time;
    trace->last_time = record->time;
    g_array_append_vals (trace->values, record->values, trace->channels);
  }
  return GST_FLOW_OK;
}

static gboolean
count_rows (const SplineTrace *trace, const natspline_path *path, guint64 *rows,
    natspline_notice *error)
{
  const SplineTraceOptions *options = &trace->options;
  const gsize points = held (trace) - natspline_path_merged (path);
  guint64 steps;

  if (options->points || points == 1 || !options->rate_given) {
    *rows = options->points ? (gsize) options->points
        : points == 1       ? 1
                      : ROWS_PER_PIECE * (points - !options->path.closed) + 1;
    return TRUE;
  }
  steps = gst_util_uint64_scale (
      (guint64) trace->last_time - (guint64) trace->first_time,
      options->rate[0], options->rate[1] * GST_SECOND);
  *rows = steps + 1;
  if (trace->last_time <= trace->first_time || !steps)
    return SPLINE_BAD_OPTION (error,
        "At {rate}=%d/%d the path would be one row, as its last stamp is not a "
        "period after its first; set {points}",
        options->rate[0], options->rate[1]);
  return steps / MAX_UPSAMPLING < held (trace) ||
      SPLINE_BAD_OPTION (error,
          "{rate}=%d/%d gives over 100,000 rows for each point, which is "
          "refused; check {time-unit}, or set {points}",
          options->rate[0], options->rate[1]);
}

static gboolean
check_stamps (const SplineTrace *trace, guint64 rows, SplineAnchor anchor,
    natspline_notice *error)
{
  const gint *rate = trace->options.rate;
  const natspline_grid latest = {
      MAX (anchor.time, anchor.pts), rate[0], rate[1]};

  return natspline_grid_instant (&latest, (gint64) rows) < G_MAXINT64 ||
      SPLINE_BAD_OPTION (error,
          "%" G_GUINT64_FORMAT
          " rows at {rate}=%d/%d pass the last time that a stamp can hold; "
          "lower {points} or raise {rate}",
          rows, rate[0], rate[1]);
}

static GstFlowReturn
push_rows (SplineTrace *trace, const natspline_path *path, guint64 rows,
    SplineAnchor anchor)
{
  const natspline_grid grid = {
      anchor.time, trace->options.rate[0], trace->options.rate[1]};
  const guint dimensions = trace->dimensions;
  gdouble *points = NULL;
  GstFlowReturn flow = GST_FLOW_OK;
  gsize count;

  spline_outlet_mark_discont (trace->outlet);
  for (guint64 row = 0; row < rows && flow == GST_FLOW_OK; row += count) {
    guint8 *records = spline_rows_room (trace->rows, &count);

    count = MIN (rows - row, count);
    if (!points) /* the first block is the longest */
      points = g_new (gdouble, count * dimensions);
    natspline_path_sample (path, rows, row, count, points);
    natspline_grid_list (
        &grid, (gint64) row, count, (gint64 *) records, 1 + dimensions);
    for (gsize i = 0; i < count; i++)
      memcpy (gst_timed_record_at (records, dimensions, i)->values,
          points + i * dimensions, dimensions * sizeof (gdouble));
    flow = spline_rows_push (trace->rows, SPLINE_BATCH_GRID, count, anchor,
        natspline_grid_instant (&grid, (gint64) (row + count)));
  }
  g_free (points);
  return flow;
}

GstFlowReturn
spline_trace_end (SplineTrace *trace)
{
  const SplineAnchor anchor = spline_anchor (trace->first_time,
      MIN (trace->first_pts, spline_outlet_get_reached (trace->outlet)));
  GstFlowReturn flow = GST_FLOW_OK;
  natspline_notice error;
  natspline_path *path;
  guint64 rows;

  if (trace->values->len) {
    path = fit (&trace->options, trace->values->data, held (trace),
        trace->channels, &error);
    if (path && natspline_path_merged (path))
      spline_inlet_warn (trace->inlet,
          SPLINE_NOTICE (SPLINE_FACTS ("repeated-points",
                             .count = (gint64) natspline_path_merged (path)),
              "{.count} of %" G_GSIZE_FORMAT
              " points repeat the one before them and were merged with it; "
              "{parameter}=uniform keeps them",
              held (trace)));
    flow = path && count_rows (trace, path, &rows, &error) &&
            check_stamps (trace, rows, anchor, &error)
        ? push_rows (trace, path, rows, anchor)
        : spline_outlet_fail (trace->outlet, NULL, &error);
    natspline_path_free (path);
  }
  spline_trace_forget (trace);
  return flow;
}
