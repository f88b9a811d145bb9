/* SPDX-License-Identifier: MIT */
/*
 * The natural cubic, with pchip's slopes at both ends of each piece where it would mislead. Every
 * piece is judged by the natural slopes, so no verdict depends on another, or on the windows.
 */

#include <math.h>

#include "fit/local.h"

/* How far a curve may leave the range of the samples within NAT_AUTO_REACH, as a share of it. */
#define STRAY 0.24

/* A piece over UNEVEN times as long as one nearby is held closer, to fewer samples. */
#define UNEVEN 4
#define UNEVEN_STRAY 0.1
#define UNEVEN_REACH 4

/* A sample that widens the range of the others so many times stands alone. */
#define WILD 20

/* So many equal samples are no accident of rounding. */
#define PLATEAU 4

/* Pieces that share a quick look at the samples within reach of them all. */
#define BLOCK 16

/* The cubic solver carries the first. */
#define CARRIED_SLOPE 1

typedef struct piece {
    const nat_window *window;
    size_t knot, channel;
    double start, end;   /* values */
    double leave, enter; /* slopes, times its length */
} piece;

typedef struct interval {
    double low, high;
} interval;

static double sample(const piece *const p, const size_t knot)
{
    return nat_knot(p->window->knots, 0, knot)[p->channel];
}

static size_t first_within(const piece *const p, const size_t reach)
{
    return p->knot - NAT_MIN(p->knot - p->window->first, reach);
}

static size_t last_within(const piece *const p, const size_t reach)
{
    return NAT_MIN(p->knot + 1 + reach, p->window->last);
}

static void widen(interval *const range, const double value)
{
    range->low = NAT_MIN(range->low, value);
    range->high = NAT_MAX(range->high, value);
}

/* Fritsch and Carlson's box, in which pchip's slopes lie too: any mix of the two is monotone. */
static bool is_monotone(const piece *const p)
{
    const double steepest = 3 * (p->end - p->start);
    const double low = NAT_MIN(0, steepest), high = NAT_MAX(0, steepest);
    return p->leave >= low && p->leave <= high && p->enter >= low && p->enter <= high;
}

static bool lies_in_monotone_run(const piece *const p)
{
    const size_t last = last_within(p, NAT_AUTO_REACH);
    bool rises = false, falls = false;
    for (size_t knot = first_within(p, NAT_AUTO_REACH); knot < last && !(rises && falls); knot++) {
        rises |= sample(p, knot + 1) > sample(p, knot);
        falls |= sample(p, knot + 1) < sample(p, knot);
    }
    return !(rises && falls);
}

static bool lies_in_plateau(const piece *const p)
{
    size_t first = p->knot, last = p->knot + 1;
    if (p->start != p->end)
        return false;
    while (first > first_within(p, PLATEAU) && sample(p, first - 1) == p->start)
        first--;
    while (last < last_within(p, PLATEAU) && sample(p, last + 1) == p->start)
        last++;
    return last - first + 1 >= PLATEAU;
}

/* A short piece can set a steep slope, which fades by about UNEVEN with each knot. */
static bool feels_short_piece(const piece *const p)
{
    const int64_t *const t = p->window->knots->times;
    uint64_t short_span = nat_span(t[p->knot], t[p->knot + 1]) / UNEVEN;
    for (size_t distance = 1; distance < NAT_AUTO_REACH && short_span; distance++) {
        const size_t first = first_within(p, distance), last = last_within(p, distance);
        if (NAT_MIN(nat_span(t[first], t[first + 1]), nat_span(t[last - 1], t[last])) < short_span)
            return true;
        if (distance > 1)
            short_span /= UNEVEN;
    }
    return false;
}

/* The range of some samples, and that without the lowest and the highest of them. */
typedef struct spread {
    interval whole, trimmed;
} spread;

static void include(spread *const s, const double value)
{
    s->trimmed.low = NAT_MIN(s->trimmed.low, NAT_MAX(value, s->whole.low));
    s->trimmed.high = NAT_MAX(s->trimmed.high, NAT_MIN(value, s->whole.high));
    widen(&s->whole, value);
}

static bool accounts_for(const interval range, const interval curve, const double share)
{
    return NAT_MAX(curve.high - range.high, range.low - curve.low) <=
           share * (range.high - range.low);
}

/* Looks outwards, and stops as soon as the samples account for the curve. */
static bool strays(const piece *const p, const interval curve, const size_t reach,
                   const double share)
{
    const interval own = {NAT_MIN(p->start, p->end), NAT_MAX(p->start, p->end)};
    spread s = {own, own};
    for (size_t distance = 1; !accounts_for(s.trimmed, curve, share); distance++) {
        /* A lone wild sample excuses no ringing around it. */
        if (distance == reach)
            return s.whole.high - s.whole.low > WILD * (s.trimmed.high - s.trimmed.low) ||
                   !accounts_for(s.whole, curve, share);
        if (p->knot - p->window->first >= distance)
            include(&s, sample(p, p->knot - distance));
        if (p->knot + 1 + distance <= p->window->last)
            include(&s, sample(p, p->knot + 1 + distance));
    }
    return false;
}

static bool leaves_samples(const piece *const p, const interval curve)
{
    return strays(p, curve, NAT_AUTO_REACH, STRAY) ||
           (strays(p, curve, UNEVEN_REACH, UNEVEN_STRAY) && feels_short_piece(p));
}

/* A slope moves the curve by at most 4/27 of itself. */
static interval bound_curve(const piece *const p)
{
    const double both = fabs(p->leave) + fabs(p->enter);
    const double up = (both + p->leave - p->enter) / 2, down = both - up;
    return (interval){NAT_MIN(p->start, p->end) - 4.0 / 27 * down,
                      NAT_MAX(p->start, p->end) + 4.0 / 27 * up};
}

/* With each slope alone too, since a neighbour may take the other away. */
static interval trace_curve(const piece *const p)
{
    interval curve = {p->start, p->start};
    for (int step = 1; step <= 16; step++) {
        const double u = step / 16.0, v = 1 - u;
        const double level = p->start + (p->end - p->start) * u * u * (3 - 2 * u);
        const double early = p->leave * u * v * v, late = -p->enter * u * u * v;
        widen(&curve, level + early);
        widen(&curve, level + late);
        widen(&curve, level + early + late);
    }
    return curve;
}

static double chord(const piece *const p, const size_t knot)
{
    return (sample(p, knot + 1) - sample(p, knot)) / nat_piece_seconds(p->window->knots, knot);
}

/* As where a reading settles. A natural end is straight, and would cut the bend short. */
static bool steepens_to_an_end(const piece *const p)
{
    const nat_window *const window = p->window;
    const bool starts = p->knot == window->first,
               ends = p->knot + 1 == window->last && !window->goes_on;
    return starts != ends && window->last - window->first > NAT_AUTO_REACH &&
           fabs(chord(p, p->knot)) > 2 * fabs(chord(p, starts ? p->knot + 1 : p->knot - 1)) &&
           lies_in_monotone_run(p);
}

static bool misleads(const piece *const p)
{
    if (steepens_to_an_end(p))
        return true;
    return !is_monotone(p) &&
           (lies_in_plateau(p) || lies_in_monotone_run(p) ||
            (leaves_samples(p, bound_curve(p)) && leaves_samples(p, trace_curve(p))));
}

/* What a block of pieces can keep to without a closer look; empty if there is nothing. */
static interval safe_range(const piece *const first, const bool is_even)
{
    const size_t from = first_within(first, NAT_AUTO_REACH - BLOCK),
                 to = last_within(first, NAT_AUTO_REACH - 1);
    spread s = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}};
    bool rises = false, falls = false;
    double previous = sample(first, from);
    for (size_t knot = from; knot <= to && is_even; knot++) {
        const double value = sample(first, knot);
        include(&s, value);
        rises |= value > previous;
        falls |= value < previous;
        previous = value;
    }
    const double room = STRAY * (s.trimmed.high - s.trimmed.low);
    return rises && falls ? (interval){s.trimmed.low - room, s.trimmed.high + room}
                          : (interval){INFINITY, -INFINITY};
}

static bool is_safe(const piece *const p, const interval safe)
{
    const interval curve = bound_curve(p);
    return (curve.low > safe.low) & (curve.high < safe.high) & (p->start != p->end);
}

static piece piece_at(const nat_window *const window, const size_t knot, const size_t channel,
                      const double slope)
{
    const nat_knots *const knots = window->knots;
    const double length = nat_piece_seconds(knots, knot);
    return (piece){window,
                   knot,
                   channel,
                   nat_knot(knots, 0, knot)[channel],
                   nat_knot(knots, 0, knot + 1)[channel],
                   length * slope,
                   length * nat_knot(knots, 1, knot + 1)[channel]};
}

/* The change of a slope that moves the curve by about a thousandth of its range in the window. */
static double visible_slope(const nat_window *const window, const size_t channel)
{
    const nat_knots *const knots = window->knots;
    interval range = {nat_knot(knots, 0, window->last)[channel],
                      nat_knot(knots, 0, window->last)[channel]};
    for (size_t knot = window->first; knot < window->last; knot++)
        widen(&range, nat_knot(knots, 0, knot)[channel]);
    const double seconds =
        1e-9 * (double)nat_span(knots->times[window->first], knots->times[window->last]);
    return 0.01 * (range.high - range.low) * (double)(window->last - window->first) / seconds;
}

static void reshape(nat_fit *const fit, const nat_window *const window, const size_t channel,
                    const bool is_even)
{
    double *const carried =
        window->carry ? window->carry->channels + channel * NAT_CARRY_PER_CHANNEL + CARRIED_SLOPE
                      : NULL;
    const bool joined = carried && nat_window_is_joined(window);
    double natural = 0, visible = -1;
    interval safe = {0};
    bool before = false;
    for (size_t knot = window->joint; knot <= window->settle; knot++) {
        double *const slope = nat_knot(window->knots, 1, knot) + channel;
        const bool is_settled = joined && knot == window->joint;
        natural = is_settled ? *carried : *slope;
        bool after = false;
        if (knot < window->last) {
            const piece next = piece_at(window, knot, channel, natural);
            if ((knot - window->joint) % BLOCK == 0)
                safe = safe_range(&next, is_even);
            after = !is_safe(&next, safe) && misleads(&next);
        }
        /* Due before the next sample, which is late: only 0 suits whatever that will be. */
        if (knot == window->last && window->goes_on)
            *slope = 0;
        else if ((before || after) && !is_settled)
            *slope = nat_pchip_slope(window, knot, channel);
        if (!is_settled && *slope != natural) {
            if (visible < 0)
                visible = visible_slope(window, channel);
            fit->reshaped += fabs(*slope - natural) > visible;
        }
        before = after;
    }
    if (carried)
        *carried = natural;
}

bool nat_solve_auto(nat_fit *const fit, const nat_window *const window)
{
    if (!nat_solve_cubic(fit, window))
        return false;
    double shortest, longest;
    fit->kernels->timed->spacing(window->knots->times + window->first, window->last - window->first,
                                 &shortest, &longest);
    for (size_t channel = 0; channel < window->knots->channels; channel++)
        reshape(fit, window, channel, longest <= UNEVEN * shortest);
    return true;
}
