/* SPDX-License-Identifier: MIT */
/* Gross overshoot comes from a steep slope, set by close knots, carried into a long piece. */
#include "stream/gaps.h"

/* How many times its neighbours' range the curve must stray beyond it. */
#define GROSS 2

static bool adjoins_short_piece(const ns_window *const window, const size_t piece)
{
    const int64_t *const t = window->knots->times;
    const uint64_t short_span = ns_span(t[piece], t[piece + 1]) / NS_UNEVEN;
    return (piece > window->first && ns_span(t[piece - 1], t[piece]) < short_span) ||
           (piece + 1 < window->last && ns_span(t[piece + 1], t[piece + 2]) < short_span);
}

/* Stops looking at neighbours as soon as those seen account for the value. */
static bool is_gross(const ns_window *const window, const size_t piece, const size_t channel,
                     const double value)
{
    const size_t before = NS_MIN(piece - window->first, NS_NEIGHBOURS - 1);
    const size_t after = NS_MIN(window->last - piece, NS_NEIGHBOURS);
    double low = INFINITY, high = -INFINITY;
    for (size_t knot = piece - before; knot <= piece + after; knot++) {
        const double sample = ns_knot(window->knots, 0, knot)[channel];
        low = NS_MIN(low, sample);
        high = NS_MAX(high, sample);
        if (!(fmax(low - value, value - high) > GROSS * (high - low)))
            return false;
    }
    /* Among equal samples, the faint ringing of a far step is not worth a warning. */
    return high > low;
}

void ns_check_overshoot(const ns_track *const track, const ns_window *const window)
{
    ns_context *const context = track->context;
    const ns_knots *const knots = window->knots;
    const size_t end = NS_MIN(window->settle, track->uneven);
    if (!context->fit.may_overshoot || ns_has_warned(&context->report, NS_WARN_OVERSHOOT))
        return;
    for (size_t piece = window->joint; piece < end; piece++) {
        if (!adjoins_short_piece(window, piece))
            continue;
        const double h = ns_piece_seconds(knots, piece);
        const double *const y = ns_knot(knots, 0, piece), *const m = ns_knot(knots, 1, piece);
        for (size_t c = 0, next = knots->stride; c < knots->channels; c++, next++) {
            /* The cubic with these ends, a third of the way along from each. */
            const double early = (20 * y[c] + 7 * y[next] + h * (4 * m[c] - 2 * m[next])) / 27;
            const double late = (7 * y[c] + 20 * y[next] + h * (2 * m[c] - 4 * m[next])) / 27;
            if (is_gross(window, piece, c, early) || is_gross(window, piece, c, late))
                NS_WARN(&context->report, NS_WARN_OVERSHOOT,
                        "channel %zu overshoots its samples grossly after %s s, where their "
                        "spacing jumps; "
                        "try method=pchip, method=smoothing, a shorter max-gap, or timing=smooth "
                        "if the stamps come in bursts",
                        track->first_channel + c, ns_seconds(knots->times[piece]).text);
        }
    }
}
