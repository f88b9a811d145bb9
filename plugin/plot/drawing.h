/* SPDX-License-Identifier: MIT */
/* Draws a figure's samples and their curve. */
#ifndef PLOT_DRAWING_H
#define PLOT_DRAWING_H

#include "figure.h"

/* Afterwards the curve says whether the line is whole. */
void plot_figure_draw (PlotFigure *figure, cairo_t *cr);

#endif
