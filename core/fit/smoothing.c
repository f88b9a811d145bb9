/* SPDX-License-Identifier: MIT */
/*
 * The cubic smoothing spline, as the Kalman smoother of an integrated random walk (Wecker and
 * Ansley, 1983) in information form. Reinsch's pentadiagonal system has a condition number of
 * (cutoff * spacing)^-4; this recurrence only adds positive terms to its determinants.
 *
 * The state at a knot is e = (curve - sample, slope). All that came before it costs e'Je - 2 n'e.
 * Bending over a piece of length h moves the state by v at a cost of v'Q^-1 v, where
 * Q = omega^4 [h^3/3, -h^2/2; -h^2/2, h].
 *
 * A given cutoff must hold at any spacing, so a sample weighs half of each piece beside it. A
 * chosen one is there to remove noise, for which equal weights are best: each sample weighs 1, and
 * Q is multiplied by the mean spacing.
 */
#include <string.h>

#include "fit/cutoff.h"

/* In samples: far more than are ever within reach of a pinned joint. */
#define PIN_WEIGHT 1e12

typedef struct vector {
    double x, y;
} vector;

/* A symmetric matrix, with its determinant kept apart because computing it would cancel. */
typedef struct matrix {
    double xx, xy, yy, determinant;
} matrix;

/* A channel at the joint. */
typedef struct carried {
    matrix cost;
    vector pull;
    double sample;
} carried;

_Static_assert(sizeof(carried) == NAT_CARRY_PER_CHANNEL * sizeof(double), "the joint is carried");

static vector times(const matrix m, const vector v)
{
    return (vector){m.xx * v.x + m.xy * v.y, m.xy * v.x + m.yy * v.y};
}

static vector adjugate_times(const matrix m, const vector v)
{
    return (vector){m.yy * v.x - m.xy * v.y, m.xx * v.y - m.xy * v.x};
}

static matrix bending(const double intensity, const double h)
{
    const double q = intensity * h;
    return (matrix){q * h * h / 3, -q * h / 2, q, q * q * h * h / 12};
}

/* 1 / det(I + JQ) */
static double damping(const matrix j, const matrix q)
{
    return 1 / (1 + j.xx * q.xx + 2 * j.xy * q.xy + j.yy * q.yy + j.determinant * q.determinant);
}

/* Over channels that have one cutoff. */
typedef struct sweep {
    const nat_window *window;
    double omega, intensity;
    bool equal_weights;
    size_t first, channels;
    matrix *costs;    /* J at each knot from the joint on */
    vector *pulls;    /* n, [knot][channel]; the backward sweep turns them into e */
    double *at_joint; /* the joint's samples, which the curve has replaced in the knots */
} sweep;

static double *row(const sweep *const s, const int order, const size_t step)
{
    return nat_knot(s->window->knots, order, s->window->joint + step) + s->first;
}

static const double *samples(const sweep *const s, const size_t step)
{
    return step ? row(s, 0, step) : s->at_joint;
}

static matrix observe(matrix j, const double weight)
{
    j.determinant += weight * j.yy;
    j.xx += weight;
    return j;
}

/* A piece adds weight at both its knots; or, with equal weights, only at the second. */
static matrix leave(const sweep *const s, const matrix j, const double h)
{
    return observe(j, s->equal_weights ? 0 : h / 2);
}

static matrix arrive(const sweep *const s, const matrix j, const double h)
{
    return observe(j, s->equal_weights ? 1 : h / 2);
}

static void step_forward(const sweep *const s, const size_t step)
{
    const double h = nat_piece_seconds(s->window->knots, s->window->joint + step);
    const matrix j = leave(s, s->costs[step], h), q = bending(s->intensity, h);
    const double scale = damping(j, q);
    const matrix bent = {(j.xx + j.determinant * q.yy) * scale,
                         (j.xy - j.determinant * q.xy) * scale,
                         (j.yy + j.determinant * q.xx) * scale, j.determinant * scale};
    const matrix moved = {bent.xx, bent.xy - h * bent.xx,
                          bent.yy - 2 * h * bent.xy + h * h * bent.xx, bent.determinant};
    s->costs[step + 1] = arrive(s, moved, h);

    const double *const here = samples(s, step), *const next = samples(s, step + 1);
    for (size_t c = 0; c < s->channels; c++) {
        const vector n = s->pulls[step * s->channels + c];
        const vector extra = adjugate_times(q, adjugate_times(j, n));
        const double rise = next[c] - here[c];
        const double x = (n.x + extra.x) * scale - bent.xx * rise;
        const double y = (n.y + extra.y) * scale - bent.xy * rise;
        s->pulls[(step + 1) * s->channels + c] = (vector){x, y - h * x};
    }
}

/* e = (I + QJ)^-1 (z + Qn), z being the next state run back straight; multiplied out. */
static void step_back(const sweep *const s, const size_t step)
{
    const double h = nat_piece_seconds(s->window->knots, s->window->joint + step);
    const matrix j = leave(s, s->costs[step], h), q = bending(s->intensity, h);
    const double scale = damping(j, q);
    const double *const here = samples(s, step), *const next = samples(s, step + 1);
    for (size_t c = 0; c < s->channels; c++) {
        vector *const state = &s->pulls[step * s->channels + c];
        const vector n = *state, after = state[s->channels];
        const vector z = {after.x + (next[c] - here[c]) - h * after.y, after.y};
        const vector stiff = adjugate_times(q, z), loose = times(q, n);
        const vector both = adjugate_times(
            j, (vector){stiff.x + q.determinant * n.x, stiff.y + q.determinant * n.y});
        *state = (vector){(z.x + loose.x + both.x) * scale, (z.y + loose.y + both.y) * scale};
    }
}

static carried *carried_by(const sweep *const s, const size_t channel)
{
    return (carried *)(s->window->carry->channels + (s->first + channel) * NAT_CARRY_PER_CHANNEL);
}

/* Another cutoff would move the joint, and leave the next piece to make up the difference. */
static void pin_joint(const sweep *const s)
{
    const double xx = PIN_WEIGHT, yy = xx / (s->omega * s->omega);
    s->costs[0] = (matrix){xx, 0, yy, xx * yy};
    for (size_t c = 0; c < s->channels; c++) {
        s->at_joint[c] = row(s, 0, 0)[c];
        s->pulls[c] = (vector){0, yy * row(s, 1, 0)[c]};
    }
}

static void start_sweep(const sweep *const s)
{
    if (!nat_window_is_joined(s->window)) {
        s->costs[0] = arrive(s, (matrix){0}, 0);
        memset(s->pulls, 0, s->channels * sizeof(vector));
        memcpy(s->at_joint, row(s, 0, 0), s->channels * sizeof(double));
    } else if (s->window->carry->pinned) {
        pin_joint(s);
    } else {
        s->costs[0] = carried_by(s, 0)->cost;
        for (size_t c = 0; c < s->channels; c++) {
            s->pulls[c] = carried_by(s, c)->pull;
            s->at_joint[c] = carried_by(s, c)->sample;
        }
    }
}

static void carry_on(const sweep *const s, const size_t step)
{
    for (size_t c = 0; c < s->channels; c++)
        *carried_by(s, c) =
            (carried){s->costs[step], s->pulls[step * s->channels + c], samples(s, step)[c]};
}

static void smooth(const sweep *const s)
{
    const nat_window *const window = s->window;
    const size_t steps = window->last - window->joint, settled = window->settle - window->joint;
    const size_t channels = s->channels;
    start_sweep(s);
    for (size_t step = 0; step < steps; step++)
        step_forward(s, step);
    if (window->carry)
        carry_on(s, settled);

    const matrix cost = s->costs[steps];
    for (vector *n = s->pulls + steps * channels; n < s->pulls + (steps + 1) * channels; n++) {
        const vector e = adjugate_times(cost, *n);
        *n = (vector){e.x / cost.determinant, e.y / cost.determinant};
    }
    for (size_t step = steps; step--;)
        step_back(s, step);

    for (size_t step = nat_window_is_joined(window); step <= settled; step++) {
        for (size_t c = 0; c < channels; c++) {
            const vector e = s->pulls[step * channels + c];
            row(s, 0, step)[c] += e.x;
            row(s, 1, step)[c] = e.y;
        }
    }
}

bool nat_solve_smoothing(nat_fit *const fit, const nat_window *const window)
{
    const bool chosen = nat_fit_chooses_cutoff(fit);
    const size_t steps = window->last - window->joint;
    const size_t together = chosen ? 1 : window->knots->channels;
    double *const scratch = nat_fit_scratch(fit, together + (steps + 1) * (4 + 2 * together));
    if (!scratch)
        return false;
    matrix *const costs = (matrix *)(scratch + together);
    sweep s = {.window = window,
               .equal_weights = chosen,
               .channels = together,
               .costs = costs,
               .pulls = (vector *)(costs + steps + 1),
               .at_joint = scratch};
    for (; s.first < window->knots->channels; s.first += together) {
        s.omega = nat_cutoff_of(fit, window->carry, s.first);
        const double squared = s.omega * s.omega;
        s.intensity = squared * squared * (chosen ? nat_cutoff_spacing(window->carry) : 1);
        smooth(&s);
    }
    return true;
}
