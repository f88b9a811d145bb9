/* SPDX-License-Identifier: MIT */
/* The input frames that a filter may still read, a plane per channel. */
#ifndef NATSPLINE_AUDIO_HISTORY_H
#define NATSPLINE_AUDIO_HISTORY_H

#include "kernels/audio.h"

/* Frames are numbered from the start of the series; those before it are negative. */
typedef struct nat_history {
    char *samples;
    size_t channels;
    bool wide;       /* doubles rather than floats */
    size_t capacity; /* of a plane */
    int64_t base;    /* the frame at the start of the planes */
    int64_t needed;  /* frames before this one may be dropped */
    int64_t end;
} nat_history;

/* Makes room for `count` more frames; false if memory ran out. */
bool nat_history_reserve(nat_history *history, size_t count);

/* Empties it, so that `frame` comes next. */
void nat_history_restart(nat_history *history, int64_t frame);

/* Into reserved room. */
void nat_history_append_silence(nat_history *history, size_t count);

static inline void nat_history_drop_before(nat_history *history, int64_t frame)
{
    if (frame > history->needed)
        history->needed = frame < history->end ? frame : history->end;
}

/* Frees the room of the frames that were dropped. */
void nat_history_compact(nat_history *history);

static inline nat_audio_span nat_history_span(const nat_history *history, int64_t frame)
{
    const size_t offset = (size_t)(frame - history->base) * nat_sample_size(history->wide);
    return (nat_audio_span){history->samples + offset, history->capacity};
}

/* A view of one channel. */
static inline nat_history nat_history_channel(const nat_history *history, size_t channel)
{
    nat_history view = *history;
    view.samples += channel * history->capacity * nat_sample_size(history->wide);
    view.channels = 1;
    return view;
}

#endif
