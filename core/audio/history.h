/* SPDX-License-Identifier: MIT */
/* The input frames that a filter may still read, a plane per channel. */
#ifndef NATSPLINE_AUDIO_HISTORY_H
#define NATSPLINE_AUDIO_HISTORY_H

#include "kernels/audio.h"

/* Frames are numbered from the start of the record; those before it are negative. */
typedef struct ns_history {
    char *samples;
    size_t channels;
    bool wide;       /* doubles rather than floats */
    size_t capacity; /* of a plane */
    int64_t base;    /* the frame at the start of the planes */
    int64_t needed;  /* frames before this one may be dropped */
    int64_t end;
} ns_history;

/* Makes room for `count` more frames; false if memory ran out. */
bool ns_history_reserve(ns_history *history, size_t count);

/* Empties it, so that `frame` comes next. */
void ns_history_restart(ns_history *history, int64_t frame);

/* Into reserved room. */
void ns_history_append_silence(ns_history *history, size_t count);

void ns_history_drop_before(ns_history *history, int64_t frame);

ns_audio_span ns_history_span(const ns_history *history, int64_t frame);

#endif
