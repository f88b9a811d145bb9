/* SPDX-License-Identifier: MIT */
#ifndef NATSPLINE_GCD_H
#define NATSPLINE_GCD_H

#include <stdint.h>

static inline uint64_t nat_gcd(uint64_t a, uint64_t b)
{
    while (b) {
        const uint64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

#endif
