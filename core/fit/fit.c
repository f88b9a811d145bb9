/* SPDX-License-Identifier: MIT */
#include "fit/fit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Doubles in a cache line. */
#define LINE 8

double *nat_fit_scratch(nat_fit *const fit, const size_t doubles)
{
    if (doubles > fit->scratch_size) {
        free(fit->scratch);
        fit->scratch = calloc(doubles + LINE, sizeof(double));
        fit->scratch_size = fit->scratch ? doubles : 0;
    }
    return fit->scratch ? fit->scratch + -(uintptr_t)fit->scratch / sizeof(double) % LINE : NULL;
}

bool nat_carry_init(nat_carry *const carry, const nat_fit *const fit, const size_t channels)
{
    *carry = (nat_carry){.channels = calloc(channels * NAT_CARRY_PER_CHANNEL, sizeof(double))};
    if (!nat_fit_chooses_cutoff(fit))
        return carry->channels;
    carry->candidates = aligned_alloc(_Alignof(nat_candidates), sizeof(nat_candidates));
    carry->scores = aligned_alloc(_Alignof(nat_scores), channels * sizeof(nat_scores));
    if (!carry->channels || !carry->candidates || !carry->scores)
        return false;
    *carry->candidates = (nat_candidates){.kernels = fit->kernels->smoothing};
    memset(carry->scores, 0, channels * sizeof(nat_scores));
    return true;
}

void nat_carry_free(nat_carry *const carry)
{
    free(carry->channels);
    free(carry->candidates);
    free(carry->scores);
}

void nat_carry_copy_channel(nat_carry *const to, const nat_carry *const from, const size_t channel)
{
    memcpy(to->shared, from->shared, sizeof(to->shared));
    memcpy(to->channels, from->channels + channel * NAT_CARRY_PER_CHANNEL,
           NAT_CARRY_PER_CHANNEL * sizeof(double));
    to->pinned = from->pinned;
    if (!from->candidates)
        return;
    *to->candidates = *from->candidates;
    *to->scores = from->scores[channel];
}

double *nat_fit_band(nat_fit *const fit, const nat_window *const window, const int reach,
                     const size_t arrays, const size_t doubles, nat_diagonals *const band)
{
    const size_t count = window->last - window->first + 1, stride = window->knots->stride;
    /* An odd number of cache lines, so that the arrays do not compete for the same sets. */
    const size_t pitch = ((count + 2 * NAT_BAND_MARGIN + LINE - 1) / LINE | 1) * LINE;
    const size_t diagonals = 2 * (size_t)reach + 1;
    double *const start =
        nat_fit_scratch(fit, (stride + diagonals + arrays) * pitch + NAT_BAND_MARGIN + doubles);
    if (!start)
        return NULL;
    *band = (nat_diagonals){.reach = reach,
                            .count = count,
                            .pitch = pitch,
                            .diagonals = start + stride * pitch + NAT_BAND_MARGIN,
                            .sides = start + stride * NAT_BAND_MARGIN,
                            .stride = stride};
    return band->diagonals + diagonals * pitch;
}

bool nat_fit_append(const nat_fit *const fit, nat_knots *const knots, const nat_rows *const rows)
{
    const nat_timed_kernels *const kernels = fit->kernels->timed;
    kernels->copy_times(knots->times + knots->count, rows);
    bool finite = true;
    nat_rows given = *rows;
    for (int order = 0; order < fit->given_orders; order++) {
        given.values = rows->values + order * knots->channels;
        finite &= kernels->copy_values(nat_knot(knots, order, knots->count), knots->stride,
                                       knots->channels, &given);
    }
    knots->count += rows->count;
    return finite;
}

static void fit_lone_knot(const nat_fit *const fit, const nat_window *const window)
{
    const bool clamped = window->start == NATSPLINE_ENDS_CLAMPED;
    for (int order = fit->given_orders; order < fit->orders; order++) {
        double *const row = nat_knot(window->knots, order, window->first);
        for (size_t c = 0; c < window->knots->channels; c++)
            row[c] = clamped ? nat_fit_end_derivatives(fit, window, false, order)[c] : NAN;
    }
}

bool nat_fit_window(nat_fit *const fit, const nat_window *const window)
{
    if (!fit->solve || window->settle < nat_window_first_unsettled(window))
        return true;
    if (window->last > window->first)
        return fit->solve(fit, window);
    fit_lone_knot(fit, window);
    return true;
}
