/* SPDX-License-Identifier: MIT */
#include "audio/history.h"

#include <stdlib.h>
#include <string.h>

static void move_to(nat_history *history, char *samples, size_t capacity)
{
    const size_t size = nat_sample_size(history->wide);
    const size_t skipped = (size_t)(history->needed - history->base);
    const size_t kept = (size_t)(history->end - history->needed);
    for (size_t channel = 0; kept && channel < history->channels; channel++)
        memmove(samples + channel * capacity * size,
                history->samples + (channel * history->capacity + skipped) * size, kept * size);
    history->base = history->needed;
}

void nat_history_compact(nat_history *history)
{
    if (history->needed > history->base)
        move_to(history, history->samples, history->capacity);
}

bool nat_history_reserve(nat_history *history, size_t count)
{
    if (count <= history->capacity - (size_t)(history->end - history->base))
        return true;
    const size_t frame_size = history->channels * nat_sample_size(history->wide);
    const size_t kept = (size_t)(history->end - history->needed);
    if (count > SIZE_MAX / 8 / frame_size)
        return false;
    /* Room for `kept` more than is asked, so that moving costs less than appending did. */
    const size_t wanted = 2 * kept + count;
    if (wanted <= history->capacity) {
        nat_history_compact(history);
        return true;
    }
    /* An odd multiple of 16 frames spreads the planes over the cache's sets. */
    const size_t capacity = ((wanted + wanted / 2) / 16 | 1) * 16 + 32;
    char *const samples = aligned_alloc(NAT_LINE_BYTES, capacity * frame_size);
    if (!samples)
        return false;
    move_to(history, samples, capacity);
    free(history->samples);
    history->samples = samples;
    history->capacity = capacity;
    return true;
}

void nat_history_restart(nat_history *history, int64_t frame)
{
    history->base = history->needed = history->end = frame;
}

void nat_history_append_silence(nat_history *history, size_t count)
{
    const size_t size = nat_sample_size(history->wide);
    char *const first = nat_history_span(history, history->end).samples;
    for (size_t channel = 0; channel < history->channels; channel++)
        memset(first + channel * history->capacity * size, 0, count * size);
    history->end += (int64_t)count;
}
