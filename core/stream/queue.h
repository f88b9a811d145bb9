/* SPDX-License-Identifier: MIT */
/* A queue of timed rows that stays contiguous, for the stages that hold samples back. */
#ifndef NATSPLINE_QUEUE_H
#define NATSPLINE_QUEUE_H

#include <stdbool.h>

#include "base/rows.h"

/* Starts zeroed but for `width`. */
typedef struct nat_queue {
    size_t width; /* doubles in a row */
    size_t count;
    int64_t *times; /* of the oldest row on, as are the values */
    double *values;
    int64_t *block;
    size_t capacity;
} nat_queue;

void nat_queue_free(nat_queue *queue);

/* Opens a row before row `at` and returns its values to fill in; NULL if memory runs out. */
double *nat_queue_insert(nat_queue *queue, size_t at, int64_t time);

/* These add rows at the end, blank or copied; false if memory runs out. */
bool nat_queue_extend(nat_queue *queue, size_t count);
bool nat_queue_append(nat_queue *queue, const nat_rows *rows);

static inline double *nat_queue_values(const nat_queue *const queue, const size_t row)
{
    return queue->values + row * queue->width;
}

static inline nat_rows nat_queue_rows(const nat_queue *const queue, const size_t first,
                                      const size_t count)
{
    return (nat_rows){queue->times + first, nat_queue_values(queue, first), 1, queue->width, count};
}

static inline void nat_queue_drop(nat_queue *const queue, const size_t oldest)
{
    if (!oldest)
        return;
    queue->times += oldest;
    queue->values += oldest * queue->width;
    queue->count -= oldest;
}

#endif
