/* SPDX-License-Identifier: MIT */
/* The first stage: sorts late samples in, merges repeats, and tells both from a broken clock. */
#ifndef NATSPLINE_ORDER_H
#define NATSPLINE_ORDER_H

#include "clock/bursts.h"
#include "clock/wraps.h"
#include "stream/dejitter.h"
#include "stream/queue.h"

typedef struct nat_stride {
    double length;    /* about the longest of the recent intervals */
    double last_jump; /* the interval before the newest stamp, until the next confirms it */
} nat_stride;

typedef struct nat_order {
    nat_context *context;
    nat_dejitter *next;
    nat_queue held;     /* sorted */
    nat_queue suspects; /* the latest samples, as they came, if all are behind the newest stamp */
    int64_t newest;     /* INT64_MIN until there is one, as is the floor */
    int64_t floor;      /* nothing at or before it can be passed on any more */
    nat_stride stride;  /* under a max-latency */
    nat_pace pace;      /* of the newest stamp */
    nat_wraps wraps;
    nat_bursts bursts;
    bool refused; /* a repeat under duplicates=error, which `refusal` describes */
    natspline_notice refusal;
} nat_order;

void nat_order_init(nat_order *order, nat_context *context, nat_dejitter *next);
void nat_order_free(nat_order *order);

/* Stops early at a refusal or a failure. */
void nat_order_push(nat_order *order, const nat_rows *rows);

/*
 * Takes the rows that rise up to `time` and one more, all before `latest`, or else just the first;
 * returns how many. A release after them then does as much as one after each would have.
 */
size_t nat_order_push_through(nat_order *order, const nat_rows *rows, int64_t time, int64_t latest);

/* Passes on all up to `wait` before the newest stamp, and one sample more. */
void nat_order_release(nat_order *order, uint64_t wait);

/* Passes on all up to `needed`, and one sample more; from now on samples up to `time` are late. */
void nat_order_advance(nat_order *order, int64_t time, int64_t needed);

/* Passes on everything. At the `end` of a series, the next sample may have any stamp. */
void nat_order_flush(nat_order *order, bool end);

#endif
