/* SPDX-License-Identifier: MIT */
/* The cubics whose slope at a knot is a formula in the chords around it. */
#include "fit/local.h"

#include <math.h>
#include <string.h>

static int sign(const double x)
{
    return (x > 0) - (x < 0);
}

/* The parabola's slope, limited to keep the shape (Moler, Numerical Computing with MATLAB). */
static double pchip_end_slope(const nat_chords *const c, const int outer, const int inner)
{
    const double a = c->lengths[outer], b = c->lengths[inner], near = c->slopes[outer];
    const double slope = ((2 * a + b) * near - a * c->slopes[inner]) / (a + b);
    if (sign(slope) != sign(near))
        return 0;
    return sign(near) != sign(c->slopes[inner]) && fabs(slope) > 3 * fabs(near) ? 3 * near : slope;
}

/* Where only the chords first ... end - 1 exist. */
static double slope_among(nat_chords *const c, const size_t first, const size_t end,
                          const nat_slope_rule rule)
{
    double *const d = c->slopes;
    if (end - first == 1)
        return d[first];
    if (rule == NAT_RULE_AKIMA) {
        for (size_t i = first; i--;)
            d[i] = 2 * d[i + 1] - d[i + 2];
        for (size_t i = end; i < 4; i++)
            d[i] = 2 * d[i - 1] - d[i - 2];
    } else if (first == 2) {
        return rule == NAT_RULE_PCHIP ? pchip_end_slope(c, 2, 3) : d[2];
    } else if (end == 2) {
        return rule == NAT_RULE_PCHIP ? pchip_end_slope(c, 1, 0) : d[1];
    }
    return nat_chords_slope(c, rule);
}

/* Per nanosecond, at any knot of the window. */
static inline double slope_at(const nat_window *const window, const size_t knot,
                              const size_t channel, const nat_slope_rule rule)
{
    const size_t before = knot - window->first, after = window->last - knot;
    /* An end formula looks twice as far to its one side. */
    const size_t first = 2 - NAT_MIN(before, after ? nat_rule_reach(rule) : 2);
    const size_t end = 2 + NAT_MIN(after, before ? nat_rule_reach(rule) : 2);
    nat_chords c = {0};
    for (size_t i = first; i < end; i++)
        nat_chords_read(&c, i, window->knots, knot + i - 2, channel);
    return slope_among(&c, first, end, rule);
}

static void set_outer_slopes(const nat_window *const window, const nat_slope_rule rule,
                             const double scale, const size_t first, const size_t end)
{
    for (size_t knot = first; knot < end; knot++)
        for (size_t channel = 0; channel < window->knots->channels; channel++)
            nat_knot(window->knots, 1, knot)[channel] =
                scale * slope_at(window, knot, channel, rule);
}

static bool set_slopes(const nat_fit *const fit, const nat_window *const window,
                       const nat_slope_rule rule, const double share)
{
    const size_t first = nat_window_first_unsettled(window), end = window->settle + 1;
    const size_t reach = nat_rule_reach(rule);
    const size_t inner = NAT_MIN(NAT_MAX(first, window->first + reach), end);
    const size_t inner_end = NAT_MAX(NAT_MIN(end, window->last + 1 - reach), inner);
    const double scale = share * NATSPLINE_SECOND;
    set_outer_slopes(window, rule, scale, first, inner);
    fit->kernels->timed->local_slopes(window->knots, rule, scale, inner, inner_end);
    set_outer_slopes(window, rule, scale, inner_end, end);
    return true;
}

double nat_pchip_slope(const nat_window *const window, const size_t knot, const size_t channel)
{
    return NATSPLINE_SECOND * slope_at(window, knot, channel, NAT_RULE_PCHIP);
}

bool nat_solve_pchip(nat_fit *const fit, const nat_window *const window)
{
    set_slopes(fit, window, NAT_RULE_PCHIP, 1);
    /* Only a flat slope keeps the next piece monotone whichever way it goes. */
    if (window->goes_on && window->settle == window->last)
        memset(nat_knot(window->knots, 1, window->last), 0,
               window->knots->channels * sizeof(double));
    return true;
}

bool nat_solve_akima(nat_fit *const fit, const nat_window *const window)
{
    return set_slopes(fit, window, NAT_RULE_AKIMA, 1);
}

bool nat_solve_cardinal(nat_fit *const fit, const nat_window *const window)
{
    return set_slopes(fit, window, NAT_RULE_CARDINAL, 1 - fit->tension);
}
