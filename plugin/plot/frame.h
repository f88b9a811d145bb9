/* SPDX-License-Identifier: MIT */
/* A figure as a video frame. */
#ifndef PLOT_FRAME_H
#define PLOT_FRAME_H

#include <gst/video/video.h>

#include "figure.h"

/* Cairo's own format, and the one that pngenc takes. */
#define PLOT_VIDEO_CAPS                                                        \
  "video/x-raw, format = (string) { BGRx, RGB }, "                             \
  "width = (int) [ 160, 8192 ], height = (int) [ 120, 8192 ], "                \
  "framerate = (fraction) [ 0/1, MAX ]"

/* What downstream of @pad takes that is nearest to our choice; NULL if none. */
GstCaps *plot_frame_choose_caps (GstPad *pad, gboolean scrolls);

/* Sets the figure's size and draws it; NULL if Cairo fails. */
GstBuffer *plot_frame_new (const GstVideoInfo *info, PlotFigure *figure);

#endif
