/* SPDX-License-Identifier: MIT */
#include "drawing.h"

#include "decoration.h"
#include "layout.h"
#include "survey.h"

/* Pixels across for each sample, from which dots are large and lie on top. */
#define SPARSE 5

/* In pixels. */
#define CROWDED_RADIUS 2
#define BURIED_RADIUS 1.2
#define BURIED_SPACING 4.5
#define FRAME_CLEARANCE 2

typedef struct {
  const PlotFigure *figure;
  PlotInk line, dots;
  PlotInk taken;     /* the surroundings of the dots that show through */
  PlotPen *pens;     /* one for each panel */
  gdouble *periods;  /* of each channel shown; infinite unless it wraps */
  gdouble *previous; /* their values in the row before */
} Drawing;

static inline PlotPoint
place (const PlotFigure *figure, guint index, const GstTimedRecord *row)
{
  const PlotPanel *panel = &figure->panels[index];
  const gdouble x = figure->mode == PLOT_MODE_XY
      ? plot_value (row, 0)
      : plot_figure_elapsed (figure, row->time);

  return (PlotPoint){plot_axis_place (&panel->x, x),
      plot_axis_place (&panel->y, plot_value (row, panel->channel->index))};
}

static gdouble
period_of (const PlotFigure *figure, guint channel)
{
  const natspline_stream_options *options = &figure->options->stream;

  for (gsize i = 0; i < options->angle_count && !options->derivative; i++)
    if (options->angles[i].channel == channel)
      return options->angles[i].period;
  return INFINITY;
}

/* An angle leaves at one edge of its panel and comes back at the other. */
static void
lift_pens_at_wraps (Drawing *drawing, const GstTimedRecord *row)
{
  const PlotFigure *figure = drawing->figure;

  for (guint i = 0; i < figure->shown; i++) {
    const gdouble value = row->values[figure->channels[i].index];

    if (fabs (value - drawing->previous[i]) > drawing->periods[i] / 2)
      drawing->pens[figure->mode == PLOT_MODE_XY ? 0 : i].down = FALSE;
    drawing->previous[i] = value;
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
        &drawing->line, &drawing->pens[i], place (drawing->figure, i, row));
  }
}

static PlotPen
pen_for (const PlotPanel *panel)
{
  const PlotAxis *x = &panel->x, *y = &panel->y;

  return (PlotPen){.least = {x->start + FRAME_CLEARANCE,
                       y->start + y->length + FRAME_CLEARANCE},
      .most = {
          x->start + x->length - FRAME_CLEARANCE, y->start - FRAME_CLEARANCE}};
}

static void
ink_line (Drawing *drawing, PlotFigure *figure, gdouble radius)
{
  g_autofree PlotPen *pens = g_new (PlotPen, figure->n_panels);
  g_autofree gdouble *periods = g_new (gdouble, figure->shown);
  g_autofree gdouble *previous = g_new0 (gdouble, figure->shown);

  for (guint i = 0; i < figure->n_panels; i++)
    pens[i] = pen_for (&figure->panels[i]);
  for (guint i = 0; i < figure->shown; i++)
    periods[i] = period_of (figure, figure->channels[i].index);
  *drawing =
      (Drawing){figure, .pens = pens, .periods = periods, .previous = previous};
  plot_ink_init (&drawing->line, figure->width, figure->height, radius);
  plot_curve_trace (&figure->curve, figure->view, draw_row, drawing);
}

static void
draw_sample (const GstTimedRecord *sample, gpointer user_data)
{
  Drawing *drawing = user_data;

  for (guint i = 0; i < drawing->figure->n_panels; i++)
    plot_ink_dot (&drawing->dots, place (drawing->figure, i, sample));
}

static gboolean
is_buried (const PlotInk *line, PlotPoint p)
{
  const gdouble r = CROWDED_RADIUS;
  const gint sides = plot_ink_covers (line, (PlotPoint){p.x - r, p.y}) +
      plot_ink_covers (line, (PlotPoint){p.x + r, p.y}) +
      plot_ink_covers (line, (PlotPoint){p.x, p.y - r}) +
      plot_ink_covers (line, (PlotPoint){p.x, p.y + r});

  return sides > 2;
}

/* They keep apart, so as not to bury the line in their turn. */
static void
draw_sample_if_buried (const GstTimedRecord *sample, gpointer user_data)
{
  Drawing *drawing = user_data;

  for (guint i = 0; i < drawing->figure->n_panels; i++) {
    const PlotPoint point = place (drawing->figure, i, sample);

    if (plot_ink_covers (&drawing->taken, point) ||
        !is_buried (&drawing->line, point))
      continue;
    plot_ink_dot (&drawing->dots, point);
    plot_ink_dot (&drawing->taken, point);
  }
}

static void
paint (const PlotInk *ink, cairo_t *cr, guint32 colour)
{
  plot_set_colour (cr, colour);
  plot_ink_paint (ink, cr);
}

static void
draw_dots (Drawing *drawing, cairo_t *cr, PlotSampleFunc func, gdouble radius)
{
  const PlotFigure *figure = drawing->figure;

  if (!plot_figure_has_dots (figure))
    return;
  plot_ink_init (&drawing->dots, figure->width, figure->height, radius);
  plot_history_visit (figure->history, figure->view, func, drawing);
  paint (&drawing->dots, cr, plot_dot_colour (figure));
  plot_ink_clear (&drawing->dots);
}

static gdouble
pixels_per_sample (const PlotFigure *figure)
{
  return figure->panels->x.length / (gdouble) MAX (figure->dots, 1);
}

/* Crowded dots would hide the line, so they go under it; but where it is dense
 * enough to hide them, they show through. */
static void
draw_data (PlotFigure *figure, cairo_t *cr)
{
  Drawing drawing;

  ink_line (&drawing, figure, figure->is_crowded ? 0.75 : 0.9);
  if (figure->is_crowded) {
    draw_dots (&drawing, cr, draw_sample, CROWDED_RADIUS);
    paint (&drawing.line, cr, PLOT_LINE_COLOUR);
    plot_ink_init (
        &drawing.taken, figure->width, figure->height, BURIED_SPACING);
    draw_dots (&drawing, cr, draw_sample_if_buried, BURIED_RADIUS);
    plot_ink_clear (&drawing.taken);
  } else {
    paint (&drawing.line, cr, PLOT_LINE_COLOUR);
    draw_dots (&drawing, cr, draw_sample,
        CLAMP (pixels_per_sample (figure) / 4, 2, 3.5));
  }
  plot_ink_clear (&drawing.line);
}

void
plot_figure_draw (PlotFigure *figure, cairo_t *cr)
{
  plot_curve_init (&figure->curve, figure->history, figure->options,
      figure->view, figure->width);
  if (!figure->curve.stream)
    return;
  plot_survey (figure, plot_layout_room (figure));
  plot_layout_place (figure, cr);
  figure->is_crowded = pixels_per_sample (figure) < SPARSE;
  plot_decorate (figure, cr);
  draw_data (figure, cr);

  plot_curve_clear (&figure->curve);
  plot_survey_clear (figure);
  g_clear_pointer (&figure->panels, g_free);
  g_clear_pointer (&figure->x_title, g_free);
}
