/* SPDX-License-Identifier: MIT */
/* Arithmetic on stamps and PTS, which may come from outside and be anything. */
#ifndef SPLINE_TIMES_H
#define SPLINE_TIMES_H

#include <gst/gst.h>
#include <natspline.h>

/* A later PTS of audio is not followed, so that sums and a slow speed cannot
 * overflow. */
#define SPLINE_LATEST_PTS ((GstClockTime) G_MAXINT64 >> 1)

/* These two stop at the ends of int64, which the core rejects as stamps. */
static inline gint64
spline_add (gint64 a, gint64 b)
{
  gint64 sum;

  if (__builtin_add_overflow (a, b, &sum))
    return b < 0 ? G_MININT64 : G_MAXINT64;
  return sum;
}

static inline gint64
spline_subtract (gint64 a, gint64 b)
{
  gint64 difference;

  if (__builtin_sub_overflow (a, b, &difference))
    return b > 0 ? G_MININT64 : G_MAXINT64;
  return difference;
}

/* The PTS of one stamp, which fixes all the others. */
typedef struct {
  gint64 time, pts;
} SplineAnchor;

static inline SplineAnchor
spline_anchor (gint64 time, GstClockTime pts)
{
  return (SplineAnchor){time, (gint64) MIN (pts, G_MAXINT64)};
}

/* Negative before PTS 0. */
static inline gint64
spline_anchor_pts (SplineAnchor anchor, gint64 time)
{
  return spline_add (anchor.pts, spline_subtract (time, anchor.time));
}

static inline gint64
spline_anchor_time (SplineAnchor anchor, GstClockTime pts)
{
  return spline_add (anchor.time,
      spline_subtract ((gint64) MIN (pts, G_MAXINT64), anchor.pts));
}

#endif
