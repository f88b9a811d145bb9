/* SPDX-License-Identifier: MIT */
/* What a stream has done to its samples: counts, and one warning for each kind of repair. */
#ifndef NATSPLINE_REPORT_H
#define NATSPLINE_REPORT_H

#include "error.h"
#include "natspline/stream.h"

typedef enum ns_warning {
    NS_WARN_REORDERED,
    NS_WARN_LATE,
    NS_WARN_DUPLICATE,
    NS_WARN_WILD_STAMP,
    NS_WARN_CLOCK_RESET,
    NS_WARN_MANY_RESETS,
    NS_WARN_MISSING,
    NS_WARN_GAP,
    NS_WARN_HUGE_GAP,
    NS_WARN_HELD_TOO_LONG,
    NS_WARN_SLOW_CHANNEL,
    NS_WARN_OVERSHOOT,
    NS_WARN_ALIASING,
    NS_WARNING_KINDS,
} ns_warning;

typedef struct ns_report {
    uint64_t counts[NATSPLINE_COUNT_CLOCK_RESETS + 1];
    double intervals, interval_nanoseconds; /* between samples, gaps left out */
    unsigned raised;                        /* a bit for each kind */
    int written, read;
    natspline_error warnings[NS_WARNING_KINDS];
} ns_report;

static inline bool ns_has_warned(const ns_report *const report, const ns_warning kind)
{
    return report->raised >> kind & 1;
}

/* A macro, so that the arguments are only worked out the first time. */
#define NS_WARN(report, kind, ...)                                                                 \
    do {                                                                                           \
        if (!ns_has_warned(report, kind)) {                                                        \
            (report)->raised |= 1u << (kind);                                                      \
            ns_describe(&(report)->warnings[(report)->written++], __VA_ARGS__);                    \
        }                                                                                          \
    } while (0)

#endif
