/* SPDX-License-Identifier: MIT */
/*
 * A line through the points near a place, over as many of them as a line fits: thousands for a
 * steady clock, a handful for one that wanders. Running sums make each width cost the same.
 */
#ifndef NATSPLINE_CLOCK_TREND_H
#define NATSPLINE_CLOCK_TREND_H

#include <stddef.h>

#define NAT_TREND_POINTS 5120

typedef struct nat_point {
    double tick, time;
} nat_point;

typedef struct nat_line {
    nat_point through;
    double period;
    double reach; /* the ticks to either side of the place for which it may be trusted */
} nat_line;

static inline double nat_line_at(const nat_line *const line, const double tick)
{
    return line->through.time + (tick - line->through.tick) * line->period;
}

/* Of points less the first one and the rough period, which keeps the sums small. */
typedef struct nat_moments {
    double x, y, xx, xy;
} nat_moments;

typedef struct nat_trend {
    double period; /* roughly */
    double noise;  /* of a point */
    size_t count;
    nat_point points[NAT_TREND_POINTS];
    nat_moments before[NAT_TREND_POINTS + 1];
} nat_trend;

void nat_trend_start(nat_trend *trend, double period, double noise);

/* Ticks rise. The oldest points make room. */
void nat_trend_add(nat_trend *trend, nat_point point);

void nat_trend_forget_from(nat_trend *trend, double tick);

/* There must be a point. Bends of up to `slack` are not followed. */
nat_line nat_trend_at(const nat_trend *trend, double tick, double slack);

#endif
