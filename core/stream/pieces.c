/* SPDX-License-Identifier: MIT */
#include "stream/pieces.h"

#include "kernels/specialised.h"

/* Several channels are stored in multiples of this. */
#define LANES 4

/* The terms that nat_hermite weighs, for one channel. */
NAT_SPECIALISED void read_polynomial(const nat_track *const track, const size_t piece,
                                     const size_t channel, const int degree, const int order,
                                     nat_polynomial *const p)
{
    const nat_knots *const knots = &track->knots;
    const double h = nat_piece_seconds(knots, piece);
    const double *const y = nat_knot(knots, 0, piece) + channel;
    double terms[NATSPLINE_MAX_DEGREE], scale = 1;
    for (int i = 0; i < order; i++)
        scale /= h;
    terms[0] = scale * (y[knots->stride] - y[0]);
    for (int term = 1; term < degree; term += 2) {
        const double *const d = nat_knot(knots, (term + 1) / 2, piece) + channel;
        scale *= h;
        terms[term] = scale * d[0];
        terms[term + 1] = scale * d[knots->stride];
    }
    p->degree = degree - order;
    p->terms[0] = y[0];
    for (int power = !order; power <= degree - order; power++) {
        p->terms[power] = 0;
        for (int term = 0; term < degree; term++)
            p->terms[power] += track->hermite->weights[power][term] * terms[term];
    }
}

void nat_pieces_take_line(nat_sums *const sums, const size_t channel, const double first,
                          const double last, const double nanoseconds)
{
    nat_channel_sums *const s = &sums->channels[channel];
    if (sums->covered == 0)
        s->base = first;
    nat_sums_add_area(s, (first - s->base + (last - first) / 2) * nanoseconds);
    nat_range_widen(&s->range, first);
    nat_range_widen(&s->range, last);
}

/* Part of a piece, in nanoseconds from its start. */
typedef struct part {
    double from, to, span;
} part;

/* A step belongs to the period that it ends, as it does in the difference of two plain rows. */
static void take_steps(nat_track *const track, const part p)
{
    nat_sums *const sums = &track->sums;
    const bool nearest = track->hermite->nearest;
    const double step = nearest ? p.span / 2 : p.span;
    const double *const y = nat_knot(&track->knots, 0, track->cursor);
    const double *const next = y + track->knots.stride;
    const double lengths[2] = {NAT_MIN(p.to, step) - p.from, p.to - NAT_MAX(p.from, step)};
    for (int side = 0; side < 2; side++) {
        for (size_t c = 0; lengths[side] > 0 && c < track->knots.channels; c++)
            nat_pieces_take_line(sums, c, (side ? next : y)[c], (side ? next : y)[c],
                                 lengths[side]);
        sums->covered += NAT_MAX(lengths[side], 0);
    }
    if (nearest ? p.from <= step && p.to > step : p.to == step)
        for (size_t c = 0; c < track->knots.channels; c++)
            sums->channels[c].change += next[c] - y[c];
}

NAT_SPECIALISED void take_polynomials(nat_track *const track, const part p, const int degree,
                                      const int order)
{
    nat_sums *const sums = &track->sums;
    const double from = p.from / p.span, to = p.to / p.span;
    const double *const next = nat_knot(&track->knots, 0, track->cursor + 1);
    for (size_t c = 0; c < track->knots.channels; c++) {
        nat_channel_sums *const s = &sums->channels[c];
        nat_polynomial curve;
        read_polynomial(track, track->cursor, c, degree, order, &curve);
        if (sums->covered == 0)
            s->base = curve.terms[0];
        const double mean = curve.terms[0] - s->base + nat_polynomial_mean_rise(&curve, from, to);
        nat_sums_add_area(s, mean * (p.to - p.from));

        const double first = nat_polynomial_at(&curve, from);
        const double last = to == 1 && !order ? next[c] : nat_polynomial_at(&curve, to);
        s->change += last - first;
        if (track->context->wants_range) {
            nat_range_widen(&s->range, first);
            nat_range_widen(&s->range, last);
            nat_polynomial_widen(&curve, from, to, &s->range);
        }
    }
    sums->covered += p.to - p.from;
}

void nat_pieces_take_part(nat_track *const track, const int64_t time)
{
    const int64_t *const t = track->knots.times + track->cursor;
    const part p = {(double)nat_span(t[0], track->sums.at), (double)nat_span(t[0], time),
                    (double)nat_span(t[0], t[1])};
    const int degree = track->hermite->degree, order = track->hermite->order;
    if (degree == 3 && !order)
        take_polynomials(track, p, 3, 0);
    else if (degree)
        take_polynomials(track, p, degree, order);
    else
        take_steps(track, p);
}

/* Whole pieces, and what each order weighs in their areas. Both count in nanoseconds. */
typedef struct block {
    size_t first, count;
    double spans[NAT_BLOCK_PIECES];
    double weights[NAT_MAX_ORDERS];
} block;

/* Twice the area above `base`. A derivative weighs alike at both knots, but for its sign. */
NAT_SPECIALISED double piece_area(const double *const *const planes, const double *const weights,
                                  const size_t at, const size_t stride, const int orders,
                                  const double span, const double base)
{
    double bow = 0;
    for (int order = orders - 1; order; order--) {
        const double left = planes[order][at], right = planes[order][at + stride];
        const double term = weights[order] * (order % 2 ? left - right : left + right);
        bow = span * (order == orders - 1 ? term : bow + term);
    }
    return span * ((planes[0][at] - base) + (planes[0][at + stride] - base) + bow);
}

/* Even and odd pieces are added apart, so that one channel fills a vector as several do. */
NAT_SPECIALISED void add_areas(nat_track *const track, const block *const b, const size_t channel,
                               const size_t lanes, const size_t stride, const int orders)
{
    nat_channel_sums *const sums = track->sums.channels + channel;
    const size_t used = NAT_MIN(lanes, track->knots.channels - channel);
    const double *planes[NAT_MAX_ORDERS] = {0};
    double bases[LANES] = {0}, areas[2][LANES] = {{0}};
    for (int order = 0; order < orders; order++)
        planes[order] = nat_knot(&track->knots, order, b->first) + channel;
    for (size_t lane = 0; lane < used; lane++)
        bases[lane] = sums[lane].base;

    for (size_t i = 0; i + 1 < b->count; i += 2)
        for (size_t odd = 0; odd < 2; odd++)
            for (size_t lane = 0; lane < lanes; lane++)
                areas[odd][lane] += piece_area(planes, b->weights, (i + odd) * stride + lane,
                                               stride, orders, b->spans[i + odd], bases[lane]);
    for (size_t lane = 0, last = b->count - 1; lane < used; lane++) {
        const double rest = last % 2 ? 0
                                     : piece_area(planes, b->weights, last * stride + lane, stride,
                                                  orders, b->spans[last], bases[lane]);
        nat_sums_add_area(&sums[lane], (areas[0][lane] + areas[1][lane] + rest) / 2);
    }
}

static void take_areas(nat_track *const track, const size_t count)
{
    const nat_knots *const knots = &track->knots;
    const int64_t *const times = knots->times + track->cursor;
    block b;
    b.first = track->cursor;
    b.count = count;
    for (size_t i = 0; i < count; i++)
        b.spans[i] = (double)nat_span(times[i], times[i + 1]);
    /* The two-point Hermite rule, doubled: 1, 1/6 for a cubic, and 1, 1/5, 1/60 for a quintic. */
    b.weights[0] = 1;
    for (int j = 1; j < knots->orders; j++)
        b.weights[j] =
            b.weights[j - 1] * 1e-9 * (knots->orders - j) / ((2 * knots->orders - j) * (j + 1));

    for (size_t c = 0; c < knots->channels; c += LANES) {
        if (knots->orders == 2 && knots->stride == 1)
            add_areas(track, &b, c, 1, 1, 2);
        else if (knots->orders == 2)
            add_areas(track, &b, c, LANES, knots->stride, 2);
        else if (knots->stride == 1)
            add_areas(track, &b, c, 1, 1, knots->orders);
        else
            add_areas(track, &b, c, LANES, knots->stride, knots->orders);
    }
}

/* A cubic keeps between its Bezier points, of which the outer two are knots. */
static bool may_leave(const nat_knots *const knots, const size_t piece, const size_t channel,
                      const nat_range range)
{
    if (knots->orders != 2)
        return knots->orders > 2;
    const double third = nat_piece_seconds(knots, piece) * (1.0 / 3);
    const double *const y = nat_knot(knots, 0, piece) + channel;
    const double *const m = nat_knot(knots, 1, piece) + channel;
    const double early = y[0] + third * m[0], late = y[knots->stride] - third * m[knots->stride];
    return NAT_MIN(early, late) < range.low || NAT_MAX(early, late) > range.high;
}

/* The knots go first, so that few pieces are left that could go further. */
static void take_range(nat_track *const track, const size_t count, const size_t channel)
{
    const size_t first = track->cursor;
    nat_range range = track->sums.channels[channel].range;
    for (size_t knot = first; knot <= first + count; knot++)
        nat_range_widen(&range, nat_knot(&track->knots, 0, knot)[channel]);
    nat_range *const kept = &track->sums.channels[channel].range;
    *kept = range;
    for (size_t piece = first; piece < first + count; piece++) {
        if (!may_leave(&track->knots, piece, channel, *kept))
            continue;
        nat_polynomial curve;
        read_polynomial(track, piece, channel, track->hermite->degree, 0, &curve);
        nat_polynomial_widen(&curve, 0, 1, kept);
    }
}

void nat_pieces_take_block(nat_track *const track, const size_t count)
{
    nat_sums *const sums = &track->sums;
    const nat_knots *const knots = &track->knots;
    const double *const first = nat_knot(knots, 0, track->cursor);
    const double *const last = nat_knot(knots, 0, track->cursor + count);
    for (size_t c = 0; c < knots->channels; c++) {
        if (sums->covered == 0)
            sums->channels[c].base = first[c];
        sums->channels[c].change += last[c] - first[c];
        if (track->context->wants_range)
            take_range(track, count, c);
    }
    take_areas(track, count);
    sums->covered += (double)nat_span(sums->at, knots->times[track->cursor + count]);
}
