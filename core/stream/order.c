/* SPDX-License-Identifier: MIT */
/*
 * A sample behind the newest stamp may be late, may follow a wild stamp, or may start a clock that
 * has stepped back. Only the samples after it can tell, so such samples wait as suspects until the
 * stream passes the newest stamp again or they outnumber `reorder`.
 */
#include "stream/order.h"

#include <assert.h>
#include <math.h>
#include <string.h>

#include "stream/rotations.h"
#include "stream/verdict.h"

/* A jump this many times the spacing is no jitter. */
#define WILD_JUMP 10
#define WILD_START 1e4
/* In periods. A packet that was overtaken is a whole one behind. */
#define MAX_JITTER 0.7
#define MANY_RESETS 3
/* Copying these costs less than a second call to the stages that follow. */
#define FEW_ROWS 16

void nat_order_init(nat_order *const order, nat_context *const context, nat_dejitter *const next)
{
    /* After a held row's values: whether it was merged, and if so the samples in each mean. */
    *order = (nat_order){.context = context,
                         .next = next,
                         .held = {.width = 2 * context->columns + 1},
                         .suspects = {.width = context->columns + 1},
                         .newest = INT64_MIN,
                         .floor = INT64_MIN};
}

void nat_order_free(nat_order *const order)
{
    nat_queue_free(&order->held);
    nat_queue_free(&order->suspects);
}

static uint64_t *counter(const nat_order *const order, const natspline_counter which)
{
    return &order->context->report.counts[which];
}

/* A fitted clock spreads out the equal stamps of a burst. */
static bool keeps_repeats(const nat_order *const order)
{
    return order->context->options.timing == NATSPLINE_TIMING_SMOOTH;
}

static size_t held_until(const nat_order *const order, const int64_t time)
{
    return nat_count_until(order->held.times, order->held.count, time);
}

static void pass_on(nat_order *const order, const nat_rows *const rows)
{
    if (!rows->count)
        return;
    assert(nat_row_time(rows, 0) <= nat_row_time(rows, rows->count - 1));
    order->floor = nat_row_time(rows, rows->count - 1);
    nat_dejitter_push(order->next, rows);
}

static void pass_on_held(nat_order *const order, const size_t count)
{
    if (!count)
        return;
    const nat_rows rows = nat_queue_rows(&order->held, 0, count);
    pass_on(order, &rows);
    nat_queue_drop(&order->held, count);
}

/* The newest sample always waits, for repeats of it and in case it is wild. */
static size_t rows_to_hold(const nat_order *const order)
{
    return NAT_MAX(1, order->context->options.reorder);
}

static void pass_on_excess(nat_order *const order)
{
    if (order->held.count > rows_to_hold(order))
        pass_on_held(order, order->held.count - rows_to_hold(order));
}

/* Copies a sample into a queue, with one number of the queue's own after its values. */
static void enqueue(const nat_order *const order, nat_queue *const queue, const size_t at,
                    const int64_t time, const double *const values, const double extra)
{
    const size_t columns = order->context->columns;
    double *const row = nat_queue_insert(queue, at, time);
    if (!nat_check_memory(order->context, row)) {
        ++*counter(order, NATSPLINE_COUNT_REJECTED);
        return;
    }
    memcpy(row, values, columns * sizeof(*row));
    row[columns] = extra;
}

static void merge(nat_order *const order, const size_t at, const double *const values,
                  const uint64_t number)
{
    nat_context *const context = order->context;
    const natspline_duplicates policy = context->options.duplicates;
    const int64_t time = order->held.times[at];
    if (policy == NATSPLINE_DUPLICATES_ERROR) {
        if (!order->refused)
            nat_notify(&order->refusal,
                       NAT_FACTS("duplicate", .count = (int64_t)number, .time = time),
                       "sample {.count} repeats the stamp {.time}, and {duplicates}=error");
        order->refused = true;
        ++*counter(order, NATSPLINE_COUNT_REJECTED);
        return;
    }
    NAT_WARN(&context->report, NAT_WARN_DUPLICATE,
             NAT_FACTS("duplicate", .count = (int64_t)number, .time = time),
             "sample {.count} repeats the stamp {.time} and was merged with the earlier one; "
             "{duplicates} says how");
    ++*counter(order, NATSPLINE_COUNT_MERGED);

    const size_t columns = context->columns;
    double *const row = nat_queue_values(&order->held, at), *const weights = row + columns + 1;
    double repeat[NATSPLINE_MAX_COLUMNS];
    memcpy(repeat, values, columns * sizeof(*repeat));
    nat_rotations_bring_near(context, row, repeat);
    for (size_t c = 0; c < columns; c++) {
        if (row[columns] == 0)
            weights[c] = 1;
        if (!nat_is_present(repeat[c]))
            continue;
        const bool has_no_mean =
            policy == NATSPLINE_DUPLICATES_MEAN && nat_kind_persists(context->channels[c].kind);
        if (!nat_is_present(row[c]) || policy == NATSPLINE_DUPLICATES_LAST || has_no_mean)
            row[c] = repeat[c];
        else if (policy == NATSPLINE_DUPLICATES_MEAN)
            row[c] += (repeat[c] - row[c]) / ++weights[c];
    }
    row[columns] = 1;
}

static void drop_late(const nat_order *const order, const int64_t time, const uint64_t number)
{
    NAT_WARN(
        &order->context->report, NAT_WARN_LATE,
        NAT_FACTS("late", .count = (int64_t)number, .time = time),
        "sample {.count}, at {.time}, came too late to be sorted in and was dropped; {reorder} "
        "and {max-latency} say how long to wait");
    ++*counter(order, NATSPLINE_COUNT_LATE);
}

static void reject_wild(const nat_order *const order, const int64_t time)
{
    NAT_WARN(&order->context->report, NAT_WARN_WILD_STAMP, NAT_FACTS("wild-stamp", .time = time),
             "the stamp {.time} is far from those around it, so its sample was dropped; a larger "
             "{reorder} waits longer for the others to catch up");
    ++*counter(order, NATSPLINE_COUNT_REJECTED);
}

typedef enum placing {
    PLACE_NOWHERE,
    PLACE_ON_REPEAT,
    PLACE_AMONG,
    PLACE_AFTER,
} placing;

static placing find_place(const nat_order *const order, const int64_t time, size_t *const at)
{
    *at = held_until(order, time);
    if (*at && order->held.times[*at - 1] == time && !keeps_repeats(order))
        return PLACE_ON_REPEAT;
    if (time < order->floor || (time == order->floor && !keeps_repeats(order)))
        return PLACE_NOWHERE;
    if (*at == order->held.count)
        return PLACE_AFTER;
    return order->context->options.reorder ? PLACE_AMONG : PLACE_NOWHERE;
}

static void place(nat_order *const order, const int64_t time, const double *const values,
                  const uint64_t number)
{
    size_t at;
    const placing where = find_place(order, time, &at);
    if (where == PLACE_NOWHERE) {
        drop_late(order, time, number);
        return;
    }
    if (where == PLACE_ON_REPEAT) {
        merge(order, at - 1, values, number);
        return;
    }
    if (where == PLACE_AMONG) {
        NAT_WARN(&order->context->report, NAT_WARN_REORDERED,
                 NAT_FACTS("reordered", .count = (int64_t)number, .time = time),
                 "sample {.count}, at {.time}, came out of order and was sorted in; {reorder} says "
                 "how many samples are held for that");
        ++*counter(order, NATSPLINE_COUNT_REORDERED);
    }
    enqueue(order, &order->held, at, time, values, 0);
    order->newest = NAT_MAX(order->newest, time);
}

static uint64_t suspect_number(const nat_order *const order, const size_t suspect)
{
    return (uint64_t)nat_queue_values(&order->suspects, suspect)[order->context->columns];
}

/* The suspects that placing would drop, or blend with another sample. One sent twice loses nothing.
 */
static size_t count_unplaceable(const nat_order *const order)
{
    const nat_context *const context = order->context;
    size_t count = 0, at;
    for (size_t i = 0; i < order->suspects.count; i++) {
        const placing where = find_place(order, order->suspects.times[i], &at);
        if (where != PLACE_ON_REPEAT)
            count += where == PLACE_NOWHERE;
        else if (context->options.duplicates != NATSPLINE_DUPLICATES_ERROR)
            count += memcmp(nat_queue_values(&order->suspects, i),
                            nat_queue_values(&order->held, at - 1),
                            context->columns * sizeof(double)) != 0;
    }
    return count;
}

/* The stamp of the last sample, held or passed on, that is not after the last suspect. */
static int64_t stamp_before_suspects(const nat_order *const order)
{
    const size_t kept = held_until(order, order->suspects.times[order->suspects.count - 1]);
    return kept ? order->held.times[kept - 1] : order->floor;
}

/* `next` is the stamp that passed the newest again, or INT64_MAX if none has. */
static nat_evidence gather_evidence(const nat_order *const order, const nat_occasion occasion,
                                    const int64_t next)
{
    const int64_t *const suspects = order->suspects.times;
    const size_t count = order->suspects.count;
    const int64_t last = suspects[count - 1], before = stamp_before_suspects(order);
    const int64_t from = before == INT64_MIN ? suspects[0] : before;
    const size_t kept = held_until(order, last), ahead = order->held.count - kept;
    const double far = WILD_JUMP * (double)nat_span(from, last) / (double)count;
    return (nat_evidence){
        .occasion = occasion,
        .lost = count_unplaceable(order),
        .ahead = ahead,
        .carry_on = suspects[count / 2] > before && last > before,
        .stand_away = ahead && from < last &&
                      (double)nat_span(last, order->held.times[kept]) > far &&
                      (double)nat_span(order->newest, next) > far,
    };
}

static void reject_newest(nat_order *const order, size_t count)
{
    assert(count <= order->held.count);
    order->newest = stamp_before_suspects(order);
    order->stride.last_jump = 0;
    while (count--)
        reject_wild(order, order->held.times[--order->held.count]);
}

static void end_timeline(nat_order *const order)
{
    pass_on_held(order, order->held.count);
    nat_dejitter_end(order->next);
    order->newest = order->floor = INT64_MIN;
    order->stride = (nat_stride){0};
    order->pace.count = 0;
    order->wraps = (nat_wraps){0};
}

static void reset_clock(nat_order *const order)
{
    nat_report *const report = &order->context->report;
    const int64_t number = (int64_t)suspect_number(order, 0);
    for (size_t i = 0; i < order->suspects.count; i++)
        order->suspects.times[i] =
            nat_earlier(order->suspects.times[i], (uint64_t)order->wraps.carried);
    NAT_WARN(report, NAT_WARN_CLOCK_RESET,
             NAT_FACTS("clock-reset", .time = order->newest, .until = order->suspects.times[0],
                       .count = number),
             "the clock steps back from {.time} to {.until} at sample {.count}, so a new section "
             "starts there; if those samples were only late, raise {reorder}");
    if (++*counter(order, NATSPLINE_COUNT_CLOCK_RESETS) == MANY_RESETS)
        NAT_WARN(report, NAT_WARN_MANY_RESETS, NAT_FACTS("many-resets", .count = number),
                 "the clock keeps going back, again at sample {.count}: the input may mix "
                 "several sources or be unsorted; split or sort it, or raise {reorder}");
    end_timeline(order);
}

/* Until a sample has been passed on, any stamp could be sorted in before the others. */
static int64_t earliest_plausible(const nat_order *const order, const int64_t latest)
{
    if (order->floor != INT64_MIN || !order->held.count || latest <= order->held.times[0])
        return INT64_MIN;
    const int64_t oldest = order->held.times[0];
    return nat_earlier(oldest, nat_to_span(WILD_START * (double)nat_span(oldest, latest)));
}

static void judge_suspects(nat_order *const order, const nat_occasion occasion, const int64_t next)
{
    if (!order->suspects.count)
        return;
    const nat_evidence evidence = gather_evidence(order, occasion, next);
    const nat_verdict verdict = nat_judge(evidence);
    if (verdict == NAT_FOLLOW_WILD_STAMPS)
        reject_newest(order, evidence.ahead);
    else if (verdict == NAT_CLOCK_STEPPED_BACK)
        reset_clock(order);
    const int64_t earliest =
        earliest_plausible(order, occasion == NAT_CAUGHT_UP ? next : order->newest);
    for (size_t i = 0; i < order->suspects.count; i++) {
        if (order->suspects.times[i] < earliest)
            reject_wild(order, order->suspects.times[i]);
        else
            place(order, order->suspects.times[i], nat_queue_values(&order->suspects, i),
                  suspect_number(order, i));
    }
    order->suspects.count = 0;
}

static int64_t carry_over_wraps(nat_order *const order, const int64_t stamp, const uint64_t number)
{
    nat_wraps *const wraps = &order->wraps;
    if (stamp == INT64_MIN || (!wraps->turn && stamp >= order->newest))
        return stamp;
    const int64_t time = nat_wraps_carry(wraps, stamp, order->newest, nat_pace_mean(&order->pace));
    if (wraps->turn)
        NAT_WARN(&order->context->report, NAT_WARN_CLOCK_WRAP,
                 NAT_FACTS("clock-wrap", .time = order->newest, .until = stamp,
                           .count = (int64_t)number),
                 NAT_WRAP_WORDING, wraps->bits);
    return time;
}

/* Under a fitted clock, a stamp a little behind the newest is jitter, and keeps its place. */
static int64_t forgive_jitter(const nat_order *const order, const int64_t time)
{
    const bool is_jitter =
        keeps_repeats(order) && time < order->newest &&
        (double)nat_span(time, order->newest) < MAX_JITTER * nat_pace_mean(&order->pace);
    return is_jitter ? order->newest : time;
}

static void take(nat_order *const order, const int64_t stamp, const double *const values)
{
    const uint64_t number = ++*counter(order, NATSPLINE_COUNT_SAMPLES_IN);
    int64_t time = forgive_jitter(order, carry_over_wraps(order, stamp, number));
    if (time == INT64_MIN || time == INT64_MAX) {
        reject_wild(order, time);
    } else if (time > order->newest) {
        const bool was_carried = order->wraps.turn;
        judge_suspects(order, NAT_CAUGHT_UP, time);
        time = order->wraps.turn || !was_carried ? time : stamp;
        nat_pace_note(&order->pace, order->newest, time);
        if (time > order->floor)
            enqueue(order, &order->held, order->held.count, time, values, 0);
        else
            drop_late(order, time, number);
        order->newest = time;
    } else if (time == order->newest && !order->suspects.count) {
        place(order, time, values, number);
    } else {
        enqueue(order, &order->suspects, order->suspects.count, time, values, (double)number);
        if (order->suspects.count > NAT_MAX(rows_to_hold(order), NAT_RESET_SAMPLES - 1))
            judge_suspects(order, NAT_OUTNUMBERED, INT64_MAX);
    }
    pass_on_excess(order);
}

static bool need_no_sorting(const nat_order *const order, const nat_rows *const rows)
{
    const int64_t first = nat_row_time(rows, 0);
    const bool repeats = keeps_repeats(order) && first == order->newest && first >= order->floor;
    if (first == INT64_MIN || (first <= NAT_MAX(order->newest, order->floor) && !repeats) ||
        nat_row_time(rows, rows->count - 1) == INT64_MAX)
        return false;
    if (order->context->fit.kernels->timed->increasing(rows))
        return true;
    size_t sorted = 1;
    while (keeps_repeats(order) && sorted < rows->count &&
           nat_row_time(rows, sorted) >= nat_row_time(rows, sorted - 1))
        sorted++;
    return sorted == rows->count;
}

static void note_last_steps(nat_order *const order, const nat_rows *const rows)
{
    size_t first = rows->count - 1;
    for (size_t steps = 0; first && steps < NAT_PACE_STEPS; first--)
        steps += nat_row_time(rows, first) > nat_row_time(rows, first - 1);
    nat_pace_note(&order->pace, order->newest, nat_row_time(rows, 0));
    for (size_t i = first + 1; i < rows->count; i++)
        nat_pace_note(&order->pace, nat_row_time(rows, i - 1), nat_row_time(rows, i));
}

static void hold_all(nat_order *const order, const nat_rows rows)
{
    const size_t first = order->held.count, columns = order->context->columns;
    if (!nat_check_memory(order->context, nat_queue_extend(&order->held, rows.count))) {
        *counter(order, NATSPLINE_COUNT_REJECTED) += rows.count;
        return;
    }
    for (size_t i = 0; i < rows.count; i++) {
        double *const row = nat_queue_values(&order->held, first + i);
        order->held.times[first + i] = nat_row_time(&rows, i);
        memcpy(row, nat_row_values(&rows, i), columns * sizeof(*row));
        row[columns] = 0;
    }
}

/* Rows that rise from the newest stamp need no judging. Many go on uncopied, but for the last. */
static size_t take_clean(nat_order *const order, nat_rows rows)
{
    if (rows.count < 2 || order->suspects.count || order->wraps.turn ||
        !need_no_sorting(order, &rows))
        return 0;
    size_t passed = 0;
    if (rows.count > rows_to_hold(order) + FEW_ROWS) {
        passed = rows.count - rows_to_hold(order);
        const nat_rows first = nat_rows_slice(&rows, 0, passed);
        pass_on_held(order, order->held.count);
        pass_on(order, &first);
        rows.count = order->context->failure ? passed : rows.count;
    }
    *counter(order, NATSPLINE_COUNT_SAMPLES_IN) += rows.count;
    note_last_steps(order, &rows);
    order->newest = nat_row_time(&rows, rows.count - 1);
    hold_all(order, nat_rows_slice(&rows, passed, rows.count - passed));
    pass_on_excess(order);
    return rows.count;
}

static void take_rows(nat_order *const order, const nat_rows rows)
{
    for (size_t i = take_clean(order, rows);
         i < rows.count && !order->refused && !order->context->failure; i++)
        take(order, nat_row_time(&rows, i), nat_row_values(&rows, i));
}

void nat_order_push(nat_order *const order, const nat_rows *const rows)
{
    nat_report *const report = &order->context->report;
    const size_t before = keeps_repeats(order) || nat_has_warned(report, NAT_WARN_BURSTS)
                              ? rows->count
                              : nat_bursts_watch(&order->bursts, rows, order->context->columns);
    take_rows(order, nat_rows_slice(rows, 0, before));
    if (before == rows->count || order->refused)
        return;
    NAT_WARN(
        report, NAT_WARN_BURSTS,
        NAT_FACTS("bursts", .time = order->bursts.last, .count = (int64_t)order->bursts.samples),
        "up to {.time}, samples come about {.count} at a time, with equal or close stamps; if the "
        "sensor samples steadily, {timing}=smooth gives each its own time");
    take_rows(order, nat_rows_slice(rows, before, rows->count - before));
}

static void pass_on_through(nat_order *const order, const int64_t time, const size_t most)
{
    if (order->floor <= time)
        pass_on_held(order, NAT_MIN(held_until(order, time) + 1, most));
}

static nat_stride after_jump(const nat_stride s, const double jump)
{
    const double confirmed = s.length > 0 ? NAT_MIN(s.last_jump, 4 * s.length) : s.last_jump;
    return (nat_stride){NAT_MAX(0.9 * s.length, confirmed), jump};
}

size_t nat_order_push_through(nat_order *const order, const nat_rows *const rows,
                              const int64_t time, const int64_t latest)
{
    size_t count = 0;
    if (order->newest != INT64_MIN && order->newest >= order->floor && !order->suspects.count &&
        !order->wraps.turn) {
        int64_t before = order->newest;
        nat_stride stride = order->stride;
        for (; count + 1 < rows->count; count++) {
            const int64_t stamp = nat_row_time(rows, count), next = nat_row_time(rows, count + 1);
            if (stamp <= before || stamp > time || next <= stamp || next >= latest)
                break;
            stride = after_jump(stride, (double)nat_span(before, stamp));
            before = stamp;
        }
        order->stride = stride;
    }
    const nat_rows taken = nat_rows_slice(rows, 0, count + 1);
    nat_order_push(order, &taken);
    return taken.count;
}

void nat_order_release(nat_order *const order, const uint64_t wait)
{
    const nat_queue *const suspects = &order->suspects, *const held = &order->held;
    if (suspects->count > 1 &&
        suspects->times[suspects->count - 1] > nat_later(suspects->times[0], wait))
        judge_suspects(order, NAT_OUT_OF_TIME, INT64_MAX);
    if (!held->count || suspects->count)
        return;

    /* Once out, a wild stamp would drag the output with it; the next sample will confirm it. */
    const int64_t before = held->count > 1 ? held->times[held->count - 2] : order->floor;
    const double jump = before == INT64_MIN ? 0 : (double)nat_span(before, order->newest);
    order->stride = after_jump(order->stride, jump);
    const bool doubtful =
        before == INT64_MIN || (jump > (double)wait && jump > WILD_JUMP * order->stride.length);
    /* A fitted clock makes better use of the time, to tell a stall from a loss. */
    const uint64_t sorting = keeps_repeats(order) ? wait / 4 : wait;
    pass_on_through(order, nat_earlier(order->newest, sorting), held->count - doubtful);
}

void nat_order_advance(nat_order *const order, const int64_t time, const int64_t needed)
{
    if (order->floor > needed)
        return;
    if (order->suspects.count && order->suspects.times[0] > order->floor)
        judge_suspects(order, NAT_OUT_OF_TIME, INT64_MAX);
    pass_on_through(order, needed, order->held.count);
    order->floor = NAT_MAX(order->floor, time);
}

void nat_order_flush(nat_order *const order, const bool end)
{
    judge_suspects(order, NAT_OUT_OF_TIME, INT64_MAX);
    if (end)
        end_timeline(order);
    else
        pass_on_held(order, order->held.count);
}
