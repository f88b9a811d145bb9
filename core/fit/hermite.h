/* SPDX-License-Identifier: MIT */
/* Evaluates the pieces between settled knots. */
#ifndef NATSPLINE_HERMITE_H
#define NATSPLINE_HERMITE_H

#include "fit/fit.h"

/*
 * A piece is its first value plus a weighted sum of terms: the rise to the next value, then each
 * derivative at the first knot and at the second. This holds the weights' polynomials in u,
 * differentiated `order` times.
 */
typedef struct nat_hermite {
    double weights[NATSPLINE_MAX_DEGREE + 1][NATSPLINE_MAX_DEGREE + 1]; /* [power][term] */
    int degree, order;
    bool nearest;
    const nat_kernels *kernels;
} nat_hermite;

void nat_hermite_init(nat_hermite *hermite, const nat_fit *fit, int order);

/* Writes a row for one place u, from 0 to 1, on a piece. */
void nat_hermite_at(const nat_hermite *hermite, const nat_knots *knots, size_t piece, double u,
                    double *row);

/* Writes a row for a knot that no piece follows; `has_piece` says whether one leads to it. */
void nat_hermite_at_end(const nat_hermite *hermite, const nat_knots *knots, size_t knot,
                        bool has_piece, double *row);

void nat_hermite_evaluate(const nat_hermite *hermite, const nat_knots *knots,
                          const nat_places *places, double *values, size_t value_step);

/* Writes the row that multiplies u^power on a piece. */
void nat_hermite_coefficient(const nat_hermite *hermite, const nat_knots *knots, size_t piece,
                             int power, double *row);

#endif
