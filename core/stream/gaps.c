/* SPDX-License-Identifier: MIT */
#include "stream/gaps.h"

#include <assert.h>

#include "stream/kinds.h"
#include "stream/spikes.h"

/* Times the typical spacing. */
#define AUTO_GAP 10

/* Fewer intervals have no typical spacing. */
#define MIN_INTERVALS 3

/* Channels take turns if none has a value in more than one of so many rows. */
#define MIN_TURNS 2

/* A little under 2, so that halving a jittery rate counts. */
#define LARGE_REDUCTION 1.9

static double interval(const nat_track *const track, const size_t knot)
{
    return (double)nat_span(track->knots.times[knot], track->knots.times[knot + 1]);
}

/* Whether half the intervals first ... end - 1 are of the order of `length`. */
static bool are_alike(const nat_track *const track, const size_t first, const size_t end,
                      const double length)
{
    size_t alike = 0;
    for (size_t knot = first; knot < end; knot++)
        alike += AUTO_GAP * interval(track, knot) >= length;
    return alike >= NAT_NEIGHBOURS / 2;
}

static bool is_change_of_rate(const nat_track *const track, const size_t knot, const size_t horizon)
{
    const double length = interval(track, knot);
    return are_alike(track, knot - NAT_MIN(knot, NAT_NEIGHBOURS), knot, length) ||
           are_alike(track, knot + 1, NAT_MIN(knot + 1 + NAT_NEIGHBOURS, horizon), length);
}

bool nat_gaps_is_too_long(const nat_context *const context, const uint64_t span)
{
    const nat_report *const report = &context->report;
    const int64_t max_gap = context->options.max_gap;
    if (max_gap != NATSPLINE_AUTO)
        return max_gap && span > (uint64_t)max_gap;
    return (double)span * report->intervals > AUTO_GAP * report->interval_nanoseconds;
}

void nat_gaps_report(const nat_track *const track, const size_t knot)
{
    nat_report *const report = &track->context->report;
    const int64_t time = track->knots.times[knot];
    if (!track->is_shared)
        return;
    report->counts[NATSPLINE_COUNT_GAPS]++;
    if (knot + 1 < track->knots.count)
        NAT_WARN(
            report, NAT_WARN_GAP,
            NAT_FACTS("gap", .time = time, .until = track->knots.times[knot + 1]),
            "there are no samples from {.time} to {.until}, so the two sides are fitted apart; "
            "{max-gap} says which holes are bridged and {gap-fill} what stands in the others");
    else
        NAT_WARN(
            report, NAT_WARN_GAP, NAT_FACTS("gap", .time = time),
            "no sample came in time after {.time}, so a gap starts there; {gap-fill} says what "
            "stands in it");
}

static void measure_rate(nat_track *const track, const double intervals, const double nanoseconds)
{
    nat_report *const report = &track->context->report;
    track->intervals += intervals;
    track->interval_nanoseconds += nanoseconds;
    if (track->is_shared) {
        report->intervals += intervals;
        report->interval_nanoseconds += nanoseconds;
    }
}

/* Channels that take turns are each slower than the stream. */
static void check_aliasing(const nat_track *const track)
{
    nat_context *const context = track->context;
    nat_report *const report = &context->report;
    const bool is_split = !track->is_shared && track->kind == NAT_KIND_PLAIN;
    const double intervals = is_split ? track->intervals : report->intervals;
    const double nanoseconds =
        is_split ? track->interval_nanoseconds : report->interval_nanoseconds;
    if (!track->overridden && context->can_alias && nat_can_filter(context, track->kind) &&
        nat_has_grid(context) && !context->options.aggregate_count && !context->antialias &&
        context->fit.method != NATSPLINE_METHOD_SMOOTHING && intervals >= NAT_NEIGHBOURS &&
        context->period * intervals >= LARGE_REDUCTION * nanoseconds)
        NAT_WARN(
            report, NAT_WARN_ALIASING,
            NAT_FACTS("aliasing",
                      .count = llrint(fmin(context->period * intervals / nanoseconds, 1e18))),
            "the input has about {.count} samples for each output row, so whatever changes faster "
            "than half the output rate will alias; {anti-alias}=on filters it out, and "
            "{aggregate}=mean averages each period");
}

/*
 * Where channels take turns, a pause in the rows is only a gap if it is one for the channel that
 * is busiest over these `intervals`. Returns that channel's limit, or 0 if they do not take turns.
 */
static double limit_of_turns(const nat_track *const track, const int64_t *const times,
                             const size_t intervals)
{
    const int64_t *busiest = NULL;
    size_t most = 0, known = 0;
    for (size_t c = 0; track->overridden && c < track->fit->channels; c++) {
        const nat_knots *const knots = &track->solos[c]->knots;
        const size_t end = nat_count_until(knots->times, knots->count, times[intervals]);
        const size_t count = end - nat_count_until(knots->times, end, times[0]);
        if (count > most && !nat_kind_persists(track->solos[c]->kind)) {
            busiest = knots->times;
            most = count;
            known = end;
        }
    }
    if (!busiest || MIN_TURNS * most > intervals + MIN_TURNS)
        return 0;
    const size_t own = NAT_MIN(known - 1, NAT_MAX(most, 2 * (size_t)NAT_NEIGHBOURS));
    return own < MIN_INTERVALS ? INFINITY
                               : AUTO_GAP * nat_spacing_typical(busiest + known - 1 - own, own);
}

/* Judges the links first ... end - 1 by the intervals that end with them, or around them. */
static size_t judge_block(nat_track *const track, const size_t first, const size_t end,
                          const size_t horizon)
{
    const int64_t *const times = track->knots.times, max_gap = track->context->options.max_gap;
    const size_t from = end - NAT_MIN(end, NAT_SPACING_MAX_INTERVALS);
    const size_t intervals = NAT_MIN(horizon - from, NAT_SPACING_MAX_INTERVALS);
    double shortest, longest, limit = max_gap > 0 ? (double)max_gap : INFINITY;
    track->context->fit.kernels->timed->spacing(times + from, intervals, &shortest, &longest);
    if (longest > NAT_UNEVEN * shortest)
        track->uneven = end;
    if (max_gap == NATSPLINE_AUTO && intervals >= MIN_INTERVALS && longest > AUTO_GAP * shortest &&
        !nat_spacing_is_at_least(times + from, intervals, longest / AUTO_GAP, longest))
        limit = AUTO_GAP * nat_spacing_typical(times + from, intervals);
    if (max_gap == NATSPLINE_AUTO && longest >= limit)
        limit = fmax(limit, limit_of_turns(track, times + from, intervals));

    size_t gaps = 0;
    double bridged = (double)nat_span(times[first], times[end]);
    for (size_t knot = first; longest >= limit && knot < end; knot++) {
        if (max_gap > 0 ? nat_span(times[knot], times[knot + 1]) <= (uint64_t)max_gap
                        : interval(track, knot) <= limit || is_change_of_rate(track, knot, horizon))
            continue;
        track->links[knot] = NAT_LINK_GAP;
        nat_gaps_report(track, knot);
        bridged -= interval(track, knot);
        gaps++;
    }
    measure_rate(track, (double)(end - first - gaps), bridged);
    return gaps;
}

/* A counter bridges every hole, and is fitted apart only where it was reset. */
static size_t judge_counter(nat_track *const track, const size_t first, const size_t end)
{
    size_t resets = 0;
    for (size_t knot = first; knot < end; knot++) {
        if (nat_kind_resets(track, knot)) {
            track->links[knot] = NAT_LINK_GAP;
            resets++;
        }
    }
    return resets;
}

size_t nat_gaps_judge(nat_track *const track, const size_t end, const size_t horizon)
{
    assert(end <= horizon || track->judged >= end);
    /* The last knot of all starts no link, but may be a sentinel. */
    nat_check_spikes(track, end + (end == horizon), horizon);
    size_t gaps = 0;
    while (track->judged < end) {
        const size_t block_end = NAT_MIN(end, track->judged + NAT_SPACING_MAX_INTERVALS);
        gaps += track->kind == NAT_KIND_COUNTER
                    ? judge_counter(track, track->judged, block_end)
                    : judge_block(track, track->judged, block_end, horizon);
        track->judged = block_end;
    }
    check_aliasing(track);
    return gaps;
}
