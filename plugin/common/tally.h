/* SPDX-License-Identifier: MIT */
/* The property "stats" of what resamples: written by the streaming thread, and
 * read by any. */
#ifndef SPLINE_TALLY_H
#define SPLINE_TALLY_H

#include <gst/gst.h>
#include <natspline.h>

typedef struct {
  guint64 of[NATSPLINE_COUNT_RESHAPED + 1];
  gdouble input_rate; /* 0 if unknown */
  gdouble clock[NATSPLINE_CLOCK_LOST + 1];
} SplineCounts;

SplineCounts spline_counts_of (const natspline_stream *stream);

/* Starts zeroed. */
typedef struct {
  /* The current stream's. A lock for each buffer would slow small ones down. */
  _Atomic guint64 counts[NATSPLINE_COUNT_RESHAPED + 1];
  _Atomic gdouble input_rate;
  _Atomic gdouble clock[NATSPLINE_CLOCK_LOST + 1];

  GMutex lock;
  SplineCounts past;
  GArray *cutoffs; /* of the latest stream that had any; or NULL */
} SplineTally;

/* Shows the counts of @stream in place of those that it had before. */
void spline_tally_follow (SplineTally *tally, const natspline_stream *stream);

/* The same, and the next stream's counts come on top. @stream may be NULL. */
void spline_tally_retire (SplineTally *tally, const natspline_stream *stream);

/* For what no stream counts. */
void spline_tally_add (SplineTally *tally, const SplineCounts *counts);

void spline_tally_reset (SplineTally *tally);
void spline_tally_clear (SplineTally *tally);
GstStructure *spline_tally_to_structure (SplineTally *tally);

#endif
