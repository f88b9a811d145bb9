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

/* Takes up the pad's offset and drift, for a new @stream or for instants, which
 * have none. FALSE if it cannot keep the latency. */
gboolean align_placer_configure (AlignPlacer *placer, natspline_stream *stream);

/* Takes the drift out of records, and looks at when they came. Returns whether
 * a clock that all inputs share has jumped, so that what they hold is void. */
gboolean align_placer_observe (AlignPlacer *placer, AlignItem *item);

/* Then turns their stamps into grid times, and leaves out those that cannot be:
 * live, the ones up to @floor among them. */
void align_placer_place (AlignPlacer *placer, AlignItem *item, gint64 floor);

/* The grid time of a file's @stamp. */
gint64 align_placer_locate (const AlignPlacer *placer, gint64 stamp);

/* The grid time of @frame, or NATSPLINE_NO_TIME. Live, its PTS becomes its
 * @running time. */
gint64 align_placer_place_frame (
    AlignPlacer *placer, AlignFrame *frame, gint64 running);

/* Counts an instant as what became of it, and warns of the first loss. */
void align_placer_count_instant (
    AlignPlacer *placer, natspline_counter counter, gint64 time);

/* In grid time, or NATSPLINE_NO_TIME. */
gint64 align_placer_end_of_gap (const AlignPlacer *placer, AlignTimes times);

/* Turns the grid times in @notice back into the input's own stamps. */
void align_placer_restore_stamps (
    const AlignPlacer *placer, natspline_notice *notice);

#endif
