/* SPDX-License-Identifier: MIT */
/* The samples that splineplot holds, and when they become a frame. */
#ifndef PLOT_REEL_H
#define PLOT_REEL_H

#include "common/outlet.h"
#include "frame.h"

typedef struct {
  PlotMode mode;
  gint64 span; /* 0 for the whole series */
} PlotProperties;

typedef struct PlotReel PlotReel;

PlotReel *plot_reel_new (SplineInlet *inlet, SplineOutlet *outlet);
void plot_reel_free (PlotReel *reel);

/* For the inlet's caps; without any, for empty axes. Forgets the samples. */
void plot_reel_set_input (PlotReel *reel);

/* They apply to all the samples held. */
gboolean plot_reel_configure (PlotReel *reel, const SplineSettings *settings,
    PlotProperties properties, natspline_notice *error);
gboolean plot_reel_scrolls (const PlotReel *reel);

/* @interval is the time between a scope's frames. */
void plot_reel_set_output (
    PlotReel *reel, const GstVideoInfo *video, GstClockTime interval);
void plot_reel_start_segment (PlotReel *reel, GstClockTime start);

GstFlowReturn plot_reel_samples (PlotReel *reel, const SplineSamples *samples);
GstFlowReturn plot_reel_gap (PlotReel *reel, const SplineGap *gap);

/* Follows the samples of a buffer with this @pts. */
GstFlowReturn plot_reel_end_buffer (PlotReel *reel, GstClockTime pts);

/* Whether samples have not been shown. At EOS, even nothing gets a picture. */
gboolean plot_reel_owes_frame (const PlotReel *reel, gboolean at_eos);
GstFlowReturn plot_reel_push_frame (PlotReel *reel);

void plot_reel_forget (PlotReel *reel);
void plot_reel_flush (PlotReel *reel);

#endif
