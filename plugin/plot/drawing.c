/* SPDX-License-Identifier: MIT */
#include "drawing.h"

#include <math.h>

#include "decoration.h"
#include "layout.h"

/* Larger values are drawn as this, so that ranges do not overflow. */
#define MAX_VALUE 1e300

/* Pixels across for each sample, from which dots are large and lie on top. */
#define SPARSE 5

static gdouble
value_of (const GstTimedRecord *record, guint channel)
{
  const gdouble value = record->values[channel];

  return isfinite (value) ? CLAMP (value, -MAX_VALUE, MAX_VALUE) : NAN;
}

/* Calls @func for each sample in view, and returns how many there are. */
static gsize
trace_samples (const PlotFigure *figure, PlotRowFunc func, gpointer user_data)
{
  gsize count = 0;

  for (gsize i = 0; i < figure->history->count; i++) {
    const GstTimedRecord *sample = plot_history_at (figure->history, i);

    if (plot_view_has (figure->view, sample->time)) {
      func (sample, FALSE, user_data);
      count++;
    }
  }
  return count;
}

static void
extend_ranges (const GstTimedRecord *row, gboolean joined, gpointer user_data)
{
  const PlotFigure *figure = user_data;

  for (guint c = 0; c < figure->shown; c++) {
    const gdouble value = value_of (row, c);
    PlotRange *range = &figure->ranges[c];

    range->low = value < range->low ? value : range->low;
    range->high = value > range->high ? value : range->high;
  }
}

static void
find_ranges (PlotFigure *figure)
{
  figure->ranges = g_new0 (PlotRange, figure->shown);
  for (guint c = 0; c < figure->shown; c++)
    figure->ranges[c] = (PlotRange){INFINITY, -INFINITY};
  figure->dots = trace_samples (figure, extend_ranges, figure);
  plot_curve_trace (&figure->curve, figure->view, extend_ranges, figure);
}

typedef struct {
  const PlotFigure *figure;
  PlotInk ink;
  PlotPen *pens;     /* one for each panel */
  gdouble *previous; /* the row before */
} Drawing;

static inline PlotPoint
place (const PlotFigure *figure, guint index, const GstTimedRecord *row)
{
  const PlotPanel *panel = &figure->panels[index];
  const gboolean xy = figure->mode == PLOT_MODE_XY;
  const gdouble x =
      xy ? value_of (row, 0) : plot_time_between (figure->view.from, row->time);

  return (PlotPoint){plot_axis_place (&panel->x, x),
      plot_axis_place (&panel->y, value_of (row, xy ? 1 : index))};
}

/* An angle leaves at one edge of its panel and comes back at the other. */
static void
lift_pens_at_wraps (Drawing *drawing, const GstTimedRecord *row)
{
  const PlotFigure *figure = drawing->figure;
  const natspline_stream_options *options = &figure->options->stream;

  for (gsize i = 0; i < options->angle_count; i++) {
    const gsize c = options->angles[i].channel;

    if (c >= figure->shown)
      continue;
    if (fabs (row->values[c] - drawing->previous[c]) >
        options->angles[i].period / 2)
      drawing->pens[figure->mode == PLOT_MODE_XY ? 0 : c].down = FALSE;
    drawing->previous[c] = row->values[c];
  }
}

static void
draw_row (const GstTimedRecord *row, gboolean joined, gpointer user_data)
{
  Drawing *drawing = user_data;

  lift_pens_at_wraps (drawing, row);
  for (guint i = 0; i < drawing->figure->n_panels; i++) {
    drawing->pens[i].down &= joined;
    plot_ink_line (
        &drawing->ink, &drawing->pens[i], place (drawing->figure, i, row));
  }
}

static void
draw_sample (const GstTimedRecord *sample, gboolean joined, gpointer user_data)
{
  Drawing *drawing = user_data;

  for (guint i = 0; i < drawing->figure->n_panels; i++)
    plot_ink_dot (&drawing->ink, place (drawing->figure, i, sample));
}

static void
paint (PlotInk *ink, cairo_t *cr, guint32 colour)
{
  plot_set_colour (cr, colour);
  plot_ink_paint (ink, cr);
  plot_ink_clear (ink);
}

static void
draw_line (PlotFigure *figure, cairo_t *cr, gdouble radius)
{
  g_autofree PlotPen *pens = g_new0 (PlotPen, figure->n_panels);
  g_autofree gdouble *previous = g_new0 (gdouble, figure->shown);
  Drawing drawing = {figure, .pens = pens, .previous = previous};

  plot_ink_init (&drawing.ink, figure->width, figure->height, radius);
  plot_curve_trace (&figure->curve, figure->view, draw_row, &drawing);
  paint (&drawing.ink, cr, PLOT_LINE_COLOUR);
}

static void
draw_dots (const PlotFigure *figure, cairo_t *cr, gdouble radius)
{
  Drawing drawing = {.figure = figure};

  plot_ink_init (&drawing.ink, figure->width, figure->height, radius);
  trace_samples (figure, draw_sample, &drawing);
  paint (&drawing.ink, cr, plot_dot_colour (figure));
}

static gdouble
pixels_per_sample (const PlotFigure *figure)
{
  return figure->panels->x.length / (gdouble) MAX (figure->dots, 1);
}

/* Crowded dots would hide the line, so they go under it. */
static void
draw_data (PlotFigure *figure, cairo_t *cr)
{
  if (figure->is_crowded) {
    draw_dots (figure, cr, 2);
    draw_line (figure, cr, 0.65);
  } else {
    draw_line (figure, cr, 0.9);
    draw_dots (figure, cr, CLAMP (pixels_per_sample (figure) / 4, 2, 3.5));
  }
}

void
plot_figure_draw (PlotFigure *figure, cairo_t *cr)
{
  plot_curve_init (&figure->curve, figure->history, figure->options,
      figure->view, figure->width);
  if (!figure->curve.stream)
    return;
  plot_layout_choose_grid (figure);
  find_ranges (figure);
  plot_layout_place (figure, cr);
  figure->is_crowded = pixels_per_sample (figure) < SPARSE;
  plot_decorate (figure, cr);
  draw_data (figure, cr);

  plot_curve_clear (&figure->curve);
  g_clear_pointer (&figure->ranges, g_free);
  g_clear_pointer (&figure->panels, g_free);
  g_clear_pointer (&figure->x_title, g_free);
}
