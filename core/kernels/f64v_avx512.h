/* SPDX-License-Identifier: MIT */
/* The operations that f64v.h lists, in AVX-512. */
#include <immintrin.h>

#define f32v_splat _mm512_set1_ps
#define f32v_fma _mm512_fmadd_ps
#define f32v_fnma _mm512_fnmadd_ps
#define f32v_min _mm512_min_ps
#define f32v_max _mm512_max_ps
#define f64v_splat _mm512_set1_pd
#define f64v_fma _mm512_fmadd_pd
#define f64v_fnma _mm512_fnmadd_pd
#define f64v_min _mm512_min_pd
#define f64v_max _mm512_max_pd
#define f64v_below(a, b) _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ)
#define f64v_equal(a, b) _mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ)
#define f64v_from_u64(x) _mm512_cvtepu64_pd((__m512i)(x))
#define f64v_from_u52(x) _mm512_cvtepi64_pd((__m512i)(x))

static inline u32v u32v_max(const u32v a, const u32v b)
{
    return (u32v)_mm512_max_epu32((__m512i)a, (__m512i)b);
}

static inline u32v u32v_running_max(u32v v)
{
    const __m512i zero = {0};
    v = u32v_max(v, (u32v)_mm512_alignr_epi32((__m512i)v, zero, 15));
    v = u32v_max(v, (u32v)_mm512_alignr_epi32((__m512i)v, zero, 14));
    v = u32v_max(v, (u32v)_mm512_alignr_epi32((__m512i)v, zero, 12));
    return u32v_max(v, (u32v)_mm512_alignr_epi32((__m512i)v, zero, 8));
}

static inline u32v u32v_splat_last(const u32v v)
{
    return (u32v)_mm512_permutexvar_epi32(_mm512_set1_epi32(15), (__m512i)v);
}

static inline f64v f64v_shift_up(const f64v low, const f64v high)
{
    return __builtin_shufflevector(low, high, 7, 8, 9, 10, 11, 12, 13, 14);
}

static inline f64v f64v_shift_down(const f64v low, const f64v high)
{
    return __builtin_shufflevector(low, high, 1, 2, 3, 4, 5, 6, 7, 8);
}

/* The pairs of every other lane. */
static inline f64v load_quarters(const double *const *const at)
{
    f64v v = _mm512_castpd128_pd512(_mm_loadu_pd(at[0]));
    v = _mm512_insertf64x2(v, _mm_loadu_pd(at[2]), 1);
    v = _mm512_insertf64x2(v, _mm_loadu_pd(at[4]), 2);
    return _mm512_insertf64x2(v, _mm_loadu_pd(at[6]), 3);
}

static inline pairs pairs_load(const double *const at[WIDTH])
{
    const f64v even = load_quarters(at), odd = load_quarters(at + 1);
    return (pairs){_mm512_unpacklo_pd(even, odd), _mm512_unpackhi_pd(even, odd)};
}

static inline void store_quarters(double *const at, const size_t step, const f64v v)
{
    _mm_storeu_pd(at, _mm512_castpd512_pd128(v));
    _mm_storeu_pd(at + step, _mm512_extractf64x2_pd(v, 1));
    _mm_storeu_pd(at + 2 * step, _mm512_extractf64x2_pd(v, 2));
    _mm_storeu_pd(at + 3 * step, _mm512_extractf64x2_pd(v, 3));
}

static inline void pairs_store(double *const at, const size_t step, const pairs p)
{
    store_quarters(at, 2 * step, _mm512_unpacklo_pd(p.first, p.second));
    store_quarters(at + step, 2 * step, _mm512_unpackhi_pd(p.first, p.second));
}

/* Near pairs are picked from two vectors, in place of a load for each. */
#define HAS_NEAR_PAIRS

static inline __m512i near_offsets(const uint32_t *const indices)
{
    const __m256i all = _mm256_loadu_si256((const void *)indices);
    return _mm512_cvtepu32_epi64(_mm256_sub_epi32(all, _mm256_set1_epi32((int)indices[0])));
}

static inline bool are_near(const uint32_t *const indices)
{
    return !_mm512_cmpgt_epu64_mask(near_offsets(indices), _mm512_set1_epi64(2 * WIDTH - 2));
}

static inline pairs pairs_load_near(const double *const array, const uint32_t *const indices)
{
    const f64v low = f64v_load(array + indices[0]), high = f64v_load(array + indices[0] + WIDTH);
    const __m512i offsets = near_offsets(indices);
    return (pairs){_mm512_permutex2var_pd(low, offsets, high),
                   _mm512_permutex2var_pd(low, offsets + 1, high)};
}
