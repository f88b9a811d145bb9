/* SPDX-License-Identifier: MIT */
/*
 * The filter at a fixed ratio, by overlap and save: a block's spectrum is weighted, cut or padded
 * to the output's rate, and transformed back. The weights are real, so two blocks in a row go
 * through as the real and the imaginary part of one.
 */
#ifndef NATSPLINE_AUDIO_BLOCKS_H
#define NATSPLINE_AUDIO_BLOCKS_H

#include "audio/conversion.h"
#include "kernels/kernels.h"

typedef struct nat_blocks nat_blocks;

/* A unit is two blocks, which read no more than `most_ahead` frames past its start. */
nat_rhythm nat_blocks_plan(const nat_conversion *conversion, double most_ahead);

/* NULL if memory ran out. */
nat_blocks *nat_blocks_new(const nat_conversion *conversion, const nat_rhythm *rhythm,
                           const nat_kernels *kernels);
void nat_blocks_free(nat_blocks *blocks);

/*
 * Makes one channel of the unit that starts at `in`. False if a value that is not finite would
 * spoil all of it.
 */
bool nat_blocks_run(const nat_blocks *blocks, const void *in, void *out);

#endif
