/* SPDX-License-Identifier: MIT */
/*
 * A cubic's mean over periods, in vectors. A period has a head in the piece where it starts, and
 * unless it ends there too, a tail in the piece where it does, with any whole pieces between. All
 * are measured from the first knot's value, so a constant stays exact.
 */
#include "kernels/timed_vector.h"

/* Of the mean from u = a to b, times `share`. Nothing cancels, however close the two are. */
static inline weights weigh_part(const f64v a, const f64v b, const f64v span, const f64v share)
{
    const f64v u = (a + b) * 0.5, squares = f64v_fma(a, a, b * b);
    const f64v u2 = f64v_fma(a, b, squares) * (1.0 / 3), u3 = u * squares * 0.5;
    const f64v late = u2 - u3, scale = span * 1e-9 * share;
    return (weights){f64v_fma(late, f64v_splat(2), u2) * share, (u - u2 - late) * scale,
                     late * scale};
}

typedef struct period_weights {
    weights head, tail;
    f64v tail_share;
} period_weights;

/* A period starts and ends a nanosecond after its places. */
NAT_SPECIALISED period_weights weigh_periods(const int64_t *const knot_times,
                                             const uint32_t *const pieces,
                                             const int64_t *const times, const bool brief)
{
    const position from = position_of(knot_times, pieces, times, brief);
    const position to = position_of(knot_times, pieces + 1, times + 1, brief);
    const u64v whole = u64v_load(times + 1) - u64v_load(times);
    const f64v length = brief ? f64v_from_u52(whole) : f64v_from_u64(whole), unit = 1 / length;
    const f64v start = from.elapsed + 1, end = to.elapsed + 1, rate = 1 / from.span;
    const f64v tail = zero_unless(end <= length, end), tail_share = tail * unit;
    const f64v head = f64v_min(length - tail, from.span - start);
    return (period_weights){weigh_part(start * rate, (start + head) * rate, from.span, head * unit),
                            weigh_part((f64v){0}, end / to.span, to.span, tail_share), tail_share};
}

static inline f64v add_part(const f64v sum, const weights w, const pairs y, const pairs m)
{
    return f64v_fma(w.rise, y.second - y.first,
                    f64v_fma(w.left, m.first, f64v_fnma(w.right, m.second, sum)));
}

/* The mean above y[0].first, but for the whole pieces. */
static inline f64v mean_of_ends(const period_weights w, const pairs y[2], const pairs m[2])
{
    const f64v step = w.tail_share * (y[1].first - y[0].first);
    return add_part(add_part(step, w.tail, y[1], m[1]), w.head, y[0], m[0]);
}

/* Twice the area of a whole piece, from the sum of its two values and the fall of its slope. */
#define TWICE_AREA(span, values, fall) ((span) * ((values) + (span) * (1e-9 / 6) * (fall)))

/* The places, with the last repeated to fill a vector of periods. */
typedef struct bounds {
    const int64_t *knot_times;
    const double *y, *m;
    const uint32_t *pieces;
    const int64_t *times;
    size_t count, whole; /* of periods */
    uint32_t last_pieces[WIDTH + 1];
    int64_t last_times[WIDTH + 1];
} bounds;

static inline bounds bounds_of(const nat_knots *const knots, const nat_places *const places)
{
    bounds b = {.knot_times = knots->times + places->base,
                .y = nat_knot(knots, 0, places->base),
                .m = nat_knot(knots, 1, places->base),
                .pieces = places->pieces,
                .times = places->times,
                .count = places->count - 1,
                .whole = (places->count - 1) / WIDTH * WIDTH};
    for (size_t lane = 0; lane <= WIDTH; lane++) {
        b.last_pieces[lane] = b.pieces[NAT_MIN(b.whole + lane, b.count)];
        b.last_times[lane] = b.times[NAT_MIN(b.whole + lane, b.count)];
    }
    return b;
}

static inline double whole_pieces_of_column(const bounds *const b, const size_t period)
{
    const size_t first = b->pieces[period], last = b->pieces[period + 1];
    const double base = b->y[first];
    double sum = 0;
    for (size_t k = first + 1; k < last; k++) {
        const double span = (double)nat_span(b->knot_times[k], b->knot_times[k + 1]);
        sum += TWICE_AREA(span, (b->y[k] - base) + (b->y[k + 1] - base), b->m[k] - b->m[k + 1]);
    }
    return sum * (0.5 / (double)nat_span(b->times[period], b->times[period + 1]));
}

NAT_SPECIALISED void average_column(const bounds *const b, double *restrict const values,
                                    const size_t step, const bool brief)
{
    _Alignas(f64v) double middles[NAT_MAX_PLACES];
    memset(middles, 0, (b->whole + WIDTH) * sizeof(double));
    for (size_t i = 0; i < b->count; i++)
        if (b->pieces[i + 1] - b->pieces[i] > 1)
            middles[i] = whole_pieces_of_column(b, i);

    for (size_t i = 0; i < b->count; i += WIDTH) {
        const uint32_t *const p = i < b->whole ? b->pieces + i : b->last_pieces;
        const int64_t *const times = i < b->whole ? b->times + i : b->last_times;
        fetch_ahead(values + i * step, 4096);
        const pairs y[2] = {gather(b->y, p), gather(b->y, p + 1)};
        const pairs m[2] = {gather(b->m, p), gather(b->m, p + 1)};
        const f64v ends = mean_of_ends(weigh_periods(b->knot_times, p, times, brief), y, m);
        const f64v v = y[0].first + (ends + f64v_load(middles + i)) + 0.0;
        if (step == 1 && i < b->whole)
            f64v_store(values + i, v);
        else
            for (size_t lane = 0; lane < NAT_MIN(WIDTH, b->count - i); lane++)
                values[(i + lane) * step] = v[lane];
    }
}

NAT_SPECIALISED f64v whole_pieces_of_rows(const bounds *const b, const size_t period,
                                          const size_t channel, const size_t stride)
{
    const size_t first = b->pieces[period], last = b->pieces[period + 1];
    f64v sum = {0};
    if (last - first < 2)
        return sum;
    const f64v base = f64v_load(b->y + first * stride + channel);
    for (size_t k = first + 1; k < last; k++) {
        const double span = (double)nat_span(b->knot_times[k], b->knot_times[k + 1]);
        const pairs y = ends_at(b->y, k * stride + channel, stride);
        const pairs m = ends_at(b->m, k * stride + channel, stride);
        sum += TWICE_AREA(span, (y.first - base) + (y.second - base), m.first - m.second);
    }
    return sum * (0.5 / (double)nat_span(b->times[period], b->times[period + 1]));
}

static inline weights lane_of(const weights *const w, const size_t lane)
{
    return (weights){f64v_splat(w->rise[lane]), f64v_splat(w->left[lane]),
                     f64v_splat(w->right[lane])};
}

/* A row's last vector spills into the next row, which is written afterwards. */
NAT_SPECIALISED void average_rows(const bounds *const b, double *restrict const values,
                                  const size_t step, const size_t channels, const size_t stride,
                                  const bool brief)
{
    period_weights all[NAT_MAX_PLACES / WIDTH];
    for (size_t i = 0; i < b->count; i += WIDTH)
        all[i / WIDTH] = weigh_periods(b->knot_times, i < b->whole ? b->pieces + i : b->last_pieces,
                                       i < b->whole ? b->times + i : b->last_times, brief);

    for (size_t i = 0; i < b->count; i++) {
        const period_weights *const own = &all[i / WIDTH];
        const period_weights w = {lane_of(&own->head, i % WIDTH), lane_of(&own->tail, i % WIDTH),
                                  f64v_splat(own->tail_share[i % WIDTH])};
        const size_t head = b->pieces[i] * stride, tail = b->pieces[i + 1] * stride;
        fetch_ahead(values + i * step, 4096);
        for (size_t c = 0; c < stride; c += WIDTH) {
            const pairs y[2] = {ends_at(b->y, head + c, stride), ends_at(b->y, tail + c, stride)};
            const pairs m[2] = {ends_at(b->m, head + c, stride), ends_at(b->m, tail + c, stride)};
            const f64v v =
                y[0].first + (mean_of_ends(w, y, m) + whole_pieces_of_rows(b, i, c, stride)) + 0.0;
            if (i + 1 < b->count)
                f64v_store(values + i * step + c, v);
            else
                for (size_t lane = 0; lane < WIDTH && c + lane < channels; lane++)
                    values[i * step + c + lane] = v[lane];
        }
    }
}

void nat_vector_average(const nat_knots *const knots, const nat_places *const places,
                        double *const values, const size_t step)
{
    if (narrower_kernels(knots->stride)) {
        narrower_kernels(knots->stride)->average(knots, places, values, step);
        return;
    }
    const bounds b = bounds_of(knots, places);
    const bool brief = is_brief(knots);
    if (knots->stride == 1 && brief && step == 1)
        average_column(&b, values, 1, true);
    else if (knots->stride == 1)
        average_column(&b, values, step, brief);
    else if (knots->stride == 8)
        average_rows(&b, values, step, knots->channels, 8, brief);
    else
        average_rows(&b, values, step, knots->channels, knots->stride, brief);
}
