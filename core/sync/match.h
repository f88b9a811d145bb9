/* SPDX-License-Identifier: MIT */
/* One way to lay a band over another, improved by least squares. All lengths are in cells. */
#ifndef NATSPLINE_SYNC_MATCH_H
#define NATSPLINE_SYNC_MATCH_H

#include "sync/bands.h"

/* The same band of two signals. */
typedef struct nat_pair {
    nat_band longer, shorter;
} nat_pair;

typedef struct nat_match {
    double pivot;      /* the cell of the shorter at which the lag is known best */
    double lag, drift; /* what is added there to get to the longer, and how that grows */
    double gain;       /* that makes the longer as large as the shorter, and the same way up */
    double correlation;
    double lag_error, drift_error;
} nat_match;

static inline double nat_match_lag_at(const nat_match *const match, const double cell)
{
    return match->lag + match->drift * (cell - match->pivot);
}

/*
 * Improves a match that holds within `reach` of its pivot, over ever more of the overlap. The
 * drift stays as it is unless `with_drift`, and the signals show it.
 */
void nat_match_refine(nat_match *match, const nat_pair *pair, double reach, bool with_drift);

/* How much of the signals it explains, as the logarithm of a ratio of variances. */
double nat_match_score(const nat_match *match);

/* How many independent values the overlap is worth, and what the match leaves unexplained of it. */
typedef struct nat_freedom {
    double signal, rest;
} nat_freedom;

/* False if memory runs out. */
bool nat_match_freedom(const nat_match *match, const nat_pair *pair, nat_freedom *freedom);

#endif
