/* SPDX-License-Identifier: MIT */
/* The kernels of the smoothing spline; fit/smoothing.c and fit/cutoff.c have the maths. */
#ifndef NATSPLINE_KERNELS_SPLINE_SMOOTHING_H
#define NATSPLINE_KERNELS_SPLINE_SMOOTHING_H

#include "base/knots.h"

/* The channels of one sweep. */
#define NAT_SWEEP_CHANNELS 8

/* All that came before a knot costs e'Je - 2 n'e. These are for each channel of a sweep. */
enum {
    NAT_COST_XX,
    NAT_COST_XY,
    NAT_COST_YY,
    NAT_COST_DETERMINANT, /* kept apart, because computing it would cancel */
    NAT_PULL_X,
    NAT_PULL_Y,
    NAT_SAMPLE, /* the curve replaces it in the knots */
    NAT_FILTER_ITEMS,
};

typedef struct nat_sweep {
    const nat_knots *knots;
    size_t joint, first_written, settle, last;
    size_t channel, channels; /* with the padding of the rows */
    bool equal_weights;
    double intensity[NAT_SWEEP_CHANNELS];
    double state[NAT_FILTER_ITEMS][NAT_SWEEP_CHANNELS]; /* at `joint`; afterwards at `settle` */
    double *scratch; /* NAT_SWEEP_SCRATCH for each piece and channel */
} nat_sweep;

#define NAT_SWEEP_SCRATCH 6

/* The cutoffs that compete when none is given. */
#define NAT_CANDIDATES 48

/* What the candidates' filters have in common for all channels; d_ marks a derivative. */
typedef struct nat_covariances {
    _Alignas(64) double intensity[NAT_CANDIDATES];
    double xx[NAT_CANDIDATES], xy[NAT_CANDIDATES], yy[NAT_CANDIDATES], det[NAT_CANDIDATES];
    double d_xx[NAT_CANDIDATES], d_xy[NAT_CANDIDATES], d_yy[NAT_CANDIDATES], d_det[NAT_CANDIDATES];
    double precision[NAT_CANDIDATES], growth[NAT_CANDIDATES]; /* 1 / F and F' / F */
    double freedom[NAT_CANDIDATES];                           /* tr(I - A) */
} nat_covariances;

/* Their states in one channel. */
typedef struct nat_estimates {
    _Alignas(64) double offset[NAT_CANDIDATES]; /* from the sample */
    double slope[NAT_CANDIDATES];
    double d_offset[NAT_CANDIDATES], d_slope[NAT_CANDIDATES];
    double squares[NAT_CANDIDATES]; /* |y - Ay|^2 */
} nat_estimates;

typedef struct nat_smoothing_kernels {
    /* Writes the curve's values and slopes at knots first_written ... settle. */
    void (*smooth)(nat_sweep *sweep);

    /* These two take the filters over a piece of length h, in this order. */
    void (*step_covariances)(nat_covariances *all, double h);
    void (*step_estimates)(nat_estimates *estimates, const nat_covariances *all, double h,
                           double rise);
} nat_smoothing_kernels;

extern const nat_smoothing_kernels nat_smoothing_kernels_c, nat_smoothing_kernels_avx2,
    nat_smoothing_kernels_avx512, nat_smoothing_kernels_neon;

#endif
