/* SPDX-License-Identifier: MIT */
/* The vector kernels that have a file of their own; timed.h says what each does. */
#ifndef NATSPLINE_KERNELS_TIMED_VECTOR_H
#define NATSPLINE_KERNELS_TIMED_VECTOR_H

#include "kernels/f64x4.h"
#include "kernels/timed.h"

void ns_vector_eliminate(const int64_t *times, const double *values, double *slopes, double *upper,
                         size_t count, size_t stride);
void ns_vector_substitute(double *slopes, const double *upper, size_t count, size_t stride);
void ns_vector_locate(const int64_t *times, size_t pieces, const ns_grid *grid, ns_places *places);
void ns_vector_evaluate(const ns_knots *knots, const ns_places *places, double *values,
                        size_t value_step);

/* The four intervals that start at times[0 ... 3], in nanoseconds. */
static inline f64x4 intervals_from(const int64_t *const times)
{
    return f64x4_from_u64(u64x4_load(times + 1) - u64x4_load(times));
}

#endif
