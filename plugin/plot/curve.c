/* SPDX-License-Identifier: MIT */
#include "curve.h"

#include <math.h>

#define ROWS_PER_PIXEL 4
#define ROWS_PER_SAMPLE 12

/* Bounds the work for long records, whose dots hide the line's detail. */
#define MAX_VALUES (1 << 24)

/* What may be spent on samples that come in bursts. */
#define BURST_ROWS_PER_SAMPLE 256
#define BURST_VALUES (1 << 20)

/* A row or more of any width. */
#define SLICE_BYTES (64 * 1024)

/* The intervals between the samples in a view. */
typedef struct {
  gdouble count, sum, octaves;
} Intervals;

static Intervals
measure_intervals (const PlotHistory *history, PlotView view)
{
  Intervals intervals = {0};

  for (gsize i = 1; i < history->count; i++) {
    const gint64 from = plot_history_at (history, i - 1)->time;
    const gint64 to = plot_history_at (history, i)->time;

    if (to > from && plot_view_has (view, from) && plot_view_has (view, to)) {
      intervals.count++;
      intervals.sum += plot_time_between (from, to);
      intervals.octaves += ilogb (plot_time_between (from, to)) + 1;
    }
  }
  return intervals;
}

/* Pauses sway the geometric mean of the intervals far less than their mean. */
static gdouble
rows_for_samples (Intervals intervals, gdouble row_values)
{
  const gdouble count = MAX (intervals.count, 1);
  const gdouble for_bursts =
      ROWS_PER_SAMPLE * intervals.sum / exp2 (intervals.octaves / count);
  const gdouble spare =
      MIN (BURST_ROWS_PER_SAMPLE * count, BURST_VALUES / row_values);

  return MAX (ROWS_PER_SAMPLE * intervals.count, MIN (for_bursts, spare));
}

/* The rate is 2^k a second, within what a fraction and a nanosecond allow. */
static gint
choose_rate (const PlotHistory *history, PlotView view, gint width)
{
  const Intervals intervals = measure_intervals (history, view);
  const gdouble span = plot_time_between (view.from, view.to);
  /* A clock that steps back goes over the view more than once. */
  const gdouble travel = MAX (intervals.sum, span);
  const gdouble row_values = 1 + plot_history_channels (history);
  const gdouble most_rows = MAX_VALUES / row_values;
  const gdouble least_rows = ROWS_PER_PIXEL * width;
  gdouble rate = MAX (
      least_rows / span, rows_for_samples (intervals, row_values) / travel);

  rate = MIN (rate, MAX (least_rows, most_rows) / travel);
  return CLAMP (ilogb (rate * GST_SECOND) + 1, -30, 29);
}

static void
use_fine_grid (natspline_stream_options *stream, gint k)
{
  stream->rate_numerator = 1 << MAX (k, 0);
  stream->rate_denominator = 1 << MAX (-k, 0);
  stream->origin = NATSPLINE_ORIGIN_FIRST;
  stream->anti_alias = FALSE;
}

/* The filter belongs to the output's grid. Any other curve is the same on all
 * grids, so it gets one that is finer than the picture. The rest of the options
 * go to the stream as they are. */
void
plot_curve_init (PlotCurve *curve, const PlotHistory *history,
    const SplineOptions *options, PlotView view, gint width)
{
  SplineOptions drawn = *options;

  *curve = (PlotCurve){.history = history,
      .is_filtered = drawn.stream.anti_alias && drawn.stream.rate_numerator};
  if (!curve->is_filtered)
    use_fine_grid (&drawn.stream, choose_rate (history, view, width));
  curve->stream = spline_options_new_stream (
      &drawn, plot_history_channels (history), &curve->error);
  curve->status = curve->stream ? NATSPLINE_OK : NATSPLINE_ERROR_OPTION;
  if (!curve->stream)
    return;
  curve->channels = natspline_stream_channels (curve->stream);
  curve->reach = natspline_stream_min_latency (curve->stream);
}

void
plot_curve_clear (PlotCurve *curve)
{
  g_clear_pointer (&curve->stream, natspline_stream_free);
}

typedef struct {
  PlotView view;
  PlotRowFunc func;
  gpointer user_data;
  guint8 *rows;
  gboolean joined;
} Tracer;

static void
pull_rows (const PlotCurve *curve, Tracer *tracer)
{
  const gsize size = gst_timed_record_size (curve->channels);
  guint flags;

  for (gsize count; (count = natspline_stream_pull_records (curve->stream,
                         tracer->rows, SLICE_BYTES / size, &flags));) {
    tracer->joined &= !(flags & NATSPLINE_PULL_DISCONTINUOUS);
    for (gsize i = 0; i < count; i++) {
      const GstTimedRecord *row = (gconstpointer) (tracer->rows + i * size);
      const gboolean shown = plot_view_has (tracer->view, row->time);

      if (shown)
        tracer->func (row, tracer->joined, tracer->user_data);
      tracer->joined = shown;
    }
  }
}

void
plot_curve_trace (
    PlotCurve *curve, PlotView view, PlotRowFunc func, gpointer user_data)
{
  const PlotHistory *history = curve->history;
  const gsize slice = SLICE_BYTES / history->record_size;
  g_autofree guint8 *rows = g_malloc (SLICE_BYTES);
  Tracer tracer = {view, func, user_data, rows, FALSE};

  natspline_stream_reset (curve->stream);
  curve->status = NATSPLINE_OK;
  for (gsize i = 0; i < history->count && !curve->status; i += slice) {
    curve->status = natspline_stream_push_records (curve->stream,
        plot_history_at (history, i), MIN (slice, history->count - i), NULL);
    pull_rows (curve, &tracer);
  }
  if (curve->status)
    natspline_stream_drain (curve->stream, NULL);
  else
    curve->status = natspline_stream_drain (curve->stream, NULL);
  if (curve->status)
    curve->error = *natspline_stream_last_error (curve->stream);
  pull_rows (curve, &tracer);
  curve->counts = spline_counts_of (curve->stream);
}
