/* SPDX-License-Identifier: MIT */
#include "stream/timeline.h"

/* In output rows: a hole to skip, and a spacing that suggests a wrong time unit. */
#define HUGE_ROWS 1e6
#define SPARSE_ROWS 1e5

/* Until the record ends, fewer sparse intervals than this may just be holes. */
#define ENOUGH_SPARSE 8

void ns_timeline_init(ns_timeline *const timeline, ns_context *const context)
{
    *timeline = (ns_timeline){.context = context,
                              .now = INT64_MIN,
                              .last_stamp = INT64_MIN,
                              .sparse_span = ns_to_span(SPARSE_ROWS * context->period),
                              .huge_span = ns_to_span((HUGE_ROWS + 1) * context->period)};
}

void ns_timeline_free(ns_timeline *const timeline)
{
    for (ns_run *run = timeline->oldest, *next; run; run = next) {
        next = run->next;
        ns_run_free(run);
    }
    ns_run_free(timeline->spare);
}

static bool is_open(const ns_timeline *const timeline)
{
    return timeline->now != INT64_MIN;
}

static void close_run(ns_timeline *const timeline, const bool ends_record)
{
    if (is_open(timeline))
        ns_run_close(timeline->newest, ends_record);
    timeline->now = INT64_MIN;
}

/* Sees to it that the newest run can take `time`; false if memory runs out. */
static bool reach(ns_timeline *const timeline, const int64_t time)
{
    ns_context *const context = timeline->context;
    if (is_open(timeline) && ns_span(timeline->now, time) <= timeline->huge_span)
        return true;

    int64_t origin = context->options.origin == NATSPLINE_ORIGIN_FIRST ? time : 0;
    unsigned flags = NATSPLINE_PULL_DISCONTINUOUS | NATSPLINE_PULL_NEW_TIMELINE;
    if (is_open(timeline)) {
        NS_WARN(&context->report, NS_WARN_HUGE_GAP,
                "the hole from %s s to %s s is over a million rows at this rate, so it was "
                "skipped whatever gap-fill says",
                ns_seconds(timeline->now).text, ns_seconds(time).text);
        context->report.counts[NATSPLINE_COUNT_GAPS]++;
        origin = timeline->newest->origin;
        flags = NATSPLINE_PULL_DISCONTINUOUS;
        close_run(timeline, false);
    }
    ns_run *const run = timeline->spare ? timeline->spare : ns_run_new(context);
    if (!ns_check_memory(context, run))
        return false;
    timeline->spare = NULL;
    ns_run_start(run, origin, time, flags);
    *(timeline->newest ? &timeline->newest->next : &timeline->oldest) = run;
    timeline->newest = run;
    return true;
}

static void refuse_if_sparse(ns_timeline *const timeline, const uint64_t enough)
{
    ns_context *const context = timeline->context;
    if (context->failure || timeline->sparse_intervals < enough ||
        timeline->sparse_intervals <= timeline->intervals / 2)
        return;
    NS_STREAM_FAIL(context, NATSPLINE_ERROR_LIMIT,
                   "up to %s s most samples are over 100,000 output rows apart, which is refused; "
                   "check time-unit, and rate",
                   ns_seconds(timeline->last_stamp).text);
    if (is_open(timeline))
        ns_run_discard_if_unsettled(timeline->newest);
}

/* How many rows from the first on follow their predecessors closely. */
static size_t count_dense(const ns_timeline *const timeline, const ns_rows *const rows)
{
    int64_t previous = timeline->last_stamp;
    if (previous == INT64_MIN)
        return 0;
    if (ns_span(previous, ns_row_time(rows, rows->count - 1)) <= timeline->sparse_span)
        return rows->count;
    size_t count = 0;
    while (count < rows->count &&
           ns_span(previous, ns_row_time(rows, count)) <= timeline->sparse_span)
        previous = ns_row_time(rows, count++);
    return count;
}

void ns_timeline_push(ns_timeline *const timeline, const ns_rows *const rows)
{
    ns_context *const context = timeline->context;
    size_t done = 0;
    while (done < rows->count && !context->failure && reach(timeline, ns_row_time(rows, done))) {
        ns_rows part = ns_rows_slice(rows, done, rows->count - done);
        const size_t dense = count_dense(timeline, &part);
        const bool sparse = !dense && timeline->last_stamp != INT64_MIN;
        part.count = NS_MAX(dense, 1);
        const size_t taken = ns_run_push(timeline->newest, &part);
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

void ns_timeline_release(ns_timeline *const timeline, const int64_t time)
{
    if (is_open(timeline))
        ns_run_release(timeline->newest, NS_MIN(time, timeline->now));
}

void ns_timeline_advance(ns_timeline *const timeline, const int64_t time, const int64_t needed)
{
    if (time > timeline->now) {
        if (!reach(timeline, time))
            return;
        timeline->now = timeline->newest->now = time;
    }
    ns_run_release(timeline->newest, needed);
}

void ns_timeline_end(ns_timeline *const timeline)
{
    refuse_if_sparse(timeline, 1);
    close_run(timeline, true);
    timeline->last_stamp = INT64_MIN;
}

size_t ns_timeline_pull(ns_timeline *const timeline, const ns_output *const output,
                        unsigned *const flags)
{
    while (timeline->oldest) {
        ns_run *const run = timeline->oldest;
        const size_t count = ns_run_pull(run, output, flags);
        if (count || !run->closed || !output->capacity)
            return count;

        timeline->oldest = run->next;
        if (run->next)
            run->next->flags |= run->flags;
        else
            timeline->newest = NULL;
        ns_run_free(timeline->spare);
        timeline->spare = run;
    }
    return 0;
}
