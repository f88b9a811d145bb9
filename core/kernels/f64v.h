/* SPDX-License-Identifier: MIT */
/*
 * One register of doubles as a compiler vector type. The width is the processor's
 * own, because GCC keeps wider vectors in memory.
 */
#ifndef NATSPLINE_F64V_H
#define NATSPLINE_F64V_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "kernels/specialised.h"

/* By the name, since a packager's own flags may allow wider vectors than it stands for. */
#define WIDTH NAT_FOR_ISA(WIDTH_OF)
#define WIDTH_OF_neon 2
#define WIDTH_OF_avx2 4
#define WIDTH_OF_avx512 8

typedef double f64v __attribute__((vector_size(8 * WIDTH)));
typedef uint64_t u64v __attribute__((vector_size(8 * WIDTH)));
typedef int64_t i64v __attribute__((vector_size(8 * WIDTH)));
typedef uint32_t u32v __attribute__((vector_size(8 * WIDTH)));

/* For each lane, two neighbouring 8-byte words. */
typedef struct pairs {
    f64v first, second;
} pairs;

static inline f64v f64v_load(const void *const from)
{
    f64v v;
    memcpy(&v, from, sizeof(v));
    return v;
}

static inline u64v u64v_load(const void *const from)
{
    return (u64v)f64v_load(from);
}

static inline void f64v_store(void *const to, const f64v v)
{
    memcpy(to, &v, sizeof(v));
}

/*
 * Each instruction set adds:
 *
 *   f64v_splat, f64v_min, f64v_max
 *   f64v_fma, f64v_fnma           a * b + c and c - a * b, rounded once
 *   f64v_below, f64v_equal        a bit for each lane in which a < b, or a == b
 *   f64v_from_u64, f64v_from_u52  conversions; the second is for numbers below 2^52
 *   f64v_shift_up                 the last lane of `low`, then the lanes of `high`
 *   f64v_shift_down               the lanes of `low` but its first, then the first of `high`
 *   f32v_splat, f32v_min, f32v_max, f32v_fma, f32v_fnma
 *   u32v_max, u32v_splat_last
 *   u32v_running_max              in each lane, the highest of the lanes up to it
 *   pairs_load                    from an address for each lane
 *   pairs_store                   each lane's pair `step` doubles after the one before
 */
#if WIDTH == 8
#include "kernels/f64v_avx512.h"
#elif WIDTH == 4
#include "kernels/f64v_avx2.h"
#else
#include "kernels/f64v_neon.h"
#endif

#endif
