/* SPDX-License-Identifier: MIT */
/* Finding the pieces of grid instants and evaluating a cubic there, in vectors. */
#include "kernels/timed_vector.h"

/* Up to here, a knot's place on the grid is computed exactly in doubles. */
#define MAX_EXACT_PERIOD (UINT64_C(1) << 40)

/* Knots that are placed on the grid together. */
#define GROUP 16

static void running_maximum(uint32_t *const items, const size_t count)
{
    u32v highest = {0};
#pragma GCC unroll 2
    for (size_t i = 0; i < count; i += 2 * WIDTH) {
        const u32v v = u32v_running_max((u32v)f64v_load(items + i));
        f64v_store(items + i, (f64v)u32v_max(v, highest));
        highest = u32v_max(highest, u32v_splat_last(v));
    }
}

/*
 * Merging two sorted lists mispredicts a branch per item on jittered input. Instead each knot
 * works out the first instant at or after it and writes its number there; a running maximum then
 * fills the instants that no knot claimed.
 */
void nat_vector_locate(const int64_t *const times, const size_t pieces, const nat_grid *const grid,
                       nat_places *const places)
{
    const size_t count = places->count;
    if (count < 8 || grid->period > MAX_EXACT_PERIOD) {
        nat_timed_kernels_c.locate(times, pieces, grid, places);
        return;
    }
    uint32_t *const found = places->pieces;
    memset(found, 0, (count + 2 * WIDTH - 1) / (2 * WIDTH) * sizeof(u32v));
    const int64_t last_instant = places->times[count - 1];
    uint32_t knot = 1;
    while (times[knot] <= grid->time)
        knot++;
    found[0] = knot - 1;

    /* ceil((x divisor - remainder) / period), by rounding a number that is never a tie. */
    const double period = (double)grid->period;
    const f64v slope = f64v_splat((double)grid->divisor / period);
    const f64v offset = f64v_splat(0.5 - ((double)grid->remainder + 0.5) / period);
    const uint64_t origin = (uint64_t)grid->time;
    for (; knot + GROUP <= pieces && times[knot + GROUP - 1] <= last_instant; knot += GROUP) {
        /* Two passes, or each store would wait for its address to come out of a vector. */
        uint32_t words[2 * GROUP];
        for (size_t i = 0; i < GROUP; i += WIDTH) {
            const f64v x = f64v_from_u52(u64v_load(times + knot + i) - origin);
            f64v_store(words + 2 * i, f64v_fma(x, slope, offset) + 0x1.8p52);
        }
        const volatile uint32_t *const instants = words;
#pragma GCC unroll 32
        for (uint32_t i = 0; i < GROUP; i++)
            found[instants[2 * i]] = knot + i;
    }
    for (; times[knot] <= last_instant; knot++) {
        const double x = (double)nat_span(grid->time, times[knot]);
        found[(size_t)(x * slope[0] + offset[0] + 0.5)] = knot;
    }
    running_maximum(found, count);
}

NAT_SPECIALISED weights weigh(const position p, const int order)
{
    const f64v u = p.elapsed / p.span, rest = 1 - u;
    if (!order) {
        const f64v bow = p.elapsed * 1e-9 * rest;
        return (weights){u * u * f64v_fma(u, f64v_splat(-2), f64v_splat(3)), bow * rest, bow * u};
    }
    const f64v g = 1e9 / p.span;
    if (order == 1)
        return (weights){6 * g * (u * rest), rest * (1 - 3 * u), u * (2 - 3 * u)};
    if (order == 2)
        return (weights){g * g * (6 - 12 * u), g * (6 * u - 4), g * (2 - 6 * u)};
    return (weights){-12 * g * g * g, 6 * g * g, -6 * g * g};
}

NAT_SPECIALISED f64v blend(const weights w, const pairs y, const pairs m, const int order)
{
    const f64v base = order ? (f64v){0} : y.first;
    const f64v first = f64v_fma(w.left, m.first, f64v_fnma(w.right, m.second, base));
    return f64v_fma(w.rise, y.second - y.first, first) + 0.0;
}

/* A batch's knots, and its last, partial vector of places filled up with the first of them. */
typedef struct batch {
    const int64_t *times;
    const double *y, *m;
    size_t whole;
    uint32_t last_pieces[WIDTH];
    int64_t last_times[WIDTH];
} batch;

static inline batch batch_of(const nat_knots *const knots, const nat_places *const places)
{
    batch b = {.times = knots->times + places->base,
               .y = nat_knot(knots, 0, places->base),
               .m = nat_knot(knots, 1, places->base),
               .whole = (places->count - 1) / WIDTH * WIDTH};
    for (size_t lane = 0; lane < WIDTH; lane++) {
        const size_t i = b.whole + lane < places->count ? b.whole + lane : b.whole;
        b.last_pieces[lane] = places->pieces[i];
        b.last_times[lane] = places->times[i];
    }
    return b;
}

NAT_SPECIALISED void evaluate_column(const nat_knots *const knots, const nat_places *const places,
                                     double *restrict const values, const size_t step,
                                     const int order, const bool brief)
{
    const batch b = batch_of(knots, places);
    for (size_t i = 0; i < b.whole; i += WIDTH) {
        const uint32_t *const p = places->pieces + i;
        fetch_ahead(values + i * step, 4096);
        const weights w =
            weigh(position_of(b.times, p, u64v_load(places->times + i), brief), order);
        const f64v v = blend(w, gather(b.y, p), gather(b.m, p), order);
        if (step == 1)
            f64v_store(values + i, v);
        else
            for (size_t lane = 0; lane < WIDTH; lane++)
                values[(i + lane) * step] = v[lane];
    }
    const weights w =
        weigh(position_of(b.times, b.last_pieces, u64v_load(b.last_times), false), order);
    const f64v v = blend(w, gather(b.y, b.last_pieces), gather(b.m, b.last_pieces), order);
    for (size_t i = b.whole; i < places->count; i++)
        values[i * step] = v[i - b.whole];
}

/* The weights of each place, in a pass of their own so that its long chains overlap. */
typedef struct place_weights {
    _Alignas(f64v) double rise[NAT_MAX_PLACES], left[NAT_MAX_PLACES], right[NAT_MAX_PLACES];
} place_weights;

static inline void store_weights(place_weights *const all, const size_t at, const weights w)
{
    f64v_store(all->rise + at, w.rise);
    f64v_store(all->left + at, w.left);
    f64v_store(all->right + at, w.right);
}

static inline weights weights_at(const place_weights *const all, const size_t at)
{
    return (weights){f64v_splat(all->rise[at]), f64v_splat(all->left[at]),
                     f64v_splat(all->right[at])};
}

NAT_SPECIALISED void weigh_places(place_weights *const all, const batch *const b,
                                  const nat_places *const places, const int order, const bool brief)
{
    for (size_t i = 0; i < b->whole; i += WIDTH)
        store_weights(
            all, i,
            weigh(position_of(b->times, places->pieces + i, u64v_load(places->times + i), brief),
                  order));
    store_weights(
        all, b->whole,
        weigh(position_of(b->times, b->last_pieces, u64v_load(b->last_times), false), order));
}

NAT_SPECIALISED f64v blend_channels(const weights w, const batch *const b, const size_t at,
                                    const size_t stride, const int order)
{
    return blend(w, ends_at(b->y, at, stride), ends_at(b->m, at, stride), order);
}

/* A row's last vector spills into the next row, which is written afterwards. */
NAT_SPECIALISED void evaluate_rows(const nat_knots *const knots, const nat_places *const places,
                                   double *restrict const values, const size_t step,
                                   const size_t stride, const int order, const bool brief)
{
    const batch b = batch_of(knots, places);
    place_weights all;
    weigh_places(&all, &b, places, order, brief);

    const size_t last = places->count - 1;
#pragma GCC unroll 4
    for (size_t i = 0; i < last; i++) {
        const weights w = weights_at(&all, i);
        fetch_ahead(values + i * step, 4096);
        const size_t at = places->pieces[i] * stride;
        for (size_t c = 0; c < stride; c += WIDTH)
            f64v_store(values + i * step + c, blend_channels(w, &b, at + c, stride, order));
    }
    for (size_t c = 0; c < stride; c += WIDTH) {
        const f64v v = blend_channels(weights_at(&all, last), &b, places->pieces[last] * stride + c,
                                      stride, order);
        for (size_t lane = 0; lane < WIDTH && c + lane < knots->channels; lane++)
            values[last * step + c + lane] = v[lane];
    }
}

/* Constant arguments give the common shapes loops of their own. */
NAT_SPECIALISED void evaluate(const nat_knots *const knots, const int order,
                              const nat_places *const places, double *const values,
                              const size_t step)
{
    const bool brief = is_brief(knots);
    if (knots->stride == 1 && brief && step == 1)
        evaluate_column(knots, places, values, 1, order, true);
    else if (knots->stride == 1)
        evaluate_column(knots, places, values, step, order, brief);
    else if (knots->stride == 4)
        evaluate_rows(knots, places, values, step, 4, order, brief);
    else if (knots->stride == 8)
        evaluate_rows(knots, places, values, step, 8, order, brief);
    else
        evaluate_rows(knots, places, values, step, knots->stride, order, brief);
}

void nat_vector_evaluate(const nat_knots *const knots, const nat_places *const places,
                         double *const values, const size_t step)
{
    if (narrower_kernels(knots->stride))
        narrower_kernels(knots->stride)->evaluate(knots, places, values, step);
    else
        evaluate(knots, 0, places, values, step);
}

void nat_vector_differentiate(const nat_knots *const knots, const int order,
                              const nat_places *const places, double *const values,
                              const size_t step)
{
    if (narrower_kernels(knots->stride))
        narrower_kernels(knots->stride)->differentiate(knots, order, places, values, step);
    else
        evaluate(knots, order, places, values, step);
}
