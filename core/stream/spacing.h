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

/* All look at the last NAT_SPACING_MAX_INTERVALS of the intervals, at least one; results are ns. */

/* The interval such that `share` of the time is spent in intervals no longer than it. */
double nat_spacing_quantile(const int64_t *times, size_t intervals, double share);

double nat_spacing_typical(const int64_t *times, size_t intervals);

/* True only if the typical spacing is `least` or more; much quicker than finding it. */
bool nat_spacing_is_at_least(const int64_t *times, size_t intervals, double least, double longest);

#endif
