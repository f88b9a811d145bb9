/* SPDX-License-Identifier: MIT */
/* The second stage: under timing=smooth, replaces the stamps by those of the sensor's clock. */
#ifndef NATSPLINE_DEJITTER_H
#define NATSPLINE_DEJITTER_H

#include "stream/despike.h"
#include "stream/queue.h"

typedef struct nat_dejitter {
    nat_context *context;
    nat_despike *next;
    nat_queue rows;          /* with their stamps as they came */
    nat_queue ticks;         /* a double for each row, in the place of a time */
    size_t passed;           /* the oldest rows have been passed on and stay as history */
    struct nat_ticks *clock; /* NULL until there is a row */
    int64_t last_time;       /* given to the last row that was passed on */
    double last_step;        /* from the one before that; 0 if there is none */
    double lost;             /* before the clock's present stretch */
    double facts[NATSPLINE_CLOCK_LOST + 1];
} nat_dejitter;

void nat_dejitter_init(nat_dejitter *dejitter, nat_context *context, nat_despike *next);
void nat_dejitter_free(nat_dejitter *dejitter);

void nat_dejitter_push(nat_dejitter *dejitter, const nat_rows *rows);

/* Passes on all up to `time`, and one sample more; those in doubt may wait a little longer. */
void nat_dejitter_release(nat_dejitter *dejitter, int64_t time);

/* The same, for output that is forced up to `time`: a sample stamped later stays later. */
void nat_dejitter_advance(nat_dejitter *dejitter, int64_t time);

/* Passes on everything and ends the timeline. */
void nat_dejitter_end(nat_dejitter *dejitter);

#endif
