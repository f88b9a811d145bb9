/* SPDX-License-Identifier: MIT */
/*
 * The output instants: whole multiples of a rational period from an origin, each rounded to the
 * nearest nanosecond. The arithmetic is exact, so it never drifts. A grid that runs off the end of
 * int64 stays at INT64_MAX, which no curve reaches.
 */
#ifndef NATSPLINE_GRID_H
#define NATSPLINE_GRID_H

#include "kernels/timed.h"

ns_grid ns_grid_with_rate(int32_t numerator, int32_t denominator);

/* Goes to the first instant at or after `time`. */
void ns_grid_seek(ns_grid *grid, int64_t origin, int64_t time);

/* Steps over at most NS_MAX_PLACES instants. */
void ns_grid_advance(ns_grid *grid, size_t count);

/* The nanoseconds from the instant before the next one to it. */
uint64_t ns_grid_last_step(const ns_grid *grid);

/* Lists the next instants up to `until`, at most `capacity`, without stepping over them. */
void ns_grid_list(const ns_timed_kernels *kernels, const ns_grid *grid, int64_t until,
                  size_t capacity, ns_places *places);

#endif
