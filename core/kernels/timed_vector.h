/* SPDX-License-Identifier: MIT */
/* The vector kernels that have a file of their own; timed.h says what each does. */
#ifndef NATSPLINE_KERNELS_TIMED_VECTOR_H
#define NATSPLINE_KERNELS_TIMED_VECTOR_H

#include "kernels/f64v.h"
#include "kernels/specialised.h"
#include "kernels/timed.h"

#define nat_vector_eliminate NAT_FOR_ISA(nat_eliminate)
#define nat_vector_substitute NAT_FOR_ISA(nat_substitute)
#define nat_vector_locate NAT_FOR_ISA(nat_locate)
#define nat_vector_evaluate NAT_FOR_ISA(nat_evaluate)

void nat_vector_eliminate(const nat_cubic_system *system);
void nat_vector_substitute(const nat_cubic_system *system);
void nat_vector_locate(const int64_t *times, size_t pieces, const nat_grid *grid,
                       nat_places *places);
void nat_vector_evaluate(const nat_knots *knots, const nat_places *places, double *values,
                         size_t value_step);

/* For rows that end in half a vector, since they are padded only to four channels; else NULL. */
static inline const nat_timed_kernels *narrower_kernels(const size_t stride)
{
    return WIDTH == 8 && stride % 8 == 4 ? &nat_timed_kernels_avx2 : NULL;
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
