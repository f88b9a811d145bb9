/* SPDX-License-Identifier: MIT */
/* The vector kernels that have a file of their own; timed.h says what each does. */
#ifndef NATSPLINE_KERNELS_TIMED_VECTOR_H
#define NATSPLINE_KERNELS_TIMED_VECTOR_H

#include "kernels/f64x4.h"
#include "kernels/timed.h"

void ns_vector_eliminate(const ns_cubic_system *system);
void ns_vector_substitute(const ns_cubic_system *system);
void ns_vector_locate(const int64_t *times, size_t pieces, const ns_grid *grid, ns_places *places);
void ns_vector_evaluate(const ns_knots *knots, const ns_places *places, double *values,
                        size_t value_step);

/* For loops that are to be compiled anew for each constant argument. */
#define SPECIALISED static inline __attribute__((always_inline))

/* Two neighbouring 8-byte words from each of four places. */
typedef struct pairs {
    f64x4 first, second;
} pairs;

static inline pairs load_pairs(const void *const a, const void *const b, const void *const c,
                               const void *const d)
{
    const f64x4 even = f64x4_load_halves(a, c), odd = f64x4_load_halves(b, d);
    return (pairs){__builtin_shufflevector(even, odd, 0, 4, 2, 6),
                   __builtin_shufflevector(even, odd, 1, 5, 3, 7)};
}

#endif
