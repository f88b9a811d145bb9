/* SPDX-License-Identifier: MIT */
/* Holds rows for as long as it may while the clock is found, and then moves them onto it. */
#include "stream/dejitter.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "clock/ticks.h"

/* Rows: that are held if nobody is waiting, that then go at once, and that share a line. */
#define AHEAD 16384
#define BATCH 4096
#define BLOCK 256
#define SHORTEST_BLOCK 48

/* Nanoseconds, which keep the sums within a block clear of INT64_MAX. */
#define LATEST_TIME (INT64_MAX / 8 * 7)
#define LONGEST_BLOCK (INT64_MAX / 32)

/* The share of a correction to the clock that is left after each row. */
#define EASE (15.0 / 16)

/* A correction of more than half a period, and so many times the noise, is a step to take at once.
 */
#define EASED_NOISE 12

/*
 * The least share of a period between samples. A clock that stood still until a revised line caught
 * up would squeeze its samples together, and the spline through them would swing wildly.
 */
#define SLOWEST 0.5

/* A period so many times the last step shows that the clock was wrong before. */
#define GROSS_REVISION 4

/* Packets further apart than the wait, after which their period is believed. */
#define FIRST_PACKETS 4

void nat_dejitter_init(nat_dejitter *const d, nat_context *const context, nat_despike *const next)
{
    *d = (nat_dejitter){.context = context,
                        .next = next,
                        .rows = {.width = context->columns},
                        .ticks = {.width = 1}};
}

void nat_dejitter_free(nat_dejitter *const d)
{
    nat_queue_free(&d->rows);
    nat_queue_free(&d->ticks);
    free(d->clock);
}

static double *tick_of(const nat_dejitter *const d, const size_t row)
{
    return nat_queue_values(&d->ticks, row);
}

static nat_arrivals arrivals_of(const nat_dejitter *const d)
{
    return (nat_arrivals){d->rows.times, tick_of(d, 0), d->rows.count};
}

static int64_t time_at(const nat_dejitter *const d, const double offset)
{
    return offset < 0 ? nat_earlier(d->clock->origin, nat_to_span(0.5 - offset))
                      : nat_later(d->clock->origin, nat_to_span(0.5 + offset));
}

static double offset_of(const nat_dejitter *const d, const int64_t time)
{
    const int64_t origin = d->clock->origin;
    return time < origin ? -(double)nat_span(time, origin) : (double)nat_span(origin, time);
}

/* Samples that went out squeezed have false slopes, which must not reach those that follow. */
static void part_from_squeezed(nat_dejitter *const d, const double period)
{
    nat_despike *const next = d->next;
    if (d->last_step > 0 && period > GROSS_REVISION * d->last_step &&
        nat_context_wait(d->context) != UINT64_MAX &&
        d->context->options.max_gap == NATSPLINE_AUTO && !d->context->failure) {
        const int64_t time = nat_later(nat_despike_now(next), 1);
        nat_despike_release(next, time);
        nat_timeline_advance(next->next, time, time);
        d->last_step = 0;
    }
}

/* How far the last row that went out lies off a line, if that is a correction to ease in. */
static double correction_to(const nat_dejitter *const d, const nat_line *const line)
{
    if (d->passed <= d->clock->first)
        return 0;
    const double off = offset_of(d, d->last_time) - nat_line_at(line, *tick_of(d, d->passed - 1));
    return fabs(off) < fmax(line->period / 2, EASED_NOISE * d->clock->trend.noise) ? off : 0;
}

/*
 * How far a row may go out behind its stamp. A clock that the arrivals have left behind for good
 * would break the latency, but a backlog that has drained does not.
 */
static double longest_lag(const nat_dejitter *const d, const nat_line *const line,
                          const double correction)
{
    const uint64_t wait = nat_context_wait(d->context);
    const size_t newest = d->rows.count - 1;
    const double tick = *tick_of(d, d->passed) + (double)(newest - d->passed);
    const double lag =
        offset_of(d, d->rows.times[newest]) - nat_line_at(line, tick) - fmin(correction, 0);
    return wait != UINT64_MAX && lag > 0.75 * (double)wait ? 0.75 * (double)wait : INFINITY;
}

/* Where the next rows belong, from the clock's origin. */
static void place_rows(const nat_dejitter *const d, const nat_line line, const size_t count,
                       double *const offsets)
{
    const nat_arrivals arrivals = arrivals_of(d);
    const int64_t *const stamps = d->rows.times + d->passed;
    const double *const ticks = tick_of(d, d->passed);
    const double latest = nat_ticks_mean_delay(d->clock) + nat_ticks_least_loss(d->clock);
    double correction = correction_to(d, &line);
    const double lag = longest_lag(d, &line, correction);
    for (size_t i = 0; i < count; i++) {
        correction *= EASE;
        const double fitted = nat_line_at(&line, ticks[i]) + correction;
        offsets[i] = NAT_MIN(fitted, offset_of(d, stamps[i]) + latest);
    }
    for (size_t i = !d->passed; isfinite(lag) && i < count; i++)
        if ((double)nat_span(*(stamps + i - 1), stamps[i]) >= SLOWEST * line.period &&
            !nat_ticks_follows_hole(d->clock, &arrivals, d->passed + i))
            offsets[i] = fmax(offsets[i], offset_of(d, stamps[i]) - lag);
}

/* Makes times that rise strictly, and stops once one is past `last`. Returns how many. */
static size_t space_rows(const nat_dejitter *const d, const double *const offsets,
                         const size_t most, const double period, const int64_t last,
                         int64_t *const times)
{
    const int64_t step = (int64_t)fmin(fmax(SLOWEST * period, 1), (double)LONGEST_BLOCK / BLOCK);
    const int64_t now = nat_despike_now(d->next);
    const int64_t wanted =
        NAT_MAX(time_at(d, offsets[0]), now == INT64_MIN ? now : nat_later(now, (uint64_t)step));
    const int64_t first = times[0] = NAT_MAX(NAT_MIN(wanted, LATEST_TIME), nat_later(now, 1));
    const double start = offset_of(d, first) - 0.5;
    size_t count = 1;
    for (; count < most && times[count - 1] <= NAT_MIN(last, LATEST_TIME); count++) {
        const double ahead = NAT_MAX(offsets[count] - start, 0);
        if (ahead > (double)LONGEST_BLOCK)
            break;
        times[count] = NAT_MAX(first + (int64_t)ahead, times[count - 1] + step);
    }
    return count;
}

/* How many of the next rows the line can be trusted for, which may not be across a hole. */
static size_t rows_on_line(const nat_dejitter *const d, const nat_line *const line,
                           const size_t end)
{
    const double reach = SHORTEST_BLOCK + line->reach, *const ticks = tick_of(d, d->passed);
    size_t count = NAT_MIN(end - d->passed, (size_t)NAT_MIN(reach, BLOCK));
    while (ticks[count - 1] - ticks[0] > 2 * reach)
        count--;
    return count;
}

/* Passes on some of the rows before `end`; no more once one is past `time`. */
static void pass_block(nat_dejitter *const d, const size_t end, const int64_t time)
{
    nat_line line = nat_ticks_floor(d->clock, *tick_of(d, d->passed));
    line.through.time += nat_ticks_mean_delay(d->clock);
    part_from_squeezed(d, line.period);

    const size_t most = rows_on_line(d, &line, end);
    assert(most > 0);
    double offsets[BLOCK];
    int64_t times[BLOCK];
    place_rows(d, line, most, offsets);
    const size_t count = space_rows(d, offsets, most, line.period, time, times);
    nat_rows block = nat_queue_rows(&d->rows, d->passed, count);
    block.times = times;
    nat_despike_push(d->next, &block);
    if (count > 1 || d->passed)
        d->last_step =
            (double)nat_span(count > 1 ? times[count - 2] : d->last_time, times[count - 1]);
    d->last_time = times[count - 1];
    d->passed += count;
}

static bool is_due(const nat_dejitter *const d, const int64_t time)
{
    return d->passed < d->rows.count && nat_despike_now(d->next) <= time;
}

static void pass_on(nat_dejitter *const d, const size_t end, const int64_t time)
{
    while (d->passed < end && is_due(d, time))
        pass_block(d, end, time);
}

static void note_facts(nat_dejitter *const d, const double lost)
{
    const nat_ticks *const clock = d->clock;
    if (clock->habit.period > 1) {
        d->facts[NATSPLINE_CLOCK_RATE] = 1e9 / clock->floor.period;
        d->facts[NATSPLINE_CLOCK_JITTER] = 1e-9 * clock->habit.jitter;
        d->facts[NATSPLINE_CLOCK_BURST] = clock->habit.burst;
    }
    d->facts[NATSPLINE_CLOCK_LOST] = d->lost + clock->lost + lost;
}

/* Returns how many rows have ticks. Those at a rate that has ended need wait no longer. */
static size_t number_rows(nat_dejitter *const d, const int64_t ripe)
{
    const nat_arrivals arrivals = arrivals_of(d);
    while (!nat_ticks_number(d->clock, &arrivals)) {
        pass_on(d, d->clock->numbered, INT64_MAX);
        d->lost += d->clock->lost + d->clock->surprises.lost;
        nat_ticks_start(d->clock, d->clock->numbered);
    }
    size_t end;
    nat_ticks_guess(d->clock, &arrivals, ripe, &end);
    note_facts(d, 0);
    return end;
}

static void drop_history(nat_dejitter *const d)
{
    /* Two stay: one to carry on from, and one to show that it is not the stretch's first. */
    const size_t needed = NAT_MIN(nat_ticks_oldest_needed(d->clock), d->passed);
    const size_t spent = needed - NAT_MIN(needed, 2);
    nat_queue_drop(&d->rows, spent);
    nat_queue_drop(&d->ticks, spent);
    nat_ticks_shift(d->clock, spent);
    d->passed -= spent;
}

void nat_dejitter_push(nat_dejitter *const d, const nat_rows *const rows)
{
    nat_context *const context = d->context;
    if (context->options.timing != NATSPLINE_TIMING_SMOOTH) {
        nat_despike_push(d->next, rows);
        return;
    }
    if (!d->clock)
        d->clock = calloc(1, sizeof(*d->clock));
    const size_t ahead = NAT_MIN(AHEAD, context->hold_limit);
    for (size_t done = 0; done < rows->count;) {
        const size_t room = ahead + BATCH - (d->rows.count - d->passed);
        const nat_rows part = nat_rows_slice(rows, done, NAT_MIN(room, rows->count - done));
        if (!nat_check_memory(context, d->clock && nat_queue_extend(&d->ticks, part.count) &&
                                           nat_queue_append(&d->rows, &part))) {
            context->report.counts[NATSPLINE_COUNT_REJECTED] += rows->count - done;
            return;
        }
        done += part.count;
        if (d->rows.count - d->passed == ahead + BATCH) {
            number_rows(d, INT64_MAX);
            pass_on(d, d->rows.count - ahead, INT64_MAX);
            drop_history(d);
        }
    }
}

/* Counts the pauses among the first rows, unless samples have kept coming since the last. */
static size_t count_pauses(const nat_dejitter *const d, const uint64_t pause, const int64_t ripe)
{
    const int64_t *const stamps = d->rows.times;
    size_t pauses = 0, start = 0;
    for (size_t i = 1; i < d->rows.count; i++) {
        if (nat_span(stamps[i - 1], stamps[i]) > pause) {
            pauses++;
            start = i;
        }
    }
    return stamps[start] > ripe ? pauses : SIZE_MAX;
}

/*
 * The period shows only once a whole packet lies between two pauses. Packets that are further apart
 * than the wait are beyond what the latency promises, so more of those are awaited.
 */
static bool awaits_packets(const nat_dejitter *const d, const uint64_t wait)
{
    if (d->passed || d->rows.count > NAT_HABIT_STAMPS)
        return false;
    const int64_t ripe = nat_earlier(d->rows.times[d->rows.count - 1], wait / 2);
    const size_t pauses = count_pauses(d, wait / 2, ripe);
    return (pauses < 2 && d->rows.count > 2 * (pauses + 1)) ||
           count_pauses(d, wait, ripe) < FIRST_PACKETS;
}

static void release(nat_dejitter *const d, const int64_t time, const int64_t ripe)
{
    pass_on(d, number_rows(d, ripe), time);
    drop_history(d);
}

/* The stamp that ends the last whole burst: more of a backlog may be on its way in the newest. */
static int64_t last_whole_burst(const nat_dejitter *const d)
{
    const int64_t *const stamps = d->rows.times;
    size_t row = d->rows.count - 1;
    if (!nat_habit_is_bursty(&d->clock->habit))
        return stamps[row];
    while (row > d->passed &&
           (double)nat_span(stamps[row - 1], stamps[row]) <= d->clock->habit.pause)
        row--;
    return stamps[row - (row > d->passed)];
}

void nat_dejitter_release(nat_dejitter *const d, const int64_t time)
{
    if (!is_due(d, time))
        return;
    const uint64_t wait = nat_context_wait(d->context);
    if (time == INT64_MAX)
        release(d, time, time);
    else if (!awaits_packets(d, wait))
        release(d, time, nat_earlier(last_whole_burst(d), wait / 2));
}

void nat_dejitter_advance(nat_dejitter *const d, const int64_t time)
{
    if (is_due(d, time))
        release(d, time, INT64_MAX);
}

void nat_dejitter_end(nat_dejitter *const d)
{
    if (d->rows.count) {
        release(d, INT64_MAX, INT64_MAX);
        const nat_arrivals arrivals = arrivals_of(d);
        size_t end;
        note_facts(d, d->clock->surprises.lost +
                          nat_ticks_guess(d->clock, &arrivals, INT64_MAX, &end));
        d->lost = d->facts[NATSPLINE_CLOCK_LOST];
        d->rows.count = d->ticks.count = d->passed = 0;
        d->last_step = 0;
        nat_ticks_start(d->clock, 0);
    }
    nat_despike_end(d->next);
}
