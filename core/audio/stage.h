/* SPDX-License-Identifier: MIT */
/* Runs one conversion, from a history into a history of its own, in the cheapest of three ways. */
#ifndef NATSPLINE_AUDIO_STAGE_H
#define NATSPLINE_AUDIO_STAGE_H

#include "audio/blocks.h"
#include "audio/playhead.h"
#include "audio/tiles.h"

typedef enum nat_way {
    NAT_WAY_FRAMES, /* the filter's polynomials, for each frame anew */
    NAT_WAY_TILES,
    NAT_WAY_BLOCKS,
} nat_way;

typedef struct nat_stage_plan {
    nat_conversion conversion;
    nat_way way;
    nat_rhythm rhythm;
} nat_stage_plan;

/* Blocks may wait for `patience` input frames. */
nat_stage_plan nat_stage_choose(const nat_conversion *conversion, double patience);

/* The last input frame that is read to make output frame `frame`; both count from a restart. */
uint64_t nat_stage_last_read(const nat_stage_plan *plan, uint64_t frame);

typedef struct nat_stage {
    nat_stage_plan plan;
    void (*kernel)(const nat_audio_job *job);
    nat_filter filter;
    nat_playhead playhead; /* at the next unit's start, or with frames at the next frame */
    nat_tiles *tiles;
    nat_blocks *blocks;
    nat_history out;
} nat_stage;

/*
 * `room` is the most that a run's `until` lies past the frames dropped from `out`. False if memory
 * ran out. `stage` starts zeroed.
 */
bool nat_stage_init(nat_stage *stage, const nat_stage_plan *plan, size_t channels, size_t room,
                    const nat_kernels *kernels);
void nat_stage_clear(nat_stage *stage);

/* Output starts at `frame`, a multiple of the conversion's denominator. */
void nat_stage_restart(nat_stage *stage, int64_t frame);

/* Makes units until `out` reaches frame `until` or `in` runs out. */
void nat_stage_run(nat_stage *stage, const nat_history *in, int64_t until);

/* The input frame at which the next unit starts. */
static inline int64_t nat_stage_position(const nat_stage *stage)
{
    return stage->playhead.next.whole;
}

#endif
