/* SPDX-License-Identifier: MIT */
/* The rules by which the local cubics get the slope at an inner knot from the chords around it. */
#ifndef NATSPLINE_KERNELS_CHORDS_H
#define NATSPLINE_KERNELS_CHORDS_H

#include "base/knots.h"

typedef enum nat_slope_rule {
    NAT_RULE_PCHIP,
    NAT_RULE_AKIMA,
    NAT_RULE_CARDINAL,
} nat_slope_rule;

/* The pieces that a rule reads on each side of the knot. */
static inline size_t nat_rule_reach(const nat_slope_rule rule)
{
    return rule == NAT_RULE_AKIMA ? 2 : 1;
}

/* Two pieces before a knot and two after. Time is in nanoseconds, so no slope overflows. */
typedef struct nat_chords {
    double lengths[4], slopes[4];
} nat_chords;

static inline void nat_chords_read(nat_chords *const c, const size_t at,
                                   const nat_knots *const knots, const size_t piece,
                                   const size_t channel)
{
    const double *const y = nat_knot(knots, 0, piece) + channel;
    c->lengths[at] = (double)nat_span(knots->times[piece], knots->times[piece + 1]);
    c->slopes[at] = (y[knots->stride] - y[0]) * (1 / c->lengths[at]);
}

/* The weighted harmonic mean of Fritsch and Butland (1984). */
static inline double nat_chords_pchip(const nat_chords *const c)
{
    const double *const h = c->lengths, *const d = c->slopes;
    if (!(d[1] > 0 && d[2] > 0) && !(d[1] < 0 && d[2] < 0))
        return 0;
    const double left = 2 * h[2] + h[1], right = h[2] + 2 * h[1];
    return (left + right) * d[2] / (left * d[2] + right * d[1]) * d[1];
}

/* Akima (1970), with the weights that keep flat stretches flat ("makima"). */
static inline double nat_chords_akima(const nat_chords *const c)
{
    const double *const d = c->slopes;
    const double left = fabs(d[3] - d[2]) + fabs(d[3] + d[2]) / 2;
    const double right = fabs(d[1] - d[0]) + fabs(d[1] + d[0]) / 2;
    return left + right > 0 ? d[1] + right / (left + right) * (d[2] - d[1]) : 0;
}

static inline double nat_chords_cardinal(const nat_chords *const c)
{
    const double *const h = c->lengths, *const d = c->slopes;
    return (h[1] * d[1] + h[2] * d[2]) * (1 / (h[1] + h[2]));
}

static inline double nat_chords_slope(const nat_chords *const c, const nat_slope_rule rule)
{
    return rule == NAT_RULE_PCHIP   ? nat_chords_pchip(c)
           : rule == NAT_RULE_AKIMA ? nat_chords_akima(c)
                                    : nat_chords_cardinal(c);
}

#endif
