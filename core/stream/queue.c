/* SPDX-License-Identifier: MIT */
#include "stream/queue.h"

#include <stdlib.h>
#include <string.h>

void nat_queue_free(nat_queue *const queue)
{
    free(queue->block);
    *queue = (nat_queue){.width = queue->width};
}

/* Moves the rows to the start or the middle of a block that is at least half empty. */
static bool make_room(nat_queue *const queue, const size_t more, const bool in_front)
{
    const size_t capacity = NAT_MAX(queue->capacity, 2 * queue->count + NAT_MAX(more, 32));
    int64_t *const block = capacity > queue->capacity
                               ? malloc(capacity * (1 + queue->width) * sizeof(double))
                               : queue->block;
    if (!block)
        return false;
    const size_t lead = in_front ? (capacity - queue->count) / 2 : 0;
    double *const values = (double *)(block + capacity) + lead * queue->width;
    if (queue->count) {
        memmove(block + lead, queue->times, queue->count * sizeof(*block));
        memmove(values, queue->values, queue->count * queue->width * sizeof(*values));
    }
    if (block != queue->block)
        free(queue->block);
    queue->block = block;
    queue->times = block + lead;
    queue->values = values;
    queue->capacity = capacity;
    return true;
}

bool nat_queue_extend(nat_queue *const queue, const size_t count)
{
    const bool fits =
        queue->block &&
        (size_t)(queue->times - queue->block) + queue->count + count <= queue->capacity;
    if (!fits && !make_room(queue, count, false))
        return false;
    queue->count += count;
    return true;
}

static double *insert_in_front(nat_queue *const queue, const size_t at, const int64_t time)
{
    if (queue->times == queue->block && !make_room(queue, 1, true))
        return NULL;
    queue->times--;
    queue->values -= queue->width;
    queue->count++;
    memmove(queue->times, queue->times + 1, at * sizeof(time));
    memmove(queue->values, queue->values + queue->width, at * queue->width * sizeof(double));
    queue->times[at] = time;
    return nat_queue_values(queue, at);
}

/* The fewer rows make way, so that reversed rows are as cheap as ordered ones. */
double *nat_queue_insert(nat_queue *const queue, const size_t at, const int64_t time)
{
    if (at < queue->count / 2)
        return insert_in_front(queue, at, time);
    if (!nat_queue_extend(queue, 1))
        return NULL;
    double *const row = nat_queue_values(queue, at);
    const size_t later = queue->count - 1 - at;
    if (later) {
        memmove(queue->times + at + 1, queue->times + at, later * sizeof(time));
        memmove(row + queue->width, row, later * queue->width * sizeof(*row));
    }
    queue->times[at] = time;
    return row;
}

static void copy_strided(void *const to, const void *const from, const size_t step,
                         const size_t width, const size_t count)
{
    const size_t word = sizeof(double);
    if (step == width)
        memcpy(to, from, count * width * word);
    else if (width == 1)
        for (size_t i = 0; i < count; i++)
            memcpy((char *)to + i * word, (const char *)from + i * step * word, word);
    else
        for (size_t i = 0; i < count; i++)
            memcpy((char *)to + i * width * word, (const char *)from + i * step * word,
                   width * word);
}

bool nat_queue_append(nat_queue *const queue, const nat_rows *const rows)
{
    const size_t first = queue->count;
    if (!nat_queue_extend(queue, rows->count))
        return false;
    copy_strided(queue->times + first, rows->times, rows->time_step, 1, rows->count);
    copy_strided(nat_queue_values(queue, first), rows->values, rows->value_step, queue->width,
                 rows->count);
    return true;
}
