/* SPDX-License-Identifier: MIT */
/*
 * Takes a track's curve into its sums, stretch by stretch. A stretch ends at a knot or at the end
 * of a period, never where the curve happens to be known to, so cuts change no rounding.
 */
#ifndef NATSPLINE_WALK_H
#define NATSPLINE_WALK_H

#include "stream/track.h"

typedef struct nat_walk {
    int64_t start; /* of the period */
    int64_t end;   /* no stretch runs past this */
    int64_t known; /* a stretch that ends later has to wait */
    bool has_rows; /* the run as a whole has no gap */
} nat_walk;

/* Comes to the end if that is known. */
void nat_walk_track(nat_track *track, const nat_walk *walk);

/* Takes the sample that the track has come to, if there is one and no piece follows it. */
void nat_walk_last_sample(nat_track *track, int64_t start);

/* Whether the track is in a section; `until` gets the end of that or of the hole, if settled. */
bool nat_walk_is_in_section(nat_track *track, int64_t *until);

#endif
