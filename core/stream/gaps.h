/* SPDX-License-Identifier: MIT */
/* What the spacing of a track's knots says: where the gaps are, and what to warn of. */
#ifndef NATSPLINE_GAPS_H
#define NATSPLINE_GAPS_H

#include "stream/spacing.h"
#include "stream/track.h"

/* Knots on each side that show a change of rate, or the range that a curve should keep to. */
#define NS_NEIGHBOURS 8

/* A cubic cannot overshoot grossly unless a piece is this many times as long as one near it. */
#define NS_UNEVEN 8

/* Knots before track->judged whose times are needed. */
#define NS_GAPS_HISTORY NS_SPACING_MAX_INTERVALS

/*
 * Marks the links from track->judged up to knot `end`, looking no further than knot `horizon`.
 * Returns the number of gaps.
 */
size_t ns_gaps_judge(ns_track *track, size_t end, size_t horizon);

/* Judges a hole whose end is not known yet, by the spacing so far. */
bool ns_gaps_is_too_long(const ns_context *context, uint64_t span);

/* Counts a gap after a knot and warns of it. */
void ns_gaps_report(const ns_track *track, size_t knot);

/* Warns if a piece that the window settled strays far outside the samples around it. */
void ns_check_overshoot(const ns_track *track, const ns_window *window);

#endif
