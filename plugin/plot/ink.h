/* SPDX-License-Identifier: MIT */
/* A layer of one colour, drawn with a round pen. Cairo's stroker slows down
 * badly on paths that cross themselves a million times, and fills each dot
 * however many are under it; here a place already inked costs one test. */
#ifndef PLOT_INK_H
#define PLOT_INK_H

#include <cairo.h>
#include <glib.h>

typedef struct {
  gdouble x, y;
} PlotPoint;

typedef struct {
  gint width, height, stride;
  gdouble radius;
  guint8 *coverage;
  guint16 *visited; /* a bit for each sixteenth of a pixel */
} PlotInk;

/* Where a line has got to. Starts zeroed, but for its box. */
typedef struct {
  PlotPoint least, most; /* the corners of the box that it draws in */
  gboolean down;
  PlotPoint at;
  gint column;         /* in quarters of a pixel; -1 outside the box */
  gdouble top, bottom; /* what the line has covered in that column */
} PlotPen;

void plot_ink_init (PlotInk *ink, gint width, gint height, gdouble radius);
void plot_ink_clear (PlotInk *ink);

/* Ignores a point outside the layer. */
void plot_ink_dot (PlotInk *ink, PlotPoint point);

/* Puts the pen down at @to, drawing a line there if it was down already. */
void plot_ink_line (PlotInk *ink, PlotPen *pen, PlotPoint to);

/* Whether the pixel at @point is mostly inked. */
gboolean plot_ink_covers (const PlotInk *ink, PlotPoint point);

/* Paints the layer with the current source. */
void plot_ink_paint (const PlotInk *ink, cairo_t *cr);

#endif
