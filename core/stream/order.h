/* SPDX-License-Identifier: MIT */
/* The first stage: sorts late samples in, merges repeats, and tells both from a broken clock. */
#ifndef NATSPLINE_ORDER_H
#define NATSPLINE_ORDER_H

#include "stream/clock.h"
#include "stream/queue.h"

typedef struct ns_order {
    ns_context *context;
    ns_clock *next;
    ns_queue held;     /* sorted */
    ns_queue suspects; /* the latest samples, as they came, if all are behind the newest stamp */
    int64_t newest;    /* INT64_MIN until there is one, as is the floor */
    int64_t floor;     /* nothing at or before it can be passed on any more */
    double stride;     /* about the longest of the recent intervals, under a max-latency */
    double last_jump;  /* the interval before the newest stamp, until the next confirms it */
    double pace;       /* about their mean, under timing=smooth */
    bool refused;      /* a repeat under duplicates=error, which `refusal` describes */
    natspline_error refusal;
} ns_order;

void ns_order_init(ns_order *order, ns_context *context, ns_clock *next);
void ns_order_free(ns_order *order);

/* Stops early at a refusal or a failure. */
void ns_order_push(ns_order *order, const ns_rows *rows);

/* Passes on all up to `wait` before the newest stamp, and one sample more. */
void ns_order_release(ns_order *order, uint64_t wait);

/* Passes on all up to `needed`, and one sample more; from now on samples up to `time` are late. */
void ns_order_advance(ns_order *order, int64_t time, int64_t needed);

/* Passes on everything. At the `end` of a record, the next sample may have any stamp. */
void ns_order_flush(ns_order *order, bool end);

#endif
