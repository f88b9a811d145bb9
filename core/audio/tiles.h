/* SPDX-License-Identifier: MIT */
/*
 * The filter at a fixed ratio, whose positions repeat: a polyphase table, laid out so that one
 * input frame is added to a whole tile of output frames at once.
 */
#ifndef NATSPLINE_AUDIO_TILES_H
#define NATSPLINE_AUDIO_TILES_H

#include "audio/conversion.h"
#include "audio/filter.h"
#include "audio/history.h"

typedef struct nat_tiles nat_tiles;

/* A unit is a tile. */
nat_rhythm nat_tiles_plan(const nat_conversion *conversion);

/* NULL if memory ran out. */
nat_tiles *nat_tiles_new(const nat_conversion *conversion, const nat_rhythm *rhythm,
                         const nat_filter *filter, const nat_audio_kernels *kernels);
void nat_tiles_free(nat_tiles *tiles);

/* The next output frame falls on this input frame. */
void nat_tiles_restart(nat_tiles *tiles, int64_t frame);

/*
 * Appends tiles until `out` reaches frame `until` or `in` runs out. There is room for a line past
 * the last tile. Returns the start of the next.
 */
int64_t nat_tiles_run(nat_tiles *tiles, const nat_history *in, nat_history *out, int64_t until);

#endif
