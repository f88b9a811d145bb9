/* SPDX-License-Identifier: MIT */
/* The stage for spikes=drop: it holds rows until their neighbours have come. */
#ifndef NATSPLINE_DESPIKE_H
#define NATSPLINE_DESPIKE_H

#include "stream/queue.h"
#include "stream/spikes.h"
#include "stream/timeline.h"

typedef struct nat_despike {
    nat_context *context;
    nat_timeline *next;
    nat_queue rows;
    nat_neighbours *neighbours; /* for each channel; those before the oldest row are kept */
} nat_despike;

void nat_despike_init(nat_despike *despike, nat_context *context, nat_timeline *next);
void nat_despike_free(nat_despike *despike);
void nat_despike_push(nat_despike *despike, const nat_rows *rows);

/* Passes on all but the newest row, which has no neighbour yet; that too if `time` needs it. */
void nat_despike_release(nat_despike *despike, int64_t time);

/* Passes on everything and ends the timeline. */
void nat_despike_end(nat_despike *despike);

/* The time that later rows must follow. */
static inline int64_t nat_despike_now(const nat_despike *const despike)
{
    const nat_queue *const rows = &despike->rows;
    return rows->count ? rows->times[rows->count - 1] : despike->next->now;
}

#endif
