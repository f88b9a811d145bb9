/* SPDX-License-Identifier: MIT */
/*
 * Each sample gets a tick number, which skips where samples were lost, and a line of stamp against
 * tick is fitted to the samples around a block. The block's stamps run evenly from where the last
 * block ended to that line, so the clock follows drift without ever jumping.
 */
#include "stream/dejitter.h"

#include <math.h>
#include <string.h>

#include "stream/spacing.h"

#define BLOCK 128
#define AHEAD 384
#define SPAN (BLOCK + 2 * AHEAD)

/* Samples on each side of a suspected dropout that are compared: a burst or more. */
#define SIDE 32

/* Packets are believed after this many pauses, each this many times the spacing within them. */
#define MIN_PACKETS 3
#define PACKET_PAUSE 3

/*
 * The least share of a period between samples. A clock that stood still until a revised line caught
 * up would squeeze its samples together, and the spline through them would swing wildly.
 */
#define SLOWEST 0.5

/* A period that grows by this factor from one fit to the next was wrong before. */
#define GROSS_REVISION 5

typedef struct clock_fit {
    size_t count;
    double offsets[SPAN]; /* from the first stamp */
    double ticks[SPAN];
    double period, scatter;
    double mean_tick, mean_offset;
} clock_fit;

void nat_dejitter_init(nat_dejitter *const dejitter, nat_context *const context,
                       nat_despike *const next)
{
    *dejitter =
        (nat_dejitter){.context = context, .next = next, .rows = {.width = context->columns}};
}

void nat_dejitter_free(nat_dejitter *const dejitter)
{
    nat_queue_free(&dejitter->rows);
}

/* Least squares, with one slope but a new intercept after each interval longer than `limit`. */
static void regress(clock_fit *const f, const double limit)
{
    double tt = 0, to = 0, oo = 0;
    for (size_t first = 0, end; first < f->count; first = end) {
        f->mean_tick = f->ticks[first];
        f->mean_offset = f->offsets[first];
        for (end = first + 1; end < f->count && f->offsets[end] - f->offsets[end - 1] <= limit;
             end++) {
            f->mean_tick += f->ticks[end];
            f->mean_offset += f->offsets[end];
        }
        f->mean_tick /= (double)(end - first);
        f->mean_offset /= (double)(end - first);
        for (size_t i = first; i < end; i++) {
            const double tick = f->ticks[i] - f->mean_tick, offset = f->offsets[i] - f->mean_offset;
            tt += tick * tick;
            to += tick * offset;
            oo += offset * offset;
        }
    }
    f->period = tt > 0 ? to / tt : 0;
    f->scatter = sqrt(fmax(0, oo - f->period * to) / (double)f->count);
}

static double least_delay(const clock_fit *const f, const size_t first, const size_t end,
                          const double lost)
{
    double least = INFINITY;
    for (size_t i = first; i < end; i++)
        least = NAT_MIN(least, f->offsets[i] - (f->ticks[i] + lost) * f->period);
    return least;
}

/*
 * Transport only ever delays a sample, so the least delay marks the clock. It steps up across a
 * dropout, but not across a stall after which the samples catch up.
 */
static void skip_lost_ticks(clock_fit *const f, const double limit)
{
    double lost = 0;
    for (size_t i = 1; i < f->count; i++) {
        if (f->offsets[i] - f->offsets[i - 1] > limit) {
            const double step = least_delay(f, i, NAT_MIN(i + SIDE, f->count), lost) -
                                least_delay(f, i - NAT_MIN(i, SIDE), i, 0);
            if (step > fmax(0.5 * f->period, 1.5 * f->scatter))
                lost += round(step / f->period);
        }
        f->ticks[i] += lost;
    }
}

/*
 * Intervals over `limit` that recur after the same few samples each time lie between packets, and
 * are no dropouts. Returns their mean length, or 0 if they are not of that kind.
 */
static double pause_between_packets(const clock_fit *const f, const double limit)
{
    size_t pauses = 0, regular = 0, start = 0, previous_size = 0;
    double total = 0;
    for (size_t i = 1; i < f->count; i++) {
        const double interval = f->offsets[i] - f->offsets[i - 1];
        if (interval <= limit)
            continue;
        const size_t size = i - start;
        if (size > 1 && size <= SIDE && size + 1 >= previous_size && size <= previous_size + 1 &&
            interval > PACKET_PAUSE * f->period) {
            regular++;
            total += interval;
        }
        pauses++;
        start = i;
        previous_size = size;
    }
    return regular >= MIN_PACKETS && 2 * regular > pauses ? total / (double)regular : 0;
}

static void fit_clock(clock_fit *const f, const int64_t *const times, const size_t count)
{
    f->count = count;
    for (size_t i = 0; i < count; i++) {
        f->offsets[i] = (double)nat_span(times[0], times[i]);
        f->ticks[i] = (double)i;
    }
    if (count > 1) {
        const double typical = nat_spacing_typical(times, count - 1);
        const double spread = typical - nat_spacing_quantile(times, count - 1, 0.25);
        double limit = typical + fmax(0.5 * typical, 3 * spread);
        regress(f, limit);
        const double pause = pause_between_packets(f, limit);
        if (pause > 0) {
            limit = 1.5 * pause;
            regress(f, limit);
        }
        if (f->period > 0)
            skip_lost_ticks(f, limit);
    }
    regress(f, INFINITY);
}

static int64_t fitted_time(const clock_fit *const f, const int64_t base, const size_t row)
{
    const double offset = f->mean_offset + (f->ticks[row] - f->mean_tick) * f->period;
    return offset < 0 ? nat_earlier(base, nat_to_span(0.5 - offset))
                      : nat_later(base, nat_to_span(0.5 + offset));
}

/*
 * Until a few bursts have come, the spacing within one passes for the period. Samples that went out
 * so squeezed have false slopes, which must not reach those that follow.
 */
static void adopt_period(nat_dejitter *const dejitter, const double period)
{
    nat_despike *const next = dejitter->next;
    if (dejitter->passed > 1 && period > GROSS_REVISION * dejitter->period &&
        dejitter->context->options.max_gap == NATSPLINE_AUTO && !dejitter->context->failure) {
        const int64_t time = nat_later(nat_despike_now(next), 1);
        nat_despike_release(next, time);
        nat_timeline_advance(next->next, time, time);
    }
    dejitter->period = period;
}

static void pass_on(nat_dejitter *const dejitter, const size_t count, const uint64_t wait)
{
    nat_queue *const rows = &dejitter->rows;
    const size_t excess = rows->count - NAT_MIN(rows->count, SPAN);
    nat_queue_drop(rows, excess);
    dejitter->passed -= excess;
    clock_fit f = {0};
    fit_clock(&f, rows->times, rows->count);
    adopt_period(dejitter, f.period);

    const size_t anchor = dejitter->passed ? dejitter->passed - 1 : 0,
                 last = dejitter->passed + count - 1;
    const int64_t from =
        dejitter->passed ? dejitter->last_time : fitted_time(&f, rows->times[0], 0);
    /* A clock that fell far behind the stamps would miss the output that cannot wait for it. */
    const int64_t earliest =
        wait == UINT64_MAX ? INT64_MIN : nat_earlier(rows->times[last], wait / 2);
    const int64_t to = NAT_MAX(NAT_MAX(from, earliest), fitted_time(&f, rows->times[0], last));
    const double per_tick = (double)nat_span(from, to) / fmax(1, f.ticks[last] - f.ticks[anchor]);
    const uint64_t least_step = NAT_MAX(nat_to_span(SLOWEST * f.period), 1);

    int64_t times[BLOCK], previous = nat_despike_now(dejitter->next);
    for (size_t i = 0; i < count; i++) {
        const double ticks = f.ticks[dejitter->passed + i] - f.ticks[anchor];
        const int64_t time =
            NAT_MAX(nat_later(from, nat_to_span(ticks * per_tick + 0.5)),
                    previous == INT64_MIN ? previous : nat_later(previous, least_step));
        /* Rising strictly, with room for the rest of the block below INT64_MAX. */
        times[i] = previous = NAT_MAX(nat_later(previous, 1), NAT_MIN(time, INT64_MAX / 8 * 7));
    }
    nat_rows block = nat_queue_rows(rows, dejitter->passed, count);
    block.times = times;
    nat_despike_push(dejitter->next, &block);
    dejitter->last_time = previous;
    dejitter->passed += count;
}

void nat_dejitter_push(nat_dejitter *const dejitter, const nat_rows *const rows)
{
    nat_context *const context = dejitter->context;
    if (context->options.timing != NATSPLINE_TIMING_SMOOTH) {
        nat_despike_push(dejitter->next, rows);
        return;
    }
    for (size_t i = 0; i < rows->count; i++) {
        double *const row =
            nat_queue_insert(&dejitter->rows, dejitter->rows.count, nat_row_time(rows, i));
        if (!nat_check_memory(context, row)) {
            context->report.counts[NATSPLINE_COUNT_REJECTED]++;
            continue;
        }
        memcpy(row, nat_row_values(rows, i), context->columns * sizeof(*row));
        if (dejitter->rows.count - dejitter->passed == BLOCK + AHEAD)
            pass_on(dejitter, BLOCK, nat_context_wait(context));
    }
}

static void release(nat_dejitter *const dejitter, const int64_t time, const uint64_t wait)
{
    while (dejitter->passed < dejitter->rows.count && nat_despike_now(dejitter->next) <= time) {
        const size_t waiting = dejitter->rows.count - dejitter->passed;
        const size_t due =
            nat_count_until(dejitter->rows.times + dejitter->passed, waiting, time) + 1;
        pass_on(dejitter, NAT_MIN(NAT_MIN(due, waiting), BLOCK), wait);
    }
}

void nat_dejitter_release(nat_dejitter *const dejitter, const int64_t time)
{
    release(dejitter, time, nat_context_wait(dejitter->context));
}

void nat_dejitter_advance(nat_dejitter *const dejitter, const int64_t time)
{
    const int64_t newest =
        dejitter->rows.count ? dejitter->rows.times[dejitter->rows.count - 1] : INT64_MIN;
    const uint64_t lead = newest > time ? nat_span(time, newest) : UINT64_MAX;
    release(dejitter, time, NAT_MIN(lead, nat_context_wait(dejitter->context)));
}

void nat_dejitter_end(nat_dejitter *const dejitter)
{
    nat_dejitter_release(dejitter, INT64_MAX);
    dejitter->rows.count = dejitter->passed = 0;
    nat_despike_end(dejitter->next);
}
