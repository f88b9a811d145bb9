/* SPDX-License-Identifier: MIT */
/* The vector kernels that have a file of their own; timed.h says what each does. */
#ifndef NATSPLINE_KERNELS_TIMED_VECTOR_H
#define NATSPLINE_KERNELS_TIMED_VECTOR_H

#include "kernels/f64v.h"
#include "kernels/specialised.h"
#include "kernels/timed.h"

#define ns_vector_eliminate NS_FOR_ISA(ns_eliminate)
#define ns_vector_substitute NS_FOR_ISA(ns_substitute)
#define ns_vector_locate NS_FOR_ISA(ns_locate)
#define ns_vector_evaluate NS_FOR_ISA(ns_evaluate)

void ns_vector_eliminate(const ns_cubic_system *system);
void ns_vector_substitute(const ns_cubic_system *system);
void ns_vector_locate(const int64_t *times, size_t pieces, const ns_grid *grid, ns_places *places);
void ns_vector_evaluate(const ns_knots *knots, const ns_places *places, double *values,
                        size_t value_step);

/* For rows that end in half a vector, since they are padded only to four channels; else NULL. */
static inline const ns_timed_kernels *narrower_kernels(const size_t stride)
{
    return WIDTH == 8 && stride % 8 == 4 ? &ns_timed_kernels_avx2 : NULL;
}

/*
 * Rows mostly go on where a call's end, but come in bursts too short for the processor to notice.
 * The address may lie past the caller's array, which a prefetch does not mind.
 */
static inline void fetch_ahead(const void *const at, const size_t bytes)
{
    __builtin_prefetch((const void *)((uintptr_t)at + bytes));
}

#endif
