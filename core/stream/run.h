/* SPDX-License-Identifier: MIT */
/*
 * A stretch of rising time on one grid. Its channels start out on one shared track. A channel
 * that misses a value which others have gets a track of its own from then on, and that overrides
 * its column of the shared one.
 */
#ifndef NATSPLINE_RUN_H
#define NATSPLINE_RUN_H

#include "stream/rotations.h"
#include "stream/track.h"

/* Where pulled rows go; `times` may be NULL. The steps count 8-byte words. */
typedef struct ns_output {
    int64_t *times;
    double *values;
    size_t time_step, value_step;
    size_t capacity;
} ns_output;

typedef struct ns_run {
    struct ns_run *next;
    ns_context *context;
    ns_track **tracks; /* the shared one first */
    size_t track_count;
    bool *is_solo; /* for each channel */
    ns_rotations rotations;
    uint64_t rows;
    int64_t origin, now;
    bool closed;

    ns_grid grid;   /* at the next row to pull */
    unsigned flags; /* for that row */
} ns_run;

/* NULL if memory runs out. */
ns_run *ns_run_new(ns_context *context);
void ns_run_free(ns_run *run);

/* Starts afresh, with the first grid instant at or after `time`. */
void ns_run_start(ns_run *run, int64_t origin, int64_t time, unsigned flags);

/* Returns how many rows it took: all, unless the stream fails. */
size_t ns_run_push(ns_run *run, const ns_rows *rows);

/* See ns_track_release(). */
void ns_run_release(ns_run *run, int64_t time);

void ns_run_close(ns_run *run, bool ends_record);

/* Rejects all its rows, unless some output may have been pulled already. */
void ns_run_discard_if_unsettled(ns_run *run);

/* The time up to which every channel is known. */
int64_t ns_run_known(const ns_run *run);

/* In pull.c. */
size_t ns_run_pull(ns_run *run, const ns_output *output, unsigned *flags);

#endif
