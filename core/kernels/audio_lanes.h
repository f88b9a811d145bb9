/* SPDX-License-Identifier: MIT */
/* One vector register of doubles if `wide`, else of floats. */
#ifndef NATSPLINE_AUDIO_LANES_H
#define NATSPLINE_AUDIO_LANES_H

#include "kernels/audio.h"
#include "kernels/f64v.h"

typedef float lanes __attribute__((vector_size(sizeof(f64v))));

NAT_SPECIALISED lanes lanes_load(const void *const from)
{
    return (lanes)f64v_load(from);
}

NAT_SPECIALISED void lanes_store(void *const to, const lanes stored)
{
    f64v_store(to, (f64v)stored);
}

NAT_SPECIALISED lanes lanes_add(const lanes a, const lanes b, const bool wide)
{
    return wide ? (lanes)((f64v)a + (f64v)b) : a + b;
}

/* For a value used twice, which on x86 GCC would rather load twice. */
NAT_SPECIALISED lanes lanes_load_once(const void *const from)
{
    lanes loaded = lanes_load(from);
#ifdef __x86_64__
    __asm__("" : "+v"(loaded));
#endif
    return loaded;
}

NAT_SPECIALISED lanes lanes_splat(const double x, const bool wide)
{
    return wide ? (lanes)f64v_splat(x) : (lanes)f32v_splat((float)x);
}

/* a * b + c, rounded once. */
NAT_SPECIALISED lanes lanes_fma(const lanes a, const lanes b, const lanes c, const bool wide)
{
    return wide ? (lanes)f64v_fma((f64v)a, (f64v)b, (f64v)c) : (lanes)f32v_fma(a, b, c);
}

#ifdef __x86_64__

NAT_SPECIALISED __m256 fold_to_256(const lanes v, const bool wide)
{
#if WIDTH == 8
    return _mm512_castps512_ps256(lanes_add(v, _mm512_shuffle_f32x4(v, v, 0xee), wide));
#else
    (void)wide;
    return v;
#endif
}

/* The sum of a's lanes, and that of b's. */
NAT_SPECIALISED void lanes_totals(const lanes a, const lanes b, double totals[2], const bool wide)
{
    const __m256 x = fold_to_256(a, wide), y = fold_to_256(b, wide);
    if (wide) {
        const __m256d twos =
            _mm256_unpacklo_pd((__m256d)x, (__m256d)y) + _mm256_unpackhi_pd((__m256d)x, (__m256d)y);
        const __m128d sums = _mm256_castpd256_pd128(twos) + _mm256_extractf128_pd(twos, 1);
        totals[0] = sums[0], totals[1] = sums[1];
    } else {
        const __m256 twos = _mm256_unpacklo_ps(x, y) + _mm256_unpackhi_ps(x, y);
        const __m128 fours = _mm256_castps256_ps128(twos) + _mm256_extractf128_ps(twos, 1);
        const __m128 sums = fours + _mm_movehl_ps(fours, fours);
        totals[0] = sums[0], totals[1] = sums[1];
    }
}

#else

NAT_SPECIALISED void lanes_totals(const lanes a, const lanes b, double totals[2], const bool wide)
{
    totals[0] = wide ? vaddvq_f64((f64v)a) : vaddvq_f32(a);
    totals[1] = wide ? vaddvq_f64((f64v)b) : vaddvq_f32(b);
}

#endif

#endif
