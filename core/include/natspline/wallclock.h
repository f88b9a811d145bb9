/* SPDX-License-Identifier: MIT */
/* A zone's hours, days, weeks and months. Include <natspline.h> rather than this file. */
#ifndef NATSPLINE_WALLCLOCK_H
#define NATSPLINE_WALLCLOCK_H

#include "stream.h"

typedef struct natspline_wall_clock {
    /*
     * The length of a period, above 0. Multiples of a week start on a Monday. With `months`, which
     * count from January, it is their mean length.
     */
    int32_t seconds, months;
    /* The seconds that clocks are east of UTC, at a second since 1970. */
    int32_t (*offset_at)(void *zone, int64_t second);
    void *zone;
} natspline_wall_clock;

/*
 * A natspline_calendar whose data is a natspline_wall_clock. A period whose start is skipped starts
 * when clocks leap over it. Where they go back by a period or more, periods come twice.
 */
NATSPLINE_API natspline_period natspline_wall_clock_period(void *clock, int64_t time);

#endif
