/* SPDX-License-Identifier: MIT */
/*
 * A cubic's mean over periods, in vectors. A period has a head in the piece where it starts, and
 * unless it ends there too, a tail in the piece where it does, with any whole pieces between. All
 * are measured from the first knot's value, so a constant stays exact.
 */
#include "kernels/timed_vector.h"

/* Twice the area of a whole piece is h (y0 + y1 + BOW h (m0 - m1)), with h in nanoseconds. */
#define BOW (1e-9 / 6)

typedef struct periods {
    const int64_t *knot_times;
    const double *y, *m;
    const uint32_t *pieces; /* of their places, as are the times */
    const int64_t *times;
    size_t count;
} periods;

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
    unsigned middles; /* a bit for each lane that may have whole pieces */
} period_weights;

/* Where bounds lie in their pieces: each is a nanosecond after its place. */
typedef struct bound {
    f64v elapsed, span, u;
} bound;

NAT_SPECIALISED bound bound_at(const periods *const p, const size_t i, const bool brief)
{
    const position at =
        position_of(p->knot_times, p->pieces + i, u64v_load(p->times + i) + 1, brief);
    return (bound){at.elapsed, at.span, at.elapsed / at.span};
}

NAT_SPECIALISED period_weights weigh_periods(const bound from, const bound to, const u64v whole,
                                             const bool brief)
{
    const f64v length = brief ? f64v_from_u52(whole) : f64v_from_u64(whole), unit = 1 / length;
    const i64v has_tail = to.elapsed <= length;
    const f64v tail = zero_unless(has_tail, to.elapsed), tail_share = tail * unit;
    const f64v head = f64v_min(length - tail, from.span - from.elapsed);
    const f64v head_end = f64v_max(to.u, zero_unless(has_tail, f64v_splat(1)));
    return (period_weights){weigh_part(from.u, head_end, from.span, head * unit),
                            weigh_part((f64v){0}, to.u, to.span, tail_share), tail_share,
                            brief ? f64v_below(head + tail, length) : (1u << WIDTH) - 1};
}

/* In a pass of its own, so that its long chains overlap. */
NAT_SPECIALISED void weigh_all(period_weights *const all, const periods *const p, const bool brief)
{
    bound from = bound_at(p, 0, brief);
    for (size_t i = 0; i < p->count; i += WIDTH) {
        const bound next = bound_at(p, i + WIDTH, brief);
        const bound to = {f64v_shift_down(from.elapsed, next.elapsed),
                          f64v_shift_down(from.span, next.span), f64v_shift_down(from.u, next.u)};
        const u64v length = u64v_load(p->times + i + 1) - u64v_load(p->times + i);
        all[i / WIDTH] = weigh_periods(from, to, length, brief);
        from = next;
    }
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

/* Rounded like whole_pieces_of_rows(), since a channel may be read before or after it splits off.
 */
static inline double whole_pieces_of_column(const periods *const p, const size_t period)
{
    const size_t first = p->pieces[period], last = p->pieces[period + 1];
    const double base = p->y[first];
    double sum = 0;
    for (size_t k = first + 1; k < last; k++) {
        const double span = (double)nat_span(p->knot_times[k], p->knot_times[k + 1]);
        const double values = (p->y[k] - base) + (p->y[k + 1] - base);
        sum += span * (values + span * BOW * (p->m[k] - p->m[k + 1]));
    }
    return sum * (0.5 / (double)nat_span(p->times[period], p->times[period + 1]));
}

NAT_SPECIALISED void average_column(const periods *const p, double *restrict const values,
                                    const size_t step, const bool brief)
{
    period_weights all[NAT_MAX_PLACES / WIDTH];
    weigh_all(all, p, brief);
    uint64_t middles[NAT_MAX_PLACES / 64] = {0};
    for (size_t i = 0; i < p->count; i += WIDTH) {
        fetch_ahead(values + i * step, 4096);
        const pairs y[2] = {gather(p->y, p->pieces + i), gather(p->y, p->pieces + i + 1)};
        const pairs m[2] = {gather(p->m, p->pieces + i), gather(p->m, p->pieces + i + 1)};
        const f64v v = y[0].first + mean_of_ends(all[i / WIDTH], y, m) + 0.0;
        middles[i / 64] |= (uint64_t)all[i / WIDTH].middles << i % 64;
        if (step == 1 && i + WIDTH <= p->count)
            f64v_store(values + i, v);
        else
            for (size_t lane = 0; lane < NAT_MIN(WIDTH, p->count - i); lane++)
                values[(i + lane) * step] = v[lane];
    }
    /* A branch for each period could not be predicted. */
    for (size_t first = 0; first < p->count; first += 64) {
        for (uint64_t bits = middles[first / 64]; bits; bits &= bits - 1) {
            const size_t i = first + (size_t)__builtin_ctzll(bits);
            if (i < p->count)
                values[i * step] += whole_pieces_of_column(p, i);
        }
    }
}

NAT_SPECIALISED f64v whole_pieces_of_rows(const periods *const p, const size_t period,
                                          const size_t channel, const size_t stride)
{
    const size_t first = p->pieces[period], last = p->pieces[period + 1];
    f64v sum = {0};
    if (last - first < 2)
        return sum;
    const f64v base = f64v_load(p->y + first * stride + channel);
    for (size_t k = first + 1; k < last; k++) {
        const double span = (double)nat_span(p->knot_times[k], p->knot_times[k + 1]);
        const pairs y = ends_at(p->y, k * stride + channel, stride);
        const pairs m = ends_at(p->m, k * stride + channel, stride);
        const f64v values = (y.first - base) + (y.second - base);
        sum += span * (values + span * BOW * (m.first - m.second));
    }
    return sum * (0.5 / (double)nat_span(p->times[period], p->times[period + 1]));
}

static inline weights lane_of(const weights *const w, const size_t lane)
{
    return (weights){f64v_splat(w->rise[lane]), f64v_splat(w->left[lane]),
                     f64v_splat(w->right[lane])};
}

/* A row's last vector spills into the next row, which is written afterwards. */
NAT_SPECIALISED void average_rows(const periods *const p, double *restrict const values,
                                  const size_t step, const size_t channels, const size_t stride,
                                  const bool brief)
{
    period_weights all[NAT_MAX_PLACES / WIDTH];
    weigh_all(all, p, brief);
    for (size_t i = 0; i < p->count; i++) {
        const period_weights *const own = &all[i / WIDTH];
        const period_weights w = {lane_of(&own->head, i % WIDTH), lane_of(&own->tail, i % WIDTH),
                                  f64v_splat(own->tail_share[i % WIDTH]), 0};
        const size_t head = p->pieces[i] * stride, tail = p->pieces[i + 1] * stride;
        fetch_ahead(values + i * step, 4096);
        for (size_t c = 0; c < stride; c += WIDTH) {
            const pairs y[2] = {ends_at(p->y, head + c, stride), ends_at(p->y, tail + c, stride)};
            const pairs m[2] = {ends_at(p->m, head + c, stride), ends_at(p->m, tail + c, stride)};
            const f64v v =
                y[0].first + mean_of_ends(w, y, m) + whole_pieces_of_rows(p, i, c, stride) + 0.0;
            if (i + 1 < p->count)
                f64v_store(values + i * step + c, v);
            else
                for (size_t lane = 0; lane < WIDTH && c + lane < channels; lane++)
                    values[i * step + c + lane] = v[lane];
        }
    }
}

void nat_vector_average(const nat_knots *const knots, nat_places *const places,
                        double *const values, const size_t step)
{
    if (narrower_kernels(knots->stride)) {
        narrower_kernels(knots->stride)->average(knots, places, values, step);
        return;
    }
    const size_t count = places->count - 1;
    for (size_t i = count + 1; i < count + 2 * WIDTH; i++) {
        places->pieces[i] = places->pieces[count];
        places->times[i] = places->times[count];
    }
    const periods p = {knots->times + places->base,
                       nat_knot(knots, 0, places->base),
                       nat_knot(knots, 1, places->base),
                       places->pieces,
                       places->times,
                       count};
    const bool brief = is_brief(knots);
    if (knots->stride == 1 && brief && step == 1)
        average_column(&p, values, 1, true);
    else if (knots->stride == 1)
        average_column(&p, values, step, brief);
    else if (knots->stride == 8)
        average_rows(&p, values, step, knots->channels, 8, brief);
    else
        average_rows(&p, values, step, knots->channels, knots->stride, brief);
}
