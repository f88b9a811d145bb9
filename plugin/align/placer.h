/* SPDX-License-Identifier: MIT */
/* Puts one input's stamps into grid time: a file's as they are, and a live
 * input's by when they arrive. */
#ifndef ALIGN_PLACER_H
#define ALIGN_PLACER_H

#include "backlog.h"
#include "common/tally.h"
#include "schedule.h"

typedef struct AlignPlacer AlignPlacer;

/* Samples that it drops are counted in @tally, and warned of at @inlet. */
AlignPlacer *align_placer_new (AlignSchedule *schedule, GstPad *pad,
    SplineInlet *inlet, SplineTally *tally);
void align_placer_free (AlignPlacer *placer);
void align_placer_flush (AlignPlacer *placer);

/* For a new @stream, whose stamps get @offset added. FALSE if it cannot keep
 * the latency. */
gboolean align_placer_configure (
    AlignPlacer *placer, natspline_stream *stream, gint64 offset);

/* Looks at when records came. Returns whether a clock that all inputs share has
 * jumped, so that what they hold is void. */
gboolean align_placer_observe (AlignPlacer *placer, const AlignItem *item);

/* Then turns their stamps into grid times, and leaves out those that cannot be:
 * live, the ones up to @floor among them. */
void align_placer_place (AlignPlacer *placer, AlignItem *item, gint64 floor);

/* In grid time, or NATSPLINE_NO_TIME. */
gint64 align_placer_end_of_gap (const AlignPlacer *placer, AlignTimes times);

/* Turns the grid times in @notice back into the input's own stamps. */
void align_placer_restore_stamps (
    const AlignPlacer *placer, natspline_notice *notice);

#endif
