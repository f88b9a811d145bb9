/* SPDX-License-Identifier: MIT */
/* One channel of one piece, in a variable from 0 to 1. */
#ifndef NATSPLINE_POLYNOMIAL_H
#define NATSPLINE_POLYNOMIAL_H

#include "natspline/base.h"

typedef struct nat_polynomial {
    int degree;
    double terms[NATSPLINE_MAX_DEGREE + 1]; /* lowest power first */
} nat_polynomial;

typedef struct nat_range {
    double low, high;
} nat_range;

static inline void nat_range_widen(nat_range *const range, const double value)
{
    range->low = value < range->low ? value : range->low;
    range->high = value > range->high ? value : range->high;
}

static inline double nat_polynomial_at(const nat_polynomial *const p, const double u)
{
    double value = p->terms[p->degree];
    for (int power = p->degree; power--;)
        value = value * u + p->terms[power];
    return value;
}

/* Its mean from `from` to `to`, less its value at 0. Nothing cancels, however close the two are. */
static inline double nat_polynomial_mean_rise(const nat_polynomial *const p, const double from,
                                              const double to)
{
    double mean = 0, from_power = 1, quotient = 1; /* (to^n - from^n) / (to - from) */
    for (int power = 1; power <= p->degree; power++) {
        from_power *= from;
        quotient = quotient * to + from_power;
        mean += p->terms[power] * quotient / (power + 1);
    }
    return mean;
}

/* Widens `range` to the values at which it turns, between `from` and `to`. */
void nat_polynomial_widen(const nat_polynomial *p, double from, double to, nat_range *range);

#endif
