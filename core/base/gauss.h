/* SPDX-License-Identifier: MIT */
/* Legendre polynomials and Gauss quadrature, both on [0, 1]. */
#ifndef NATSPLINE_GAUSS_H
#define NATSPLINE_GAUSS_H

#define NAT_GAUSS_MAX_POINTS 12

typedef struct nat_gauss {
    int points;
    double nodes[NAT_GAUSS_MAX_POINTS];
    double weights[NAT_GAUSS_MAX_POINTS];
} nat_gauss;

/* The smallest rule that is exact for polynomials of `degree`, at most 23. */
nat_gauss nat_gauss_rule(int degree);

/* Writes the polynomials of degrees 0 ... count - 1 at u; count is at least 2. */
static inline void nat_legendre(const double u, const int count, double *const values)
{
    const double x = 2 * u - 1;
    values[0] = 1;
    values[1] = x;
    for (int n = 2; n < count; n++)
        values[n] = (2.0 * n - 1) / n * x * values[n - 1] - (n - 1.0) / n * values[n - 2];
}

#endif
