/* SPDX-License-Identifier: MIT */
/*
 * For kernels whose one source is also the portable version: without an instruction set, a vector
 * is one plain double. Each lane does the same arithmetic whether lanes are knots or channels, so a
 * channel's result does not depend on how many there are.
 */
#ifndef NATSPLINE_KERNELS_LANES_H
#define NATSPLINE_KERNELS_LANES_H

#include "base/rows.h"
#include "kernels/specialised.h"

#ifdef NAT_ISA
#include "kernels/f64v.h"

#define f64_fma __builtin_fma
#define LANE(v, lane) (v)[lane]
#else
#include <string.h>

#define NAT_ISA c
#define WIDTH 1

typedef double f64v;
typedef uint64_t u64v;

typedef struct pairs {
    f64v first, second;
} pairs;

#define f64_fma(a, b, c) ((a) * (b) + (c))
#define LANE(v, lane) (v)
#define f64v_splat(x) ((double)(x))
#define f64v_from_u64 f64v_splat
#define f64v_fma f64_fma
#define f64v_fnma(a, b, c) ((c) - (a) * (b))
#define f64v_min NAT_MIN
#define f64v_max NAT_MAX
#define f64v_load(from) (*(from))
#define f64v_store(to, v) (*(to) = (v))
#define u64v_load(from) ((uint64_t) * (from))
#define pairs_load(at) ((pairs){(at)[0][0], (at)[0][1]})
#endif

/* For loops over orders and the like, whose bounds are constants once they are specialised. */
#define UNROLLED _Pragma("GCC unroll 12")

/* Unlike the intrinsic, this has the type of the other vectors. */
static inline f64v splat(const double x)
{
    return f64v_splat(x);
}

/* A sum of products, which starts without a 0 that the compiler would have to add. */
NAT_SPECIALISED f64v accumulate(const bool started, const f64v a, const f64v b,
                                const f64v *const sum)
{
    return started ? (f64v)f64v_fma(a, b, *sum) : a * b;
}

/* Every other lane of a and then of b, from the first or from the second. */
#if WIDTH == 8
#define ALTERNATE(a, b, i)                                                                         \
    __builtin_shufflevector(a, b, i, 2 + (i), 4 + (i), 6 + (i), 8 + (i), 10 + (i), 12 + (i),       \
                            14 + (i))
#elif WIDTH == 4
#define ALTERNATE(a, b, i) __builtin_shufflevector(a, b, i, 2 + (i), 4 + (i), 6 + (i))
#elif WIDTH == 2
#define ALTERNATE(a, b, i) __builtin_shufflevector(a, b, i, 2 + (i))
#else
#define ALTERNATE(a, b, i) ((i) ? (b) : (a))
#endif

static inline f64v evens(const f64v a, const f64v b)
{
    return ALTERNATE(a, b, 0);
}

static inline f64v odds(const f64v a, const f64v b)
{
    return ALTERNATE(a, b, 1);
}

/* Some channels of a row; or its only one, in every lane. */
NAT_SPECIALISED f64v load_channels(const double *const from, const size_t stride)
{
    return stride == 1 ? splat(*from) : f64v_load(from);
}

NAT_SPECIALISED void store_channels(double *const to, const size_t stride, const f64v v)
{
    if (stride == 1)
        *to = LANE(v, 0);
    else
        f64v_store(to, v);
}

/* Stores the first `count` lanes, or all if there are fewer. */
static inline void store_some(double *const to, const size_t step, const size_t count, const f64v v)
{
    if (step == 1 && count >= WIDTH) {
        f64v_store(to, v);
        return;
    }
    double lanes[WIDTH];
    f64v_store(lanes, v);
    for (size_t lane = 0; lane < WIDTH && lane < count; lane++)
        to[lane * step] = lanes[lane];
}

/* The lengths of the pieces that start at these times. */
static inline f64v load_seconds(const int64_t *const times)
{
    return f64v_from_u64(u64v_load(times + 1) - u64v_load(times)) * 1e-9;
}

/* For each lane, the items of one channel at a knot and at the next. */
NAT_SPECIALISED pairs gather_knots(const double *const column, const size_t stride,
                                   const uint32_t *const knots)
{
    const double *at[WIDTH];
    for (size_t lane = 0; lane < WIDTH; lane++)
        at[lane] = column + knots[lane] * stride;
    if (stride == 1)
        return pairs_load(at);
    pairs p = {0};
    for (size_t lane = 0; lane < WIDTH; lane++) {
        LANE(p.first, lane) = at[lane][0];
        LANE(p.second, lane) = at[lane][stride];
    }
    return p;
}

typedef struct time_pairs {
    u64v first, second;
} time_pairs;

static inline time_pairs gather_times(const int64_t *const times, const uint32_t *const knots)
{
#if WIDTH == 1
    return (time_pairs){u64v_load(times + *knots), u64v_load(times + *knots + 1)};
#else
    const pairs p = gather_knots((const double *)times, 1, knots);
    return (time_pairs){(u64v)p.first, (u64v)p.second};
#endif
}

#endif
