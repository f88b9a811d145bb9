/* SPDX-License-Identifier: MIT */
/* Gross overshoot comes from a steep slope, set by close knots, carried into a long piece. */
#include "stream/gaps.h"

/* How many times its neighbours' range the curve must stray beyond it. */
#define GROSS 2

static bool adjoins_short_piece(const nat_window *const window, const size_t piece)
{
    const int64_t *const t = window->knots->times;
    const uint64_t short_span = nat_span(t[piece], t[piece + 1]) / NAT_UNEVEN;
    return (piece > window->first && nat_span(t[piece - 1], t[piece]) < short_span) ||
           (piece + 1 < window->last && nat_span(t[piece + 1], t[piece + 2]) < short_span);
}

/* Stops looking at neighbours as soon as those seen account for the value. */
static bool is_gross(const nat_window *const window, const size_t piece, const size_t channel,
                     const double value)
{
    const size_t before = NAT_MIN(piece - window->first, NAT_NEIGHBOURS - 1);
    const size_t after = NAT_MIN(window->last - piece, NAT_NEIGHBOURS);
    double low = INFINITY, high = -INFINITY;
    for (size_t knot = piece - before; knot <= piece + after; knot++) {
        const double sample = nat_knot(window->knots, 0, knot)[channel];
        low = NAT_MIN(low, sample);
        high = NAT_MAX(high, sample);
        if (!(fmax(low - value, value - high) > GROSS * (high - low)))
            return false;
    }
    /* Among equal samples, the faint ringing of a far step is not worth a warning. */
    return high > low;
}

void nat_check_overshoot(const nat_track *const track, const nat_window *const window)
{
    nat_context *const context = track->context;
    const nat_knots *const knots = window->knots;
    const size_t end = NAT_MIN(window->settle, track->uneven);
    if (!track->fit->may_overshoot || nat_has_warned(&context->report, NAT_WARN_OVERSHOOT))
        return;
    for (size_t piece = window->joint; piece < end; piece++) {
        if (!adjoins_short_piece(window, piece))
            continue;
        const double h = nat_piece_seconds(knots, piece);
        const double *const y = nat_knot(knots, 0, piece), *const m = nat_knot(knots, 1, piece);
        for (size_t c = 0, next = knots->stride; c < knots->channels; c++, next++) {
            /* The cubic with these ends, a third of the way along from each. */
            const double early = (20 * y[c] + 7 * y[next] + h * (4 * m[c] - 2 * m[next])) / 27;
            const double late = (7 * y[c] + 20 * y[next] + h * (2 * m[c] - 4 * m[next])) / 27;
            if (is_gross(window, piece, c, early) || is_gross(window, piece, c, late))
                NAT_WARN(&context->report, NAT_WARN_OVERSHOOT,
                         NAT_FACTS("overshoot", .channel = (int64_t)(track->first_channel + c),
                                   .time = knots->times[piece]),
                         "{.channel} overshoots its samples grossly after {.time}, where their "
                         "spacing jumps; try {method}=auto, {method}=pchip, a shorter {max-gap}, "
                         "or {timing}=smooth if the stamps come in bursts");
        }
    }
}
