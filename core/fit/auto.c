/* SPDX-License-Identifier: MIT */
/*
 * The natural cubic, with pchip's slopes at both ends of each piece where it would mislead. Every
 * piece is judged by the natural slopes, so no verdict depends on another, or on the windows.
 */

#include <math.h>

#include "base/polynomial.h"
#include "fit/local.h"

/* How far a curve may leave the range of the samples within NAT_AUTO_REACH, as a share of it. */
#define STRAY 0.24

/* A piece over UNEVEN times as long as one nearby is held closer, to fewer samples. */
#define UNEVEN 4
#define UNEVEN_STRAY 0.1
#define UNEVEN_REACH 4

/* A sample that widens the range of the others so many times stands alone. */
#define WILD 20

/* So many equal samples are no accident of rounding. The quick look knows this number too. */
#define PLATEAU 4

_Static_assert(NAT_SCREEN_REACH *NAT_SCREEN_BLOCK == NAT_AUTO_REACH, "the quick look's reach");

/* The cubic solver carries the first. */
#define CARRIED_SLOPE 1

typedef struct piece {
    const nat_window *window;
    size_t knot, channel;
    double start, end;   /* values */
    double leave, enter; /* slopes, times its length */
} piece;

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
    nat_range whole, trimmed;
} spread;

static void include(spread *const s, const double value)
{
    s->trimmed.low = NAT_MIN(s->trimmed.low, NAT_MAX(value, s->whole.low));
    s->trimmed.high = NAT_MAX(s->trimmed.high, NAT_MIN(value, s->whole.high));
    nat_range_widen(&s->whole, value);
}

static bool accounts_for(const nat_range range, const nat_range curve, const double share)
{
    return NAT_MAX(curve.high - range.high, range.low - curve.low) <=
           share * (range.high - range.low);
}

/* Looks outwards, and stops as soon as the samples account for the curve. */
static bool strays(const piece *const p, const nat_range curve, const size_t reach,
                   const double share)
{
    const nat_range own = {NAT_MIN(p->start, p->end), NAT_MAX(p->start, p->end)};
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

static bool leaves_samples(const piece *const p, const nat_range curve)
{
    return strays(p, curve, NAT_AUTO_REACH, STRAY) ||
           (strays(p, curve, UNEVEN_REACH, UNEVEN_STRAY) && feels_short_piece(p));
}

/* Compilers would branch on a comparison with 0, and the sign is not predictable. */
static double positive_part(const double x)
{
    return (x + fabs(x)) / 2;
}

/* The highest Bezier point of the two halves of a curve whose slopes both lift it. */
static double bound_above(const double start, const double end, const double early,
                          const double late)
{
    const double a = positive_part(early) * (1.0 / 12), b = positive_part(late) * (1.0 / 12);
    const double quarter = (end - start) / 4;
    const double first = start + 2 * a + positive_part(b + quarter);
    const double second = end + 2 * b + positive_part(a - quarter);
    return NAT_MAX(first, second);
}

static nat_range bound_curve(const piece *const p)
{
    return (nat_range){-bound_above(-p->start, -p->end, -p->leave, p->enter),
                       bound_above(p->start, p->end, p->leave, -p->enter)};
}

/* With each slope alone too, since a neighbour may take the other away. */
static nat_range trace_curve(const piece *const p)
{
    nat_range curve = {p->start, p->start};
    for (int step = 1; step <= 16; step++) {
        const double u = step / 16.0, v = 1 - u;
        const double level = p->start + (p->end - p->start) * u * u * (3 - 2 * u);
        const double early = p->leave * u * v * v, late = -p->enter * u * u * v;
        nat_range_widen(&curve, level + early);
        nat_range_widen(&curve, level + late);
        nat_range_widen(&curve, level + early + late);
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

/* A power, a count or a concentration has no meaning below zero. */
static bool turns_negative(const piece *const p, const nat_range bound)
{
    if (bound.low >= 0)
        return false;
    for (size_t knot = first_within(p, NAT_AUTO_REACH); knot <= last_within(p, NAT_AUTO_REACH);
         knot++) {
        if (sample(p, knot) < 0)
            return false;
    }
    return trace_curve(p).low < 0;
}

/* Of a piece that may turn. Within the safe range, the samples around are known to allow that. */
static bool misleads(const piece *const p, const nat_range safe)
{
    if (lies_in_plateau(p))
        return true;
    const nat_range bound = bound_curve(p);
    if (bound.low > safe.low && bound.high < safe.high)
        return false;
    return lies_in_monotone_run(p) || turns_negative(p, bound) ||
           (leaves_samples(p, bound) && leaves_samples(p, trace_curve(p)));
}

static piece piece_at(const nat_window *const window, const size_t at)
{
    const nat_knots *const knots = window->knots;
    const size_t knot = at / knots->stride, next = at + knots->stride;
    const double length = nat_piece_seconds(knots, knot);
    const double *const y = knots->planes[0], *const m = knots->planes[1];
    return (piece){window,  knot,           at % knots->stride, y[at],
                   y[next], length * m[at], length * m[next]};
}

/* A window under judgement. */
typedef struct review {
    nat_fit *fit;
    const nat_window *window;
    size_t end;    /* of the pieces to judge, which start at the joint */
    size_t blocks; /* from NAT_SCREEN_REACH before the joint's to as many after the last */
    nat_survey ranges;
    nat_block_ranges safe; /* from the joint's block on */
    double *settled;       /* the joint's slopes, while the natural ones stand in for them */
    double *visible;       /* for each channel, or negative until needed */
    size_t *faults;        /* the pieces that mislead, each as knot * stride + channel */
    size_t fault_count;
} review;

static bool start_review(review *const r, nat_fit *const fit, const nat_window *const window)
{
    const size_t stride = window->knots->stride, end = NAT_MIN(window->settle + 1, window->last);
    const size_t blocks =
        (window->last - window->joint) / NAT_SCREEN_BLOCK + 2 * NAT_SCREEN_REACH + 1;
    const size_t plane = (blocks + 8) * stride;
    double *const room = nat_fit_scratch(fit, 6 * plane + (4 + end - window->joint) * stride);
    if (!room)
        return false;
    *r = (review){.fit = fit,
                  .window = window,
                  .end = end,
                  .blocks = blocks,
                  .ranges = {{room, room + plane}, {room + 2 * plane, room + 3 * plane}},
                  .safe = {room + 4 * plane, room + 5 * plane},
                  .settled = room + 6 * plane,
                  .visible = room + 6 * plane + stride,
                  .faults = (size_t *)(room + 6 * plane + 2 * stride)};
    for (size_t c = 0; c < stride; c++)
        r->visible[c] = -1;
    return true;
}

/* A block that is not whole, and may be empty. Its steps can be left out, as they only clear. */
static void measure_outer_block(const review *const r, const size_t block)
{
    const nat_window *const w = r->window;
    const size_t shifted = w->joint + block * NAT_SCREEN_BLOCK, stride = w->knots->stride;
    const size_t first = NAT_MAX(shifted, w->first + NAT_AUTO_REACH);
    const size_t end = NAT_MIN(shifted + NAT_SCREEN_BLOCK, w->last + 1 + NAT_AUTO_REACH);
    for (size_t c = 0; c < stride; c++) {
        nat_range range = {INFINITY, -INFINITY};
        for (size_t knot = first; knot < end; knot++)
            nat_range_widen(&range, nat_knot(w->knots, 0, knot - NAT_AUTO_REACH)[c]);
        const size_t at = block * stride + c;
        r->ranges.samples.lows[at] = range.low;
        r->ranges.samples.highs[at] = range.high;
        r->ranges.steps.lows[at] = r->ranges.steps.highs[at] = 0;
    }
}

static nat_block_ranges rows_from(const nat_block_ranges all, const size_t at)
{
    return (nat_block_ranges){all.lows + at, all.highs + at};
}

/*
 * No sample stands alone in a range that two blocks reach on each side. So where the samples both
 * rise and fall, a curve that keeps near them cannot mislead.
 */
static void measure_blocks(const review *const r)
{
    const nat_window *const w = r->window;
    const size_t before = NAT_MIN((w->joint - w->first) / NAT_SCREEN_BLOCK, NAT_SCREEN_REACH);
    const size_t whole = before + (w->last + 1 - w->joint) / NAT_SCREEN_BLOCK;
    const size_t first = NAT_SCREEN_REACH - before, stride = w->knots->stride;
    const nat_survey inner = {rows_from(r->ranges.samples, first * stride),
                              rows_from(r->ranges.steps, first * stride)};
    r->fit->kernels->timed->block_ranges(
        &inner, nat_knot(w->knots, 0, w->joint - before * NAT_SCREEN_BLOCK), stride, whole);
    for (size_t block = 0; block < first; block++)
        measure_outer_block(r, block);
    for (size_t block = first + whole; block < r->blocks; block++)
        measure_outer_block(r, block);
    const size_t judged = (r->end - 1 - w->joint) / NAT_SCREEN_BLOCK + 1;
    r->fit->kernels->timed->safe_ranges(r->safe, &r->ranges, stride, judged, STRAY, WILD);
}

/* A kernel clears most pieces at a glance, and leaves the rest to misleads(). */
static void judge_pieces(review *const r, const size_t first, const size_t count)
{
    const nat_window *const w = r->window;
    const nat_timed_kernels *const kernels = r->fit->kernels->timed;
    const size_t from = first - NAT_MIN(first - w->first, NAT_AUTO_REACH);
    const size_t to = NAT_MIN(first + count + NAT_AUTO_REACH, w->last);
    double shortest, longest;
    kernels->spacing(w->knots->times + from, to - from, &shortest, &longest);

    const size_t row = (first - w->joint) / NAT_SCREEN_BLOCK * w->knots->stride;
    const nat_screen screen = {w->knots, first, count, rows_from(r->safe, row),
                               UNEVEN * shortest * 1e-9};
    size_t *const doubts = r->faults + r->fault_count;
    const size_t doubt_count = kernels->screen(&screen, doubts);
    for (size_t i = 0; i < doubt_count; i++) {
        const piece p = piece_at(w, doubts[i]);
        const size_t at = (p.knot - first) / NAT_SCREEN_BLOCK * w->knots->stride + p.channel;
        const bool is_even = nat_piece_seconds(w->knots, p.knot) < screen.longest;
        if (misleads(&p, is_even ? (nat_range){screen.safe.lows[at], screen.safe.highs[at]}
                                 : (nat_range){0, 0}))
            r->faults[r->fault_count++] = doubts[i];
    }
}

static void judge_end(review *const r, const size_t knot)
{
    const nat_knots *const knots = r->window->knots;
    for (size_t c = 0; knot >= r->window->joint && knot < r->end && c < knots->channels; c++) {
        const piece p = piece_at(r->window, knot * knots->stride + c);
        if (steepens_to_an_end(&p))
            r->faults[r->fault_count++] = knot * knots->stride + c;
    }
}

/* The change of a slope that moves the curve by about a thousandth of its range in the window. */
static double visible_slope(const review *const r, const size_t channel)
{
    const nat_window *const window = r->window;
    const nat_knots *const knots = window->knots;
    nat_range range = {INFINITY, -INFINITY};
    for (size_t at = channel; at < r->blocks * knots->stride; at += knots->stride) {
        range.low = NAT_MIN(range.low, r->ranges.samples.lows[at]);
        range.high = NAT_MAX(range.high, r->ranges.samples.highs[at]);
    }
    const double seconds =
        nat_span_seconds(knots->times[window->first], knots->times[window->last]);
    return 0.01 * (range.high - range.low) * (double)(window->last - window->first) / seconds;
}

static void replace_slope(const review *const r, const size_t knot, const size_t channel,
                          const double slope)
{
    double *const old = nat_knot(r->window->knots, 1, knot) + channel;
    if (slope != *old) {
        if (r->visible[channel] < 0)
            r->visible[channel] = visible_slope(r, channel);
        r->fit->reshaped += fabs(slope - *old) > r->visible[channel];
    }
    *old = slope;
}

static void reshape(const review *const r)
{
    const nat_window *const w = r->window;
    /* Due before the next sample, which is late: only 0 suits whatever that will be. */
    const bool is_overdue = w->settle == w->last && w->goes_on;
    for (size_t i = 0; i < r->fault_count; i++) {
        const size_t start = r->faults[i] / w->knots->stride, c = r->faults[i] % w->knots->stride;
        const size_t last = NAT_MIN(start + 1, w->settle - is_overdue);
        for (size_t knot = NAT_MAX(start, nat_window_first_unsettled(w)); knot <= last; knot++)
            replace_slope(r, knot, c, nat_pchip_slope(w, knot, c));
    }
    for (size_t c = 0; is_overdue && c < w->knots->channels; c++)
        replace_slope(r, w->last, c, 0);
}

bool nat_solve_auto(nat_fit *const fit, const nat_window *const window)
{
    review r;
    if (!nat_solve_cubic(fit, window) || !start_review(&r, fit, window))
        return false;
    const nat_knots *const knots = window->knots;
    double *const joint = nat_knot(knots, 1, window->joint);
    const bool joined = nat_window_is_joined(window);
    for (size_t c = 0; window->carry && c < knots->channels; c++) {
        double *const carried = window->carry->channels + c * NAT_CARRY_PER_CHANNEL + CARRIED_SLOPE;
        r.settled[c] = joint[c];
        joint[c] = joined ? *carried : joint[c];
        *carried = nat_knot(knots, 1, window->settle)[c];
    }

    measure_blocks(&r);
    for (size_t first = window->joint; first < r.end; first += NAT_SCREEN_PIECES)
        judge_pieces(&r, first, NAT_MIN(r.end - first, NAT_SCREEN_PIECES));
    judge_end(&r, window->first);
    judge_end(&r, window->last - 1);

    for (size_t c = 0; window->carry && c < knots->channels; c++)
        joint[c] = r.settled[c];
    reshape(&r);
    return true;
}
