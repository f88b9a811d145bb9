/* SPDX-License-Identifier: MIT */
/* What a track's curve has come to in the period under way. */
#ifndef NATSPLINE_SUMS_H
#define NATSPLINE_SUMS_H

#include "base/polynomial.h"
#include "base/rows.h"
#include "natspline/stream.h"

typedef struct nat_channel_sums {
    /* The area in value-nanoseconds is taken above the first value, so a constant stays exact. */
    double base, area, lost; /* `lost` is what rounding has added to the area */
    nat_range range;
    double change;
    double lone; /* the sum of the samples that end a section */
} nat_channel_sums;

typedef struct nat_sums {
    nat_channel_sums *channels; /* NULL unless the stream aggregates */
    int64_t at;                 /* all before this has been taken in */
    double covered;             /* nanoseconds */
    uint64_t lone_count;
    bool has_change;
} nat_sums;

static inline void nat_sums_clear(nat_sums *const sums, const size_t channels)
{
    *sums = (nat_sums){.channels = sums->channels, .at = sums->at};
    for (size_t c = 0; c < channels; c++)
        sums->channels[c] = (nat_channel_sums){.range = {INFINITY, -INFINITY}};
}

static inline void nat_sums_add_area(nat_channel_sums *const sums, const double area)
{
    const double step = area - sums->lost, total = sums->area + step;
    sums->lost = total - sums->area - step;
    sums->area = total;
}

/* Samples without a piece have no length, so they make the mean only where nothing else does. */
static inline double nat_sums_read(const nat_sums *const sums, const size_t channel,
                                   const natspline_statistic statistic)
{
    const nat_channel_sums *const s = &sums->channels[channel];
    if (statistic == NATSPLINE_STATISTIC_CHANGE && sums->has_change)
        return s->change;
    if (sums->covered == 0 && !sums->lone_count)
        return NAN;
    switch (statistic) {
    case NATSPLINE_STATISTIC_MEAN:
        return sums->covered > 0 ? s->base + s->area / sums->covered
                                 : s->lone / (double)sums->lone_count;
    case NATSPLINE_STATISTIC_MIN:
        return s->range.low;
    case NATSPLINE_STATISTIC_MAX:
        return s->range.high;
    case NATSPLINE_STATISTIC_INTEGRAL:
        return s->base * (sums->covered / 1e9) + s->area / 1e9;
    default:
        return s->change;
    }
}

#endif
