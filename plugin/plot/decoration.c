/* SPDX-License-Identifier: MIT */
#include "decoration.h"

#include <math.h>

#define PAPER_COLOUR 0xffffff
#define GRID_COLOUR 0xe8e8e8
#define GAP_COLOUR 0xe8e4f6
#define FRAME_COLOUR 0xb0b0b0
#define LABEL_COLOUR 0x505050
#define TITLE_COLOUR 0x202020
#define ALERT_COLOUR 0xb02018

#define LABEL_SIZE 11
#define TITLE_SIZE 12
#define TOOTH 3
#define KEY_MIDDLE (PLOT_HEADER - 11)
#define KEY_BASELINE (KEY_MIDDLE + 4)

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
write_text (
    cairo_t *cr, const gchar *text, gdouble x, gdouble y, gdouble anchor)
{
  cairo_move_to (
      cr, round (x - anchor * plot_text_width (cr, text)), round (y));
  cairo_show_text (cr, text);
}

static void
write_label (
    cairo_t *cr, const gchar *text, gdouble x, gdouble y, gdouble anchor)
{
  plot_set_colour (cr, LABEL_COLOUR);
  write_text (cr, text, x, y, anchor);
}

/* Takes any bytes, which would otherwise put Cairo in an error state. */
static void
append_name (GString *text, const gchar *name)
{
  g_autofree gchar *valid = g_utf8_make_valid (name, -1);
  const gchar *from = g_utf8_offset_to_pointer (
      valid, MAX (g_utf8_strlen (valid, -1) - MAX_TITLE_CHARACTERS, 0));

  for (; *from; from = g_utf8_next_char (from)) {
    const gunichar character = g_utf8_get_char (from);

    g_string_append_unichar (
        text, g_unichar_isprint (character) ? character : ' ');
  }
}

/* A long title loses its start, as names of one table tend to differ at the
 * end. */
static void
write_title (cairo_t *cr, const gchar *title, const PlotAxis *x, gdouble y,
    gdouble anchor)
{
  g_autoptr (GString) text = g_string_new (NULL);

  append_name (text, title);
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

static gdouble
slice_place (const PlotFigure *figure, const PlotAxis *x, gint slice)
{
  return plot_axis_place (x, plot_figure_span (figure) * slice / figure->width);
}

/* On whole pixels, so that the shortest gap shows, and as a tint, so that the
 * grid does. */
static void
shade_gaps (const PlotFigure *figure, cairo_t *cr, const PlotPanel *panel)
{
  const guint8 *gaps = panel->channel->gaps;

  for (gint first = 0, end; first < figure->width; first = end + 1) {
    gdouble left, right;

    for (end = first; end < figure->width && gaps[end];)
      end++;
    if (end == first)
      continue;
    left = round (slice_place (figure, &panel->x, first));
    right = round (slice_place (figure, &panel->x, end));
    cairo_rectangle (cr, left, panel->y.start - 0.5, MAX (right - left, 1),
        panel->y.length + 1);
  }
  plot_set_colour (cr, GAP_COLOUR);
  cairo_set_operator (cr, CAIRO_OPERATOR_MULTIPLY);
  cairo_fill (cr);
  cairo_set_operator (cr, CAIRO_OPERATOR_OVER);
}

/* A zigzag, as if the paper were torn. */
static void
draw_cut (const PlotFigure *figure, cairo_t *cr, const PlotPanel *panel)
{
  const gdouble x = plot_axis_place (
      &panel->x, plot_figure_elapsed (figure, figure->cut.from));
  const gint teeth = MAX ((gint) (-panel->y.length / (2 * TOOTH)), 1);

  cairo_new_path (cr);
  for (gint i = 0; i <= teeth; i++)
    cairo_line_to (cr, x + (i % 2 ? TOOTH : -TOOTH),
        panel->y.start - 1 + (panel->y.length + 2) * i / teeth);
  plot_set_colour (cr, LABEL_COLOUR);
  cairo_stroke (cr);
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

/* With the digits that tell @value from the others on @axis, and with no
 * exponent below 1e9. */
static void
append_value (GString *text, gdouble value, const PlotAxis *axis)
{
  const PlotRange range = axis->range;
  const gdouble offset = fabs (range.low) / (range.high - range.low);
  const gdouble whole = fabs (value) < 1e9 ? fabs (value) : 0;
  const gint digits =
      1 + (gint) log10 (MAX (1e3 * CLAMP (offset, 1, 1e12), whole));
  gchar format[8], number[G_ASCII_DTOSTR_BUF_SIZE];

  g_snprintf (format, sizeof format, "%%.%dg", digits);
  g_string_append (
      text, g_ascii_formatd (number, sizeof number, format, value));
}

/* Says how far the line goes where it leaves the panel. Returns the width that
 * this takes from the title. */
static gdouble
write_excursion (cairo_t *cr, const PlotPanel *panel)
{
  const PlotAxis *x = &panel->x, *y = &panel->y;
  const PlotRange line = panel->channel->line;
  const gboolean below = line.low < y->range.low;
  const gboolean above = line.high > y->range.high;
  g_autoptr (GString) text = g_string_new ("line reaches ");

  if (below)
    append_value (text, line.low, y);
  if (below && above)
    g_string_append (text, " and ");
  if (above)
    append_value (text, line.high, y);
  if (!(below || above) || plot_text_width (cr, text->str) > 0.75 * x->length)
    return 0;
  plot_set_colour (cr, ALERT_COLOUR);
  write_text (cr, text->str, x->start + x->length, y->start + y->length - 5, 1);
  return plot_text_width (cr, text->str) + LABEL_SIZE;
}

static void
draw_panel (const PlotFigure *figure, cairo_t *cr, const PlotPanel *panel)
{
  const PlotAxis *x = &panel->x, *y = &panel->y;
  PlotAxis room = *x;

  draw_grid (cr, x, y);
  shade_gaps (figure, cr, panel);
  if (plot_figure_is_cut (figure))
    draw_cut (figure, cr, panel);
  room.length -= write_excursion (cr, panel);
  write_title (cr, figure->names[panel->channel->index], &room,
      y->start + y->length - 5, 0);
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

static gchar *
describe_line (const PlotFigure *figure)
{
  const natspline_stream_options *stream = &figure->options->stream;
  const gdouble rate =
      (gdouble) stream->rate_numerator / stream->rate_denominator;
  g_autoptr (GEnumClass) methods =
      g_type_class_ref (g_type_from_name ("GstSplineMethod"));
  GString *text = g_string_new (
      g_enum_get_value (methods, (gint) figure->options->fit.method)
          ->value_nick);
  gchar number[G_ASCII_DTOSTR_BUF_SIZE];

  /* Over resampled rows, the bare word would seem to say how they were made. */
  if (figure->options->fit.method == NATSPLINE_METHOD_LINEAR)
    g_string_append (text, " between dots");
  if (stream->derivative)
    g_string_append_printf (text, ", derivative %d", stream->derivative);
  if (figure->curve.is_filtered)
    g_string_append_printf (text,
        rate < 1 ? ", anti-aliased, every %s s" : ", anti-aliased, at %s Hz",
        g_ascii_formatd (
            number, sizeof number, "%.7g", rate < 1 ? 1 / rate : rate));
  return g_string_free (text, FALSE);
}

static gboolean
dots_are_on_a_grid (const PlotFigure *figure)
{
  gint rows, seconds;

  return figure->input &&
      gst_structure_get_fraction (figure->input, "rate", &rows, &seconds) &&
      rows > 0;
}

/* Whatever the picture leaves out, it says so. */
static GString *
describe_samples (const PlotFigure *figure)
{
  const PlotHistory *history = figure->history;
  const guint64 *counts = figure->curve.counts.of;
  GString *notes = g_string_new (figure->dots ? "" : "no samples");

  note (notes, figure->dots, dots_are_on_a_grid (figure) ? "row" : "sample",
      plot_figure_has_dots (figure) ? "" : " not shown");
  if (!figure->scrolls) {
    note (notes, counts[NATSPLINE_COUNT_GAPS], "gap", "");
    note (notes, counts[NATSPLINE_COUNT_CLOCK_RESETS], "clock reset", "");
    note (notes, history->count - figure->dots, "far-off stamp", " not shown");
    note (notes, history->lost, "earlier sample", " not shown");
  }
  note (notes, figure->curve.channels - figure->empty - figure->shown,
      "more channel", " not shown");
  note (notes, figure->empty, "empty channel", " not shown");
  return notes;
}

/* Names all of them if they fit in @room, or else none. */
static void
name_empty_channels (
    const PlotFigure *figure, cairo_t *cr, GString *notes, gdouble room)
{
  const gsize length = notes->len;

  for (guint c = 0; figure->empty && c < figure->curve.channels; c++) {
    if (figure->history->has_values[c])
      continue;
    g_string_append (notes, notes->len == length ? ": " : ", ");
    append_name (notes, figure->names[c]);
    if (plot_text_width (cr, notes->str) > room) {
      g_string_truncate (notes, length);
      return;
    }
  }
}

/* Returns where the next key goes. */
static gdouble
draw_key (
    cairo_t *cr, gdouble x, guint32 colour, gdouble height, const gchar *text)
{
  plot_set_colour (cr, colour);
  cairo_rectangle (cr, round (x - 0.5), KEY_MIDDLE - height / 2, 20, height);
  cairo_fill (cr);
  write_label (cr, text, x + 26, KEY_BASELINE, 0);
  return x + 48 + plot_text_width (cr, text);
}

static void
draw_header (const PlotFigure *figure, cairo_t *cr)
{
  g_autofree gchar *line = describe_line (figure);
  g_autoptr (GString) notes = describe_samples (figure);
  gdouble x = draw_key (cr, figure->panels->x.start, PLOT_LINE_COLOUR, 2, line);

  if (figure->has_gaps)
    x = draw_key (cr, x - 4, GAP_COLOUR, 12, "gap");
  if (plot_figure_has_dots (figure)) {
    plot_set_colour (cr, plot_dot_colour (figure));
    cairo_new_path (cr);
    cairo_arc (cr, x, KEY_MIDDLE, 3.5, 0, 2 * G_PI);
    cairo_fill (cr);
    x += 10;
  }
  name_empty_channels (figure, cr, notes, figure->width - PLOT_MARGIN - x);
  write_label (cr, notes->str, x, KEY_BASELINE, 0);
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
