/* SPDX-License-Identifier: MIT */
#include "stream/timeline.h"

#include <assert.h>

#include "stream/periods.h"

/* In output rows: a hole to skip, and a spacing that suggests a wrong time unit. */
#define HUGE_ROWS 1e6
#define SPARSE_ROWS 1e5

/* Until the series ends, fewer sparse intervals than this may just be holes. */
#define ENOUGH_SPARSE 8

void nat_timeline_init(nat_timeline *const timeline, nat_context *const context)
{
    *timeline = (nat_timeline){.context = context,
                               .now = INT64_MIN,
                               .last_stamp = INT64_MIN,
                               .sparse_span = nat_to_span(SPARSE_ROWS * context->period),
                               .huge_span = nat_to_span((HUGE_ROWS + 1) * context->period)};
}

void nat_timeline_free(nat_timeline *const timeline)
{
    for (nat_run *run = timeline->oldest, *next; run; run = next) {
        next = run->next;
        nat_run_free(run);
    }
    nat_run_free(timeline->spare);
}

static bool is_open(const nat_timeline *const timeline)
{
    return timeline->now != INT64_MIN;
}

static void close_run(nat_timeline *const timeline, const bool ends_series)
{
    if (is_open(timeline))
        nat_run_close(timeline->newest, ends_series);
    timeline->now = INT64_MIN;
}

/* Sees to it that the newest run can take `time`; false if memory runs out. */
static bool reach(nat_timeline *const timeline, const int64_t time)
{
    nat_context *const context = timeline->context;
    if (is_open(timeline) && nat_span(timeline->now, time) <= timeline->huge_span)
        return true;

    int64_t origin = context->options.origin == NATSPLINE_ORIGIN_FIRST ? time : 0;
    unsigned flags = NATSPLINE_PULL_DISCONTINUOUS | NATSPLINE_PULL_NEW_TIMELINE;
    if (is_open(timeline)) {
        NAT_WARN(&context->report, NAT_WARN_HUGE_GAP,
                 NAT_FACTS("huge-gap", .time = timeline->now, .until = time),
                 "the hole from {.time} to {.until} is over a million rows at this rate, so it was "
                 "skipped whatever {gap-fill} says");
        context->report.counts[NATSPLINE_COUNT_GAPS]++;
        origin = timeline->newest->instants.origin;
        flags = NATSPLINE_PULL_DISCONTINUOUS;
        close_run(timeline, false);
    }
    nat_run *const run = timeline->spare ? timeline->spare : nat_run_new(context);
    if (!nat_check_memory(context, run))
        return false;
    timeline->spare = NULL;
    nat_run_start(run, origin, time, flags);
    *(timeline->newest ? &timeline->newest->next : &timeline->oldest) = run;
    timeline->newest = run;
    return true;
}

static void refuse_if_sparse(nat_timeline *const timeline, const uint64_t enough)
{
    nat_context *const context = timeline->context;
    if (context->failure || timeline->sparse_intervals < enough ||
        timeline->sparse_intervals <= timeline->intervals / 2)
        return;
    NAT_STREAM_FAIL(
        context, NATSPLINE_ERROR_LIMIT, NAT_FACTS("too-sparse", .time = timeline->last_stamp),
        "up to {.time} most samples are over 100,000 output rows apart, which is refused; "
        "check {time-unit}, and {rate}");
    if (is_open(timeline))
        nat_run_discard_if_unsettled(timeline->newest);
}

/* How many rows from the first on follow their predecessors closely. */
static size_t count_dense(const nat_timeline *const timeline, const nat_rows *const rows)
{
    int64_t previous = timeline->last_stamp;
    if (previous == INT64_MIN)
        return 0;
    if (nat_span(previous, nat_row_time(rows, rows->count - 1)) <= timeline->sparse_span)
        return rows->count;
    size_t count = 0;
    while (count < rows->count &&
           nat_span(previous, nat_row_time(rows, count)) <= timeline->sparse_span)
        previous = nat_row_time(rows, count++);
    return count;
}

void nat_timeline_push(nat_timeline *const timeline, const nat_rows *const rows)
{
    nat_context *const context = timeline->context;
    assert(!rows->count || nat_row_time(rows, 0) > timeline->now);
    size_t done = 0;
    while (done < rows->count && !context->failure && reach(timeline, nat_row_time(rows, done))) {
        nat_rows part = nat_rows_slice(rows, done, rows->count - done);
        const size_t dense = count_dense(timeline, &part);
        const bool sparse = !dense && timeline->last_stamp != INT64_MIN;
        part.count = NAT_MAX(dense, 1);
        const size_t taken = nat_run_push(timeline->newest, &part);
        done += taken;
        timeline->now = timeline->newest->now;
        timeline->last_stamp = timeline->now;
        timeline->intervals += dense + sparse;
        timeline->sparse_intervals += sparse;
        if (sparse)
            refuse_if_sparse(timeline, ENOUGH_SPARSE);
    }
    context->report.counts[NATSPLINE_COUNT_REJECTED] += rows->count - done;
}

void nat_timeline_release(nat_timeline *const timeline, const int64_t time)
{
    if (is_open(timeline))
        nat_run_release(timeline->newest, NAT_MIN(time, timeline->now));
}

void nat_timeline_advance(nat_timeline *const timeline, const int64_t time, const int64_t needed)
{
    if (time > timeline->now) {
        if (!reach(timeline, time))
            return;
        timeline->now = timeline->newest->now = time;
    }
    nat_run_release(timeline->newest, needed);
}

void nat_timeline_end(nat_timeline *const timeline)
{
    refuse_if_sparse(timeline, 1);
    close_run(timeline, true);
    timeline->last_stamp = INT64_MIN;
}

bool nat_timeline_wants_instants(const nat_timeline *const timeline)
{
    const nat_run *const run = timeline->oldest;
    return run && (timeline->context->options.aggregate_count ? nat_periods_want_instants(run)
                                                              : nat_run_wants_instants(run));
}

size_t nat_timeline_pull(nat_timeline *const timeline, const nat_output *const output,
                         unsigned *const flags)
{
    while (timeline->oldest) {
        nat_run *const run = timeline->oldest;
        const size_t count = timeline->context->options.aggregate_count
                                 ? nat_periods_pull(run, output, flags)
                                 : nat_run_pull(run, output, flags);
        if (count || !run->closed || !output->capacity || nat_timeline_wants_instants(timeline))
            return count;

        timeline->oldest = run->next;
        if (run->next)
            run->next->flags |= run->flags;
        else
            timeline->newest = NULL;
        nat_run_free(timeline->spare);
        timeline->spare = run;
    }
    return 0;
}
