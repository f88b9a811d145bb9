/* SPDX-License-Identifier: MIT */
/* The second stage: under timing=smooth, replaces the stamps by those of a steady clock. */
#ifndef NATSPLINE_CLOCK_H
#define NATSPLINE_CLOCK_H

#include "stream/queue.h"
#include "stream/timeline.h"

typedef struct ns_clock {
    ns_context *context;
    ns_timeline *next;
    ns_queue rows;     /* with their stamps as they came */
    size_t passed;     /* the oldest rows have been passed on and stay as history */
    int64_t last_time; /* given to the last of those */
    double period;     /* as it was fitted for them */
} ns_clock;

void ns_clock_init(ns_clock *clock, ns_context *context, ns_timeline *next);
void ns_clock_free(ns_clock *clock);

void ns_clock_push(ns_clock *clock, const ns_rows *rows);

/* Passes on all up to `time`, and one sample more. */
void ns_clock_release(ns_clock *clock, int64_t time);

/* The same, for output that is forced up to `time`: a sample stamped later stays later. */
void ns_clock_advance(ns_clock *clock, int64_t time);

/* Passes on everything and ends the timeline. */
void ns_clock_end(ns_clock *clock);

#endif
