/* SPDX-License-Identifier: MIT */
/* Round places on an axis, and their labels. */
#ifndef PLOT_TICKS_H
#define PLOT_TICKS_H

#include <glib.h>

#define PLOT_MAX_TICKS 32
#define PLOT_LABEL_ROOM 64

typedef struct {
  gdouble low, high;
} PlotRange;

typedef struct {
  guint count;
  gdouble at[PLOT_MAX_TICKS];
  gchar labels[PLOT_MAX_TICKS][PLOT_LABEL_ROOM];
} PlotTicks;

/* The least of 1, 2 and 5 times a power of ten that is @least or more. */
gdouble plot_round_step (gdouble least);

/* At most about @wanted, and two or more where doubles can tell them apart. */
void plot_ticks_for_numbers (PlotTicks *ticks, PlotRange range, gdouble wanted);

#endif
