/* SPDX-License-Identifier: MIT */
/* What a spike is, and the warning for one that reaches a curve. */
#ifndef NATSPLINE_SPIKES_H
#define NATSPLINE_SPIKES_H

#include "stream/track.h"

/* Up to NAT_NEIGHBOURS present values on each side of one, nearest first. */
typedef struct nat_neighbours {
    double values[2][NAT_NEIGHBOURS]; /* before it, and after it */
    size_t counts[2];
} nat_neighbours;

/* Whether `value` is alone, and over `factor` times its neighbours' range outside that range. */
bool nat_is_spike(double value, const nat_neighbours *neighbours, double factor);

/* Warns of a gross spike or a sentinel among the knots from track->judged to before `end`. */
void nat_check_spikes(const nat_track *track, size_t end, size_t horizon);

#endif
