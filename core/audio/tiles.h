/* SPDX-License-Identifier: MIT */
/*
 * The filter at a fixed ratio, whose positions repeat: a polyphase table, laid out so that one
 * input frame is added to a whole tile of output frames at once.
 */
#ifndef NATSPLINE_AUDIO_TILES_H
#define NATSPLINE_AUDIO_TILES_H

#include "audio/filter.h"
#include "audio/history.h"

#define NAT_TILES_BATCH 256

/* The frames a plane needs, to take a batch that starts and ends within tiles. */
#define NAT_TILES_ROOM (NAT_TILES_BATCH + 3 * NAT_AUDIO_TILE)

typedef struct nat_tiles {
    nat_audio_table table; /* a piece per tile; without weights if tiles would not pay */
    size_t *starts;        /* each tile's first output frame lies just after this input frame */
    size_t period;         /* output frames after which the tiles repeat */
    size_t input_period;
    size_t behind; /* the frames before a tile's start that it reads */
    size_t reach;  /* the most frames to either side of an output frame that its tile reads */
} nat_tiles;

/* For steps of numerator / denominator. False if memory ran out. `tiles` starts zeroed. */
bool nat_tiles_init(nat_tiles *tiles, const nat_filter *filter, uint64_t numerator,
                    uint64_t denominator);
void nat_tiles_clear(nat_tiles *tiles);

/*
 * Computes up to a batch of the series' output frames from `first` on, somewhere in `room`, and
 * returns where.
 */
nat_audio_span nat_tiles_run(const nat_tiles *tiles, void (*kernel)(const nat_audio_job *),
                             const nat_history *history, uint64_t first, size_t count,
                             nat_audio_span room);

#endif
