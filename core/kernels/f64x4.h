/* SPDX-License-Identifier: MIT */
/* Four doubles as a compiler vector type: one AVX2 register or two NEON ones. */
#ifndef NATSPLINE_F64X4_H
#define NATSPLINE_F64X4_H

#include <stdint.h>
#include <string.h>

#ifdef __x86_64__
#include <immintrin.h>
#else
#include <arm_neon.h>
#endif

typedef double f64x4 __attribute__((vector_size(32)));
typedef uint64_t u64x4 __attribute__((vector_size(32)));
typedef uint32_t u32x4 __attribute__((vector_size(16)));

static inline f64x4 f64x4_splat(const double x)
{
    return (f64x4){x, x, x, x};
}

static inline f64x4 f64x4_load(const void *const from)
{
    f64x4 v;
    memcpy(&v, from, sizeof(v));
    return v;
}

static inline u64x4 u64x4_load(const void *const from)
{
    return (u64x4)f64x4_load(from);
}

static inline void f64x4_store(void *const to, const f64x4 v)
{
    memcpy(to, &v, sizeof(v));
}

/* For numbers below 2^52, which can be laid in the mantissa of that power. */
static inline f64x4 f64x4_from_u52(const u64x4 x)
{
    return (f64x4)(x | (u64x4)f64x4_splat(0x1p52)) - 0x1p52;
}

#ifdef __x86_64__

static inline u32x4 u32x4_max(const u32x4 a, const u32x4 b)
{
    return (u32x4)_mm_max_epu32((__m128i)a, (__m128i)b);
}

/* a * b + c, rounded once. */
static inline f64x4 f64x4_fma(const f64x4 a, const f64x4 b, const f64x4 c)
{
    return _mm256_fmadd_pd(a, b, c);
}

static inline f64x4 f64x4_min(const f64x4 a, const f64x4 b)
{
    return _mm256_min_pd(a, b);
}

static inline f64x4 f64x4_max(const f64x4 a, const f64x4 b)
{
    return _mm256_max_pd(a, b);
}

/* Two doubles from each of two places. */
static inline f64x4 f64x4_load_halves(const void *const low, const void *const high)
{
    return _mm256_loadu2_m128d(high, low);
}

static inline void f64x4_store_halves(void *const low, void *const high, const f64x4 v)
{
    _mm256_storeu2_m128d(high, low, v);
}

/* AVX2 has no such conversion, so each half goes into the mantissa of a power of two. */
static inline f64x4 f64x4_from_u64(const u64x4 x)
{
    const f64x4 high = (f64x4)(x >> 32 | (u64x4)f64x4_splat(0x1p84));
    const f64x4 low = (f64x4)_mm256_blend_epi32((__m256i)x, (__m256i)f64x4_splat(0x1p52), 0xaa);
    return (high - (0x1p84 + 0x1p52)) + low;
}

#else

static inline u32x4 u32x4_max(const u32x4 a, const u32x4 b)
{
    return vmaxq_u32(a, b);
}

typedef union f64x4_halves {
    f64x4 whole;
    float64x2_t half[2];
} f64x4_halves;

static inline f64x4 f64x4_join(const float64x2_t low, const float64x2_t high)
{
    return (f64x4_halves){.half = {low, high}}.whole;
}

static inline float64x2_t f64x4_half(const f64x4 v, const int which)
{
    return (f64x4_halves){v}.half[which];
}

static inline f64x4 f64x4_fma(const f64x4 a, const f64x4 b, const f64x4 c)
{
    return f64x4_join(vfmaq_f64(f64x4_half(c, 0), f64x4_half(a, 0), f64x4_half(b, 0)),
                      vfmaq_f64(f64x4_half(c, 1), f64x4_half(a, 1), f64x4_half(b, 1)));
}

static inline f64x4 f64x4_min(const f64x4 a, const f64x4 b)
{
    return f64x4_join(vminq_f64(f64x4_half(a, 0), f64x4_half(b, 0)),
                      vminq_f64(f64x4_half(a, 1), f64x4_half(b, 1)));
}

static inline f64x4 f64x4_max(const f64x4 a, const f64x4 b)
{
    return f64x4_join(vmaxq_f64(f64x4_half(a, 0), f64x4_half(b, 0)),
                      vmaxq_f64(f64x4_half(a, 1), f64x4_half(b, 1)));
}

static inline f64x4 f64x4_load_halves(const void *const low, const void *const high)
{
    f64x4_halves v;
    memcpy(&v.half[0], low, sizeof(v.half[0]));
    memcpy(&v.half[1], high, sizeof(v.half[1]));
    return v.whole;
}

static inline void f64x4_store_halves(void *const low, void *const high, const f64x4 v)
{
    vst1q_f64(low, f64x4_half(v, 0));
    vst1q_f64(high, f64x4_half(v, 1));
}

static inline f64x4 f64x4_from_u64(const u64x4 x)
{
    return __builtin_convertvector(x, f64x4);
}

#endif

#endif
