/* SPDX-License-Identifier: MIT */
/* Notices stamps that keep coming in bursts, or in runs of equal ones, at a steady mean rate. */
#ifndef NATSPLINE_CLOCK_BURSTS_H
#define NATSPLINE_CLOCK_BURSTS_H

#include "base/rows.h"

/* Starts zeroed. */
typedef struct nat_bursts {
    uint64_t seen, next; /* stamps so far, and the next one to look at */
    uint64_t skipped;    /* just before that one */
    size_t lone;         /* samples in a row that were no part of a burst */
    int64_t start, last; /* of the run of stamps since the last pause */
    size_t run;
    size_t column; /* the first in which the run's first row has a value */
    bool recurs;   /* a later row has one there too; if not, sources are only taking turns */
    uint64_t pause;
    double pace;    /* the time for each sample, from the run before to this one */
    size_t samples; /* in that run */
    int evidence;
} nat_bursts;

/* Returns the first row that leaves no doubt, or else their count. */
size_t nat_bursts_watch(nat_bursts *bursts, const nat_rows *rows, size_t columns);

#endif
