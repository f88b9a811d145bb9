/* SPDX-License-Identifier: MIT */
/*
 * The spline family straight from its definition: one unknown per monomial coefficient, one
 * equation per constraint, solved densely in quadruple precision. It shares nothing with the
 * library.
 */
#ifndef TESTS_CORE_REFERENCE_H
#define TESTS_CORE_REFERENCE_H

#include "support.h"

/*
 * For a record of one channel and its derivatives, with options whose degree is set. Returns the
 * coefficients of u^0 ... u^degree for each piece, to be freed.
 */
double *reference_coefficients(const record *r, const natspline_fit_options *options);

/* Derivative `order` per second of one piece's polynomial. */
double polynomial_at(const double *coefficients, int degree, int order, double u, double seconds);

#endif
