/* SPDX-License-Identifier: MIT */
/* The cubics whose slope at a knot is a formula in the chords around it. */
#include "fit/local.h"

#include <math.h>
#include <string.h>

/* One channel's pieces around a knot: two before it and two after, as far as there are any. */
typedef struct chords {
    double lengths[4], slopes[4];
    int first, end; /* those that exist */
} chords;

static chords chords_around(const nat_window *const window, const size_t knot, const size_t channel,
                            const size_t reach)
{
    const nat_knots *const knots = window->knots;
    const size_t before = knot - window->first, after = window->last - knot;
    /* An end formula looks twice as far to its one side. */
    chords c = {.first = 2 - (int)NAT_MIN(before, after ? reach : 2),
                .end = 2 + (int)NAT_MIN(after, before ? reach : 2)};
    for (int i = c.first; i < c.end; i++) {
        const size_t piece = knot + i - 2;
        c.lengths[i] = nat_piece_seconds(knots, piece);
        c.slopes[i] =
            (nat_knot(knots, 0, piece + 1)[channel] - nat_knot(knots, 0, piece)[channel]) /
            c.lengths[i];
    }
    return c;
}

static inline double slope_by(double (*const formula)(chords *), const nat_window *const window,
                              const size_t knot, const size_t channel, const size_t reach)
{
    chords c = chords_around(window, knot, channel, reach);
    return c.end - c.first == 1 ? c.slopes[c.first] : formula(&c);
}

static inline bool set_slopes(const nat_window *const window, double (*const formula)(chords *),
                              const size_t reach, const double scale)
{
    for (size_t knot = nat_window_first_unsettled(window); knot <= window->settle; knot++) {
        for (size_t channel = 0; channel < window->knots->channels; channel++)
            nat_knot(window->knots, 1, knot)[channel] =
                scale * slope_by(formula, window, knot, channel, reach);
    }
    return true;
}

static int sign(const double x)
{
    return (x > 0) - (x < 0);
}

/* The parabola's slope, limited to keep the shape (Moler, Numerical Computing with MATLAB). */
static double pchip_end_slope(const chords *const c, const int outer, const int inner)
{
    const double a = c->lengths[outer], b = c->lengths[inner], near = c->slopes[outer];
    const double slope = ((2 * a + b) * near - a * c->slopes[inner]) / (a + b);
    if (sign(slope) != sign(near))
        return 0;
    return sign(near) != sign(c->slopes[inner]) && fabs(slope) > 3 * fabs(near) ? 3 * near : slope;
}

/* The weighted harmonic mean of Fritsch and Butland (1984). */
static double pchip_slope(chords *const c)
{
    if (c->first == 2)
        return pchip_end_slope(c, 2, 3);
    if (c->end == 2)
        return pchip_end_slope(c, 1, 0);
    if (sign(c->slopes[1]) * sign(c->slopes[2]) <= 0)
        return 0;
    const double left = 2 * c->lengths[2] + c->lengths[1];
    const double right = c->lengths[2] + 2 * c->lengths[1];
    return (left + right) / (left / c->slopes[1] + right / c->slopes[2]);
}

/* Akima (1970), with the weights that keep flat stretches flat ("makima"). */
static double akima_slope(chords *const c)
{
    double *const d = c->slopes;
    for (int i = c->first - 1; i >= 0; i--)
        d[i] = 2 * d[i + 1] - d[i + 2];
    for (int i = c->end; i < 4; i++)
        d[i] = 2 * d[i - 1] - d[i - 2];
    const double left = fabs(d[3] - d[2]) + fabs(d[3] + d[2]) / 2;
    const double right = fabs(d[1] - d[0]) + fabs(d[1] + d[0]) / 2;
    return left + right > 0 ? d[1] + right / (left + right) * (d[2] - d[1]) : 0;
}

static double cardinal_slope(chords *const c)
{
    if (c->first == 2 || c->end == 2)
        return c->slopes[c->first == 2 ? 2 : 1];
    return (c->lengths[1] * c->slopes[1] + c->lengths[2] * c->slopes[2]) /
           (c->lengths[1] + c->lengths[2]);
}

double nat_pchip_slope(const nat_window *const window, const size_t knot, const size_t channel)
{
    return slope_by(pchip_slope, window, knot, channel, 1);
}

bool nat_solve_pchip(nat_fit *const fit, const nat_window *const window)
{
    set_slopes(window, pchip_slope, fit->lookahead, 1);
    /* Only a flat slope keeps the next piece monotone whichever way it goes. */
    if (window->goes_on && window->settle == window->last)
        memset(nat_knot(window->knots, 1, window->last), 0,
               window->knots->channels * sizeof(double));
    return true;
}

bool nat_solve_akima(nat_fit *const fit, const nat_window *const window)
{
    return set_slopes(window, akima_slope, fit->lookahead, 1);
}

bool nat_solve_cardinal(nat_fit *const fit, const nat_window *const window)
{
    return set_slopes(window, cardinal_slope, fit->lookahead, 1 - fit->tension);
}
