/* SPDX-License-Identifier: MIT */
#include "stream/queue.h"

#include <stdlib.h>
#include <string.h>

void nat_queue_free(nat_queue *const queue)
{
    free(queue->block);
    *queue = (nat_queue){.width = queue->width};
}

/* Moves the rows to the front of a block that is at least half empty. */
static bool make_room(nat_queue *const queue)
{
    const size_t capacity = NAT_MAX(queue->capacity, 2 * queue->count + 32);
    int64_t *const block = capacity > queue->capacity
                               ? malloc(capacity * (1 + queue->width) * sizeof(double))
                               : queue->block;
    if (!block)
        return false;
    double *const values = (double *)(block + capacity);
    if (queue->count) {
        memmove(block, queue->times, queue->count * sizeof(*block));
        memmove(values, queue->values, queue->count * queue->width * sizeof(*values));
    }
    if (block != queue->block)
        free(queue->block);
    queue->block = queue->times = block;
    queue->values = values;
    queue->capacity = capacity;
    return true;
}

double *nat_queue_insert(nat_queue *const queue, const size_t at, const int64_t time)
{
    const bool full =
        !queue->block || queue->times + queue->count == queue->block + queue->capacity;
    if (full && !make_room(queue))
        return NULL;
    double *const row = nat_queue_values(queue, at);
    const size_t later = queue->count++ - at;
    if (later) {
        memmove(queue->times + at + 1, queue->times + at, later * sizeof(time));
        memmove(row + queue->width, row, later * queue->width * sizeof(*row));
    }
    queue->times[at] = time;
    return row;
}
