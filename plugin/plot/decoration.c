/* SPDX-License-Identifier: MIT */
#include "decoration.h"

#include <math.h>

#define PAPER_COLOUR 0xffffff
#define GRID_COLOUR 0xe8e8e8
#define FRAME_COLOUR 0xb0b0b0
#define LABEL_COLOUR 0x505050
#define TITLE_COLOUR 0x202020

#define LABEL_SIZE 11
#define TITLE_SIZE 12

/* Longer names are cut before they are measured. */
#define MAX_TITLE_CHARACTERS 400

void
plot_set_colour (cairo_t *cr, guint32 rgb)
{
  cairo_set_source_rgb (
      cr, (rgb >> 16) / 255.0, (rgb >> 8 & 0xff) / 255.0, (rgb & 0xff) / 255.0);
}

static gdouble
measure (cairo_t *cr, const gchar *text)
{
  cairo_text_extents_t extents;

  cairo_text_extents (cr, text, &extents);
  return extents.x_advance;
}

gdouble
plot_text_width (cairo_t *cr, const gchar *text)
{
  cairo_set_font_size (cr, LABEL_SIZE);
  return measure (cr, text);
}

/* @anchor is the share of the text that lies left of @x. */
static void
write_label (
    cairo_t *cr, const gchar *text, gdouble x, gdouble y, gdouble anchor)
{
  plot_set_colour (cr, LABEL_COLOUR);
  cairo_move_to (
      cr, round (x - anchor * plot_text_width (cr, text)), round (y));
  cairo_show_text (cr, text);
}

/* Takes any bytes, which would otherwise put @cr in an error state. A long
 * title loses its start, as names of one table tend to differ at the end. */
static void
write_title (cairo_t *cr, const gchar *title, const PlotAxis *x, gdouble y,
    gdouble anchor)
{
  g_autofree gchar *valid = g_utf8_make_valid (title, -1);
  g_autoptr (GString) text = g_string_new (NULL);
  const gchar *from = g_utf8_offset_to_pointer (
      valid, MAX (g_utf8_strlen (valid, -1) - MAX_TITLE_CHARACTERS, 0));

  for (; *from; from = g_utf8_next_char (from)) {
    const gunichar character = g_utf8_get_char (from);

    g_string_append_unichar (
        text, g_unichar_isprint (character) ? character : ' ');
  }
  cairo_set_font_size (cr, TITLE_SIZE);
  for (gsize mark = 0; text->len > mark && measure (cr, text->str) > x->length;
       mark = strlen ("…")) {
    g_string_erase (text, 0, g_utf8_next_char (text->str + mark) - text->str);
    g_string_prepend (text, "…");
  }
  plot_set_colour (cr, TITLE_COLOUR);
  cairo_move_to (cr,
      round (x->start + anchor * (x->length - measure (cr, text->str))),
      round (y));
  cairo_show_text (cr, text->str);
}

/* The middle of the pixel that a tick falls in. */
static gdouble
tick_place (const PlotAxis *axis, guint tick)
{
  return floor (plot_axis_place (axis, axis->ticks.at[tick])) + 0.5;
}

static void
draw_grid (cairo_t *cr, const PlotAxis *x, const PlotAxis *y)
{
  plot_set_colour (cr, GRID_COLOUR);
  for (guint i = 0; i < x->ticks.count; i++)
    cairo_rectangle (cr, tick_place (x, i) - 0.5, y->start - 0.5, 1, y->length);
  cairo_fill (cr);
  for (guint i = 0; i < y->ticks.count; i++)
    cairo_rectangle (cr, x->start - 0.5, tick_place (y, i) - 0.5, x->length, 1);
  cairo_fill (cr);

  plot_set_colour (cr, FRAME_COLOUR);
  cairo_set_line_width (cr, 1);
  cairo_rectangle (cr, x->start, y->start, x->length, y->length);
  cairo_stroke (cr);
}

/* Leaves out those that would collide, or run off the picture. */
static void
label_x (const PlotFigure *figure, cairo_t *cr, const PlotAxis *x, gdouble y)
{
  gdouble taken = 0;

  for (guint i = 0; i < x->ticks.count; i++) {
    const gdouble half = plot_text_width (cr, x->ticks.labels[i]) / 2;
    const gdouble place = tick_place (x, i);

    if (place - half < taken || place + half > figure->width)
      continue;
    write_label (cr, x->ticks.labels[i], place, y, 0.5);
    taken = place + half + LABEL_SIZE;
  }
}

static void
draw_panel (const PlotFigure *figure, cairo_t *cr, const PlotPanel *panel)
{
  const PlotAxis *x = &panel->x, *y = &panel->y;

  draw_grid (cr, x, y);
  write_title (cr, panel->title, x, y->start + y->length - 5, 0);
  for (guint i = 0; i < y->ticks.count; i++)
    write_label (
        cr, y->ticks.labels[i], x->start - 6, tick_place (y, i) + 3.5, 1);
  if (!panel->is_lowest)
    return;
  label_x (figure, cr, x, y->start + 15);
  write_title (cr, figure->x_title, x, y->start + 33, 0.5);
}

static void
note (GString *notes, guint64 count, const gchar *thing, const gchar *rest)
{
  if (count)
    g_string_append_printf (notes, "%s%" G_GUINT64_FORMAT " %s%s%s",
        notes->len ? ", " : "", count, thing, count == 1 ? "" : "s", rest);
}

/* Whatever the picture leaves out, it says so. */
static gchar *
describe (const PlotFigure *figure)
{
  const PlotHistory *history = figure->history;
  const guint64 *counts = figure->curve.counts.of;
  GString *notes = g_string_new (figure->dots ? "" : "no samples");

  note (notes, figure->dots, "sample", "");
  if (!figure->scrolls) {
    note (notes, counts[NATSPLINE_COUNT_GAPS], "gap", "");
    note (notes, counts[NATSPLINE_COUNT_CLOCK_RESETS], "clock reset", "");
    note (notes, history->count - figure->dots, "far-off stamp", " not shown");
    note (notes, history->lost, "earlier sample", " not shown");
  }
  note (notes, figure->curve.channels - figure->shown, "more channel",
      " not shown");
  return g_string_free (notes, FALSE);
}

static void
draw_header (const PlotFigure *figure, cairo_t *cr)
{
  g_autofree gchar *notes = describe (figure);
  g_autoptr (GEnumClass) methods =
      g_type_class_ref (g_type_from_name ("GstSplineMethod"));
  const gchar *method =
      g_enum_get_value (methods, (gint) figure->options->fit.method)
          ->value_nick;
  const gdouble middle = PLOT_HEADER - 11, baseline = middle + 4;
  gdouble x = figure->panels->x.start;

  plot_set_colour (cr, PLOT_LINE_COLOUR);
  cairo_rectangle (cr, x - 0.5, middle - 1, 20, 2);
  cairo_fill (cr);
  write_label (cr, method, x + 26, baseline, 0);
  x += 48 + plot_text_width (cr, method);
  plot_set_colour (cr, plot_dot_colour (figure));
  cairo_new_path (cr);
  cairo_arc (cr, x, middle, 3.5, 0, 2 * G_PI);
  cairo_fill (cr);
  write_label (cr, notes, x + 10, baseline, 0);
}

void
plot_decorate (const PlotFigure *figure, cairo_t *cr)
{
  plot_set_colour (cr, PAPER_COLOUR);
  cairo_paint (cr);
  for (guint i = 0; i < figure->n_panels; i++)
    draw_panel (figure, cr, &figure->panels[i]);
  draw_header (figure, cr);
}
