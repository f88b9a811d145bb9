/* SPDX-License-Identifier: MIT */
/* The vector kernels that have a file of their own; timed.h says what each does. */
#ifndef NATSPLINE_KERNELS_TIMED_VECTOR_H
#define NATSPLINE_KERNELS_TIMED_VECTOR_H

#include "kernels/f64v.h"
#include "kernels/specialised.h"
#include "kernels/timed.h"

#define nat_vector_eliminate NAT_FOR_ISA(nat_eliminate)
#define nat_vector_substitute NAT_FOR_ISA(nat_substitute)
#define nat_vector_local_slopes NAT_FOR_ISA(nat_local_slopes)
#define nat_vector_block_ranges NAT_FOR_ISA(nat_block_ranges)
#define nat_vector_safe_ranges NAT_FOR_ISA(nat_safe_ranges)
#define nat_vector_screen NAT_FOR_ISA(nat_screen)
#define nat_vector_locate NAT_FOR_ISA(nat_locate)
#define nat_vector_evaluate NAT_FOR_ISA(nat_evaluate)
#define nat_vector_differentiate NAT_FOR_ISA(nat_differentiate)
#define nat_vector_average NAT_FOR_ISA(nat_average)

void nat_vector_eliminate(const nat_cubic_system *system);
void nat_vector_substitute(const nat_cubic_system *system);
void nat_vector_local_slopes(const nat_knots *knots, nat_slope_rule rule, double scale,
                             size_t first, size_t end);
void nat_vector_block_ranges(const nat_survey *to, const double *values, size_t stride,
                             size_t blocks);
void nat_vector_safe_ranges(nat_block_ranges to, const nat_survey *from, size_t stride,
                            size_t blocks, double stray, double wild);
size_t nat_vector_screen(const nat_screen *screen, size_t *doubts);
void nat_vector_locate(const int64_t *times, size_t pieces, const nat_grid *grid,
                       nat_places *places);
void nat_vector_evaluate(const nat_knots *knots, const nat_places *places, double *values,
                         size_t value_step);
void nat_vector_differentiate(const nat_knots *knots, int order, const nat_places *places,
                              double *values, size_t value_step);
void nat_vector_average(const nat_knots *knots, nat_places *places, double *values,
                        size_t value_step);

static inline bool all_zero(const u64v v)
{
    uint64_t bits = 0;
    for (int lane = 0; lane < WIDTH; lane++)
        bits |= v[lane];
    return !bits;
}

static inline u64v lane_numbers(void)
{
    return u64v_load((uint64_t[]){0, 1, 2, 3, 4, 5, 6, 7});
}

/* In nanoseconds, of which there are under 2^52. */
static inline f64v intervals_from(const int64_t *const times)
{
    return f64v_from_u52(u64v_load(times + 1) - u64v_load(times));
}

/* Whether all spans are under 2^52 ns, which convert to doubles in fewer steps. */
static inline bool is_brief(const nat_knots *const knots)
{
    return !(nat_span(knots->times[0], knots->times[knots->count - 1]) >> 52);
}

static inline f64v zero_unless(const i64v holds, const f64v v)
{
    return (f64v)((i64v)v & holds);
}

static inline f64v magnitude(const f64v v)
{
    return (f64v)((i64v)v & INT64_MAX);
}

/* An entry of a plane at the start of a piece, and at its end. */
static inline pairs ends_at(const double *const plane, const size_t at, const size_t stride)
{
    return (pairs){f64v_load(plane + at), f64v_load(plane + at + stride)};
}

/* The same for a piece of one column in each lane. */
static inline pairs gather(const void *const array, const uint32_t *const p)
{
#ifdef HAS_NEAR_PAIRS
    if (are_near(p))
        return pairs_load_near(array, p);
#endif
    const double *at[WIDTH];
    for (size_t lane = 0; lane < WIDTH; lane++)
        at[lane] = (const double *)array + p[lane];
    return pairs_load(at);
}

/* What multiplies the rise, the first slope, and minus the second. */
typedef struct weights {
    f64v rise, left, right;
} weights;

/* Where places lie in their pieces, in nanoseconds. */
typedef struct position {
    f64v elapsed, span;
} position;

static inline position position_of(const int64_t *const knot_times, const uint32_t *const pieces,
                                   const u64v times, const bool brief)
{
    const pairs t = gather(knot_times, pieces);
    const u64v since = times - (u64v)t.first, span = (u64v)t.second - (u64v)t.first;
    return brief ? (position){f64v_from_u52(since), f64v_from_u52(span)}
                 : (position){f64v_from_u64(since), f64v_from_u64(span)};
}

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
