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

/* Half of a correction to the clock is left after a block of so many ticks. */
#define EASE_TICKS 15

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
    *d = (nat_dejitter){.context = context, .next = next, .rows = {.width = context->columns}};
}

void nat_dejitter_free(nat_dejitter *const d)
{
    nat_queue_free(&d->rows);
    nat_queue_free(&d->ticks);
    free(d->clock);
}

static double *tick_of(const nat_dejitter *const d, const size_t row)
{
    return (double *)d->ticks.times + row;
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
static double longest_lag(const nat_dejitter *const d, const nat_line *const line)
{
    const uint64_t wait = nat_context_wait(d->context);
    const size_t newest = d->rows.count - 1;
    const double tick = *tick_of(d, d->passed) + (double)(newest - d->passed);
    const double lag = offset_of(d, d->rows.times[newest]) - nat_line_at(line, tick);
    return wait != UINT64_MAX && lag > 0.75 * (double)wait ? 0.75 * (double)wait : INFINITY;
}

/* The line from the last row that went out towards `line`, over so many rows. */
static nat_line ease_onto(const nat_dejitter *const d, nat_line line, const size_t count)
{
    const double correction = correction_to(d, &line), *const ticks = tick_of(d, d->passed);
    const double before = ticks[0] - 1, span = ticks[count - 1] - before;
    line.through = (nat_point){before, nat_line_at(&line, before) + correction};
    line.period = NAT_MAX(line.period - correction / (span + EASE_TICKS), 0);
    return line;
}

static bool may_lag(const nat_dejitter *const d, const size_t row, const double period)
{
    const nat_arrivals arrivals = arrivals_of(d);
    return !row ||
           (double)nat_span(arrivals.stamps[row - 1], arrivals.stamps[row]) < SLOWEST * period ||
           nat_ticks_follows_hole(d->clock, &arrivals, row);
}

static int64_t within_block(const double offset)
{
    return (int64_t)NAT_MAX(NAT_MIN(offset, (double)LONGEST_BLOCK), -(double)LONGEST_BLOCK);
}

/* Makes times that rise strictly, and stops once one is past `last`. Returns how many. */
static size_t time_rows(const nat_dejitter *const d, const nat_line *const clock, const size_t most,
                        const int64_t last, int64_t *const times)
{
    const nat_line line = ease_onto(d, *clock, most);
    const int64_t *const stamps = d->rows.times + d->passed, now = nat_despike_now(d->next);
    const double *const ticks = tick_of(d, d->passed), lag = longest_lag(d, &line);
    const double lead = nat_ticks_mean_delay(d->clock) + nat_ticks_least_loss(d->clock);
    const double stamp = offset_of(d, stamps[0]), fitted = nat_line_at(&line, ticks[0]);
    const int64_t step =
        (int64_t)NAT_MIN(NAT_MAX(SLOWEST * clock->period, 1), (double)LONGEST_BLOCK / BLOCK);
    double offset = NAT_MIN(fitted, stamp + lead);
    if (offset < stamp - lag && !may_lag(d, d->passed, clock->period))
        offset = stamp - lag;
    const int64_t wanted =
        NAT_MAX(time_at(d, offset), now == INT64_MIN ? now : nat_later(now, (uint64_t)step));
    const int64_t first = times[0] = NAT_MAX(NAT_MIN(wanted, LATEST_TIME), nat_later(now, 1));

    /* The others are counted from the first. */
    const double start = offset_of(d, first), ahead = fitted - start + 0.5;
    const int64_t latest = within_block(stamp + lead - start),
                  soonest = within_block(stamp - lag - start);
    if (first > NAT_MIN(last, LATEST_TIME) ||
        fabs(ahead) + (ticks[most - 1] - ticks[0]) * line.period > (double)LONGEST_BLOCK)
        return 1;
    const int64_t end = (int64_t)NAT_MIN(nat_span(first, last), (uint64_t)INT64_MAX),
                  first_stamp = stamps[0];
    size_t count = 1;
    for (int64_t time = 0; count < most && time <= end; count++) {
        const int64_t since = stamps[count] - first_stamp;
        int64_t place = (int64_t)(ahead + (ticks[count] - ticks[0]) * line.period);
        place = NAT_MIN(place, since + latest);
        if (place < since + soonest && !may_lag(d, d->passed + count, clock->period))
            place = since + soonest;
        time = NAT_MAX(place, time + step);
        times[count] = first + time;
    }
    return count;
}

/* How many of the next rows the line can be trusted for, which may not be across a hole. */
static size_t rows_on_line(const nat_dejitter *const d, const nat_line *const line,
                           const size_t end)
{
    const double reach = SHORTEST_BLOCK + line->reach, *const ticks = tick_of(d, d->passed);
    size_t count = NAT_MIN(end - d->passed, (size_t)NAT_MIN(reach, BLOCK));
    const int64_t *const stamps = d->rows.times + d->passed;
    while (ticks[count - 1] - ticks[0] > 2 * reach ||
           nat_span(stamps[0], stamps[count - 1]) > LONGEST_BLOCK)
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
    int64_t times[BLOCK];
    const size_t count = time_rows(d, &line, most, time, times);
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
