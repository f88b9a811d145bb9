/* SPDX-License-Identifier: MIT */
/* Finding the pieces of grid instants and evaluating a cubic there, in vectors. */
#include "kernels/timed_vector.h"

/* Up to here, a knot's place on the grid is computed exactly in doubles. */
#define MAX_EXACT_PERIOD (UINT64_C(1) << 41)

/*
 * Merging two sorted lists mispredicts a branch per item on jittered input. Instead each knot
 * works out the first instant at or after it and writes its number there; a running maximum then
 * fills the instants that no knot claimed.
 */
void ns_vector_locate(const int64_t *const times, const size_t pieces, const ns_grid *const grid,
                      ns_places *const places)
{
    const size_t count = places->count;
    if (count < 8 || grid->period > MAX_EXACT_PERIOD) {
        ns_timed_kernels_c.locate(times, pieces, grid, places);
        return;
    }
    uint32_t *const found = places->pieces;
    memset(found, 0, count * sizeof(*found));
    const size_t first = ns_count_until(times, pieces, places->times[0]);
    const size_t end = ns_count_until(times, pieces, places->times[count - 1]);
    found[0] = (uint32_t)first - 1;

    /* ceil((x divisor - remainder) / period), by rounding a number that is never a tie. */
    const double period = (double)grid->period;
    const f64x4 slope = f64x4_splat((double)grid->divisor / period);
    const f64x4 offset = f64x4_splat(0.5 - ((double)grid->remainder + 0.5) / period);
    const uint64_t origin = (uint64_t)grid->time;
    size_t knot = first;
    for (; knot + 4 <= end; knot += 4) {
        const f64x4 x = f64x4_from_u64(u64x4_load(times + knot) - origin);
        const u64x4 instant = (u64x4)(f64x4_fma(x, slope, offset) + 0x1.8p52);
        for (int lane = 0; lane < 4; lane++)
            found[(uint32_t)instant[lane]] = (uint32_t)knot + lane;
    }
    for (; knot < end; knot++)
        found[ns_count_until(places->times, count, times[knot] - 1)] = (uint32_t)knot;

    uint32_t piece = 0;
    for (size_t i = 0; i < count; i++)
        found[i] = piece = NS_MAX(piece, found[i]);
}

/* Entries p and p + 1 of an array of 8-byte words, for four pieces p. */
typedef struct ends {
    f64x4 first, second;
} ends;

static inline ends gather_ends(const void *const array, const uint32_t *const p)
{
    const double *const words = array;
    const f64x4 even = f64x4_load_halves(words + p[0], words + p[2]);
    const f64x4 odd = f64x4_load_halves(words + p[1], words + p[3]);
    return (ends){__builtin_shufflevector(even, odd, 0, 4, 2, 6),
                  __builtin_shufflevector(even, odd, 1, 5, 3, 7)};
}

/* What multiplies the rise and the two slopes. */
typedef struct weights {
    f64x4 rise, left, right;
} weights;

static inline weights weigh(const int64_t *const knot_times, const uint32_t *const pieces,
                            const int64_t *const times)
{
    const ends t = gather_ends(knot_times, pieces);
    const f64x4 elapsed = f64x4_from_u64(u64x4_load(times) - (u64x4)t.first);
    const f64x4 u = elapsed / f64x4_from_u64((u64x4)t.second - (u64x4)t.first);
    const f64x4 rest = 1 - u, bow = elapsed * 1e-9 * rest;
    return (weights){u * u * f64x4_fma(u, f64x4_splat(-2), f64x4_splat(3)), bow * rest, bow * u};
}

static inline f64x4 blend(const weights w, const ends y, const ends m)
{
    const f64x4 slopes = f64x4_fma(-w.right, m.second, w.left * m.first);
    return f64x4_fma(w.rise, y.second - y.first, slopes) + y.first;
}

/* The weights of a whole batch, in a pass of their own so that its long chains overlap. */
typedef struct batch {
    weights of_four[NS_MAX_PLACES / 4];
    uint32_t last_pieces[4]; /* a last, partial vector, filled up with its first piece */
} batch;

static void weigh_batch(batch *const b, const int64_t *const times, const ns_places *const places)
{
    const size_t whole = places->count / 4 * 4;
    for (size_t i = 0; i < whole; i += 4)
        b->of_four[i / 4] = weigh(times, places->pieces + i, places->times + i);
    if (whole == places->count)
        return;
    int64_t last_times[4];
    for (size_t lane = 0; lane < 4; lane++) {
        const size_t i = whole + lane < places->count ? whole + lane : whole;
        b->last_pieces[lane] = places->pieces[i];
        last_times[lane] = places->times[i];
    }
    b->of_four[whole / 4] = weigh(times, b->last_pieces, last_times);
}

static inline void evaluate_column(const batch *const b, const double *const y,
                                   const double *const m, const ns_places *const places,
                                   double *const values, const size_t step)
{
    const size_t count = places->count, whole = count / 4 * 4;
    for (size_t i = 0; i < whole; i += 4) {
        const uint32_t *const p = places->pieces + i;
        const f64x4 v = blend(b->of_four[i / 4], gather_ends(y, p), gather_ends(m, p));
        if (step == 1)
            f64x4_store(values + i, v);
        else
            for (size_t lane = 0; lane < 4; lane++)
                values[(i + lane) * step] = v[lane];
    }
    if (whole == count)
        return;
    const f64x4 v = blend(b->of_four[whole / 4], gather_ends(y, b->last_pieces),
                          gather_ends(m, b->last_pieces));
    for (size_t i = whole; i < count; i++)
        values[i * step] = v[i - whole];
}

static inline f64x4 blend_channels(const batch *const b, const size_t place, const double *const y,
                                   const double *const m, const size_t stride)
{
    const double *const w = (const double *)&b->of_four[place / 4] + place % 4;
    return blend((weights){f64x4_splat(w[0]), f64x4_splat(w[4]), f64x4_splat(w[8])},
                 (ends){f64x4_load(y), f64x4_load(y + stride)},
                 (ends){f64x4_load(m), f64x4_load(m + stride)});
}

/* A row's last vector spills into the next row, which is written afterwards. */
static inline void evaluate_rows(const batch *const b, const ns_knots *const knots,
                                 const ns_places *const places, double *restrict const values,
                                 const size_t step, const size_t stride)
{
    const double *const y = ns_knot(knots, 0, places->base);
    const double *const m = ns_knot(knots, 1, places->base);
    const size_t last = places->count - 1;
    for (size_t i = 0; i < last; i++) {
        const size_t at = places->pieces[i] * stride;
        for (size_t c = 0; c < stride; c += 4)
            f64x4_store(values + i * step + c,
                        blend_channels(b, i, y + at + c, m + at + c, stride));
    }
    const size_t at = places->pieces[last] * stride;
    for (size_t c = 0; c < stride; c += 4) {
        const f64x4 v = blend_channels(b, last, y + at + c, m + at + c, stride);
        for (size_t lane = 0; lane < 4 && c + lane < knots->channels; lane++)
            values[last * step + c + lane] = v[lane];
    }
}

void ns_vector_evaluate(const ns_knots *const knots, const ns_places *const places,
                        double *const values, const size_t value_step)
{
    batch b;
    weigh_batch(&b, knots->times + places->base, places);
    const double *const y = ns_knot(knots, 0, places->base);
    const double *const m = ns_knot(knots, 1, places->base);
    /* Constant arguments give the common shapes loops of their own. */
    if (knots->stride == 1 && value_step == 1)
        evaluate_column(&b, y, m, places, values, 1);
    else if (knots->stride == 1)
        evaluate_column(&b, y, m, places, values, value_step);
    else if (knots->stride == 4)
        evaluate_rows(&b, knots, places, values, value_step, 4);
    else if (knots->stride == 8)
        evaluate_rows(&b, knots, places, values, value_step, 8);
    else
        evaluate_rows(&b, knots, places, values, value_step, knots->stride);
}
