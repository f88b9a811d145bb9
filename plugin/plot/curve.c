/* SPDX-License-Identifier: MIT */
#include "curve.h"

#include <math.h>

#define ROWS_PER_PIXEL 4
#define ROWS_PER_SAMPLE 12

/* Bounds the work for long records, whose dots hide the line's detail. */
#define MAX_VALUES (1 << 24)

/* A row or more of any width. */
#define SLICE_BYTES (64 * 1024)

/* The rate is 2^k a second, within what a fraction and a nanosecond allow. */
static gint
choose_rate (const PlotHistory *history, PlotView view, gint width)
{
  const gdouble span = plot_time_between (view.from, view.to);
  const gsize most_rows = MAX_VALUES * sizeof (gdouble) / history->record_size;
  const gsize least_rows = (gsize) ROWS_PER_PIXEL * width;
  gdouble travel = 0, rate;
  gsize shown = 0;

  /* A clock that steps back goes over the view more than once. */
  for (gsize i = 1; i < history->count; i++) {
    const gint64 from = plot_history_at (history, i - 1)->time;
    const gint64 to = plot_history_at (history, i)->time;

    if (to > from && plot_view_has (view, from) && plot_view_has (view, to)) {
      travel += plot_time_between (from, to);
      shown++;
    }
  }
  travel = MAX (travel, span);
  rate = MAX ((gdouble) least_rows / span,
      (gdouble) MIN (ROWS_PER_SAMPLE * shown, most_rows) / travel);
  rate = MIN (rate, (gdouble) MAX (least_rows, most_rows) / travel);
  return CLAMP (ilogb (rate * GST_SECOND) + 1, -30, 29);
}

void
plot_curve_init (PlotCurve *curve, const PlotHistory *history,
    const SplineOptions *options, PlotView view, gint width)
{
  const gint k = choose_rate (history, view, width);
  const guint columns = history->record_size / sizeof (gdouble) - 1;
  SplineOptions fine = *options;
  natspline_stream_options *stream = &fine.stream;

  stream->rate_numerator = 1 << MAX (k, 0);
  stream->rate_denominator = 1 << MAX (-k, 0);
  stream->origin = NATSPLINE_ORIGIN_FIRST;
  stream->anti_alias = FALSE;
  /* The same picture, without making the rows. */
  if (stream->gap_fill == NATSPLINE_GAP_FILL_NAN)
    stream->gap_fill = NATSPLINE_GAP_FILL_SKIP;

  *curve = (PlotCurve){.history = history};
  curve->stream = spline_options_new_stream (&fine, columns, &curve->error);
  curve->status = curve->stream ? NATSPLINE_OK : NATSPLINE_ERROR_OPTION;
  if (curve->stream)
    curve->channels = natspline_stream_channels (curve->stream);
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
