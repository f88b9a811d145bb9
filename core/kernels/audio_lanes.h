/* SPDX-License-Identifier: MIT */
/* One vector register of doubles if `wide`, else of floats. */
#ifndef NATSPLINE_AUDIO_LANES_H
#define NATSPLINE_AUDIO_LANES_H

#include "kernels/f64v.h"
#include "kernels/samples.h"

typedef float lanes __attribute__((vector_size(sizeof(f64v))));

#define MOST_LANES (2 * WIDTH)

NAT_SPECIALISED int lanes_count(const bool wide)
{
    return wide ? WIDTH : 2 * WIDTH;
}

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

NAT_SPECIALISED lanes lanes_sub(const lanes a, const lanes b, const bool wide)
{
    return wide ? (lanes)((f64v)a - (f64v)b) : a - b;
}

NAT_SPECIALISED lanes lanes_mul(const lanes a, const lanes b, const bool wide)
{
    return wide ? (lanes)((f64v)a * (f64v)b) : a * b;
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

/* c - a * b, rounded once. */
NAT_SPECIALISED lanes lanes_fnma(const lanes a, const lanes b, const lanes c, const bool wide)
{
    return wide ? (lanes)f64v_fnma((f64v)a, (f64v)b, (f64v)c) : (lanes)f32v_fnma(a, b, c);
}

/* Lane i of the result is lane `pick(i, n, x, y)` of a and b together, each of which has n. */
#define LANES_PICK(a, b, wide, pick, x, y)                                                         \
    ((wide)                                                                                        \
         ? (lanes)__builtin_shufflevector((f64v)(a), (f64v)(b), EACH_DOUBLE(pick, 0, WIDTH, x, y)) \
         : __builtin_shufflevector(a, b, EACH_DOUBLE(pick, 0, 2 * WIDTH, x, y),                    \
                                   EACH_DOUBLE(pick, WIDTH, 2 * WIDTH, x, y)))
#define EACH_OF_2(f, i, ...) f((i), __VA_ARGS__), f(((i) + 1), __VA_ARGS__)
#define EACH_OF_4(f, i, ...) EACH_OF_2(f, i, __VA_ARGS__), EACH_OF_2(f, (i) + 2, __VA_ARGS__)
#define EACH_OF_8(f, i, ...) EACH_OF_4(f, i, __VA_ARGS__), EACH_OF_4(f, (i) + 4, __VA_ARGS__)
#define EACH_DOUBLE NAT_JOIN(EACH_OF, WIDTH)

/* From a and b in turn, the lower or the upper half of each run of lanes. */
#define PICK_ZIP(i, n, run, upper)                                                                 \
    ((i) % 2 * (n) + (i) / (run) * (run) + (upper) * (run) / 2 + (i) % (run) / 2)
#define PICK_ZIP_PARTS(i, n, parts, upper) PICK_ZIP(i, n, (n) / (parts), upper)

/* From a and b in turn, the even or the odd ones of their parts. */
#define PICK_SWAP_PARTS(i, n, parts, odd)                                                          \
    ((i) * (parts) / (n) % 2 ? (i) + (n) - !(odd) * (n) / (parts) : (i) + (odd) * (n) / (parts))

#define LANES_MIX(a, b, wide, pick, parts)                                                         \
    do {                                                                                           \
        const lanes first = LANES_PICK(a, b, wide, pick, parts, 0);                                \
        (b) = LANES_PICK(a, b, wide, pick, parts, 1);                                              \
        (a) = first;                                                                               \
    } while (0)

/* A square of lanes_count() vectors: first within 16 bytes, where shuffles are cheap, then across.
 */
NAT_SPECIALISED void lanes_transpose(lanes *const v, const bool wide)
{
    const int count = lanes_count(wide);
    for (int apart = wide ? 1 : 2; apart; apart /= 2) {
#pragma GCC unroll 16
        for (int i = 0; i < count; i++) {
            if (!(i & apart))
                LANES_MIX(v[i], v[i + apart], wide, PICK_ZIP_PARTS, WIDTH / 2);
        }
    }
#pragma GCC unroll 16
    for (int i = 0; WIDTH == 8 && i < count; i++) {
        if (!(i & count / 4))
            LANES_MIX(v[i], v[i + count / 4], wide, PICK_SWAP_PARTS, WIDTH / 2);
    }
#pragma GCC unroll 16
    for (int i = 0; WIDTH >= 4 && i < count / 2; i++)
        LANES_MIX(v[i], v[i + count / 2], wide, PICK_SWAP_PARTS, 2);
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
