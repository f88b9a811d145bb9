/* SPDX-License-Identifier: MIT */
/*
 * The discrete Fourier transform, of floats or doubles.
 *
 * The points are read as rows of one vector each. Every lane is transformed down the rows, by
 * decimation in frequency and with no shuffle; then squares of rows are turned and transformed
 * across the lanes (the four steps of Bailey 1990).
 */
#ifndef NATSPLINE_KERNELS_FFT_H
#define NATSPLINE_KERNELS_FFT_H

#include <stdint.h>

#include "kernels/samples.h"

#define NAT_FFT_LEAST_LENGTH 256
#define NAT_FFT_MOST_PASSES 24

typedef struct nat_split {
    void *re, *im;
} nat_split;

typedef struct nat_fft nat_fft;

/* Each for floats, then for doubles. */
typedef struct nat_fft_kernels {
    size_t lanes[2];
    void (*transform[2])(const nat_fft *fft, nat_split from, nat_split to);
    /* Real arrays that do not overlap. */
    void (*multiply[2])(void *product, const void *a, const void *b, size_t count);
} nat_fft_kernels;

extern const nat_fft_kernels nat_fft_kernels_c, nat_fft_kernels_avx2, nat_fft_kernels_avx512,
    nat_fft_kernels_neon;

typedef struct nat_fft_pass {
    int radix;
    size_t apart; /* the rows of a butterfly */
    void *turns; /* for each butterfly of a group, a complex factor for each result but the first */
} nat_fft_pass;

/* Only the kernels look inside. One thread at a time may use it. */
struct nat_fft {
    void (*transform)(const nat_fft *fft, nat_split from, nat_split to);
    size_t rows;
    int pass_count;
    nat_fft_pass passes[NAT_FFT_MOST_PASSES];
    uint32_t *row_of_bin; /* after the passes */
    void *lane_turns;     /* for each square, a complex vector for each lane but the first */
    void *work;           /* a real and an imaginary vector for each row */
};

/*
 * Roughly the cycles that a transform takes. Infinite if there is none of that length, which must
 * fill whole lines, be at least NAT_FFT_LEAST_LENGTH, and have no prime factor above 7.
 */
double nat_fft_cost(size_t length, bool wide);

/* NULL if memory runs out. */
nat_fft *nat_fft_new(const nat_fft_kernels *kernels, size_t length, bool wide);
void nat_fft_free(nat_fft *fft);

/* `to` may be `from`. The two together multiply by the length. */
static inline void nat_fft_forward(const nat_fft *fft, nat_split from, nat_split to)
{
    fft->transform(fft, from, to);
}

static inline void nat_fft_inverse(const nat_fft *fft, nat_split from, nat_split to)
{
    fft->transform(fft, (nat_split){from.im, from.re}, (nat_split){to.im, to.re});
}

/* The first row of a square. The last square overlaps the one before, to be full. */
static inline size_t nat_fft_square(size_t rows, size_t row, size_t width)
{
    return row + width <= rows ? row : rows - width;
}

#endif
