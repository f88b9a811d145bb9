/* SPDX-License-Identifier: MIT */
/* How `speed` maps the input's time to the output's. */
#ifndef SPLINE_WARP_H
#define SPLINE_WARP_H

#include "common/times.h"

G_BEGIN_DECLS

typedef struct {
  GstSegment input;
  gdouble speed;
  GstClockTime in, out; /* a pair of PTS, from which `speed` holds */
  GstClockTime reached; /* the end of the input so far */
} SplineWarp;

void spline_warp_init (SplineWarp *warp);

/* Makes @output, which holds the previous output segment, that of @input. */
void spline_warp_segment (SplineWarp *warp, const GstSegment *input,
    gdouble speed, GstSegment *output);

/* For an @input that only moves the running time of the one before. */
void spline_warp_move (
    SplineWarp *warp, const GstSegment *input, GstSegment *output);

static inline gboolean
spline_warp_is_identity (const SplineWarp *warp)
{
  return warp->speed == 1 && warp->in == warp->out;
}

/* The output's PTS for one of the input; NONE stays. */
GstClockTime spline_warp_pts (const SplineWarp *warp, GstClockTime pts);

/* The output's stream time for one of the input that is yet to come, if
 * @speed holds from now on. */
gint64 spline_warp_stream_time (const SplineWarp *warp,
    const GstSegment *output, gdouble speed, gint64 time);

/* @time times @factor; exact for a factor of 1, and NONE stays. */
GstClockTime spline_warp_scale (GstClockTime time, gdouble factor);

G_END_DECLS

#endif
