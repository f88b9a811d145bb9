/* SPDX-License-Identifier: MIT */
#include "layout.h"

#include <math.h>

#include "decoration.h"
#include "timeaxis.h"

/* In pixels; a panel's size includes its title and labels. */
#define FOOTER 42
#define TITLE_HEIGHT 20
#define MIN_LABEL_WIDTH 36
#define LABEL_GAP 8
#define MIN_PANEL_HEIGHT 70
#define GOOD_PANEL_HEIGHT 100
#define MIN_PANEL_WIDTH 300
#define GOOD_PANEL_WIDTH 400
#define PIXELS_PER_Y_TICK 48
#define PIXELS_PER_X_TICK 90

/* Of a range, at each end, so that no dot lies on the frame. */
#define PADDING 0.08
#define TIME_PADDING 6

/* Ranges further apart than this are unlikely to share a unit. */
#define MAX_ASPECT 8

static guint
divide_up (guint number, guint by)
{
  return (number + by - 1) / by;
}

static guint
count_rows (const PlotFigure *figure, gint panel_height)
{
  return MAX ((figure->height - PLOT_HEADER - FOOTER) / panel_height, 1);
}

guint
plot_layout_room (const PlotFigure *figure)
{
  if (figure->mode == PLOT_MODE_XY)
    return 2;
  return count_rows (figure, MIN_PANEL_HEIGHT) *
      MAX (figure->width / MIN_PANEL_WIDTH, 1);
}

static void
choose_grid (PlotFigure *figure)
{
  const guint panels = figure->mode == PLOT_MODE_XY ? 1 : figure->shown;
  const guint for_comfort =
      MIN (divide_up (panels, count_rows (figure, GOOD_PANEL_HEIGHT)),
          (guint) figure->width / GOOD_PANEL_WIDTH);

  figure->n_panels = panels;
  figure->columns = MAX (
      divide_up (panels, count_rows (figure, MIN_PANEL_HEIGHT)), for_comfort);
}

/* A scope's axes keep to round numbers, so that they seldom move. */
static PlotRange
widen (PlotRange range, gboolean scrolls)
{
  const gdouble size = MAX (fabs (range.low), fabs (range.high));
  gdouble pad = PADDING * (range.high - range.low), step;

  if (range.low > range.high)
    return (PlotRange){0, 1};
  /* A constant, but for rounding. */
  if (pad <= size * 1e-13 || pad < 1e-300)
    pad = size > 1e-290 ? size / 100 : 1;
  range = (PlotRange){range.low - pad, range.high + pad};
  if (!scrolls)
    return range;
  step = plot_round_step ((range.high - range.low) / 10);
  return (PlotRange){
      floor (range.low / step) * step, ceil (range.high / step) * step};
}

static void
tick_y (PlotAxis *y)
{
  plot_ticks_for_numbers (
      &y->ticks, y->range, MAX (-y->length / PIXELS_PER_Y_TICK, 4));
}

/* Returns the width of the labels. */
static gdouble
place_rows (PlotFigure *figure, cairo_t *cr, guint first, guint end, guint rows)
{
  const gdouble pitch =
      (figure->height - PLOT_HEADER - FOOTER) / (gdouble) rows;
  gdouble widest = MIN_LABEL_WIDTH;

  for (guint i = first; i < end; i++) {
    PlotPanel *panel = &figure->panels[i];

    panel->channel = &figure->channels[figure->mode == PLOT_MODE_XY ? 1 : i];
    panel->is_lowest = i + 1 == end;
    panel->y.start = floor (PLOT_HEADER + pitch * (i - first + 1)) - 0.5;
    panel->y.length = -floor (MAX (pitch - TITLE_HEIGHT, 1));
    panel->y.range = widen (panel->channel->scale, figure->scrolls);
    tick_y (&panel->y);
    for (guint t = 0; t < panel->y.ticks.count; t++)
      widest = MAX (widest, plot_text_width (cr, panel->y.ticks.labels[t]));
  }
  return widest;
}

static void
span_time (PlotFigure *figure, PlotAxis *x)
{
  const gdouble span = plot_figure_span (figure);
  const gdouble pad =
      span * TIME_PADDING / MAX (x->length - 2 * TIME_PADDING, TIME_PADDING);

  x->range = (PlotRange){figure->scrolls ? 0 : -pad, span + pad};
  g_free (figure->x_title);
  figure->x_title = plot_figure_is_cut (figure)
      ? plot_ticks_for_cut_time (
            &x->ticks, figure->input, figure->view, figure->cut, x->length)
      : plot_ticks_for_time (&x->ticks, figure->input, figure->view, x->length);
}

static void
set_scale (PlotAxis *axis, gdouble per_pixel)
{
  const gdouble middle = (axis->range.low + axis->range.high) / 2;
  const gdouble half = per_pixel * fabs (axis->length) / 2;

  axis->range = (PlotRange){middle - half, middle + half};
}

static void
span_plane (PlotFigure *figure, PlotAxis *x, PlotAxis *y)
{
  gdouble across, up;

  x->range = widen (figure->channels[0].scale, figure->scrolls);
  across = x->range.high - x->range.low;
  up = y->range.high - y->range.low;
  if (across <= MAX_ASPECT * up && up <= MAX_ASPECT * across) {
    const gdouble per_pixel = MAX (across / x->length, up / -y->length);

    set_scale (x, per_pixel);
    set_scale (y, per_pixel);
    tick_y (y);
  }
  plot_ticks_for_numbers (&x->ticks, x->range, x->length / PIXELS_PER_X_TICK);
  figure->x_title = g_strdup (figure->names[0]);
}

static void
place_columns (PlotFigure *figure, cairo_t *cr)
{
  const guint rows = divide_up (figure->n_panels, figure->columns);
  const gdouble pitch =
      (figure->width - PLOT_MARGIN) / (gdouble) figure->columns;

  figure->panels = g_new0 (PlotPanel, figure->n_panels);
  for (guint column = 0; column * rows < figure->n_panels; column++) {
    const guint first = column * rows;
    const guint end = MIN (first + rows, figure->n_panels);
    const gdouble labels = place_rows (figure, cr, first, end, rows);
    const gdouble indent = MIN (PLOT_MARGIN + labels + LABEL_GAP, pitch / 2);
    PlotAxis *x = &figure->panels[first].x;

    x->start = floor (pitch * column + indent) + 0.5;
    x->length = floor (pitch * (column + 1)) - 0.5 - x->start;
    if (figure->mode == PLOT_MODE_XY)
      span_plane (figure, x, &figure->panels[first].y);
    else
      span_time (figure, x);
    for (guint i = first + 1; i < end; i++)
      figure->panels[i].x = *x;
  }
}

void
plot_layout_place (PlotFigure *figure, cairo_t *cr)
{
  choose_grid (figure);
  place_columns (figure, cr);
}
