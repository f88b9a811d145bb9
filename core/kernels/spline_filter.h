/* SPDX-License-Identifier: MIT */
/* The kernels of the anti-alias filter, which stream/antialias.h explains. x runs from -1 to 1
 * across a cell. */
#ifndef NATSPLINE_KERNELS_SPLINE_FILTER_H
#define NATSPLINE_KERNELS_SPLINE_FILTER_H

#include "base/knots.h"

/* Cells on each side of an instant. */
#define NAT_ANTIALIAS_REACH 29
#define NAT_ANTIALIAS_MOMENTS 8

/* Cells in a ring: a power of two with room for both sides. */
#define NAT_ANTIALIAS_CELLS 64

#define NAT_MAX_STRETCHES 32

/* The points of the longest Gauss rule, in whole vectors. */
#define NAT_PADDED_POINTS 16

typedef struct nat_quadrature {
    /* Past `points`, the weights are 0 and the nodes repeat the first. */
    _Alignas(64) double nodes[NAT_PADDED_POINTS], weights[NAT_PADDED_POINTS];
    int points;
} nat_quadrature;

/* The curve from ... to, which lies in one cell, and on `count` pieces from `piece`. */
typedef struct nat_stretches {
    const nat_knots *knots;
    size_t piece, count;
    int64_t from, to, cell_start, cell_end;

    /* As in nat_hermite. */
    const double (*basis)[NATSPLINE_MAX_DEGREE + 1];
    int degree, order;
    bool nearest;
} nat_stretches;

/* What all channels share at the quadrature points of some stretches. Private to the kernels. */
typedef struct nat_points {
    _Alignas(64) double shared[NAT_MAX_STRETCHES * NAT_PADDED_POINTS * (2 + NATSPLINE_MAX_DEGREE)];
} nat_points;

typedef struct nat_filter_kernels {
    void (*lay_out)(const nat_quadrature *rule, const nat_stretches *stretches, nat_points *points);

    /* Adds a channel to a cell's means of x^p times the curve, and to its range, {low, high}. */
    void (*integrate)(const nat_quadrature *rule, const nat_stretches *stretches,
                      const nat_points *points, size_t channel, double *moments, double *range);

    /* The filter's output at the start of cell `after`. The weights of the earlier side mirror
     * these. */
    double (*convolve)(const double *weights, const double *ring, size_t after);
} nat_filter_kernels;

extern const nat_filter_kernels nat_filter_kernels_c, nat_filter_kernels_avx2,
    nat_filter_kernels_avx512, nat_filter_kernels_neon;

#endif
