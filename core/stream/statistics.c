/* SPDX-License-Identifier: MIT */
#include "stream/statistics.h"

#include "base/notice.h"

const char *natspline_statistic_name(const natspline_statistic statistic)
{
    static const char *const names[NAT_STATISTICS] = {"mean", "min", "max", "integral", "change"};
    return (unsigned)statistic < NAT_STATISTICS ? names[statistic] : NULL;
}

static natspline_status check_statistic(const natspline_stream_options *const o,
                                        const natspline_statistic statistic,
                                        const nat_channel *const channels, const size_t count,
                                        natspline_notice *const error)
{
    if (statistic != NATSPLINE_STATISTIC_MEAN && o->quaternion_count)
        return NAT_BAD_OPTION(error, "{quaternions} have a mean, but no {aggregate}=%s",
                              natspline_statistic_name(statistic));
    if (statistic == NATSPLINE_STATISTIC_CHANGE && o->derivative)
        return NAT_BAD_OPTION(error, "{aggregate}=change cannot be combined with {derivative}");
    for (size_t c = 0; statistic == NATSPLINE_STATISTIC_INTEGRAL && !o->derivative && c < count;
         c++)
        if (channels[c].rotates || channels[c].wrap > 0)
            return NAT_FAIL(
                error, NATSPLINE_ERROR_OPTION, NAT_FACTS("bad-option", .channel = (int64_t)c),
                "{.channel} wraps around, as {%s} says, so it has no {aggregate}=integral",
                channels[c].rotates ? "angles" : "counters");
    return NATSPLINE_OK;
}

natspline_status nat_statistics_check(const natspline_stream_options *const o,
                                      const nat_channel *const channels, const size_t count,
                                      natspline_notice *const error)
{
    if (o->aggregate_count && !o->aggregate)
        return NAT_BAD_OPTION(error, "{aggregate} has a count but no array");
    if (o->aggregate_count && o->anti_alias)
        return NAT_BAD_OPTION(error, "{aggregate} cannot be combined with {anti-alias}=on");
    unsigned seen = 0;
    for (size_t i = 0; i < o->aggregate_count; i++) {
        const natspline_statistic statistic = o->aggregate[i];
        if (!natspline_statistic_name(statistic))
            return NAT_BAD_OPTION(error, "{aggregate}=%d is unknown", (int)statistic);
        if (seen >> statistic & 1)
            return NAT_BAD_OPTION(error, "{aggregate} has %s twice",
                                  natspline_statistic_name(statistic));
        seen |= 1u << statistic;
        const natspline_status status = check_statistic(o, statistic, channels, count, error);
        if (status)
            return status;
    }
    if (count * o->aggregate_count > NATSPLINE_MAX_COLUMNS)
        return NAT_BAD_OPTION(error, "{aggregate} would make %zu channels, but the most is %d",
                              count * o->aggregate_count, NATSPLINE_MAX_COLUMNS);
    return NATSPLINE_OK;
}
