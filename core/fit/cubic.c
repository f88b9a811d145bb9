/* SPDX-License-Identifier: MIT */
/*
 * The C2 cubic in slope form (de Boor, A Practical Guide to Splines, ch. IV). With h the piece
 * lengths and d the chord slopes, an inner knot's row is
 *
 *     h[i] m[i-1] + 2 (h[i-1] + h[i]) m[i] + h[i-1] m[i+1] = 3 (h[i] d[i-1] + h[i-1] d[i]).
 *
 * It is diagonally dominant, so elimination needs no pivoting and leaves m[i] + upper[i] m[i+1]
 * = z[i]. That row depends on no knot after i + 1, and is carried to the next window exactly.
 */
#include <string.h>

#include "fit/fit.h"

static double chord_slope(const nat_knots *const knots, const size_t piece, const size_t channel)
{
    return (nat_knot(knots, 0, piece + 1)[channel] - nat_knot(knots, 0, piece)[channel]) /
           nat_piece_seconds(knots, piece);
}

/* Writes z of the row m[end] + x m[neighbour] = z as the end's slopes, and returns x. */
static double set_end_row(const nat_fit *const fit, const nat_window *const window,
                          const bool at_end)
{
    const nat_knots *const knots = window->knots;
    const natspline_ends condition = at_end ? window->end : window->start;
    const size_t outer = at_end ? window->last - 1 : window->first;
    double *const z = nat_knot(knots, 1, outer + at_end);

    if (condition == NATSPLINE_ENDS_CLAMPED) {
        memcpy(z, nat_fit_end_derivatives(fit, window, at_end, 1), knots->channels * sizeof(*z));
        return 0;
    }
    /* With fewer pieces, the conditions at the two ends would be the same equation. */
    if (condition == NATSPLINE_ENDS_NOT_A_KNOT && window->last - window->first >= 2u + at_end) {
        const size_t inner = at_end ? outer - 1 : outer + 1;
        const double a = nat_piece_seconds(knots, outer), b = nat_piece_seconds(knots, inner);
        for (size_t c = 0; c < knots->channels; c++)
            z[c] = ((3 * a + 2 * b) * chord_slope(knots, outer, c) +
                    a * a / b * chord_slope(knots, inner, c)) /
                   (a + b);
        return (a + b) / b;
    }
    for (size_t c = 0; c < knots->channels; c++)
        z[c] = 1.5 * chord_slope(knots, outer, c);
    return 0.5;
}

bool nat_solve_cubic(nat_fit *const fit, const nat_window *const window)
{
    const nat_knots *const knots = window->knots;
    const bool joined = nat_window_is_joined(window);
    if (!joined && window->last - window->first < 3 && window->end == NATSPLINE_ENDS_NOT_A_KNOT)
        return nat_solve_bspline(fit, window);

    const size_t first = window->joint - joined, count = window->last - first + 1;
    const size_t stride = knots->stride, channels = knots->channels;
    double *const upper = nat_fit_scratch(fit, 3 * count + 2 * stride);
    if (!upper)
        return false;
    double *const settled = upper + 3 * count, *const slopes = nat_knot(knots, 1, first);
    nat_carry *const carry = window->carry;

    if (joined) {
        memcpy(settled, slopes, 2 * stride * sizeof(*slopes));
        upper[0] = carry->shared[0];
        for (size_t c = 0; c < channels; c++)
            slopes[c] = carry->channels[c * NAT_CARRY_PER_CHANNEL];
    } else {
        upper[0] = set_end_row(fit, window, false);
    }
    const size_t row = window->settle - 1 - first;
    const nat_cubic_system system = {.times = knots->times + first,
                                     .values = nat_knot(knots, 0, first),
                                     .slopes = slopes,
                                     .upper = upper,
                                     .count = count,
                                     .stride = stride,
                                     .first_wanted = row,
                                     .scratch = upper + count};
    fit->kernels->timed->eliminate(&system);
    if (carry) {
        carry->shared[0] = upper[row];
        for (size_t c = 0; c < channels; c++)
            carry->channels[c * NAT_CARRY_PER_CHANNEL] = slopes[row * stride + c];
    }

    const double lower = set_end_row(fit, window, true), pivot = 1 - lower * upper[count - 2];
    double *const last = slopes + (count - 1) * stride;
    for (size_t c = 0; c < channels; c++)
        last[c] = (last[c] - lower * (last - stride)[c]) / pivot;
    fit->kernels->timed->substitute(&system);

    if (joined)
        memcpy(slopes, settled, 2 * stride * sizeof(*slopes));
    return true;
}
