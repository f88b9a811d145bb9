/* SPDX-License-Identifier: MIT */
/* The streaming side of splinealign, under the outlet's lock.
 *
 * Buffers wait in each input's backlog until all have begun and the grid is
 * fixed. From then on each input feeds its spline just enough to have rows, its
 * placer puts stamps into grid time, the schedule keeps the live deadline, and
 * the merge puts the rows side by side. With an instants pad, that input comes
 * first, and the splines are given its instants in place of a grid. */
#ifndef ALIGN_ALIGNER_H
#define ALIGN_ALIGNER_H

#include "common/settings.h"
#include "gstsplineaggregator.h"

/* The element's properties, and the start that a seek asked for. */
typedef struct {
  gint rate[2];
  gboolean from_first; /* origin=first */
  gint64 max_latency;
  gboolean shared_clock;
  gint64 seek_start;              /* or NATSPLINE_NO_TIME */
  const SplineSettings *settings; /* under the element's object lock */
} AlignSetup;

typedef struct Aligner Aligner;

Aligner *aligner_new (GstSplineAggregator *element);
void aligner_free (Aligner *self);

/* @setup counts only until the first samples, and again after a flush. */
void aligner_catch_up (
    Aligner *self, const AlignSetup *setup, gboolean flushed);
void aligner_take_event (Aligner *self, GstPad *pad, GstEvent *event);
void aligner_reconfigure (Aligner *self);
GstFlowReturn aligner_step (Aligner *self, AlignMoment moment);
GstClockTime aligner_get_deadline (const Aligner *self);

#endif
