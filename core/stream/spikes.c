/* SPDX-License-Identifier: MIT */
#include "stream/spikes.h"

#include <stdio.h>
#include <string.h>

/* So far out that noise never is, however long the record. */
#define GROSS 20

/* Fewer neighbours have no range to speak of. */
#define MIN_NEIGHBOURS 4

/* Other spikes nearby that are overlooked, so that spikes do not hide each other. */
#define MAX_FELLOWS 2

/* The quick look takes every 16th knot together, and looks closer if those ranges differ. */
#define PHASES 16
#define UNLIKE 4

/* What loggers write for "no value". SCPI instruments write 9.9e37, and others more. */
static bool is_sentinel(const double value)
{
    static const double rising[] = {999,   999.9, 999.99, 9999,    9999.9, 9999.99, 32767,
                                    32768, 65535, 99999,  99999.9, 999999, 9999999};
    for (size_t i = 0; i < sizeof(rising) / sizeof(*rising) && rising[i] <= fabs(value); i++)
        if (fabs(value) == rising[i])
            return true;
    return fabs(value) >= 9.9e37;
}

static bool stands_out(const double value, const double low, const double high, const double factor)
{
    /* Equal neighbours may be a flag or a coarse reading, so only their size can tell. */
    const double scale = high > low ? high - low : fabs(low);
    return (scale > 0 || is_sentinel(value)) && fmax(low - value, value - high) > factor * scale;
}

/* The two nearest neighbours clear nearly every value. */
static bool is_near(const double value, const double a, const double b, const double factor)
{
    return NAT_MIN(fabs(value - a), fabs(value - b)) <= factor * fabs(a - b);
}

bool nat_is_spike(const double value, const nat_neighbours *const n, const double factor)
{
    if (!n->counts[0] || !n->counts[1])
        return false;
    double low = NAT_MIN(n->values[0][0], n->values[1][0]);
    double high = NAT_MAX(n->values[0][0], n->values[1][0]);
    if (is_near(value, low, high, factor))
        return false;
    const double distance = NAT_MAX(low - value, value - high);
    size_t fellows = 0;
    for (int side = 0; side < 2; side++) {
        for (size_t i = 1; i < n->counts[side]; i++) {
            const double other = n->values[side][i];
            if (fellows < MAX_FELLOWS && fabs(other - value) < distance / 2) {
                fellows++;
            } else {
                low = NAT_MIN(low, other);
                high = NAT_MAX(high, other);
            }
        }
    }
    return n->counts[0] + n->counts[1] - fellows >= MIN_NEIGHBOURS &&
           stands_out(value, low, high, factor);
}

/* Sentinels come in runs and at the ends too, so only the other values around one count. */
static bool is_stray_sentinel(const double value, const nat_neighbours *const n)
{
    double low = INFINITY, high = -INFINITY;
    size_t others = 0;
    for (int side = 0; side < 2; side++) {
        for (size_t i = 0; i < n->counts[side]; i++) {
            if (n->values[side][i] == value)
                continue;
            low = NAT_MIN(low, n->values[side][i]);
            high = NAT_MAX(high, n->values[side][i]);
            others++;
        }
    }
    return others >= MIN_NEIGHBOURS && stands_out(value, low, high, GROSS);
}

typedef struct spelling {
    char text[32];
} spelling;

/* With a decimal point, whatever the locale. */
static spelling spell(const double value)
{
    spelling s;
    snprintf(s.text, sizeof(s.text), "%.15g", value);
    char *const comma = strchr(s.text, ',');
    if (comma)
        *comma = '.';
    return s;
}

/* The knots to check, and those that may be read around them. */
typedef struct stretch {
    const nat_track *track;
    size_t oldest, first, end, horizon;
} stretch;

static nat_neighbours neighbours_of(const stretch *const s, const size_t knot, const size_t channel)
{
    const size_t room[2] = {knot - s->oldest, s->horizon - knot};
    nat_neighbours n = {0};
    for (int side = 0; side < 2; side++) {
        for (size_t i = 1; i <= NAT_MIN(room[side], NAT_NEIGHBOURS); i++) {
            const double value = nat_knot(&s->track->knots, 0, side ? knot + i : knot - i)[channel];
            n.values[side][n.counts[side]] = value;
            n.counts[side] += nat_is_present(value);
        }
    }
    return n;
}

/* Looks at the channel's knots that are not strictly between `low` and `high`. */
static void look_closely(const stretch *const s, const size_t channel, const double low,
                         const double high)
{
    const nat_knots *const knots = &s->track->knots;
    double previous = NAN;
    for (size_t knot = s->first; knot < s->end; knot++) {
        const double value = nat_knot(knots, 0, knot)[channel];
        const bool repeats = value == previous && !is_sentinel(value);
        previous = value;
        if ((value > low && value < high) || repeats || !nat_is_present(value))
            continue;
        const bool is_inner = knot > s->oldest && knot < s->horizon;
        if (!is_sentinel(value) &&
            (!is_inner || is_near(value, nat_knot(knots, 0, knot - 1)[channel],
                                  nat_knot(knots, 0, knot + 1)[channel], GROSS)))
            continue;
        const nat_neighbours n = neighbours_of(s, knot, channel);
        if (nat_is_spike(value, &n, GROSS) || (is_sentinel(value) && is_stray_sentinel(value, &n)))
            NAT_WARN(&s->track->context->report, NAT_WARN_SPIKE,
                     NAT_FACTS("spike", .channel = (int64_t)(s->track->first_channel + channel),
                               .time = knots->times[knot]),
                     "{.channel} is far outside its neighbours at {.time}; if that stands for no "
                     "value, list it: {missing}=%s%s",
                     spell(value).text,
                     s->track->context->options.spikes == NATSPLINE_SPIKES_DROP
                         ? ""
                         : "; {spikes}=drop leaves out lone values like it");
    }
}

/* A spike widens the range of one phase, where a signal widens them all. */
static void judge_phases(const stretch *const s, const size_t channel, const double *const lows,
                         const double *const highs)
{
    const size_t stride = s->track->knots.stride;
    double low = INFINITY, high = -INFINITY, narrowest = INFINITY;
    for (size_t at = channel; at < PHASES * stride; at += stride) {
        low = NAT_MIN(lows[at], low);
        high = NAT_MAX(highs[at], high);
        narrowest = NAT_MIN(highs[at] - lows[at], narrowest);
    }
    if (high - low > UNLIKE * narrowest || (high > low && (is_sentinel(low) || is_sentinel(high))))
        look_closely(s, channel, low, high);
}

static void look_quickly(const stretch *const s)
{
    const nat_knots *const knots = &s->track->knots;
    const size_t width = PHASES * knots->stride;
    double *const lows = nat_fit_scratch(s->track->fit, 2 * width);
    if (!nat_check_memory(s->track->context, lows))
        return;
    double *const highs = lows + width;
    memcpy(lows, nat_knot(knots, 0, s->first), width * sizeof(double));
    memcpy(highs, lows, width * sizeof(double));
    for (size_t knot = s->first + PHASES; knot < s->end;) {
        const double *turns[4];
        for (int i = 0; i < 4; i++, knot += PHASES)
            turns[i] = nat_knot(knots, 0, NAT_MIN(knot, s->end - PHASES));
        s->track->fit->kernels->timed->widen(lows, highs, turns, width);
    }
    for (size_t c = 0; c < knots->channels; c++)
        judge_phases(s, c, lows, highs);
}

/* For a stretch too short for phases. A spike makes steps that dwarf the average one. */
static bool moves_evenly(const stretch *const s, const size_t channel)
{
    const nat_knots *const knots = &s->track->knots;
    const size_t last = NAT_MIN(s->end, s->horizon),
                 first = last - NAT_MIN(last - s->oldest, NAT_MAX(last - s->first + 1, PHASES));
    if (last - first < PHASES)
        return false;
    double largest = 0, sum = 0;
    for (size_t knot = first; knot < last; knot++) {
        const double step =
            fabs(nat_knot(knots, 0, knot + 1)[channel] - nat_knot(knots, 0, knot)[channel]);
        largest = NAT_MAX(step, largest);
        sum += step;
    }
    return largest * (double)(last - first) <= UNLIKE * sum;
}

void nat_check_spikes(const nat_track *const track, const size_t end, const size_t horizon)
{
    if (track->overridden || track->judged >= end ||
        nat_has_warned(&track->context->report, NAT_WARN_SPIKE))
        return;
    const stretch s = {track, track->joint - NAT_MIN(track->joint, NAT_NEIGHBOURS), track->judged,
                       end, horizon};
    if (end - s.first >= 4 * PHASES)
        look_quickly(&s);
    else
        for (size_t c = 0; c < track->knots.channels; c++)
            if (!moves_evenly(&s, c))
                look_closely(&s, c, INFINITY, -INFINITY);
}
