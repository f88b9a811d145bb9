/* SPDX-License-Identifier: MIT */
/*
 * The cubic smoothing spline, as the Kalman smoother of an integrated random walk (Wecker and
 * Ansley, 1983) in information form. Reinsch's pentadiagonal system has a condition number of
 * (cutoff * spacing)^-4; this recurrence only adds positive terms to its determinants.
 *
 * The state at a knot is e = (curve - sample, slope). All that came before it costs e'Je - 2 n'e.
 * Bending over a piece of length h moves the state by v at a cost of v'Q^-1 v, where
 * Q = omega^4 [h^3/3, -h^2/2; -h^2/2, h].
 */
#include <string.h>

#include "fit/fit.h"

typedef struct vector {
    double x, y;
} vector;

/* A symmetric matrix, with its determinant kept apart because computing it would cancel. */
typedef struct matrix {
    double xx, xy, yy, determinant;
} matrix;

_Static_assert(sizeof(matrix) == NAT_CARRY_SHARED * sizeof(double), "J is carried");

static vector times(const matrix m, const vector v)
{
    return (vector){m.xx * v.x + m.xy * v.y, m.xy * v.x + m.yy * v.y};
}

static vector adjugate_times(const matrix m, const vector v)
{
    return (vector){m.yy * v.x - m.xy * v.y, m.xx * v.y - m.xy * v.x};
}

static matrix bending(const nat_fit *const fit, const double h)
{
    const double squared = fit->angular_cutoff * fit->angular_cutoff, q = squared * squared * h;
    return (matrix){q * h * h / 3, -q * h / 2, q, q * q * h * h / 12};
}

/* 1 / det(I + JQ) */
static double damping(const matrix j, const matrix q)
{
    return 1 / (1 + j.xx * q.xx + 2 * j.xy * q.xy + j.yy * q.yy + j.determinant * q.determinant);
}

typedef struct sweep {
    const nat_fit *fit;
    const nat_window *window;
    size_t channels;
    matrix *costs;    /* J at each knot from the joint on */
    vector *pulls;    /* n, [knot][channel]; the backward sweep turns them into e */
    double *at_joint; /* the joint's samples, which the curve has replaced in the knots */
} sweep;

static const double *samples(const sweep *const s, const size_t step)
{
    return step ? nat_knot(s->window->knots, 0, s->window->joint + step) : s->at_joint;
}

static matrix observe(matrix j, const double weight)
{
    j.determinant += weight * j.yy;
    j.xx += weight;
    return j;
}

/* A sample weighs half of each piece beside it, so each piece adds half at both its knots. */
static void step_forward(const sweep *const s, const size_t step)
{
    const double h = nat_piece_seconds(s->window->knots, s->window->joint + step);
    const matrix j = observe(s->costs[step], h / 2), q = bending(s->fit, h);
    const double scale = damping(j, q);
    const matrix bent = {(j.xx + j.determinant * q.yy) * scale,
                         (j.xy - j.determinant * q.xy) * scale,
                         (j.yy + j.determinant * q.xx) * scale, j.determinant * scale};
    const matrix moved = {bent.xx, bent.xy - h * bent.xx,
                          bent.yy - 2 * h * bent.xy + h * h * bent.xx, bent.determinant};
    s->costs[step + 1] = observe(moved, h / 2);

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
    const matrix j = observe(s->costs[step], h / 2), q = bending(s->fit, h);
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

static void start_sweep(const sweep *const s)
{
    const nat_window *const window = s->window;
    if (!nat_window_is_joined(window)) {
        s->costs[0] = (matrix){0};
        memset(s->pulls, 0, s->channels * sizeof(vector));
        memcpy(s->at_joint, nat_knot(window->knots, 0, window->joint),
               s->channels * sizeof(double));
        return;
    }
    memcpy(s->costs, window->carry->shared, sizeof(matrix));
    for (size_t c = 0; c < s->channels; c++) {
        const double *const carried = window->carry->channels + c * NAT_CARRY_PER_CHANNEL;
        s->pulls[c] = (vector){carried[0], carried[1]};
        s->at_joint[c] = carried[2];
    }
}

static void carry_on(const sweep *const s, nat_carry *const carry, const size_t step)
{
    memcpy(carry->shared, &s->costs[step], sizeof(matrix));
    for (size_t c = 0; c < s->channels; c++) {
        double *const carried = carry->channels + c * NAT_CARRY_PER_CHANNEL;
        carried[0] = s->pulls[step * s->channels + c].x;
        carried[1] = s->pulls[step * s->channels + c].y;
        carried[2] = samples(s, step)[c];
    }
}

bool nat_solve_smoothing(nat_fit *const fit, const nat_window *const window)
{
    const size_t steps = window->last - window->joint, channels = window->knots->channels;
    double *const scratch = nat_fit_scratch(fit, channels + (steps + 1) * (4 + 2 * channels));
    if (!scratch)
        return false;
    matrix *const costs = (matrix *)(scratch + channels);
    const sweep s = {fit, window, channels, costs, (vector *)(costs + steps + 1), scratch};

    start_sweep(&s);
    for (size_t step = 0; step < steps; step++)
        step_forward(&s, step);
    if (window->carry)
        carry_on(&s, window->carry, window->settle - window->joint);

    for (vector *n = s.pulls + steps * channels; n < s.pulls + (steps + 1) * channels; n++) {
        const vector e = adjugate_times(costs[steps], *n);
        *n = (vector){e.x / costs[steps].determinant, e.y / costs[steps].determinant};
    }
    for (size_t step = steps; step--;)
        step_back(&s, step);

    for (size_t knot = nat_window_first_unsettled(window); knot <= window->settle; knot++) {
        for (size_t c = 0; c < channels; c++) {
            const vector e = s.pulls[(knot - window->joint) * channels + c];
            nat_knot(window->knots, 0, knot)[c] += e.x;
            nat_knot(window->knots, 1, knot)[c] = e.y;
        }
    }
    return true;
}
