/* SPDX-License-Identifier: MIT */
/* The smoother's two sweeps, whose lanes are channels, and the filters that choose its cutoff. */
#include "kernels/lanes.h"
#include "kernels/spline_smoothing.h"

typedef struct filter {
    f64v xx, xy, yy, det, x, y, sample;
} filter;

NAT_SPECIALISED filter load_filter(const nat_sweep *const s, const size_t c, const size_t stride)
{
    f64v v[NAT_FILTER_ITEMS];
    for (int i = 0; i < NAT_FILTER_ITEMS; i++)
        v[i] = load_channels(s->state[i] + c, stride);
    return (filter){v[NAT_COST_XX], v[NAT_COST_XY], v[NAT_COST_YY], v[NAT_COST_DETERMINANT],
                    v[NAT_PULL_X],  v[NAT_PULL_Y],  v[NAT_SAMPLE]};
}

static inline void store_filter(nat_sweep *const s, const size_t c, const filter f)
{
    const f64v v[NAT_FILTER_ITEMS] = {f.xx, f.xy, f.yy, f.det, f.x, f.y, f.sample};
    for (int i = 0; i < NAT_FILTER_ITEMS; i++)
        f64v_store(s->state[i] + c, v[i]);
}

/* The way back over a piece: e = Mz + b, z being the next state run back straight. */
enum {
    M_XX,
    M_XY,
    M_YX,
    M_YY,
    B_X,
    B_Y
};

/*
 * Bending over the piece turns J into (J + det J adj Q) / det(I + JQ), and going back is
 * e = (I + QJ)^-1 (z + Qn). The time goes into waiting for the division, so all else is multiplied
 * out beside it.
 */
NAT_SPECIALISED filter step_forward(const filter f, const f64v intensity, const double seconds,
                                    const bool equal_weights, const f64v next_sample,
                                    double *const back, const size_t stride)
{
    const f64v h = splat(seconds), half = h * 0.5, qyy = intensity * h, qxy = -half * qyy;
    const f64v qxx = qyy * (h * h * (1.0 / 3)), qdet = qxx * qyy * 0.25;
    /* A piece adds weight at both its knots; or, with equal weights, only at the second. */
    const f64v xx = equal_weights ? f.xx : f.xx + half, weight = equal_weights ? splat(1) : half;
    const f64v det = equal_weights ? f.det : (f64v)f64v_fma(half, f.yy, f.det);

    /* M, times the determinant, is I + adj J adj Q. */
    const f64v one = f64v_fma(f.xy, qxy, splat(1));
    const f64v mxx = f64v_fma(f.yy, qyy, one), myy = f64v_fma(xx, qxx, one);
    const f64v mxy = f64v_fnma(f.yy, qxy, -f.xy * qxx), myx = f64v_fnma(xx, qxy, -f.xy * qyy);
    const f64v scale = 1 / (f64v_fma(det, qdet, myy) + f64v_fma(f.yy, qyy, f.xy * qxy));

    const f64v bxy = f64v_fnma(qdet, f.xy, qxy);
    const f64v way_back[NAT_SWEEP_SCRATCH] = {mxx,
                                              mxy,
                                              myx,
                                              myy,
                                              f64v_fma(f64v_fma(qdet, f.yy, qxx), f.x, bxy * f.y),
                                              f64v_fma(f64v_fma(qdet, xx, qyy), f.y, bxy * f.x)};
    UNROLLED
    for (int i = 0; i < NAT_SWEEP_SCRATCH; i++)
        store_channels(back + i * NAT_MIN(stride, WIDTH), stride, way_back[i] * scale);

    const f64v bent_xx = f64v_fma(det, qyy, xx), bent_xy = f64v_fnma(det, qxy, f.xy);
    const f64v moved_xy = f64v_fnma(h, bent_xx, bent_xy);
    const f64v moved_yy = f64v_fnma(h, bent_xy + moved_xy, f64v_fma(det, qxx, f.yy));
    const f64v rise = next_sample - f.sample;
    const f64v x = f64v_fma(mxx, f.x, f64v_fnma(bent_xx, rise, myx * f.y));
    const f64v y = f64v_fma(mxy, f.x, f64v_fnma(bent_xy, rise, myy * f.y));
    return (filter){.xx = f64v_fma(bent_xx, scale, weight),
                    .xy = moved_xy * scale,
                    .yy = moved_yy * scale,
                    .det = f64v_fma(weight, moved_yy, det) * scale,
                    .x = x * scale,
                    .y = f64v_fnma(h, x, y) * scale,
                    .sample = next_sample};
}

NAT_SPECIALISED void smooth_channels(nat_sweep *const s, const size_t c, const size_t stride,
                                     const bool equal_weights)
{
    const size_t joint = s->joint, settle = s->settle, last = s->last, written = s->first_written;
    const size_t lanes = NAT_MIN(stride, WIDTH), size = NAT_SWEEP_SCRATCH * lanes;
    const int64_t *const t = s->knots->times;
    double *const values = s->knots->planes[0] + s->channel + c, *back = s->scratch;
    double *const slopes = s->knots->planes[1] + s->channel + c;
    const f64v intensity = load_channels(s->intensity + c, stride);
    filter f = load_filter(s, c, stride);
    for (size_t knot = joint;; knot++, back += size) {
        if (knot == settle)
            store_filter(s, c, f);
        if (knot == last)
            break;
        f = step_forward(f, intensity, nat_span_seconds(t[knot], t[knot + 1]), equal_weights,
                         load_channels(values + (knot + 1) * stride, stride), back, stride);
    }

    f64v x = f64v_fnma(f.xy, f.y, f.yy * f.x) / f.det, y = f64v_fnma(f.xy, f.x, f.xx * f.y) / f.det;
    for (size_t knot = last;; knot--) {
        if (knot <= settle) {
            store_channels(values + knot * stride, stride, f.sample + x);
            store_channels(slopes + knot * stride, stride, y);
        }
        if (knot == written)
            break;
        back -= size;
        f64v m[NAT_SWEEP_SCRATCH];
        UNROLLED
        for (int i = 0; i < NAT_SWEEP_SCRATCH; i++)
            m[i] = load_channels(back + i * lanes, stride);
        const f64v sample = load_channels(values + (knot - 1) * stride, stride);
        const f64v z =
            f64v_fnma(splat(nat_span_seconds(t[knot - 1], t[knot])), y, f.sample - sample) + x;
        x = f64v_fma(m[M_XX], z, f64v_fma(m[M_XY], y, m[B_X]));
        y = f64v_fma(m[M_YX], z, f64v_fma(m[M_YY], y, m[B_Y]));
        f.sample = sample;
    }
}

static void smooth(nat_sweep *const s)
{
#if WIDTH == 8
    /* Rows are padded only to four channels. */
    if (s->channels == 4) {
        nat_smoothing_kernels_avx2.smooth(s);
        return;
    }
#endif
    const size_t stride = s->knots->stride;
    for (size_t c = 0; c < s->channels; c += WIDTH) {
        if (stride == 1)
            smooth_channels(s, c, 1, s->equal_weights);
        else
            smooth_channels(s, c, stride, s->equal_weights);
    }
}

/* The loops over candidates are plain enough for the compiler to put in vectors. */

/* With the determinant kept apart, the covariance only adds positive terms. */
static void step_covariances(nat_covariances *const all, const double h)
{
    const double h2 = h * h, cube = h2 * h / 3;
    for (int k = 0; k < NAT_CANDIDATES; k++) {
        const double q = all->intensity[k], bend = q * q * h2 * h2 * (1.0 / 12);
        const double mixed = q * (h * all->xx[k] + h2 * all->xy[k] + cube * all->yy[k]);
        const double d_mixed = q * (h * all->d_xx[k] + h2 * all->d_xy[k] + cube * all->d_yy[k]);
        const double xx = all->xx[k] + 2 * h * all->xy[k] + h2 * all->yy[k] + q * cube;
        const double d_xx = all->d_xx[k] + 2 * h * all->d_xy[k] + h2 * all->d_yy[k] + q * cube;
        const double xy = all->xy[k] + h * all->yy[k] + q * h2 / 2;
        const double d_xy = all->d_xy[k] + h * all->d_yy[k] + q * h2 / 2;
        const double det = all->det[k] + mixed + bend;
        const double d_det = all->d_det[k] + mixed + d_mixed + 2 * bend;

        const double precision = 1 / (1 + xx), growth = d_xx * precision;
        all->precision[k] = precision;
        all->growth[k] = growth;
        all->freedom[k] += 1 - growth;
        all->xx[k] = xx * precision;
        all->xy[k] = xy * precision;
        all->yy[k] = (all->yy[k] + q * h + det) * precision;
        all->det[k] = det * precision;
        all->d_xx[k] = growth * precision;
        all->d_xy[k] = d_xy * precision - growth * all->xy[k];
        all->d_yy[k] = (all->d_yy[k] + q * h + d_det) * precision - growth * all->yy[k];
        all->d_det[k] = d_det * precision - growth * all->det[k];
    }
}

/* On a plateau the states would decay into subnormal numbers, which are slow. */
static double flushed(const double x)
{
    return x + 1e-100 - 1e-100;
}

static void step_estimates(nat_estimates *restrict const s,
                           const nat_covariances *restrict const all, const double h,
                           const double rise)
{
    for (int k = 0; k < NAT_CANDIDATES; k++) {
        const double v = flushed(rise - s->offset[k] - h * s->slope[k]);
        const double d_v = flushed(-s->d_offset[k] - h * s->d_slope[k]);
        s->offset[k] = -all->precision[k] * v;
        s->d_offset[k] = all->precision[k] * (all->growth[k] * v - d_v);
        s->slope[k] += all->xy[k] * v;
        s->d_slope[k] += all->d_xy[k] * v + all->xy[k] * d_v;
        s->squares[k] += all->precision[k] * v * ((1 - all->growth[k]) * v + 2 * d_v);
    }
}

const nat_smoothing_kernels NAT_FOR_ISA(nat_smoothing_kernels) = {smooth, step_covariances,
                                                                  step_estimates};
