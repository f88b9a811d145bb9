/* SPDX-License-Identifier: MIT */
/* The equations of splines of degree 5 and up, and the derivatives that their solutions give. */
#include "kernels/spline_lanes.h"

static void measure(const int64_t *const times, const size_t count, double *const seconds)
{
    size_t i = 0;
    for (; i + WIDTH <= count; i += WIDTH)
        f64v_store(seconds + i, load_seconds(times + i));
    for (; i < count; i++)
        seconds[i] = nat_span_seconds(times[i], times[i + 1]);
}

NAT_SPECIALISED void invert_spans(const int degree, const nat_breaks b)
{
    for (double *at = b.spans - degree; at < b.spans + b.count + WIDTH; at += WIDTH) {
        f64v sum = f64v_load(at);
        UNROLLED
        for (int p = 1; p < degree; p++) {
            sum += f64v_load(at + p);
            f64v_store(at + p * b.pitch, 1 / sum);
        }
    }
}

/* Of B-spline j of degree p - 1, among those that are not zero at a site. */
NAT_SPECIALISED f64v inverse_span(const nat_breaks b, const size_t site, const int p, const int j)
{
    return f64v_load(b.spans + (p - 1) * b.pitch + site + 1 - p + j);
}

/* At a break, p B-splines of degree p are not zero. */
typedef struct basis {
    f64v values[MAX_DEGREE + 1][MAX_DEGREE]; /* [degree][j] */
} basis;

/* The Cox-de Boor recurrence, with a site in each lane. */
NAT_SPECIALISED void find_basis(const int degree, const nat_breaks b, const size_t site,
                                basis *const out)
{
    const double *const h = b.spans + site;
    f64v before[MAX_DEGREE], after[MAX_DEGREE];
    before[0] = f64v_load(h - 1);
    after[0] = f64v_load(h);
    out->values[1][0] = splat(1);
    UNROLLED
    for (int p = 2; p <= degree; p++) {
        before[p - 1] = before[p - 2] + f64v_load(h - p);
        after[p - 1] = after[p - 2] + f64v_load(h + p - 1);
        f64v *const values = out->values[p];
        UNROLLED
        for (int j = 0; j < p - 1; j++) {
            const f64v share = out->values[p - 1][j] * inverse_span(b, site, p, j);
            values[j] = accumulate(j, after[j], share, &values[j]);
            values[j + 1] = before[p - 2 - j] * share;
        }
    }
}

NAT_SPECIALISED void fill_diagonals(const int k, const nat_breaks breaks, const nat_diagonals band)
{
    const int degree = 2 * k + 1;
    invert_spans(degree, breaks);
    for (size_t site = 0; site < band.count; site += WIDTH) {
        basis at;
        find_basis(degree, breaks, site, &at);
        UNROLLED
        for (int j = 0; j < degree; j++)
            f64v_store(band.diagonals + j * band.pitch + site, at.values[degree][j]);
    }
}

static void collocate(const nat_breaks *const breaks, const double *restrict const values,
                      const nat_diagonals *const band)
{
    const size_t stride = band->stride, count = band->count;
    FOR_K(breaks->k, fill_diagonals, *breaks, *band);
    double *restrict const sides = band->sides;
    if (stride == 1)
        for (size_t i = 0; i < count; i += WIDTH)
            f64v_store(sides + i, f64v_load(values + i) - values[0]);
    else
        for (size_t row = 0; row < count * stride; row += stride)
            for (size_t c = 0; c < stride; c += WIDTH)
                f64v_store(sides + row + c, f64v_load(values + row + c) - f64v_load(values + c));
}

/*
 * What the given orders add to derivative k + 1 at the start and the end of pieces of length 1 / w;
 * fit/joined.c has the formula.
 */
NAT_SPECIALISED pairs given_parts(const int k, const double *const *const planes, const size_t at,
                                  const size_t stride, const f64v w)
{
    double far = 1;
    UNROLLED
    for (int j = k; j > 0; j--)
        far = far * j * (2 * k + 2 - j) / (k + 1 - j);
    f64v start = far * (f64v_load(planes[0] + at + stride) - f64v_load(planes[0] + at)),
         end = start;
    UNROLLED
    for (int j = 1; j < k; j++) {
        far = far * (k + 1 - j) / (j * (2 * k + 2 - j));
        const double near = far * (k + 1) / (k + 1 - j), sign = j % 2 ? -1 : 1;
        const f64v first = f64v_load(planes[j] + at), second = f64v_load(planes[j] + at + stride);
        start = f64v_fma(start, w, f64v_fnma(splat(near), first, sign * far * second));
        end = f64v_fma(end, w, f64v_fnma(splat(far), first, sign * near * second));
    }
    return (pairs){start * (w * w), (k % 2 ? -end : end) * (w * w)};
}

NAT_SPECIALISED void join_sides(const int k, const nat_knots *const knots, const size_t first,
                                const nat_diagonals band, const double *const w, double *const ends)
{
    const size_t stride = band.stride, pieces = band.count - 1;
    const double *planes[MAX_K];
    UNROLLED
    for (int j = 0; j < k; j++)
        planes[j] = nat_knot(knots, j, first);
    for (size_t i = 0; stride == 1 && i < pieces; i += WIDTH) {
        const pairs parts = given_parts(k, planes, i, 1, f64v_load(w + i));
        f64v_store(band.sides + i, parts.first);
        f64v_store(ends + i + 1, parts.second);
    }
    for (size_t i = 0; stride > 1 && i < pieces; i++) {
        for (size_t at = i * stride; at < (i + 1) * stride; at += WIDTH) {
            const pairs parts = given_parts(k, planes, at, stride, splat(w[i]));
            f64v_store(band.sides + at, parts.first);
            f64v_store(ends + at + stride, parts.second);
        }
    }
    memset(ends, 0, stride * sizeof(double));
    memset(band.sides + pieces * stride, 0, stride * sizeof(double));
    for (size_t at = 0; at < band.count * stride; at += WIDTH)
        f64v_store(band.sides + at, f64v_load(band.sides + at) - f64v_load(ends + at));
}

static void join(const nat_knots *const knots, const size_t first, const nat_diagonals *const band,
                 double *const spare)
{
    const nat_diagonals b = *band;
    const int k = knots->orders - 1;
    double *const w = spare;
    for (size_t i = 0; i < b.count - 1; i += WIDTH)
        f64v_store(w + i, 1 / load_seconds(knots->times + first + i));
    w[-1] = w[b.count - 1] = 0;
    const double sign = k % 2 ? 1 : -1;
    for (size_t i = 0; i < b.count; i += WIDTH) {
        const f64v before = f64v_load(w + i - 1), after = f64v_load(w + i);
        f64v_store(b.diagonals + i, sign * before);
        f64v_store(b.diagonals + b.pitch + i, (k + 1.0) * (before + after));
        f64v_store(b.diagonals + 2 * b.pitch + i, sign * after);
    }
    FOR_K(k, join_sides, knots, first, b, w, spare + b.pitch);
}

/* What multiplies each difference of neighbouring coefficients. */
typedef struct derivative_weights {
    f64v of[MAX_K][2 * MAX_K]; /* [order - 1][j] */
} derivative_weights;

/* A derivative's B-spline coefficients are the scaled differences of the spline's. */
NAT_SPECIALISED void weigh_differences(const int k, const nat_breaks b, const size_t site,
                                       derivative_weights *const out)
{
    const int degree = 2 * k + 1;
    basis at;
    find_basis(degree - 1, b, site, &at);
    double factor = 1;
    UNROLLED
    for (int order = 1; order <= k; order++) {
        f64v *const w = at.values[degree - order];
        factor *= degree + 1 - order;
        UNROLLED
        for (int p = degree + 1 - order; p < degree; p++) {
            f64v carried = splat(0);
            UNROLLED
            for (int j = 0; j < p - 1; j++) {
                const f64v share = w[j] * inverse_span(b, site, p, j);
                w[j] = j ? carried - share : -share;
                carried = share;
            }
            w[p - 1] = carried;
        }
        UNROLLED
        for (int j = 0; j < 2 * k; j++)
            out->of[order - 1][j] = factor * w[j] * inverse_span(b, site, degree, j);
    }
}

/* With one channel the lanes are sites; else they are channels at the site in `lane`. */
NAT_SPECIALISED void sum_differences(const int k, const derivative_weights *const weights,
                                     const size_t lane, const double *const coefficients,
                                     const size_t stride, f64v *const sums)
{
    UNROLLED
    for (int j = 0; j < 2 * k; j++) {
        const f64v difference =
            f64v_load(coefficients + (j + 1) * stride) - f64v_load(coefficients + j * stride);
        UNROLLED
        for (int m = 0; m < k; m++) {
            const double *const w = (const double *)&weights->of[m][j];
            const f64v weight = stride == 1 ? weights->of[m][j] : splat(w[lane]);
            sums[m] = accumulate(j, weight, difference, &sums[m]);
        }
    }
}

NAT_SPECIALISED void store_derivatives(const int k, const nat_breaks b, const double *coefficients,
                                       const size_t site, const nat_knots knots, const size_t knot,
                                       const size_t count)
{
    const size_t stride = knots.stride;
    coefficients += site * stride;
    for (size_t i = 0; i < count; i += WIDTH) {
        derivative_weights weights;
        weigh_differences(k, b, site + i, &weights);
        f64v sums[MAX_K];
        if (stride == 1) {
            sum_differences(k, &weights, 0, coefficients + i, 1, sums);
            UNROLLED
            for (int m = 0; m < k; m++)
                store_some(knots.planes[m + 1] + knot + i, 1, count - i, sums[m]);
            continue;
        }
        for (size_t lane = 0; lane < WIDTH && i + lane < count; lane++) {
            for (size_t at = (i + lane) * stride, end = at + stride; at < end; at += WIDTH) {
                sum_differences(k, &weights, lane, coefficients + at, stride, sums);
                UNROLLED
                for (int m = 0; m < k; m++)
                    f64v_store(knots.planes[m + 1] + knot * stride + at, sums[m]);
            }
        }
    }
}

static void differentiate(const nat_breaks *const breaks, const double *const coefficients,
                          const size_t site, const nat_knots *const knots, const size_t knot,
                          const size_t count)
{
    FOR_K(breaks->k, store_derivatives, *breaks, coefficients, site, *knots, knot, count);
}

const nat_spline_kernels NAT_FOR_ISA(nat_spline_kernels) = {
#if WIDTH == 8
    &nat_spline_kernels_avx2,
#else
    &NAT_FOR_ISA(nat_spline_kernels),
#endif
    measure,
    collocate,
    join,
    nat_lanes_solve,
    differentiate,
    nat_lanes_evaluate,
};
