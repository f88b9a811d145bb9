/* SPDX-License-Identifier: MIT */
/* Everything here is in seconds. A reading is what clocks show, counted as if that were UTC. */
#include "natspline/wallclock.h"

#include "base/rows.h"

#define DAY INT64_C(86400)
#define WEEK (7 * DAY)
#define MEAN_MONTH 2629746
#define FIRST_MONDAY (4 * DAY)
#define DAYS_FROM_MARCH_0_TO_1970 719468

static int64_t round_down(const int64_t number, const int64_t step)
{
    return number - (number % step + step) % step;
}

static int32_t offset_at(const natspline_wall_clock *const clock, const int64_t second)
{
    return clock->offset_at(clock->zone, second);
}

/* Months count from January of the year 0. Years that start in March end with their leap day. */
static int64_t start_of_month(const int64_t month)
{
    const int64_t years = (month - 2) / 12, since_march = (month - 2) % 12;
    const int64_t leap_days = years / 4 - years / 100 + years / 400;
    return (365 * years + leap_days + (153 * since_march + 2) / 5 - DAYS_FROM_MARCH_0_TO_1970) *
           DAY;
}

/* The reading at which a period starts, `ahead` of that in which `reading` is. */
static int64_t boundary(const natspline_wall_clock *const clock, const int64_t reading,
                        const int ahead)
{
    const int64_t step = clock->seconds, from = step % WEEK ? 0 : FIRST_MONDAY;
    if (!clock->months)
        return from + round_down(reading - from, step) + ahead * step;
    int64_t month = 1970 * 12 + reading / MEAN_MONTH + 1;
    while (start_of_month(month) > reading)
        month--;
    return start_of_month((month / clock->months + ahead) * clock->months);
}

/* The first second that has the offset of `after`. */
static int64_t find_change(const natspline_wall_clock *const clock, int64_t before, int64_t after)
{
    const int32_t offset = offset_at(clock, after);
    while (after - before > 1) {
        const int64_t middle = before + (after - before) / 2;
        *(offset_at(clock, middle) == offset ? &after : &before) = middle;
    }
    return after;
}

/* When clocks first showed `reading`, or leapt over it. */
static int64_t first_shown(const natspline_wall_clock *const clock, const int64_t reading)
{
    const int32_t before = offset_at(clock, reading - DAY), after = offset_at(clock, reading + DAY);
    if (before == after || offset_at(clock, reading - before) == before)
        return reading - before;
    if (offset_at(clock, reading - after) == after)
        return reading - after;
    return find_change(clock, reading - offset_at(clock, reading - before), reading - before);
}

/* There are two hours that start at 02:00 when clocks go back, but never two such days. */
static natspline_period part_repeats(const natspline_wall_clock *const clock,
                                     const natspline_period period, const int64_t second)
{
    const int32_t offset = offset_at(clock, period.end);
    if (offset_at(clock, period.start) - offset < clock->seconds)
        return period;
    const int64_t change = find_change(clock, period.start, period.end);
    const int64_t start = boundary(clock, second + offset, 0) - offset;
    const int64_t end = boundary(clock, NAT_MAX(second, change - 1) + offset, 1) - offset;
    return (natspline_period){start >= change ? start : period.start, NAT_MIN(end, period.end)};
}

static int64_t to_stamp(const int64_t second)
{
    const int64_t most = INT64_MAX / NATSPLINE_SECOND;
    return second < -most ? INT64_MIN : second > most ? INT64_MAX : second * NATSPLINE_SECOND;
}

natspline_period natspline_wall_clock_period(void *const data, const int64_t time)
{
    const natspline_wall_clock *const clock = data;
    const int64_t second = time / NATSPLINE_SECOND - (time % NATSPLINE_SECOND < 0);
    int64_t reading = boundary(clock, second + offset_at(clock, second), 0);
    natspline_period period = {.end = first_shown(clock, reading)};
    /* Clocks that went back have shown later readings already. */
    do {
        reading = boundary(clock, reading, 1);
        period = (natspline_period){period.end, first_shown(clock, reading)};
    } while (period.end <= second);
    if (period.end - period.start > clock->seconds)
        period = part_repeats(clock, period, second);
    return (natspline_period){to_stamp(period.start), to_stamp(period.end)};
}
