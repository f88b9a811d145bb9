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
#include "fit/cutoff.h"

/* In samples: far more than are ever within reach of a pinned joint. */
#define PIN_WEIGHT 1e12

static double *carried_by(const nat_window *const window, const size_t channel)
{
    return window->carry->channels + channel * NAT_CARRY_PER_CHANNEL;
}

/* The padding of the rows takes the last channel's cutoff and cost, and stays 0. */
static void start_lane(nat_sweep *const s, const size_t lane, const nat_fit *const fit,
                       const nat_window *const window)
{
    const size_t channel = NAT_MIN(s->channel + lane, window->knots->channels - 1);
    const double omega = nat_cutoff_of(fit, window->carry, channel), squared = omega * omega;
    s->intensity[lane] =
        squared * squared * (s->equal_weights ? nat_cutoff_spacing(window->carry) : 1);
    s->state[NAT_SAMPLE][lane] = nat_knot(window->knots, 0, window->joint)[channel];
    if (!nat_window_is_joined(window)) {
        s->state[NAT_COST_XX][lane] = s->equal_weights;
    } else if (window->carry->pinned) {
        /* Another cutoff would move the joint, and leave the next piece to make up the difference.
         */
        const double yy = PIN_WEIGHT / squared;
        s->state[NAT_COST_XX][lane] = PIN_WEIGHT;
        s->state[NAT_COST_YY][lane] = yy;
        s->state[NAT_COST_DETERMINANT][lane] = PIN_WEIGHT * yy;
        s->state[NAT_PULL_Y][lane] = yy * nat_knot(window->knots, 1, window->joint)[channel];
    } else {
        for (int item = 0; item < NAT_FILTER_ITEMS; item++)
            s->state[item][lane] = carried_by(window, channel)[item];
    }
    if (channel != s->channel + lane)
        s->state[NAT_SAMPLE][lane] = s->state[NAT_PULL_X][lane] = s->state[NAT_PULL_Y][lane] = 0;
}

bool nat_solve_smoothing(nat_fit *const fit, const nat_window *const window)
{
    const nat_knots *const knots = window->knots;
    const size_t lanes = NAT_MIN(knots->stride, NAT_SWEEP_CHANNELS);
    double *const scratch =
        nat_fit_scratch(fit, (window->last - window->joint) * lanes * NAT_SWEEP_SCRATCH);
    for (size_t first = 0; scratch && first < knots->channels; first += lanes) {
        nat_sweep s = {.knots = knots,
                       .joint = window->joint,
                       .first_written = nat_window_first_unsettled(window),
                       .settle = window->settle,
                       .last = window->last,
                       .channel = first,
                       .channels = NAT_MIN(lanes, knots->stride - first),
                       .equal_weights = nat_fit_chooses_cutoff(fit),
                       .scratch = scratch};
        for (size_t lane = 0; lane < s.channels; lane++)
            start_lane(&s, lane, fit, window);
        fit->kernels->smoothing->smooth(&s);
        for (size_t c = first; window->carry && c < NAT_MIN(first + lanes, knots->channels); c++)
            for (int item = 0; item < NAT_FILTER_ITEMS; item++)
                carried_by(window, c)[item] = s.state[item][c - first];
    }
    return scratch;
}
