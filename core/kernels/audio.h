/* SPDX-License-Identifier: MIT */
/* Audio's hot loop: each output frame is a weighted sum of a run of input frames. */
#ifndef NATSPLINE_KERNELS_AUDIO_H
#define NATSPLINE_KERNELS_AUDIO_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "kernels/specialised.h"

/* Samples and weights are doubles if `wide`, else floats. */
static inline size_t nat_sample_size(bool wide)
{
    return wide ? sizeof(double) : sizeof(float);
}

static inline double nat_sample_get(const void *samples, size_t index, bool wide)
{
    return wide ? ((const double *)samples)[index] : ((const float *)samples)[index];
}

static inline void nat_sample_set(void *samples, size_t index, bool wide, double value)
{
    if (wide)
        ((double *)samples)[index] = value;
    else
        ((float *)samples)[index] = (float)value;
}

/* Weights lie in blocks of this many taps, and a table has whole blocks. */
#define NAT_AUDIO_BLOCK 16

/* At a fixed ratio, this many output frames are computed together. */
#define NAT_AUDIO_TILE 16

/*
 * The weights for any position between two input frames. That interval is cut into pieces, and on
 * each piece every weight is a polynomial in u, 0 to 1.
 */
typedef struct nat_audio_table {
    void *weights;
    size_t pieces;
    size_t taps;
    int degree;
} nat_audio_table;

/* Where the coefficient of u^power lies. */
static inline size_t nat_audio_weight_index(const nat_audio_table *table, size_t piece, size_t tap,
                                            int power)
{
    const size_t lane = tap % NAT_AUDIO_BLOCK;
    return (piece * table->taps + tap - lane) * (size_t)(table->degree + 1) +
           (size_t)power * NAT_AUDIO_BLOCK + lane;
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

/* Each for floats, then for doubles. */
typedef struct nat_audio_kernels {
    /* An output frame for each place. */
    void (*frames[2])(const nat_audio_job *job);
    /* A tile for each place. A piece has an even number of taps, each a weight per frame. */
    void (*tiles[2])(const nat_audio_job *job);
} nat_audio_kernels;

extern const nat_audio_kernels nat_audio_kernels_c, nat_audio_kernels_avx2,
    nat_audio_kernels_avx512, nat_audio_kernels_neon;

#endif
