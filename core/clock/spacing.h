/* SPDX-License-Identifier: MIT */
/*
 * The typical spacing of stamps. Intervals are weighed by their length, so that the many short
 * ones inside a burst count for little, and the longest few are left out, so that holes do too.
 */
#ifndef NATSPLINE_SPACING_H
#define NATSPLINE_SPACING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define NAT_SPACING_MAX_INTERVALS 256

/* The upper one of an even count, and 0 of none. Overwrites the numbers. */
double nat_median(double *numbers, size_t count);

/* Both look at the last NAT_SPACING_MAX_INTERVALS of the intervals, at least one; results are ns.
 */

double nat_spacing_typical(const int64_t *times, size_t intervals);

/* True only if the typical spacing is `least` or more; much quicker than finding it. */
bool nat_spacing_is_at_least(const int64_t *times, size_t intervals, double least, double longest);

#endif
