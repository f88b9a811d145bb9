/* SPDX-License-Identifier: MIT */
/* A stretch of rising time on one grid, and how long its channels wait for each other. */
#ifndef NATSPLINE_RUN_H
#define NATSPLINE_RUN_H

#include "stream/instants.h"
#include "stream/output.h"
#include "stream/roster.h"
#include "stream/rotations.h"

typedef struct nat_run {
    struct nat_run *next;
    nat_context *context;
    nat_roster roster;
    double *row; /* what the plain tracks see of a row, if there are others */
    nat_rotations rotations;
    uint64_t lacked; /* the roster's count of missing values when holding was last checked */
    uint64_t rows;
    int64_t now;
    bool closed;
    const nat_track *slowest; /* no other is known less far */
    int64_t passed;           /* the tracks have let go of the knots before this */

    nat_instants instants; /* at the next row to pull */
    unsigned flags;        /* for that row */

    /* To aggregate. */
    int64_t summed; /* every track's sums have come this far */
    bool is_summed; /* they hold the last period */
    bool is_spent;  /* and that has been pulled */
} nat_run;

/* NULL if memory runs out. */
nat_run *nat_run_new(nat_context *context);
void nat_run_free(nat_run *run);

/* Starts afresh, with the first grid instant at or after `time`. */
void nat_run_start(nat_run *run, int64_t origin, int64_t time, unsigned flags);

/* Returns how many rows it took: all, unless the stream fails. */
size_t nat_run_push(nat_run *run, const nat_rows *rows);

/* See nat_track_release(). */
void nat_run_release(nat_run *run, int64_t time);

void nat_run_close(nat_run *run, bool ends_series);

/* Rejects all its rows, unless some output may have been pulled already. */
void nat_run_discard_if_unsettled(nat_run *run);

/* The time up to which every channel is known. */
static inline int64_t nat_run_known(const nat_run *const run)
{
    return run->slowest->known;
}

/* In pull.c. */
size_t nat_run_pull(nat_run *run, const nat_output *output, unsigned *flags);

/* Whether its curves are known further than the instants have been given. */
bool nat_run_wants_instants(const nat_run *run);

#endif
