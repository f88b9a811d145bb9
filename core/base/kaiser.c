/* SPDX-License-Identifier: MIT */
#include "base/kaiser.h"

#include <float.h>
#include <math.h>

/* The power series, whose terms are all positive. */
static double bessel_i0(const double x)
{
    double sum = 1, term = 1;
    for (int n = 1; term > sum * DBL_EPSILON; n++) {
        term *= x * x / (4.0 * n * n);
        sum += term;
    }
    return sum;
}

double nat_kaiser_beta(const double attenuation_db)
{
    return 0.1102 * (attenuation_db - 8.7);
}

double nat_kaiser_lowpass(const double t, const double cutoff, const double half_width,
                          const double beta)
{
    const double x = t / half_width;
    if (fabs(x) > 1)
        return 0;
    const double sinc = t == 0 ? 2 * cutoff : sin(2 * NAT_PI * cutoff * t) / (NAT_PI * t);
    return sinc * bessel_i0(beta * sqrt(1 - x * x)) / bessel_i0(beta);
}
