/* SPDX-License-Identifier: MIT */
/*
 * States, counters and held readings. Each has a track of its own, whose gaps mean more than a
 * hole: a state stands in one after each change, a counter has one where it was reset, and a held
 * reading where it stays the same for long.
 */
#ifndef NATSPLINE_KINDS_H
#define NATSPLINE_KINDS_H

#include "stream/track.h"

/* Takes the channel's value in a row, present or not; false if memory runs out. */
bool nat_kind_push(nat_track *track, int64_t time, double value);

/* Whether a counter was reset between a knot and the next. */
static inline bool nat_kind_resets(const nat_track *const track, const size_t knot)
{
    return *nat_knot(&track->knots, 0, knot + 1) < *nat_knot(&track->knots, 0, knot);
}

/* What a counter counted between a knot and the next. */
double nat_kind_counted(const nat_track *track, size_t knot);

/*
 * Writes what stands at `time`, in the gap after the cursor's knot, or returns false to leave that
 * to gap-fill. `has_rows` says that the run as a whole has no gap there.
 */
bool nat_kind_fill(const nat_track *track, int64_t time, bool has_rows, double *value);

/* Brings `count` output values back into the range of a counter that wraps. */
void nat_kind_wrap(const nat_track *track, double *values, size_t count, size_t step);

#endif
