/* SPDX-License-Identifier: MIT */
/* The operations that f64v.h lists, in AVX2 and FMA. */
#include <immintrin.h>

#define f32v_splat _mm256_set1_ps
#define f32v_fma _mm256_fmadd_ps
#define f32v_fnma _mm256_fnmadd_ps
#define f32v_min _mm256_min_ps
#define f32v_max _mm256_max_ps
#define f64v_splat _mm256_set1_pd
#define f64v_fma _mm256_fmadd_pd
#define f64v_fnma _mm256_fnmadd_pd
#define f64v_min _mm256_min_pd
#define f64v_max _mm256_max_pd
#define f64v_below(a, b) ((unsigned)_mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_LT_OQ)))
#define f64v_equal(a, b) ((unsigned)_mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_EQ_OQ)))

static inline u32v u32v_max(const u32v a, const u32v b)
{
    return (u32v)_mm256_max_epu32((__m256i)a, (__m256i)b);
}

static inline u32v u32v_running_max(u32v v)
{
    v = u32v_max(v, __builtin_shufflevector(v, v, 0, 0, 1, 2, 4, 4, 5, 6));
    v = u32v_max(v, __builtin_shufflevector(v, v, 0, 1, 0, 1, 4, 5, 4, 5));
    return u32v_max(v, __builtin_shufflevector(v, v, 0, 1, 2, 3, 3, 3, 3, 3));
}

static inline u32v u32v_splat_last(const u32v v)
{
    return __builtin_shufflevector(v, v, 7, 7, 7, 7, 7, 7, 7, 7);
}

static inline f64v f64v_shift_up(const f64v low, const f64v high)
{
    return __builtin_shufflevector(low, high, 3, 4, 5, 6);
}

static inline f64v f64v_shift_down(const f64v low, const f64v high)
{
    return __builtin_shufflevector(low, high, 1, 2, 3, 4);
}

static inline pairs pairs_load(const double *const at[WIDTH])
{
    const f64v even = _mm256_loadu2_m128d(at[2], at[0]), odd = _mm256_loadu2_m128d(at[3], at[1]);
    return (pairs){_mm256_unpacklo_pd(even, odd), _mm256_unpackhi_pd(even, odd)};
}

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
