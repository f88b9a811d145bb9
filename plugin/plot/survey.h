/* SPDX-License-Identifier: MIT */
/* What has to be known of a figure's data before it can be laid out. */
#ifndef PLOT_SURVEY_H
#define PLOT_SURVEY_H

#include "figure.h"

/* Picks up to @room channels, finds their ranges and their gaps, and cuts a gap
 * short if it would leave the samples no room. */
void plot_survey (PlotFigure *figure, guint room);
void plot_survey_clear (PlotFigure *figure);

#endif
