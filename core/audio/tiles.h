/* SPDX-License-Identifier: MIT */
/*
 * The filter at a fixed ratio, whose positions repeat: a polyphase table, laid out so that one
 * input frame is added to a whole tile of output frames at once.
 */
#ifndef NATSPLINE_AUDIO_TILES_H
#define NATSPLINE_AUDIO_TILES_H

#include "audio/filter.h"
#include "audio/history.h"

#define NS_TILES_BATCH 256

/* The frames a plane needs, to take a batch that starts and ends within tiles. */
#define NS_TILES_ROOM (NS_TILES_BATCH + 3 * NS_AUDIO_TILE)

typedef struct ns_tiles {
    ns_audio_table table; /* a piece per tile; without weights if tiles would not pay */
    size_t *starts;       /* each tile's first output frame lies just after this input frame */
    size_t period;        /* output frames after which the tiles repeat */
    size_t input_period;
    size_t behind; /* the frames before a tile's start that it reads */
    size_t reach;  /* the most frames to either side of an output frame that its tile reads */
} ns_tiles;

/* For steps of numerator / denominator. False if memory ran out. `tiles` starts zeroed. */
bool ns_tiles_init(ns_tiles *tiles, const ns_filter *filter, uint64_t numerator,
                   uint64_t denominator);
void ns_tiles_clear(ns_tiles *tiles);

/*
 * Computes up to a batch of the record's output frames from `first` on, somewhere in `room`, and
 * returns where.
 */
ns_audio_span ns_tiles_run(const ns_tiles *tiles, void (*kernel)(const ns_audio_job *),
                           const ns_history *history, uint64_t first, size_t count,
                           ns_audio_span room);

#endif
