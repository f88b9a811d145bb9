/* SPDX-License-Identifier: MIT */
#include "survey.h"

#define NO_RANGE ((PlotRange){INFINITY, -INFINITY})

/* Of the samples' range: how far past it a scale follows the line. */
#define MAX_OVERSHOOT 0.25

/* Shares of the time axis: a gap over the first is cut down to the second. */
#define LONGEST_GAP 0.75
#define CUT_GAP 0.15

/* The most that a cut may magnify, for the line to keep its detail. */
#define MAX_ZOOM 32

/* If all are empty they stay, so that there are axes. */
static void
pick_channels (PlotFigure *figure, guint room)
{
  const gboolean *has_values = figure->history->has_values;
  const guint channels = figure->curve.channels;
  guint empty = 0;

  for (guint c = 0; c < channels; c++)
    empty += !has_values[c];
  figure->empty = figure->mode == PLOT_MODE_XY || empty == channels ? 0 : empty;
  figure->shown = MIN (channels - figure->empty, room);
  figure->channels = g_new0 (PlotChannel, figure->shown);
  for (guint c = 0, i = 0; i < figure->shown; c++)
    if (has_values[c] || !figure->empty)
      figure->channels[i++] = (PlotChannel){
          c, NO_RANGE, NO_RANGE, .gaps = g_new (guint8, figure->width)};
}

static inline void
extend (PlotRange *range, gdouble value)
{
  range->low = value < range->low ? value : range->low;
  range->high = value > range->high ? value : range->high;
}

static void
take_sample (const GstTimedRecord *sample, gpointer user_data)
{
  PlotFigure *figure = user_data;

  for (guint i = 0; i < figure->shown; i++) {
    PlotChannel *channel = &figure->channels[i];

    extend (&channel->scale, plot_value (sample, channel->index));
  }
  figure->dots++;
}

/* What lines do in a slice. After a clock reset there are several, and it is a
 * gap only if none gets across. */
enum {
  BROKEN = 1,
  CROSSED = 2
};

#define NO_LINE G_MAXINT

typedef struct {
  PlotFigure *figure;
  gint slice;  /* of the row before */
  gint *since; /* for each channel, the slice in which its line last began */
} Survey;

static gint
slice_at (const PlotFigure *figure, gint64 time)
{
  const gdouble share =
      plot_figure_elapsed (figure, time) / plot_figure_span (figure);

  return MIN ((gint) (share * figure->width), figure->width - 1);
}

static inline void
mark (guint8 *slices, gint first, gint last, guint8 flag)
{
  for (gint i = first; i <= last; i++)
    slices[i] |= flag;
}

static void
take_range (const GstTimedRecord *row, gboolean joined, gpointer user_data)
{
  const PlotFigure *figure = ((Survey *) user_data)->figure;

  for (guint i = 0; i < figure->shown; i++) {
    PlotChannel *channel = &figure->channels[i];

    extend (&channel->line, plot_value (row, channel->index));
  }
}

static void
take_range_and_gaps (
    const GstTimedRecord *row, gboolean joined, gpointer user_data)
{
  Survey *survey = user_data;
  const PlotFigure *figure = survey->figure;
  const gint from = survey->slice, to = slice_at (figure, row->time);

  take_range (row, joined, survey);
  for (guint i = 0; i < figure->shown; i++) {
    PlotChannel *channel = &figure->channels[i];
    const gboolean has_value = isfinite (row->values[channel->index]);
    gint *since = &survey->since[i];

    if (joined && has_value && *since != NO_LINE) {
      mark (channel->gaps, MAX (from, *since + 1), to - 1, CROSSED);
    } else {
      mark (channel->gaps, from, to, BROKEN);
      *since = has_value ? to : NO_LINE;
    }
  }
  survey->slice = to;
}

static void
follow (PlotFigure *figure, PlotCurve *curve, PlotRowFunc func)
{
  g_autofree gint *since = g_new0 (gint, figure->shown);
  Survey survey = {figure, G_MAXINT, since};

  plot_curve_trace (curve, figure->view, func, &survey);
}

/* A gap that is filled shows only in the curve without the filling. */
static void
follow_unfilled (PlotFigure *figure)
{
  SplineOptions unfilled = *figure->options;
  PlotCurve curve;

  unfilled.stream.gap_fill = NATSPLINE_GAP_FILL_NAN;
  plot_curve_init (
      &curve, figure->history, &unfilled, figure->view, figure->width);
  if (curve.stream)
    follow (figure, &curve, take_range_and_gaps);
  plot_curve_clear (&curve);
}

static void
follow_line (PlotFigure *figure)
{
  const natspline_gap_fill fill = figure->options->stream.gap_fill;
  const gboolean has_time = figure->mode == PLOT_MODE_TIME;
  const gboolean fills =
      fill != NATSPLINE_GAP_FILL_NAN && fill != NATSPLINE_GAP_FILL_SKIP;

  for (guint i = 0; i < figure->shown; i++)
    memset (figure->channels[i].gaps, 0, figure->width);
  follow (figure, &figure->curve,
      has_time && !fills ? take_range_and_gaps : take_range);
  if (has_time && fills)
    follow_unfilled (figure);
  for (guint i = 0; i < figure->shown; i++) {
    guint8 *gaps = figure->channels[i].gaps;

    for (gint slice = 0; slice < figure->width; slice++) {
      gaps[slice] = gaps[slice] == BROKEN;
      figure->has_gaps |= gaps[slice];
    }
  }
}

typedef struct {
  gint64 middle;
  PlotView hole;
} HoleSearch;

static void
narrow_hole (const GstTimedRecord *sample, gpointer user_data)
{
  HoleSearch *search = user_data;

  if (sample->time <= search->middle)
    search->hole.from = MAX (search->hole.from, sample->time);
  else
    search->hole.to = MIN (search->hole.to, sample->time);
}

/* A hole that takes most of the view lies across its middle. */
static PlotView
choose_cut (const PlotFigure *figure)
{
  const PlotView view = figure->view;
  const gdouble span = plot_time_between (view.from, view.to);
  HoleSearch search = {view.from / 2 + view.to / 2, view};
  gboolean is_gap = FALSE;
  gdouble rest, shown;
  gint64 margin;

  for (guint i = 0; i < figure->shown; i++)
    is_gap |= figure->channels[i].gaps[figure->width / 2];
  if (!is_gap || figure->scrolls)
    return (PlotView){0};
  plot_history_visit (figure->history, view, narrow_hole, &search);
  rest = span - plot_time_between (search.hole.from, search.hole.to);
  if (rest <= 0 || rest > (1 - LONGEST_GAP) * span)
    return (PlotView){0};
  shown = MAX (rest / (1 - CUT_GAP), span / MAX_ZOOM);
  margin = (gint64) ceil ((shown - rest) / 2);
  return (PlotView){search.hole.from + margin, search.hole.to - margin};
}

/* A wild line must not squash the samples. */
static PlotRange
choose_scale (PlotRange samples, PlotRange line)
{
  const gdouble slack = MAX_OVERSHOOT * (samples.high - samples.low);

  if (samples.low > samples.high)
    return line;
  return (PlotRange){CLAMP (line.low, samples.low - slack, samples.low),
      CLAMP (line.high, samples.high, samples.high + slack)};
}

void
plot_survey (PlotFigure *figure, guint room)
{
  pick_channels (figure, room);
  plot_history_visit (figure->history, figure->view, take_sample, figure);
  follow_line (figure);
  figure->cut = choose_cut (figure);
  if (plot_figure_is_cut (figure))
    follow_line (figure);
  for (guint i = 0; i < figure->shown; i++) {
    PlotChannel *channel = &figure->channels[i];

    channel->scale =
        choose_scale (plot_figure_has_dots (figure) ? channel->scale : NO_RANGE,
            channel->line);
  }
}

void
plot_survey_clear (PlotFigure *figure)
{
  for (guint i = 0; i < figure->shown; i++)
    g_free (figure->channels[i].gaps);
  g_clear_pointer (&figure->channels, g_free);
}
