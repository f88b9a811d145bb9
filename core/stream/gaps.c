/* SPDX-License-Identifier: MIT */
#include "stream/gaps.h"

/* Times the typical spacing. */
#define AUTO_GAP 10

/* Fewer intervals have no typical spacing. */
#define MIN_INTERVALS 3

/* A little under 2, so that halving a jittery rate counts. */
#define LARGE_REDUCTION 1.9

static double interval(const ns_track *const track, const size_t knot)
{
    return (double)ns_span(track->knots.times[knot], track->knots.times[knot + 1]);
}

/* Whether half the intervals first ... end - 1 are of the order of `length`. */
static bool are_alike(const ns_track *const track, const size_t first, const size_t end,
                      const double length)
{
    size_t alike = 0;
    for (size_t knot = first; knot < end; knot++)
        alike += AUTO_GAP * interval(track, knot) >= length;
    return alike >= NS_NEIGHBOURS / 2;
}

static bool is_change_of_rate(const ns_track *const track, const size_t knot, const size_t horizon)
{
    const double length = interval(track, knot);
    return are_alike(track, knot - NS_MIN(knot, NS_NEIGHBOURS), knot, length) ||
           are_alike(track, knot + 1, NS_MIN(knot + 1 + NS_NEIGHBOURS, horizon), length);
}

bool ns_gaps_is_too_long(const ns_context *const context, const uint64_t span)
{
    const ns_report *const report = &context->report;
    const int64_t max_gap = context->options.max_gap;
    if (max_gap != NATSPLINE_AUTO)
        return max_gap && span > (uint64_t)max_gap;
    return (double)span * report->intervals > AUTO_GAP * report->interval_nanoseconds;
}

void ns_gaps_report(const ns_track *const track, const size_t knot)
{
    ns_report *const report = &track->context->report;
    const int64_t time = track->knots.times[knot];
    if (!track->is_shared)
        return;
    report->counts[NATSPLINE_COUNT_GAPS]++;
    if (knot + 1 < track->knots.count)
        NS_WARN(report, NS_WARN_GAP,
                "there are no samples from %s s to %s s, so the two sides are fitted apart; "
                "max-gap says which holes are bridged and gap-fill what stands in the others",
                ns_seconds(time).text, ns_seconds(track->knots.times[knot + 1]).text);
    else
        NS_WARN(report, NS_WARN_GAP,
                "no sample came in time after %s s, so a gap starts there; gap-fill says what "
                "stands in it",
                ns_seconds(time).text);
}

static void measure_rate(const ns_track *const track, const double intervals,
                         const double nanoseconds)
{
    ns_report *const report = &track->context->report;
    if (track->is_shared) {
        report->intervals += intervals;
        report->interval_nanoseconds += nanoseconds;
    }
}

static void check_aliasing(const ns_track *const track)
{
    ns_context *const context = track->context;
    ns_report *const report = &context->report;
    if (!context->antialias && context->fit.method != NATSPLINE_METHOD_SMOOTHING &&
        report->intervals >= NS_NEIGHBOURS &&
        context->period * report->intervals >= LARGE_REDUCTION * report->interval_nanoseconds)
        NS_WARN(report, NS_WARN_ALIASING,
                "the input has about %.0f samples for each output row, so whatever changes faster "
                "than half the output rate will alias; anti-alias=on filters it out",
                context->period * report->intervals / report->interval_nanoseconds);
}

/* Judges the links first ... end - 1 by the intervals that end with them, or around them. */
static size_t judge_block(ns_track *const track, const size_t first, const size_t end,
                          const size_t horizon)
{
    const int64_t *const times = track->knots.times, max_gap = track->context->options.max_gap;
    const size_t from = end - NS_MIN(end, NS_SPACING_MAX_INTERVALS);
    const size_t intervals = NS_MIN(horizon - from, NS_SPACING_MAX_INTERVALS);
    double shortest, longest, limit = max_gap > 0 ? (double)max_gap : INFINITY;
    track->context->fit.kernels->timed->spacing(times + from, intervals, &shortest, &longest);
    if (longest > NS_UNEVEN * shortest)
        track->uneven = end;
    if (max_gap == NATSPLINE_AUTO && intervals >= MIN_INTERVALS && longest > AUTO_GAP * shortest &&
        !ns_spacing_is_at_least(times + from, intervals, longest / AUTO_GAP, longest))
        limit = AUTO_GAP * ns_spacing_typical(times + from, intervals);

    size_t gaps = 0;
    double bridged = (double)ns_span(times[first], times[end]);
    for (size_t knot = first; longest >= limit && knot < end; knot++) {
        if (max_gap > 0 ? ns_span(times[knot], times[knot + 1]) <= (uint64_t)max_gap
                        : interval(track, knot) <= limit || is_change_of_rate(track, knot, horizon))
            continue;
        track->links[knot] = NS_LINK_GAP;
        ns_gaps_report(track, knot);
        bridged -= interval(track, knot);
        gaps++;
    }
    measure_rate(track, (double)(end - first - gaps), bridged);
    return gaps;
}

size_t ns_gaps_judge(ns_track *const track, const size_t end, const size_t horizon)
{
    size_t gaps = 0;
    while (track->judged < end) {
        const size_t block_end = NS_MIN(end, track->judged + NS_SPACING_MAX_INTERVALS);
        gaps += judge_block(track, track->judged, block_end, horizon);
        track->judged = block_end;
    }
    check_aliasing(track);
    return gaps;
}
