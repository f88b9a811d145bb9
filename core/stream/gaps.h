/* SPDX-License-Identifier: MIT */
/* What the spacing of a track's knots says: where the gaps are, and what to warn of. */
#ifndef NATSPLINE_GAPS_H
#define NATSPLINE_GAPS_H

#include "stream/track.h"

/* A cubic cannot overshoot grossly unless a piece is this many times as long as one near it. */
#define NAT_UNEVEN 8

/*
 * Marks the links from track->judged up to knot `end`, looking no further than knot `horizon`.
 * Returns the number of gaps.
 */
size_t nat_gaps_judge(nat_track *track, size_t end, size_t horizon);

/* Judges a hole whose end is not known yet, by the spacing so far. */
bool nat_gaps_is_too_long(const nat_context *context, uint64_t span);

/* Counts a gap after a knot and warns of it. */
void nat_gaps_report(const nat_track *track, size_t knot);

/* Warns if a piece that the window settled strays far outside the samples around it. */
void nat_check_overshoot(const nat_track *track, const nat_window *window);

#endif
