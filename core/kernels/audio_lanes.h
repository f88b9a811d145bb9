/* SPDX-License-Identifier: MIT */
/*
 * One vector register of doubles if `wide`, else of floats. The width is the processor's own,
 * because GCC keeps wider vectors in memory on NEON.
 */
#ifndef NATSPLINE_AUDIO_LANES_H
#define NATSPLINE_AUDIO_LANES_H

#include <string.h>

#include "kernels/audio.h"

#ifdef __x86_64__
#include <immintrin.h>
typedef float lanes __attribute__((vector_size(32)));
typedef __m256d wide_lanes;
#else
#include <arm_neon.h>
typedef float32x4_t lanes;
typedef float64x2_t wide_lanes;
#endif

NS_SPECIALISED lanes lanes_load(const void *const from)
{
    lanes loaded;
    memcpy(&loaded, from, sizeof(loaded));
    return loaded;
}

NS_SPECIALISED void lanes_store(void *const to, const lanes stored)
{
    memcpy(to, &stored, sizeof(stored));
}

NS_SPECIALISED lanes lanes_add(const lanes a, const lanes b, const bool wide)
{
    return wide ? (lanes)((wide_lanes)a + (wide_lanes)b) : a + b;
}

#ifdef __x86_64__

/* For a value used twice, which GCC would rather load twice. */
NS_SPECIALISED lanes lanes_load_once(const void *const from)
{
    lanes loaded = lanes_load(from);
    __asm__("" : "+x"(loaded));
    return loaded;
}

NS_SPECIALISED lanes lanes_splat(const double x, const bool wide)
{
    return wide ? (lanes)_mm256_set1_pd(x) : (lanes)_mm256_set1_ps((float)x);
}

/* a * b + c, rounded once. */
NS_SPECIALISED lanes lanes_fma(const lanes a, const lanes b, const lanes c, const bool wide)
{
    return wide ? (lanes)_mm256_fmadd_pd((wide_lanes)a, (wide_lanes)b, (wide_lanes)c)
                : (lanes)_mm256_fmadd_ps(a, b, c);
}

/* The sum of a's lanes, and that of b's. */
NS_SPECIALISED void lanes_totals(const lanes a, const lanes b, double totals[2], const bool wide)
{
    if (wide) {
        const wide_lanes x = (wide_lanes)a, y = (wide_lanes)b;
        const wide_lanes pairs = _mm256_unpacklo_pd(x, y) + _mm256_unpackhi_pd(x, y);
        const __m128d sums = _mm256_castpd256_pd128(pairs) + _mm256_extractf128_pd(pairs, 1);
        totals[0] = sums[0], totals[1] = sums[1];
    } else {
        const lanes pairs = _mm256_unpacklo_ps(a, b) + _mm256_unpackhi_ps(a, b);
        const __m128 fours = _mm256_castps256_ps128(pairs) + _mm256_extractf128_ps(pairs, 1);
        const __m128 sums = fours + _mm_movehl_ps(fours, fours);
        totals[0] = sums[0], totals[1] = sums[1];
    }
}

#else

NS_SPECIALISED lanes lanes_load_once(const void *const from)
{
    return lanes_load(from);
}

NS_SPECIALISED lanes lanes_splat(const double x, const bool wide)
{
    return wide ? (lanes)vdupq_n_f64(x) : vdupq_n_f32((float)x);
}

NS_SPECIALISED lanes lanes_fma(const lanes a, const lanes b, const lanes c, const bool wide)
{
    return wide ? (lanes)vfmaq_f64((wide_lanes)c, (wide_lanes)a, (wide_lanes)b)
                : vfmaq_f32(c, a, b);
}

NS_SPECIALISED void lanes_totals(const lanes a, const lanes b, double totals[2], const bool wide)
{
    totals[0] = wide ? vaddvq_f64((wide_lanes)a) : vaddvq_f32(a);
    totals[1] = wide ? vaddvq_f64((wide_lanes)b) : vaddvq_f32(b);
}

#endif

#endif
