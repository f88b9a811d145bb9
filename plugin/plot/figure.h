/* SPDX-License-Identifier: MIT */
/* One picture: what it shows, and the panels that it is laid out in. */
#ifndef PLOT_FIGURE_H
#define PLOT_FIGURE_H

#include <math.h>

#include "curve.h"
#include "ink.h"
#include "ticks.h"

/* In pixels. */
#define PLOT_HEADER 26
#define PLOT_MARGIN 16

/* Larger values are drawn as this, so that ranges do not overflow. */
#define PLOT_LARGEST 1e300

typedef enum {
  PLOT_MODE_TIME,
  PLOT_MODE_XY,
} PlotMode;

/* Places values on pixels; on a vertical axis, start is the bottom. */
typedef struct {
  PlotRange range;
  gdouble start, length;
  PlotTicks ticks;
} PlotAxis;

typedef struct {
  guint index;     /* in a record */
  PlotRange scale; /* what its axis has to take in */
  PlotRange line;
  guint8 *gaps; /* a flag for each slice of the view, one to a pixel of width */
} PlotChannel;

typedef struct {
  PlotAxis x, y;
  const PlotChannel *channel; /* that y is for */
  gboolean is_lowest;         /* of its column, so it has the labels */
} PlotPanel;

typedef struct {
  /* Set by the caller. */
  const PlotHistory *history;
  const SplineOptions *options;
  const GstStructure *input;
  GStrv names;
  PlotMode mode;
  PlotView view;
  gboolean scrolls;
  gint width, height;

  PlotCurve curve;
  PlotChannel *channels;
  guint shown, empty; /* channels; the empty ones are left out */
  gboolean has_gaps;
  PlotView cut; /* what the time axis leaves out; both ends are equal if none */
  gsize dots;   /* samples in view */

  guint n_panels, columns;
  PlotPanel *panels;
  gchar *x_title;
  gboolean is_crowded;
} PlotFigure;

/* A derivative has no scale in common with the samples. */
static inline gboolean
plot_figure_has_dots (const PlotFigure *figure)
{
  return !figure->options->stream.derivative;
}

static inline gboolean
plot_figure_is_cut (const PlotFigure *figure)
{
  return figure->cut.from < figure->cut.to;
}

/* The nanoseconds along the time axis to @time, which is in view. */
static inline gdouble
plot_figure_elapsed (const PlotFigure *figure, gint64 time)
{
  const PlotView view = figure->view, cut = figure->cut;

  if (!plot_figure_is_cut (figure) || time <= cut.from)
    return plot_time_between (view.from, time);
  return plot_time_between (view.from, cut.from) +
      plot_time_between (cut.to, MAX (time, cut.to));
}

static inline gdouble
plot_figure_span (const PlotFigure *figure)
{
  return plot_figure_elapsed (figure, figure->view.to);
}

static inline gdouble
plot_value (const GstTimedRecord *record, guint channel)
{
  const gdouble value = record->values[channel];

  return isfinite (value) ? CLAMP (value, -PLOT_LARGEST, PLOT_LARGEST) : NAN;
}

static inline gdouble
plot_axis_place (const PlotAxis *axis, gdouble value)
{
  return axis->start +
      (value - axis->range.low) / (axis->range.high - axis->range.low) *
      axis->length;
}

#endif
