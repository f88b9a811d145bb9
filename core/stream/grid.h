/* SPDX-License-Identifier: MIT */
/*
 * The output instants: whole multiples of a rational period from an origin, each rounded to the
 * nearest nanosecond. The arithmetic is exact, so it never drifts. A grid that runs off the end of
 * int64 stays at INT64_MAX, which no curve reaches.
 */
#ifndef NATSPLINE_GRID_H
#define NATSPLINE_GRID_H

#include "kernels/timed.h"

nat_grid nat_grid_with_rate(int32_t numerator, int32_t denominator);

/* Goes to the first instant at or after `time`. */
void nat_grid_seek(nat_grid *grid, int64_t origin, int64_t time);

/* Steps over at most NAT_MAX_PLACES instants. */
void nat_grid_advance(nat_grid *grid, size_t count);

/* The nanoseconds from the instant before the next one to it. */
uint64_t nat_grid_last_step(const nat_grid *grid);

/* Lists the next instants up to `until`, at most `capacity`, without stepping over them. */
void nat_grid_list(const nat_timed_kernels *kernels, const nat_grid *grid, int64_t until,
                   size_t capacity, nat_places *places);

#endif
