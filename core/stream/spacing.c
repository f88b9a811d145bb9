/* SPDX-License-Identifier: MIT */
#include "stream/spacing.h"

#include <math.h>

#include "rows.h"

/*
 * Regular pauses are either the way that samples are delivered, or a sensor that sleeps. Up to a
 * second they are taken for the first: so few are left out that the rest set the spacing.
 */
#define FEW_LEFT_OUT 4
#define MAX_LEFT_OUT (NS_SPACING_MAX_INTERVALS / 16)
#define MAX_BURST_PERIOD 1000000000

/* Typical is the median, unless dropouts take up most of the time and a steady rate shows beneath
 * them: then it is a few times a low quantile. */
#define LOW_SHARE 0.1
#define LOW_FACTOR 4

/* Returns how many lengths remain, and their sum. */
static size_t trimmed_lengths(const int64_t *times, const size_t intervals, double *const lengths,
                              double *const total)
{
    const size_t count = NS_MIN(intervals, NS_SPACING_MAX_INTERVALS);
    times += intervals - count;
    size_t pauses = 0;
    for (size_t i = 0; i < count; i++)
        pauses += ns_span(times[i], times[i + 1]) > MAX_BURST_PERIOD;
    const size_t left_out =
        NS_MAX(NS_MIN((count + 1) / 4, FEW_LEFT_OUT), NS_MIN(pauses, count / 16));

    double longest[MAX_LEFT_OUT] = {0};
    size_t kept = 0;
    *total = 0;
    for (size_t i = 0; i < count; i++) {
        double length = (double)ns_span(times[i], times[i + 1]);
        for (size_t rank = 0; rank < left_out; rank++) {
            const double shorter = NS_MIN(length, longest[rank]);
            longest[rank] = NS_MAX(length, longest[rank]);
            length = shorter;
        }
        lengths[kept] = length;
        kept += length > 0;
        *total += length;
    }
    return kept;
}

/* Hoare's selection, by weight. */
double ns_spacing_quantile(const int64_t *const times, const size_t intervals, const double share)
{
    double lengths[NS_SPACING_MAX_INTERVALS] = {0}, wanted, pivot = 0;
    size_t count = trimmed_lengths(times, intervals, lengths, &wanted);
    wanted *= share;
    while (count) {
        pivot = lengths[count / 2];
        double below = 0;
        size_t equal = 0, kept = 0;
        for (size_t i = 0; i < count; i++) {
            below += lengths[i] * (lengths[i] < pivot);
            equal += lengths[i] == pivot;
        }
        const double through = below + pivot * (double)equal;
        if (wanted > below && wanted <= through)
            break;
        const double side = wanted <= below ? -1 : 1;
        wanted -= wanted <= below ? 0 : through;
        for (size_t i = 0; i < count; i++) {
            lengths[kept] = lengths[i];
            kept += side * (lengths[i] - pivot) > 0;
        }
        count = kept;
    }
    return pivot;
}

double ns_spacing_typical(const int64_t *const times, const size_t intervals)
{
    return fmin(ns_spacing_quantile(times, intervals, 0.5),
                LOW_FACTOR * ns_spacing_quantile(times, intervals, LOW_SHARE));
}

bool ns_spacing_is_at_least(const int64_t *times, const size_t intervals, const double least,
                            const double longest)
{
    const size_t count = NS_MIN(intervals, NS_SPACING_MAX_INTERVALS);
    times += intervals - count;
    const uint64_t limit = ns_to_span(least), low_limit = ns_to_span(least / LOW_FACTOR);
    uint64_t below = 0, far_below = 0;
    for (size_t i = 0; i < count; i++) {
        const uint64_t span = ns_span(times[i], times[i + 1]);
        below += span * (span <= limit);
        far_below += span * (span <= low_limit);
    }
    const double total = (double)ns_span(times[0], times[count]) -
                         (longest > MAX_BURST_PERIOD ? MAX_LEFT_OUT : FEW_LEFT_OUT) * longest;
    return (double)below < 0.5 * total && (double)far_below < LOW_SHARE * total;
}
