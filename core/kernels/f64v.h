/* SPDX-License-Identifier: MIT */
/*
 * One register of doubles, AVX2 or NEON, as a compiler vector type. The width is the processor's
 * own, because GCC keeps wider vectors in memory.
 */
#ifndef NATSPLINE_F64V_H
#define NATSPLINE_F64V_H

#include <stdint.h>
#include <string.h>

#ifdef __x86_64__
#include <immintrin.h>
#define WIDTH 4
#else
#include <arm_neon.h>
#define WIDTH 2
#endif

typedef double f64v __attribute__((vector_size(8 * WIDTH)));
typedef uint64_t u64v __attribute__((vector_size(8 * WIDTH)));
typedef int64_t i64v __attribute__((vector_size(8 * WIDTH)));
typedef uint32_t u32x4 __attribute__((vector_size(16)));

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

#ifdef __x86_64__

#define f64v_splat _mm256_set1_pd
#define f64v_fma _mm256_fmadd_pd   /* a * b + c, rounded once */
#define f64v_fnma _mm256_fnmadd_pd /* c - a * b, likewise */
#define f64v_min _mm256_min_pd
#define f64v_max _mm256_max_pd

static inline u32x4 u32x4_max(const u32x4 a, const u32x4 b)
{
    return (u32x4)_mm_max_epu32((__m128i)a, (__m128i)b);
}

/* The last lane of `low`, then the lanes of `high`. */
static inline f64v f64v_shift_up(const f64v low, const f64v high)
{
    return __builtin_shufflevector(low, high, 3, 4, 5, 6);
}

/* The lanes of `low` but its first, then the first of `high`. */
static inline f64v f64v_shift_down(const f64v low, const f64v high)
{
    return __builtin_shufflevector(low, high, 1, 2, 3, 4);
}

static inline pairs pairs_load(const double *const at[WIDTH])
{
    const f64v even = _mm256_loadu2_m128d(at[2], at[0]), odd = _mm256_loadu2_m128d(at[3], at[1]);
    return (pairs){_mm256_unpacklo_pd(even, odd), _mm256_unpackhi_pd(even, odd)};
}

/* Each lane's pair goes `step` doubles after the one before. */
static inline void pairs_store(double *const at, const size_t step, const pairs p)
{
    _mm256_storeu2_m128d(at + 2 * step, at, _mm256_unpacklo_pd(p.first, p.second));
    _mm256_storeu2_m128d(at + 3 * step, at + step, _mm256_unpackhi_pd(p.first, p.second));
}

/* AVX2 cannot convert, but a number below 2^52 can be laid in the mantissa of that power. */
static inline f64v f64v_from_u52(const u64v x)
{
    return (f64v)(x | (u64v)f64v_splat(0x1p52)) - 0x1p52;
}

static inline f64v f64v_from_u64(const u64v x)
{
    const f64v high = (f64v)(x >> 32 | (u64v)f64v_splat(0x1p84));
    const f64v low = (f64v)_mm256_blend_epi32((__m256i)x, (__m256i)f64v_splat(0x1p52), 0xaa);
    return (high - (0x1p84 + 0x1p52)) + low;
}

#else

#define f64v_splat vdupq_n_f64
#define f64v_fma(a, b, c) vfmaq_f64(c, a, b)
#define f64v_fnma(a, b, c) vfmsq_f64(c, a, b)
#define f64v_min vminq_f64
#define f64v_max vmaxq_f64
#define u32x4_max vmaxq_u32
#define f64v_shift_up(low, high) vextq_f64(low, high, 1)
#define f64v_shift_down f64v_shift_up
#define f64v_from_u52 vcvtq_f64_u64
#define f64v_from_u64 vcvtq_f64_u64

static inline pairs pairs_load(const double *const at[WIDTH])
{
    const f64v a = f64v_load(at[0]), b = f64v_load(at[1]);
    return (pairs){vzip1q_f64(a, b), vzip2q_f64(a, b)};
}

static inline void pairs_store(double *const at, const size_t step, const pairs p)
{
    f64v_store(at, vzip1q_f64(p.first, p.second));
    f64v_store(at + step, vzip2q_f64(p.first, p.second));
}

#endif

#endif
