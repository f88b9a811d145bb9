/* SPDX-License-Identifier: MIT */
/* The third stage: cuts rising rows into runs, and keeps the output from running away. */
#ifndef NATSPLINE_TIMELINE_H
#define NATSPLINE_TIMELINE_H

#include "stream/run.h"

typedef struct ns_timeline {
    ns_context *context;
    ns_run *oldest, *newest; /* the runs that have rows still to be pulled */
    ns_run *spare;           /* a finished one, kept for its memory */
    int64_t now;             /* how far the newest run has come; INT64_MIN if it has ended */
    int64_t last_stamp;      /* of its last row, or INT64_MIN */
    uint64_t sparse_span, huge_span;
    uint64_t intervals, sparse_intervals;
} ns_timeline;

void ns_timeline_init(ns_timeline *timeline, ns_context *context);
void ns_timeline_free(ns_timeline *timeline);

/* The rows rise strictly from timeline->now. */
void ns_timeline_push(ns_timeline *timeline, const ns_rows *rows);

/* Shortens the look-ahead so that the curves are known up to `time`, or up to now. */
void ns_timeline_release(ns_timeline *timeline, int64_t time);

/* Moves now up to `time`, and makes each curve known up to `needed` or ends its section. */
void ns_timeline_advance(ns_timeline *timeline, int64_t time, int64_t needed);

/* The next row may have any stamp. */
void ns_timeline_end(ns_timeline *timeline);

size_t ns_timeline_pull(ns_timeline *timeline, const ns_output *output, unsigned *flags);

#endif
