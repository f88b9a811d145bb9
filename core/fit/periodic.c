/* SPDX-License-Identifier: MIT */
/*
 * Periodic ends for every method. The series is continued round its seam on both sides until the
 * influence of the new ends is below rounding, and fitted as usual. Unlike a cyclic solver, that
 * needs no code per method, and it is O(n) too.
 */
#include <math.h>

#include "base/kaiser.h"
#include "base/notice.h"
#include "fit/cutoff.h"

/* One look-ahead leaves under 1e-12, so two leave nothing. */
#define LOOKAHEADS 2

/* Smoothing at one cycle per series needs 13 laps of padding. A short series may take more. */
#define MAX_LAPS 16
#define CHEAP_PADDING_VALUES (1 << 20)
#define MAX_PADDING_VALUES (1 << 24)

/* A long series is fitted in padded parts, so that the solver's memory does not grow with it. */
#define PART_PIECES 8192

/* Of a channel's range: enough for sin(2 pi) to count as sin(0). */
#define SEAM_TOLERANCE 1e-9

static double range_of(const nat_knots *const knots, const int order, const size_t channel)
{
    double low = INFINITY, high = -INFINITY;
    for (size_t knot = 0; knot < knots->count; knot++) {
        low = fmin(low, nat_knot(knots, order, knot)[channel]);
        high = fmax(high, nat_knot(knots, order, knot)[channel]);
    }
    return high - low;
}

static natspline_status check_seam(const nat_fit *const fit, const nat_knots *const knots,
                                   const size_t first_channel, natspline_notice *const error)
{
    for (int order = 0; order < fit->given_orders; order++) {
        const double *const first = nat_knot(knots, order, 0);
        const double *const last = nat_knot(knots, order, knots->count - 1);
        for (size_t c = 0; c < knots->channels; c++)
            if (first[c] != last[c] &&
                fabs(first[c] - last[c]) > SEAM_TOLERANCE * range_of(knots, order, c))
                return NAT_FAIL(
                    error, NATSPLINE_ERROR_NOT_PERIODIC,
                    NAT_FACTS("not-periodic",
                              .channel = (int64_t)(order * fit->channels + first_channel + c)),
                    "{ends}=periodic needs the last sample to equal the first, but "
                    "{.channel} starts at %.12g and ends at %.12g",
                    first[c], last[c]);
    }
    return NATSPLINE_OK;
}

/* The pieces to add on each side; more than `limit` if that is too few. */
static size_t padding_for(const nat_fit *const fit, const nat_knots *const knots,
                          const nat_carry *const carry, const size_t limit)
{
    const double cutoff = nat_cutoff_lowest(fit, carry, knots->channels);
    const size_t pieces = knots->count - 1;
    double forward = 0, backward = 0;
    size_t padding = 0;
    for (; fmin(forward, backward) < (double)(LOOKAHEADS * fit->lookahead) && padding <= limit;
         padding++) {
        const size_t piece = padding % pieces;
        forward += nat_fit_lookahead_share(cutoff, nat_piece_seconds(knots, piece));
        backward += nat_fit_lookahead_share(cutoff, nat_piece_seconds(knots, pieces - 1 - piece));
    }
    return padding;
}

/*
 * Fills `padded` from `padding` knots before `first` on. The times may wrap round int64: solvers
 * use only the spans between near knots.
 */
static void unroll(nat_knots *const padded, const nat_knots *const knots, const size_t first,
                   const size_t padding)
{
    const size_t pieces = knots->count - 1;
    const size_t laps = first < padding ? (padding - first + pieces - 1) / pieces : 0;
    const uint64_t period = nat_span(knots->times[0], knots->times[pieces]);
    size_t source = first + laps * pieces - padding;
    uint64_t shift = -period * laps;
    for (size_t knot = 0; knot < padded->count; source = 0, shift += period) {
        const size_t count = NAT_MIN(pieces - source, padded->count - knot);
        nat_knots_copy(padded, knot, knots, source, count);
        for (const size_t end = knot + count; knot < end; knot++)
            padded->times[knot] = (int64_t)((uint64_t)padded->times[knot] + shift);
    }
}

/* Returns false if memory runs out, which only the first and longest part can meet. */
static bool fit_in_parts(nat_fit *const fit, nat_knots *const knots, nat_carry *const carry,
                         const size_t padding)
{
    const size_t pieces = knots->count - 1;
    /* Smoothing moves the values, which the next part would have to read as they were. */
    const size_t part = nat_fit_smooths(fit) ? pieces : NAT_MIN(pieces, PART_PIECES);
    nat_knots padded = nat_knots_empty(knots->channels, knots->orders);
    bool fitted = nat_knots_reserve(&padded, part + 2 * padding + 1);
    for (size_t first = 0; fitted && first < pieces; first += part) {
        const size_t count = NAT_MIN(part, pieces - first), last = count + 2 * padding;
        padded.count = last + 1;
        unroll(&padded, knots, first, padding);
        fitted = nat_fit_window(fit, &(nat_window){.knots = &padded,
                                                   .settle = last,
                                                   .last = last,
                                                   .carry = nat_fit_smooths(fit) ? carry : NULL});
        if (fitted)
            nat_knots_copy(knots, first, &padded, padding, count);
    }
    nat_knots_free(&padded);
    return fitted;
}

natspline_status nat_fit_periodic(nat_fit *const fit, nat_knots *const knots,
                                  const size_t first_channel, nat_carry *const carry,
                                  natspline_notice *const error)
{
    if (knots->count == 1) {
        nat_fit_window(fit, &(nat_window){.knots = knots});
        return NATSPLINE_OK;
    }
    const natspline_status status = check_seam(fit, knots, first_channel, error);
    if (status)
        return status;
    /* A periodic curve has nothing slower than one cycle per series. */
    if (nat_fit_chooses_cutoff(fit))
        nat_cutoff_raise(carry, knots->channels,
                         2 * NAT_PI /
                             nat_span_seconds(knots->times[0], knots->times[knots->count - 1]));
    const size_t allowed = NAT_MAX(MAX_LAPS * knots->count, CHEAP_PADDING_VALUES / knots->stride);
    const size_t limit = NAT_MIN(allowed, MAX_PADDING_VALUES / knots->stride);
    const size_t padding = padding_for(fit, knots, carry, limit);
    if (padding > limit)
        return NAT_FAIL(error, NATSPLINE_ERROR_LIMIT, NAT_FACTS("limit"),
                        "{cutoff} is too far below one cycle per record for {ends}=periodic");

    if (!fit_in_parts(fit, knots, carry, padding))
        return NAT_NO_MEMORY(error);
    const size_t last = knots->count - 1;
    const int64_t end = knots->times[last];
    nat_knots_copy(knots, last, knots, 0, 1);
    knots->times[last] = end;
    return NATSPLINE_OK;
}
