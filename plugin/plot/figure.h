/* SPDX-License-Identifier: MIT */
/* One picture: what it shows, and the panels that it is laid out in. */
#ifndef PLOT_FIGURE_H
#define PLOT_FIGURE_H

#include "curve.h"
#include "ink.h"
#include "ticks.h"

/* In pixels. */
#define PLOT_HEADER 26
#define PLOT_MARGIN 16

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
  PlotAxis x, y;
  const gchar *title;
  gboolean is_lowest; /* of its column, so it has the labels */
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
  guint shown; /* channels */
  PlotRange *ranges;
  gsize dots; /* samples in view */

  guint n_panels, columns;
  PlotPanel *panels;
  gchar *x_title;
  gboolean is_crowded;
} PlotFigure;

static inline gdouble
plot_axis_place (const PlotAxis *axis, gdouble value)
{
  return axis->start +
      (value - axis->range.low) / (axis->range.high - axis->range.low) *
      axis->length;
}

#endif
