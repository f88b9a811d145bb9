/* SPDX-License-Identifier: MIT */
/* Ticks for time: counted, on a clock's face, or in the calendar. */
#ifndef PLOT_TIMEAXIS_H
#define PLOT_TIMEAXIS_H

#include "history.h"
#include "ticks.h"

/* Ticks are in nanoseconds from the start of @view, for an axis @width pixels
 * long. @input is the caps, which may say how time was spelled. Returns the
 * axis's title, for g_free(). */
gchar *plot_ticks_for_time (
    PlotTicks *ticks, const GstStructure *input, PlotView view, gdouble width);

/* The same, for an axis that leaves out @cut, which lies inside @view. */
gchar *plot_ticks_for_cut_time (PlotTicks *ticks, const GstStructure *input,
    PlotView view, PlotView cut, gdouble width);

#endif
