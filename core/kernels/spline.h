/* SPDX-License-Identifier: MIT */
/* The kernels of splines of degree 2k + 1, for k from 2 to 5. */
#ifndef NATSPLINE_KERNELS_SPLINE_H
#define NATSPLINE_KERNELS_SPLINE_H

#include "kernels/timed.h"

/* Items that kernels may read or write before and after the arrays below. */
#define NAT_BAND_MARGIN 24

/* Equations that need no pivoting. Row i has unknown i + j - reach times diagonals[j][i]. */
typedef struct nat_diagonals {
    int reach; /* 1 to 5 */
    size_t count, pitch;
    double *diagonals; /* [j * pitch + row] */
    double *sides;     /* [row * stride + channel]: the right-hand sides, then the solutions */
    size_t stride;
} nat_diagonals;

/* B-splines with a break at each knot; the first of those that are not zero at knot i is i. */
typedef struct nat_breaks {
    int k;
    size_t count, pitch;
    /* Row 0 has the pieces in seconds, margins too; row p, 1 / the sum of p + 1 of them. */
    double *spans;
} nat_breaks;

typedef struct nat_spline_kernels {
    /* Rows are padded only to four channels; these are for a stride that is not a multiple of 8. */
    const struct nat_spline_kernels *narrow;

    /* Writes the lengths of `count` pieces. */
    void (*measure)(const int64_t *times, size_t count, double *seconds);

    /*
     * Given row 0 of the spans, fills in the others. Then each row of the band, whose reach is k,
     * says that the spline is `values` less their first row at that knot.
     */
    void (*collocate)(const nat_breaks *breaks, const double *values, const nat_diagonals *band);

    /*
     * With all orders below k given from knot `first` on, each row of the band, whose reach is 1,
     * says that derivative k + 1 does not jump at that knot, being 0 beyond the ends. The unknowns
     * are derivative k. `spare` is as long as the sides, and a diagonal more.
     */
    void (*join)(const nat_knots *knots, size_t first, const nat_diagonals *band, double *spare);

    /* Entries for unknowns beyond either end count as 0. Overwrites `reach` rows beyond each. */
    void (*solve)(const nat_diagonals *band);

    /*
     * From the coefficients of the B-splines, writes orders 1 ... k at `count` knots from `knot`,
     * which is break `site`.
     */
    void (*differentiate)(const nat_breaks *breaks, const double *coefficients, size_t site,
                          const nat_knots *knots, size_t knot, size_t count);

    /* As nat_timed_kernels.evaluate, for these degrees. */
    void (*evaluate)(const nat_knots *knots, const nat_places *places, double *values,
                     size_t value_step);
} nat_spline_kernels;

extern const nat_spline_kernels nat_spline_kernels_c, nat_spline_kernels_avx2,
    nat_spline_kernels_avx512, nat_spline_kernels_neon;

static inline const nat_spline_kernels *nat_spline_kernels_for(const nat_spline_kernels *const best,
                                                               const size_t stride)
{
    return stride % 8 == 4 ? best->narrow : best;
}

#endif
