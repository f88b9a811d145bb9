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

/* The quick look takes every eighth knot together, and looks closer if those ranges differ. */
#define PHASES 8
#define UNLIKE 4

/* What loggers write for "no value". SCPI instruments write 9.9e37, and others more. */
static bool is_sentinel(const double value)
{
    static const double usual[] = {999,     999.9,  999.99,  9999,  9999.9, 9999.99, 99999,
                                   99999.9, 999999, 9999999, 32767, 32768,  65535};
    for (size_t i = 0; i < sizeof(usual) / sizeof(*usual); i++)
        if (fabs(value) == usual[i])
            return true;
    return fabs(value) >= 9.9e37;
}

static bool stands_out(const double value, const double low, const double high, const double factor)
{
    /* Equal neighbours may be a flag or a coarse reading, so only their size can tell. */
    const double scale = high > low ? high - low : fabs(low);
    return (scale > 0 || is_sentinel(value)) && fmax(low - value, value - high) > factor * scale;
}

bool nat_is_spike(const double value, const nat_neighbours *const n, const double factor)
{
    if (!n->counts[0] || !n->counts[1])
        return false;
    double low = NAT_MIN(n->values[0][0], n->values[1][0]);
    double high = NAT_MAX(n->values[0][0], n->values[1][0]);
    const double distance = NAT_MAX(low - value, value - high);
    if (!(distance > factor * (high - low)))
        return false;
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
        const nat_neighbours n = neighbours_of(s, knot, channel);
        if (nat_is_spike(value, &n, GROSS) || (is_sentinel(value) && is_stray_sentinel(value, &n)))
            NAT_WARN(&s->track->context->report, NAT_WARN_SPIKE,
                     NAT_FACTS("spike", .channel = (int64_t)(s->track->first_channel + channel),
                               .time = knots->times[knot]),
                     "{.channel} is far outside its neighbours at {.time}; if that stands for no "
                     "value, list it: {missing}=%s; {spikes}=drop leaves out lone values like it",
                     spell(value).text);
    }
}

/* The ranges of neighbouring doubles, which the compiler keeps in vector registers. */
#define LANES 4
typedef struct ranges {
    double low[LANES], high[LANES];
} ranges;

static inline void widen(ranges *const r, const double *const values)
{
    for (int lane = 0; lane < LANES; lane++) {
        r->low[lane] = r->low[lane] < values[lane] ? r->low[lane] : values[lane];
        r->high[lane] = r->high[lane] > values[lane] ? r->high[lane] : values[lane];
    }
}

/* Two sets at once, since each comparison has to wait for the one before. */
static void find_ranges(const double *const values, const size_t apart, const size_t step,
                        const size_t count, ranges found[2])
{
    ranges a, b;
    for (int lane = 0; lane < LANES; lane++) {
        a.low[lane] = a.high[lane] = values[lane];
        b.low[lane] = b.high[lane] = values[apart + lane];
    }
    for (size_t i = 1; i < count; i++) {
        widen(&a, values + i * step);
        widen(&b, values + i * step + apart);
    }
    found[0] = a;
    found[1] = b;
}

/* A spike widens the range of one phase, where a signal widens them all. */
static void judge_phases(const stretch *const s, const size_t channel, const ranges *const found)
{
    const bool is_column = s->track->knots.stride == 1;
    double low = INFINITY, high = -INFINITY, narrowest = INFINITY;
    for (size_t phase = 0; phase < PHASES; phase++) {
        const ranges *const r = &found[is_column ? phase / LANES : phase];
        const size_t lane = (is_column ? phase : channel) % LANES;
        low = NAT_MIN(r->low[lane], low);
        high = NAT_MAX(r->high[lane], high);
        narrowest = NAT_MIN(r->high[lane] - r->low[lane], narrowest);
    }
    if (high - low > UNLIKE * narrowest || (high > low && (is_sentinel(low) || is_sentinel(high))))
        look_closely(s, channel, low, high);
}

/* The stretch is a whole number of turns through the phases. */
static void look_quickly(const stretch *const s)
{
    const nat_knots *const knots = &s->track->knots;
    const size_t stride = knots->stride, turns = (s->end - s->first) / PHASES;
    for (size_t group = 0; group < knots->channels; group += LANES) {
        const double *const values = nat_knot(knots, 0, s->first) + group;
        const size_t apart = NAT_MAX(stride, LANES);
        ranges found[PHASES];
        for (size_t set = 0; set * apart < PHASES * stride; set += 2)
            find_ranges(values + set * apart, apart, PHASES * stride, turns, found + set);
        for (size_t c = group; c < NAT_MIN(group + LANES, knots->channels); c++)
            judge_phases(s, c, found);
    }
}

void nat_check_spikes(const nat_track *const track, const size_t end, const size_t horizon)
{
    if (track->overridden || track->judged >= end ||
        nat_has_warned(&track->context->report, NAT_WARN_SPIKE))
        return;
    const size_t oldest = track->joint - NAT_MIN(track->joint, NAT_NEIGHBOURS);
    const size_t first = track->judged, count = end - first;
    if (count < 4 * PHASES) {
        for (size_t c = 0; c < track->knots.channels; c++)
            look_closely(&(stretch){track, oldest, first, end, horizon}, c, 0, 0);
        return;
    }
    look_quickly(&(stretch){track, oldest, first, end - count % PHASES, horizon});
    if (count % PHASES)
        look_quickly(&(stretch){track, oldest, end - 4 * PHASES, end, horizon});
}
