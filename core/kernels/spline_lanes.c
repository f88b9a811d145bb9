/* SPDX-License-Identifier: MIT */
/* Splines of degree 5 and up; spline.h says what each kernel does. */
#include "kernels/lanes.h"
#include "kernels/spline.h"

#define MAX_K (NAT_MAX_ORDERS - 1)
#define MAX_DEGREE NATSPLINE_MAX_DEGREE

/* Calls a specialised function with k as a constant first argument. */
#define FOR_K(k, function, ...)                                                                    \
    ((k) == 2   ? function(2, __VA_ARGS__)                                                         \
     : (k) == 3 ? function(3, __VA_ARGS__)                                                         \
     : (k) == 4 ? function(4, __VA_ARGS__)                                                         \
                : function(5, __VA_ARGS__))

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

/* One of the two ways through a band. */
typedef struct front {
    int way;              /* 1 or -1 */
    double newest[MAX_K]; /* the entries of the last row that lie ahead of its diagonal */
    f64v solved[MAX_K];   /* on the way back: the last solutions, nearest first */
} front;

/* The entry of a row that lies `ahead` of the diagonal. */
NAT_SPECIALISED double *entry(const int k, const nat_diagonals b, const front *const f,
                              const size_t row, const int ahead)
{
    return b.diagonals + (size_t)(k + f->way * ahead) * b.pitch + row;
}

NAT_SPECIALISED front start_front(const int k, const nat_diagonals b, const int way)
{
    const front f = {.way = way};
    const ptrdiff_t outside = way > 0 ? -k : (ptrdiff_t)b.count;
    for (int j = 1; j <= k; j++)
        memset(entry(k, b, &f, 0, j) + outside, 0, k * sizeof(double));
    memset(b.sides + outside * (ptrdiff_t)b.stride, 0, k * b.stride * sizeof(double));
    return f;
}

/* Afterwards the row counts as having 1 on the diagonal, and nothing behind it. */
NAT_SPECIALISED void eliminate(const int k, const nat_diagonals b, const size_t stride,
                               front *const f, const size_t i)
{
    double row[MAX_DEGREE];
    UNROLLED
    for (int j = 0; j <= 2 * k; j++)
        row[j] = *entry(k, b, f, i, j - k);
    UNROLLED
    for (int m = 0; m < k; m++) {
        UNROLLED
        for (int j = 0; j < k; j++) {
            const double other =
                m == k - 1 ? f->newest[j] : entry(k, b, f, i, j + 1)[f->way * (m - k)];
            row[m + 1 + j] = f64_fma(-row[m], other, row[m + 1 + j]);
        }
    }
    const double inverse = 1 / row[k];
    UNROLLED
    for (int j = 0; j < k; j++)
        *entry(k, b, f, i, j + 1) = f->newest[j] = row[k + 1 + j] * inverse;

    for (size_t c = 0; c < stride; c += WIDTH) {
        double *const side = b.sides + i * stride + c;
        f64v sum = load_channels(side, stride);
        UNROLLED
        for (int m = 0; m < k; m++)
            sum =
                f64v_fnma(splat(row[m]),
                          load_channels(side + (ptrdiff_t)stride * f->way * (m - k), stride), sum);
        store_channels(side, stride, sum * inverse);
    }
}

/* Goes against the front's way. */
NAT_SPECIALISED void substitute(const int k, const nat_diagonals b, const size_t stride,
                                front *const f, const size_t i, const size_t channel)
{
    double *const side = b.sides + i * stride + channel;
    f64v sum = load_channels(side, stride);
    UNROLLED
    for (int j = k - 1; j >= 0; j--) {
        sum = f64v_fnma(splat(*entry(k, b, f, i, j + 1)), f->solved[j], sum);
        f->solved[j] = j ? f->solved[j - 1] : sum;
    }
    store_channels(side, stride, sum);
}

/*
 * The time goes into waiting for each row's division, so two fronts start at the ends, and hide
 * each other's wait. Where they meet, the k newest rows of the upward one involve no later unknown,
 * so the downward one can finish on them.
 */
NAT_SPECIALISED void solve_from_ends(const int k, const nat_diagonals b, const size_t stride)
{
    front down = start_front(k, b, 1), up = start_front(k, b, -1);
    const size_t half = b.count / 2, met = b.count - half, end = NAT_MIN(met + k, b.count);
    for (size_t i = 0; i < half; i++) {
        eliminate(k, b, stride, &down, i);
        eliminate(k, b, stride, &up, b.count - 1 - i);
    }
    for (size_t i = half; i < end; i++) {
        for (int j = 0; i >= met && j <= k; j++)
            *entry(k, b, &down, i, j) = !j;
        eliminate(k, b, stride, &down, i);
    }

    for (size_t c = 0; c < stride; c += WIDTH) {
        UNROLLED
        for (int j = 0; j < k; j++)
            down.solved[j] = splat(0);
        for (size_t i = end; i-- > b.count - end;)
            substitute(k, b, stride, &down, i, c);
        UNROLLED
        for (int j = 0; j < k; j++)
            up.solved[j] = load_channels(b.sides + end * stride + c - (j + 1) * stride, stride);
        for (size_t i = end; i < b.count; i++) {
            substitute(k, b, stride, &down, b.count - 1 - i, c);
            substitute(k, b, stride, &up, i, c);
        }
    }
}

NAT_SPECIALISED void solve_band(const int k, const nat_diagonals b)
{
    if (b.stride == 1)
        solve_from_ends(k, b, 1);
    else
        solve_from_ends(k, b, b.stride);
}

static void solve(const nat_diagonals *const band)
{
    if (band->reach == 1)
        solve_band(1, *band);
    else
        FOR_K(band->reach, solve_band, *band);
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

/* What multiplies the rise, and then each derivative at the first knot and at the second. */
typedef struct term_weights {
    f64v of[MAX_DEGREE];
} term_weights;

/* The products of fit/hermite.c, which are not multiplied out here, so that nothing cancels. */
NAT_SPECIALISED void weigh_terms(const int k, const int64_t *const knot_times,
                                 const uint32_t *const pieces, const int64_t *const times,
                                 term_weights *const out)
{
    const time_pairs t = gather_times(knot_times, pieces);
    const f64v elapsed = f64v_from_u64(u64v_load(times) - t.first);
    const f64v span = f64v_from_u64(t.second - t.first), u = elapsed / span, v = 1 - u;
    f64v u_sums[MAX_K + 1], v_sums[MAX_K + 1], u_power = u, v_power = v;
    u_sums[0] = v_sums[0] = splat(1);
    double binomial = 1;
    UNROLLED
    for (int i = 1; i <= k; i++, u_power *= u, v_power *= v) {
        binomial = binomial * (k + i) / i;
        u_sums[i] = f64v_fma(splat(binomial), u_power, u_sums[i - 1]);
        v_sums[i] = f64v_fma(splat(binomial), v_power, v_sums[i - 1]);
    }
    out->of[0] = u_power * v_sums[k];
    UNROLLED
    for (int j = 1; j <= k; j++) {
        v_power *= elapsed * (1e-9 / j);
        u_power *= (elapsed - span) * (1e-9 / j);
        out->of[2 * j - 1] = v_power * u_sums[k - j];
        out->of[2 * j] = u_power * v_sums[k - j];
    }
}

/* With one channel the lanes are places; else they are channels at the place in `lane`. */
NAT_SPECIALISED f64v sum_terms(const int k, const term_weights *const weights, const size_t lane,
                               const double *const *const planes, const uint32_t *const pieces,
                               const size_t channel, const size_t stride)
{
    const double *const w = (const double *)weights->of + lane;
    f64v sum = splat(0);
    UNROLLED
    for (int j = k; j >= 0; j--) {
        const double *const at = planes[j] + pieces[lane] * stride + channel;
        const pairs d = stride == 1 ? gather_knots(planes[j], 1, pieces)
                                    : (pairs){f64v_load(at), f64v_load(at + stride)};
        const f64v second = stride == 1 ? weights->of[2 * j] : splat(w[2 * j * WIDTH]);
        if (j == 0)
            return f64v_fma(second, d.second - d.first, sum) + d.first;
        const f64v first = stride == 1 ? weights->of[2 * j - 1] : splat(w[(2 * j - 1) * WIDTH]);
        sum = f64v_fma(first, d.first, f64v_fma(second, d.second, sum));
    }
    return sum;
}

/* Places whose weights are found in a pass of their own, so that the long chains overlap. */
#define GROUP 32

NAT_SPECIALISED void evaluate_places(const int k, const nat_knots *const knots,
                                     const nat_places *const places, double *const values,
                                     const size_t step)
{
    const size_t stride = knots->stride, channels = knots->channels, count = places->count;
    const int64_t *const times = knots->times + places->base;
    const double *planes[MAX_K + 1];
    UNROLLED
    for (int j = 0; j <= k; j++)
        planes[j] = nat_knot(knots, j, places->base);
    /* The last vector is filled up with the last piece; any time will do there. */
    uint32_t pieces[NAT_MAX_PLACES + WIDTH];
    memcpy(pieces, places->pieces, count * sizeof(*pieces));
    for (size_t lane = 0; lane < WIDTH; lane++)
        pieces[count + lane] = pieces[count - 1];

    for (size_t first = 0; first < count; first += GROUP) {
        const size_t end = NAT_MIN(first + GROUP, count);
        term_weights weights[GROUP / WIDTH];
        for (size_t i = first; i < end; i += WIDTH)
            weigh_terms(k, times, pieces + i, places->times + i, &weights[i % GROUP / WIDTH]);
        for (size_t i = first; stride == 1 && i < end; i += WIDTH)
            store_some(values + i * step, step, count - i,
                       sum_terms(k, &weights[i % GROUP / WIDTH], 0, planes, pieces + i, 0, 1));
        /* A row's last vector spills into the next row, which is written afterwards. */
        for (size_t i = first; stride > 1 && i < end; i++)
            for (size_t c = 0; c < channels; c += WIDTH)
                store_some(values + i * step + c, 1, i + 1 < count ? WIDTH : channels - c,
                           sum_terms(k, &weights[i % GROUP / WIDTH], i % WIDTH, planes,
                                     pieces + i - i % WIDTH, c, stride));
    }
}

static void evaluate(const nat_knots *const knots, const nat_places *const places,
                     double *const values, const size_t step)
{
    FOR_K(knots->orders - 1, evaluate_places, knots, places, values, step);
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
    solve,
    differentiate,
    evaluate,
};
