/* SPDX-License-Identifier: MIT */
/* The values of pieces of degree 5 and up. */
#include "kernels/spline_lanes.h"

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

void nat_lanes_evaluate(const nat_knots *const knots, const nat_places *const places,
                        double *const values, const size_t step)
{
    FOR_K(knots->orders - 1, evaluate_places, knots, places, values, step);
}
