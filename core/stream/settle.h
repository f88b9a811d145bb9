/* SPDX-License-Identifier: MIT */
/* What settling has found out about a track. */
#ifndef NATSPLINE_SETTLE_H
#define NATSPLINE_SETTLE_H

#include "stream/track.h"

/*
 * The smoothing cutoff in Hz, given or last chosen, of a channel of the series that is on this
 * track; 0 until chosen, and for other methods.
 */
double nat_track_cutoff(const nat_track *track, size_t channel);

#endif
