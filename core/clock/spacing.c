/* SPDX-License-Identifier: MIT */
#include "clock/spacing.h"

#include <math.h>
#include <stdlib.h>

#include "base/rows.h"
#include "natspline/grid.h"

/*
 * Regular pauses are either the way that samples are delivered, or a sensor that sleeps. Up to a
 * second they are taken for the first: so few are left out that the rest set the spacing.
 */
#define FEW_LEFT_OUT 4
#define MAX_LEFT_OUT (NAT_SPACING_MAX_INTERVALS / 16)
#define MAX_BURST_PERIOD 1000000000

/* Typical is the median, unless dropouts take up most of the time and a steady rate shows beneath
 * them: then it is a few times a low quantile. */
#define LOW_SHARE 0.1
#define LOW_FACTOR 4

/* Returns how many lengths remain, and their sum. */
static size_t trimmed_lengths(const int64_t *times, const size_t intervals, double *const lengths,
                              double *const total)
{
    const size_t count = NAT_MIN(intervals, NAT_SPACING_MAX_INTERVALS);
    times += intervals - count;
    size_t pauses = 0;
    for (size_t i = 0; i < count; i++)
        pauses += nat_span(times[i], times[i + 1]) > MAX_BURST_PERIOD;
    const size_t left_out =
        NAT_MAX(NAT_MIN((count + 1) / 4, FEW_LEFT_OUT), NAT_MIN(pauses, count / 16));

    double longest[MAX_LEFT_OUT] = {0};
    size_t kept = 0;
    *total = 0;
    for (size_t i = 0; i < count; i++) {
        double length = (double)nat_span(times[i], times[i + 1]);
        for (size_t rank = 0; rank < left_out; rank++) {
            const double shorter = NAT_MIN(length, longest[rank]);
            longest[rank] = NAT_MAX(length, longest[rank]);
            length = shorter;
        }
        lengths[kept] = length;
        kept += length > 0;
        *total += length;
    }
    return kept;
}

/* Hoare's selection: the length at which the weights, shortest first, add up to `wanted`. */
static double select_length(double *const lengths, size_t count, double wanted,
                            const natspline_weight weight)
{
    const bool by_time = weight == NATSPLINE_WEIGHT_TIME;
    double pivot = 0;
    while (count) {
        pivot = lengths[count / 2];
        double below = 0;
        size_t equal = 0, kept = 0;
        for (size_t i = 0; i < count; i++) {
            below += (by_time ? lengths[i] : 1) * (lengths[i] < pivot);
            equal += lengths[i] == pivot;
        }
        const double through = below + (by_time ? pivot : 1) * (double)equal;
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

double nat_median(double *const numbers, const size_t count)
{
    const size_t middle = count / 2 + 1;
    return select_length(numbers, count, (double)middle, NATSPLINE_WEIGHT_COUNT);
}

/* The interval such that `share` of the time is spent in intervals no longer than it. */
static double quantile(const int64_t *const times, const size_t intervals, const double share)
{
    double lengths[NAT_SPACING_MAX_INTERVALS] = {0}, total;
    const size_t count = trimmed_lengths(times, intervals, lengths, &total);
    return select_length(lengths, count, total * share, NATSPLINE_WEIGHT_TIME);
}

double nat_spacing_typical(const int64_t *const times, const size_t intervals)
{
    return fmin(quantile(times, intervals, 0.5),
                LOW_FACTOR * quantile(times, intervals, LOW_SHARE));
}

bool nat_spacing_is_at_least(const int64_t *times, const size_t intervals, const double least,
                             const double longest)
{
    const size_t count = NAT_MIN(intervals, NAT_SPACING_MAX_INTERVALS);
    times += intervals - count;
    const uint64_t limit = nat_to_span(least), low_limit = nat_to_span(least / LOW_FACTOR);
    uint64_t below = 0, far_below = 0;
    for (size_t i = 0; i < count; i++) {
        const uint64_t span = nat_span(times[i], times[i + 1]);
        below += span * (span <= limit);
        far_below += span * (span <= low_limit);
    }
    const double total = (double)nat_span(times[0], times[count]) -
                         (longest > MAX_BURST_PERIOD ? MAX_LEFT_OUT : FEW_LEFT_OUT) * longest;
    return (double)below < 0.5 * total && (double)far_below < LOW_SHARE * total;
}

static double typical_by_time(const double *const lengths, const size_t count)
{
    const size_t used = NAT_MIN(count, NAT_SPACING_MAX_INTERVALS);
    int64_t times[NAT_SPACING_MAX_INTERVALS + 1] = {INT64_MIN};
    for (size_t i = 0; i < used; i++)
        times[i + 1] = nat_later(times[i], nat_to_span(lengths[count - used + i]));
    return used ? nat_spacing_typical(times, used) : 0;
}

natspline_status natspline_typical_spacing(const int64_t *const times, const size_t count,
                                           const natspline_weight weight, double *const spacing)
{
    double *const lengths = calloc(count + 1, sizeof(*lengths));
    if (!lengths)
        return NATSPLINE_ERROR_MEMORY;
    size_t rising = 0;
    for (size_t i = 1; i < count; i++)
        if (times[i] > times[i - 1])
            lengths[rising++] = (double)nat_span(times[i - 1], times[i]);
    *spacing = weight == NATSPLINE_WEIGHT_TIME ? typical_by_time(lengths, rising)
                                               : nat_median(lengths, rising);
    free(lengths);
    return NATSPLINE_OK;
}
