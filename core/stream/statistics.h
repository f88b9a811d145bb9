/* SPDX-License-Identifier: MIT */
/* Which statistics of a period go with which options. */
#ifndef NATSPLINE_STATISTICS_H
#define NATSPLINE_STATISTICS_H

#include "stream/channels.h"

#define NAT_STATISTICS (NATSPLINE_STATISTIC_CHANGE + 1)

natspline_status nat_statistics_check(const natspline_stream_options *options,
                                      const nat_channel *channels, size_t count,
                                      natspline_notice *error);

#endif
