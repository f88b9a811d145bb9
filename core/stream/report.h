/* SPDX-License-Identifier: MIT */
/* What a stream has done to its samples: counts, and one warning for each kind of repair. */
#ifndef NATSPLINE_REPORT_H
#define NATSPLINE_REPORT_H

#include "base/notice.h"
#include "natspline/stream.h"

typedef enum nat_warning {
    NAT_WARN_REORDERED,
    NAT_WARN_LATE,
    NAT_WARN_DUPLICATE,
    NAT_WARN_WILD_STAMP,
    NAT_WARN_CLOCK_RESET,
    NAT_WARN_MANY_RESETS,
    NAT_WARN_CLOCK_WRAP,
    NAT_WARN_BURSTS,
    NAT_WARN_MISSING,
    NAT_WARN_GAP,
    NAT_WARN_HUGE_GAP,
    NAT_WARN_HELD_TOO_LONG,
    NAT_WARN_SHORT_LOOKAHEAD,
    NAT_WARN_SLOW_CHANNEL,
    NAT_WARN_OVERSHOOT,
    NAT_WARN_ALIASING,
    NAT_WARN_COUNTER_RESET,
    NAT_WARN_COUNTER_RANGE,
    NAT_WARN_SPIKE,
    NAT_WARN_SPIKE_DROPPED,
    NAT_WARNING_KINDS,
} nat_warning;

typedef struct nat_report {
    uint64_t counts[NATSPLINE_COUNT_CLOCK_RESETS + 1];
    double intervals, interval_nanoseconds; /* between samples, gaps left out */
    unsigned raised;                        /* a bit for each kind */
    int written, read;
    natspline_notice warnings[NAT_WARNING_KINDS];
    natspline_error texts[NAT_WARNING_KINDS]; /* of those that were read as text */
} nat_report;

static inline bool nat_has_warned(const nat_report *const report, const nat_warning kind)
{
    return report->raised >> kind & 1;
}

/* A macro, so that the arguments are only worked out the first time. */
#define NAT_WARN(report, kind, facts, ...)                                                         \
    do {                                                                                           \
        if (!nat_has_warned(report, kind)) {                                                       \
            (report)->raised |= 1u << (kind);                                                      \
            nat_notify(&(report)->warnings[(report)->written++], facts, __VA_ARGS__);              \
        }                                                                                          \
    } while (0)

#endif
