/* SPDX-License-Identifier: MIT */
#include "clock/trend.h"

#include <string.h>

#include "base/rows.h"

/* Points to either side. */
#define NARROWEST 4
#define WIDEST 1024

/* Fewer points say less of the slope than the rough period does. */
#define POINTS_FOR_SLOPE 8

/* Standard errors by which a line may be off by chance. */
#define CHANCE 2.5

#define DROPPED_AT_ONCE (NAT_TREND_POINTS / 2)
#define NOISE_MEMORY 64
#define FIRST_NOISE_WEIGHT 4

void nat_trend_start(nat_trend *const trend, const double period, const double noise)
{
    trend->period = period;
    trend->noise = noise;
    trend->count = 0;
    trend->before[0] = (nat_moments){0};
}

static void sum_up(nat_trend *const trend, const size_t point)
{
    const nat_moments m = trend->before[point];
    const double x = trend->points[point].tick - trend->points[0].tick;
    const double y = trend->points[point].time - trend->points[0].time - x * trend->period;
    trend->before[point + 1] = (nat_moments){m.x + x, m.y + y, m.xx + x * x, m.xy + x * y};
}

/* From how far the last but one point lies off the chord of its neighbours. */
static void measure_noise(nat_trend *const trend)
{
    const nat_point *const p = trend->points + trend->count - 3;
    const double along = (p[1].tick - p[0].tick) / (p[2].tick - p[0].tick);
    const double off = fabs(p[1].time - p[0].time - along * (p[2].time - p[0].time));
    const double memory = (double)NAT_MIN(trend->count - 2 + FIRST_NOISE_WEIGHT, NOISE_MEMORY);
    trend->noise += (NAT_MIN(1.1 * off, 5 * trend->noise + 1) - trend->noise) * (1 / memory);
}

void nat_trend_add(nat_trend *const trend, const nat_point point)
{
    if (trend->count == NAT_TREND_POINTS) {
        trend->count -= DROPPED_AT_ONCE;
        memmove(trend->points, trend->points + DROPPED_AT_ONCE, trend->count * sizeof(point));
        for (size_t i = 0; i < trend->count; i++)
            sum_up(trend, i);
    }
    trend->points[trend->count] = point;
    sum_up(trend, trend->count++);
    if (trend->count >= 3)
        measure_noise(trend);
}

static size_t count_before(const nat_trend *const trend, const double tick)
{
    if (!trend->count || trend->points[trend->count - 1].tick < tick)
        return trend->count;
    size_t low = 0;
    /* Halves without a branch, which could not be predicted. */
    for (size_t left = trend->count; left > 1; left -= left / 2)
        low += trend->points[low + left / 2 - 1].tick < tick ? left / 2 : 0;
    return low;
}

void nat_trend_forget_from(nat_trend *const trend, const double tick)
{
    trend->count = count_before(trend, tick);
}

/* Least squares over the points first ... end - 1; `error` is its standard error at `tick`. */
static nat_line fit(const nat_trend *const trend, const size_t first, const size_t end,
                    const double tick, double *const error)
{
    const nat_moments *const a = trend->before + first, *const b = trend->before + end;
    const nat_point origin = trend->points[0];
    const double each = 1 / (double)(end - first);
    const double x = (b->x - a->x) * each, y = (b->y - a->y) * each;
    const double spread = b->xx - a->xx - x * (b->x - a->x);
    const double per_spread = trend->count >= POINTS_FOR_SLOPE && spread > 0 ? 1 / spread : 0;
    const double slope = (b->xy - a->xy - x * (b->y - a->y)) * per_spread;
    const double away = tick - origin.tick - x;
    *error = trend->noise * sqrt(each + away * away * per_spread);
    return (nat_line){
        .through = {origin.tick + x, origin.time + x * trend->period + y},
        .period = NAT_MAX(trend->period + slope, trend->period / 2),
        .reach = (trend->points[end - 1].tick - trend->points[first].tick) / 16,
    };
}

/* Widens the line for as long as it agrees with all the narrower ones, to within their errors. */
nat_line nat_trend_at(const nat_trend *const trend, const double tick, const double slack)
{
    const size_t middle = count_before(trend, tick);
    double low = -INFINITY, high = INFINITY;
    nat_line best = {0};
    for (size_t width = NARROWEST; width <= WIDEST; width *= 2) {
        const size_t first = middle - NAT_MIN(middle, width);
        const size_t end = NAT_MIN(middle + width, trend->count);
        double error;
        const nat_line line = fit(trend, first, end, tick, &error);
        const double time = nat_line_at(&line, tick), doubt = CHANCE * error + slack / 2;
        low = NAT_MAX(low, time - doubt);
        high = NAT_MIN(high, time + doubt);
        if (low > high)
            break;
        best = line;
        if (end - first == trend->count)
            break;
    }
    return best;
}
