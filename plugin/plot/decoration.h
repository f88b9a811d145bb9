/* SPDX-License-Identifier: MIT */
/* All of a figure but its data: frames, grids, labels and the header. */
#ifndef PLOT_DECORATION_H
#define PLOT_DECORATION_H

#include "figure.h"

#define PLOT_LINE_COLOUR 0x1450a0

/* Crowded dots merge into a band, which must not outweigh the line. */
static inline guint32
plot_dot_colour (const PlotFigure *figure)
{
  return figure->is_crowded ? 0xffb45c : 0xf08c28;
}

void plot_set_colour (cairo_t *cr, guint32 rgb);

/* As a tick's label. */
gdouble plot_text_width (cairo_t *cr, const gchar *text);

void plot_decorate (const PlotFigure *figure, cairo_t *cr);

#endif
