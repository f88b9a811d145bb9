/* SPDX-License-Identifier: MIT */
/* The third stage: cuts rising rows into runs, and keeps the output from running away. */
#ifndef NATSPLINE_TIMELINE_H
#define NATSPLINE_TIMELINE_H

#include "stream/run.h"

typedef struct nat_timeline {
    nat_context *context;
    nat_run *oldest, *newest; /* the runs that have rows still to be pulled */
    nat_run *spare;           /* a finished one, kept for its memory */
    int64_t now;              /* how far the newest run has come; INT64_MIN if it has ended */
    int64_t last_stamp;       /* of its last row, or INT64_MIN */
    uint64_t sparse_span, huge_span;
    uint64_t intervals, sparse_intervals;
} nat_timeline;

void nat_timeline_init(nat_timeline *timeline, nat_context *context);
void nat_timeline_free(nat_timeline *timeline);

/* The rows rise strictly from timeline->now. */
void nat_timeline_push(nat_timeline *timeline, const nat_rows *rows);

/* Shortens the look-ahead so that the curves are known up to `time`, or up to now. */
void nat_timeline_release(nat_timeline *timeline, int64_t time);

/* Moves now up to `time`, and makes each curve known up to `needed` or ends its section. */
void nat_timeline_advance(nat_timeline *timeline, int64_t time, int64_t needed);

/* The next row may have any stamp. */
void nat_timeline_end(nat_timeline *timeline);

bool nat_timeline_wants_instants(const nat_timeline *timeline);
size_t nat_timeline_pull(nat_timeline *timeline, const nat_output *output, unsigned *flags);

#endif
