/* SPDX-License-Identifier: MIT */
/*
 * The anti-alias filter's integrals. The lanes are the quadrature points of one stretch. Channels
 * are taken one by one, so each gives the same bits whether or not it has left the others for a
 * track of its own.
 */
#include "kernels/lanes.h"
#include "kernels/spline_filter.h"

#define MOMENTS NAT_ANTIALIAS_MOMENTS
#define CELLS NAT_ANTIALIAS_CELLS
#define MAX_TERMS NATSPLINE_MAX_DEGREE

/* Each vector of points has its x, its weight, and then what multiplies each term of the curve. */
enum {
    X,
    WEIGHT,
    TERMS
};

/* Steps have one term too, the rise, which is all or nothing. */
NAT_SPECIALISED int terms_of(const int degree)
{
    return NAT_MAX(degree, 1);
}

NAT_SPECIALISED void find_basis(const int degree, const int order, const nat_stretches *const s,
                                const f64v u, f64v *const basis)
{
    if (degree < 1) {
        double steps[WIDTH];
        for (size_t lane = 0; lane < WIDTH; lane++)
            steps[lane] = s->nearest && LANE(u, lane) > 0.5;
        basis[0] = f64v_load(steps);
    }
    for (int term = 0; term < degree; term++) {
        f64v sum = splat(s->basis[degree - order][term]);
        for (int power = degree - order; power--;)
            sum = f64v_fma(sum, u, splat(s->basis[power][term]));
        basis[term] = sum;
    }
}

/* One vector of a rule, and the cell in which it is laid out. */
typedef struct cell_rule {
    f64v nodes, weights;
    int64_t start;
    double per_cell;
} cell_rule;

NAT_SPECIALISED void store_points(const int degree, const int order, const cell_rule rule,
                                  const int64_t from, const double length, const double seconds,
                                  const f64v *const basis, double *const to)
{
    const double share = length * rule.per_cell;
    const double x = f64_fma((double)nat_span(rule.start, from), 2 * rule.per_cell, -1);
    f64v_store(to + X * WIDTH, f64v_fma(splat(share), 2 * rule.nodes, splat(x)));
    f64v_store(to + WEIGHT * WIDTH, share * rule.weights);
    double scale = 1;
    for (int i = 0; i < order; i++)
        scale /= seconds;
    for (int term = 0; term < terms_of(degree); term++) {
        if (term % 2)
            scale *= seconds;
        f64v_store(to + (TERMS + term) * WIDTH, scale * basis[term]);
    }
}

/* For the first and the last piece, which may reach out of the cell. */
NAT_SPECIALISED void lay_out_part(const int degree, const int order, const cell_rule rule,
                                  const nat_stretches *const s, const int64_t *const t,
                                  double *const to)
{
    const int64_t from = NAT_MAX(s->from, t[0]);
    const double span = (double)nat_span(t[0], t[1]);
    const double length = (double)nat_span(from, NAT_MIN(s->to, t[1]));
    const f64v elapsed = f64v_fma(splat(length), rule.nodes, splat((double)nat_span(t[0], from)));
    f64v basis[MAX_TERMS];
    find_basis(degree, order, s, elapsed / span, basis);
    store_points(degree, order, rule, from, length, span * 1e-9, basis, to);
}

NAT_SPECIALISED void lay_out_points(const int degree, const int order,
                                    const nat_quadrature *const rule, const nat_stretches *const s,
                                    double *restrict to)
{
    const int64_t *const t = s->knots->times + s->piece;
    const size_t size = (size_t)(TERMS + terms_of(degree)) * WIDTH, last = s->count - 1;
    const double per_cell = 1 / (double)nat_span(s->cell_start, s->cell_end);
    for (int point = 0; point < rule->points; point += WIDTH, to += s->count * size) {
        const cell_rule part = {f64v_load(rule->nodes + point), f64v_load(rule->weights + point),
                                s->cell_start, per_cell};
        lay_out_part(degree, order, part, s, t, to);
        if (!last)
            continue;
        lay_out_part(degree, order, part, s, t + last, to + last * size);
        f64v basis[MAX_TERMS];
        find_basis(degree, order, s, part.nodes, basis);
        for (size_t i = 1; i < last; i++) {
            const double span = (double)nat_span(t[i], t[i + 1]);
            store_points(degree, order, part, t[i], span, span * 1e-9, basis, to + i * size);
        }
    }
}

static void lay_out(const nat_quadrature *const rule, const nat_stretches *const s,
                    nat_points *const points)
{
    if (s->degree == 3 && !s->order)
        lay_out_points(3, 0, rule, s, points->shared);
    else
        lay_out_points(s->degree, s->order, rule, s, points->shared);
}

NAT_SPECIALISED f64v curve_at(const int degree, const int order, const nat_knots *const knots,
                              const size_t at, const pairs ends, const double *const terms)
{
    f64v sum = accumulate(!order, f64v_load(terms), ends.second - ends.first, &ends.first);
    for (int term = 1; term < degree; term++) {
        const double *const derivative = knots->planes[(term + 1) / 2] + at;
        sum = f64v_fma(f64v_load(terms + term * WIDTH),
                       splat(derivative[term % 2 ? 0 : knots->stride]), sum);
    }
    return sum;
}

/* Each lane's part of a cell. */
typedef struct integrals {
    f64v powers[MOMENTS], low, high;
} integrals;

NAT_SPECIALISED void add_points(integrals *const sums, const f64v y, const double *const shared)
{
    const f64v x = f64v_load(shared + X * WIDTH), square = x * x, cube = square * x;
    f64v term = y * f64v_load(shared + WEIGHT * WIDTH);
    UNROLLED
    for (int p = 0; p < MOMENTS; p += 4, term *= square * square) {
        sums->powers[p] += term;
        sums->powers[p + 1] = f64v_fma(term, x, sums->powers[p + 1]);
        sums->powers[p + 2] = f64v_fma(term, square, sums->powers[p + 2]);
        sums->powers[p + 3] = f64v_fma(term, cube, sums->powers[p + 3]);
    }
    sums->low = f64v_min(sums->low, y);
    sums->high = f64v_max(sums->high, y);
}

NAT_SPECIALISED void add_to_cell(integrals *const sums, double *const moments, double *const range)
{
    f64v low = f64v_min(evens(sums->low, -sums->high), odds(sums->low, -sums->high));
    UNROLLED
    for (int lanes = WIDTH, count = MOMENTS / 2; lanes > 1; lanes /= 2, count /= 2) {
        UNROLLED
        for (int i = 0; i < count; i++)
            sums->powers[i] = evens(sums->powers[2 * i], sums->powers[2 * i + 1]) +
                              odds(sums->powers[2 * i], sums->powers[2 * i + 1]);
        if (lanes > 2)
            low = f64v_min(evens(low, low), odds(low, low));
    }
    range[0] = NAT_MIN(range[0], WIDTH > 1 ? LANE(low, 0) : LANE(sums->low, 0));
    range[1] = NAT_MAX(range[1], WIDTH > 1 ? -LANE(low, 1) : LANE(sums->high, 0));

    UNROLLED
    for (int p = 0; p < MOMENTS; p += WIDTH)
        f64v_store(moments + p, f64v_load(moments + p) + sums->powers[p / WIDTH]);
}

NAT_SPECIALISED void sum_points(const int degree, const int order, const nat_quadrature *const rule,
                                const nat_stretches *const s, const double *shared,
                                const size_t channel, integrals *const sums)
{
    const size_t size = (size_t)(TERMS + terms_of(degree)) * WIDTH, stride = s->knots->stride;
    const size_t first = s->piece * stride + channel, end = first + s->count * stride;
    const double *const values = s->knots->planes[0];
    for (int point = 0; point < rule->points; point += WIDTH) {
        pairs ends = {.second = splat(values[first])};
        for (size_t at = first; at < end; at += stride, shared += size) {
            ends = (pairs){ends.second, splat(values[at + stride])};
            add_points(sums, curve_at(degree, order, s->knots, at, ends, shared + TERMS * WIDTH),
                       shared);
        }
    }
}

static void integrate(const nat_quadrature *const rule, const nat_stretches *const s,
                      const nat_points *const points, const size_t channel, double *const moments,
                      double *const range)
{
    integrals sums = {.low = splat(INFINITY), .high = splat(-INFINITY)};
    if (s->degree == 3 && !s->order)
        sum_points(3, 0, rule, s, points->shared, channel, &sums);
    else
        sum_points(s->degree, s->order, rule, s, points->shared, channel, &sums);
    add_to_cell(&sums, moments, range);
}

/* Sums on each side that are kept apart, so that none waits for the one before. */
#define CHAINS NAT_MAX(MOMENTS / WIDTH, 2)

static double convolve(const double *const weights, const double *const ring, const size_t after)
{
    static const double mirrored[MOMENTS] = {1, -1, 1, -1, 1, -1, 1, -1};
    f64v later[CHAINS] = {0}, earlier[CHAINS] = {0};
#pragma GCC unroll 32
    for (size_t cell = 0; cell < NAT_ANTIALIAS_REACH; cell++) {
        const double *const a = ring + (after + cell) % CELLS * MOMENTS;
        const double *const b = ring + (after - 1 - cell) % CELLS * MOMENTS;
        UNROLLED
        for (size_t p = 0; p < MOMENTS; p += WIDTH) {
            const size_t chain = (cell * MOMENTS + p) / WIDTH % CHAINS;
            const f64v w = f64v_load(weights + cell * MOMENTS + p);
            later[chain] = f64v_fma(w, f64v_load(a + p), later[chain]);
            earlier[chain] = f64v_fma(w, f64v_load(b + p), earlier[chain]);
        }
    }
    f64v sum = splat(0);
    UNROLLED
    for (size_t i = 0; i < CHAINS; i++)
        sum += f64v_fma(f64v_load(mirrored + i * WIDTH % MOMENTS), earlier[i], later[i]);
    UNROLLED
    for (int lanes = WIDTH; lanes > 1; lanes /= 2)
        sum = evens(sum, sum) + odds(sum, sum);
    return LANE(sum, 0);
}

const nat_filter_kernels NAT_FOR_ISA(nat_filter_kernels) = {lay_out, integrate, convolve};
