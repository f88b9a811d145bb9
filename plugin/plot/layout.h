/* SPDX-License-Identifier: MIT */
/* Where a figure's panels go, and what their axes span. */
#ifndef PLOT_LAYOUT_H
#define PLOT_LAYOUT_H

#include "figure.h"

/* The most channels that can be shown. */
guint plot_layout_room (const PlotFigure *figure);

/* Makes the panels, once the channels' ranges are known. */
void plot_layout_place (PlotFigure *figure, cairo_t *cr);

#endif
