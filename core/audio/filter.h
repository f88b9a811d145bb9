/* SPDX-License-Identifier: MIT */
/*
 * The oversampler and the spline as one table. Both are linear and the knots are even, so together
 * they are one filter, whose response is the spline through the oversampler's taps.
 */
#ifndef NATSPLINE_AUDIO_FILTER_H
#define NATSPLINE_AUDIO_FILTER_H

#include "audio/design.h"
#include "kernels/audio.h"

typedef struct nat_filter {
    nat_design design;
    double scale;     /* that it is tuned to */
    size_t most_taps; /* at any scale */
    nat_audio_table curve;
    double *spline; /* the response's B-spline coefficients */
    /* basis[i][k]: the coefficient of u^k in the i-th of the B-splines that cover a piece. */
    double basis[NATSPLINE_MAX_DEGREE + 1][NATSPLINE_MAX_DEGREE + 1];
} nat_filter;

/*
 * Starts at `scale`, with room to be tuned up to `largest_scale`. False if memory ran out.
 * `filter` starts zeroed.
 */
bool nat_filter_init(nat_filter *filter, const nat_design *design, double scale,
                     double largest_scale);
void nat_filter_clear(nat_filter *filter);

void nat_filter_tune(nat_filter *filter, double scale);

/* Writes the weights within reach of a position `part / whole` of a frame, `stride` apart. */
void nat_filter_weights(const nat_filter *filter, uint64_t part, uint64_t whole, void *weights,
                        size_t stride);

/* Roughly how much longer weights take to use as their table outgrows each cache. */
static inline double nat_table_slowness(double bytes)
{
    return bytes <= 0x1p15 ? 1 : bytes <= 0x1p18 ? 1.4 : 2;
}

#endif
