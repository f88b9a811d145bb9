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

void nat_history_drop_before(nat_history *history, int64_t frame);

nat_audio_span nat_history_span(const nat_history *history, int64_t frame);

#endif
