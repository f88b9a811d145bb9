/* SPDX-License-Identifier: MIT */
/* Audio's hot loop: each output frame is a weighted sum of a run of input frames. */
#ifndef NATSPLINE_KERNELS_AUDIO_H
#define NATSPLINE_KERNELS_AUDIO_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "kernels/samples.h"
#include "kernels/specialised.h"

/*
 * The weights for any position between two input frames. That interval is cut into pieces, and on
 * each piece every weight is a polynomial in u, 0 to 1. The taps fill whole lines.
 */
typedef struct nat_audio_table {
    void *weights;
    size_t pieces;
    size_t taps;
    int degree;
} nat_audio_table;

/* Where the coefficient of u^power lies. */
static inline size_t nat_audio_weight_index(const nat_audio_table *table, size_t piece, size_t tap,
                                            int power, bool wide)
{
    const size_t lane = tap % nat_line_samples(wide);
    return (piece * table->taps + tap - lane) * (size_t)(table->degree + 1) +
           (size_t)power * nat_line_samples(wide) + lane;
}

/* The position of an output frame. */
typedef struct nat_audio_place {
    size_t first; /* the input frame under tap 0 */
    size_t piece;
    double u;
} nat_audio_place;

/* A plane per channel, `stride` samples apart. */
typedef struct nat_audio_span {
    void *samples;
    size_t stride;
} nat_audio_span;

typedef struct nat_audio_job {
    const nat_audio_table *table;
    const nat_audio_place *places;
    size_t count;
    size_t channels;
    nat_audio_span in;
    nat_audio_span out;
} nat_audio_job;

/* A tile is a line of output frames. These all have the same weights. */
typedef struct nat_tile_job {
    const void *weights; /* a line for each tap */
    size_t taps;         /* an even number */
    size_t count;        /* in each channel */
    size_t channels;
    nat_audio_span in, out;
    size_t in_step, out_step; /* frames from one tile to the next */
} nat_tile_job;

/* Each for floats, then for doubles. */
typedef struct nat_audio_kernels {
    /* An output frame for each place. */
    void (*frames[2])(const nat_audio_job *job);
    void (*tiles[2])(const nat_tile_job *job);
} nat_audio_kernels;

extern const nat_audio_kernels nat_audio_kernels_c, nat_audio_kernels_avx2,
    nat_audio_kernels_avx512, nat_audio_kernels_neon;

#endif
