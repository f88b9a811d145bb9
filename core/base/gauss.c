/* SPDX-License-Identifier: MIT */
#include "base/gauss.h"

#include <assert.h>
#include <math.h>

#include "base/kaiser.h"

/* Newton's method doubles the digits of a first guess that has two. */
#define NEWTON_STEPS 6

nat_gauss nat_gauss_rule(const int degree)
{
    const int n = degree / 2 + 1;
    assert(n <= NAT_GAUSS_MAX_POINTS);
    nat_gauss rule = {.points = n};
    for (int i = 0; i < n; i++) {
        double x = -cos(NAT_PI * (i + 0.75) / (n + 0.5)), slope = 1;
        for (int step = 0; step < NEWTON_STEPS; step++) {
            double p[NAT_GAUSS_MAX_POINTS + 1];
            nat_legendre((x + 1) / 2, n + 1, p);
            slope = n * (x * p[n] - p[n - 1]) / (x * x - 1);
            x -= p[n] / slope;
        }
        rule.nodes[i] = (x + 1) / 2;
        rule.weights[i] = 1 / ((1 - x * x) * slope * slope);
    }
    return rule;
}
