/* SPDX-License-Identifier: MIT */
/* The rules of chords.h in vectors, rounded alike, so that it does not matter which a knot gets. */
#include "kernels/timed_vector.h"

/* Knots at a time. */
#define BATCH 256

typedef struct chords {
    f64v lengths[4], slopes[4];
} chords;

static inline f64v pchip(const chords *const c)
{
    const f64v *const h = c->lengths, *const d = c->slopes;
    const f64v left = 2 * h[2] + h[1], right = h[2] + 2 * h[1];
    const i64v agree = ((d[1] > 0) & (d[2] > 0)) | ((d[1] < 0) & (d[2] < 0));
    return zero_unless(agree, (left + right) * d[2] / (left * d[2] + right * d[1]) * d[1]);
}

static inline f64v akima(const chords *const c)
{
    const f64v *const d = c->slopes;
    const f64v left = magnitude(d[3] - d[2]) + magnitude(d[3] + d[2]) / 2;
    const f64v right = magnitude(d[1] - d[0]) + magnitude(d[1] + d[0]) / 2;
    return zero_unless(left + right > 0, d[1] + right / (left + right) * (d[2] - d[1]));
}

static inline f64v cardinal(const chords *const c)
{
    const f64v *const h = c->lengths, *const d = c->slopes;
    return (h[1] * d[1] + h[2] * d[2]) * (1 / (h[1] + h[2]));
}

NAT_SPECIALISED f64v slope_by(const chords *const c, const nat_slope_rule rule)
{
    return rule == NAT_RULE_PCHIP ? pchip(c) : rule == NAT_RULE_AKIMA ? akima(c) : cardinal(c);
}

/* The pieces within reach of a batch. A column's rates are its chords; else they are 1 / length. */
typedef struct pieces {
    double lengths[BATCH + 4], rates[BATCH + 4];
} pieces;

/* There are WIDTH pieces or more, and the last vector overlaps the one before. */
NAT_SPECIALISED void measure(pieces *const p, const int64_t *const times,
                             const double *const column, const size_t count)
{
    for (size_t next = 0; next < count; next += WIDTH) {
        const size_t i = NAT_MIN(next, count - WIDTH);
        const f64v length = intervals_from(times + i), rate = 1 / length;
        f64v_store(p->lengths + i, length);
        f64v_store(p->rates + i,
                   column ? (f64v_load(column + i + 1) - f64v_load(column + i)) * rate : rate);
    }
}

NAT_SPECIALISED void slope_column(const pieces *const p, double *const slopes, const size_t count,
                                  const nat_slope_rule rule, const double scale)
{
    const size_t reach = nat_rule_reach(rule);
    for (size_t next = 0; next < count; next += WIDTH) {
        const size_t i = NAT_MIN(next, count - WIDTH);
        chords c = {0};
        for (size_t j = 0; j < 2 * reach; j++) {
            c.lengths[2 - reach + j] = f64v_load(p->lengths + i + j);
            c.slopes[2 - reach + j] = f64v_load(p->rates + i + j);
        }
        f64v_store(slopes + i, scale * slope_by(&c, rule));
    }
}

/* Moves the chords of a vector of channels on by a knot. */
NAT_SPECIALISED void slide(chords *const c, const pieces *const p, const size_t piece,
                           const double *const y, const size_t stride, const size_t reach)
{
    for (size_t j = 0; j <= reach; j++) {
        c->lengths[j] = c->lengths[j + 1];
        c->slopes[j] = c->slopes[j + 1];
    }
    c->lengths[reach + 1] = f64v_splat(p->lengths[piece]);
    c->slopes[reach + 1] =
        (f64v_load(y + (piece + 1) * stride) - f64v_load(y + piece * stride)) * p->rates[piece];
}

NAT_SPECIALISED void slope_channels(const pieces *const p, const double *const y,
                                    double *const slopes, const size_t stride, const size_t count,
                                    const nat_slope_rule rule, const double scale)
{
    const size_t reach = nat_rule_reach(rule), ahead = 2 * reach - 1;
    chords c = {0};
    for (size_t piece = 0; piece < ahead; piece++)
        slide(&c, p, piece, y, stride, reach);
    for (size_t i = 0; i < count; i++) {
        slide(&c, p, i + ahead, y, stride, reach);
        f64v_store(slopes + i * stride, scale * slope_by(&c, rule));
    }
}

NAT_SPECIALISED void slope_batch(const nat_knots *const knots, const nat_slope_rule rule,
                                 const double scale, const size_t first, const size_t count)
{
    const size_t reach = nat_rule_reach(rule), stride = knots->stride;
    const int64_t *const times = knots->times + first - reach;
    const double *const y = nat_knot(knots, 0, first - reach);
    double *const slopes = nat_knot(knots, 1, first);
    pieces p;
    if (stride == 1) {
        measure(&p, times, y, count + 2 * reach - 1);
        slope_column(&p, slopes, count, rule, scale);
        return;
    }
    measure(&p, times, NULL, count + 2 * reach - 1);
    for (size_t c = 0; c < stride; c += WIDTH)
        slope_channels(&p, y + c, slopes + c, stride, count, rule, scale);
}

void nat_vector_local_slopes(const nat_knots *const knots, const nat_slope_rule rule,
                             const double scale, size_t first, const size_t end)
{
    if (narrower_kernels(knots->stride)) {
        narrower_kernels(knots->stride)->local_slopes(knots, rule, scale, first, end);
        return;
    }
    while (end - first >= WIDTH && is_brief(knots)) {
        const size_t count = NAT_MIN(end - first, BATCH);
        if (rule == NAT_RULE_PCHIP)
            slope_batch(knots, NAT_RULE_PCHIP, scale, first, count);
        else if (rule == NAT_RULE_AKIMA)
            slope_batch(knots, NAT_RULE_AKIMA, scale, first, count);
        else
            slope_batch(knots, NAT_RULE_CARDINAL, scale, first, count);
        first += count;
    }
    nat_timed_kernels_c.local_slopes(knots, rule, scale, first, end);
}
