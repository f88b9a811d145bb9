/* SPDX-License-Identifier: MIT */
/* The public face of the stream: it joins the stages up and keeps max-latency. */
#include "natspline/stream.h"

#include <stdlib.h>

#include "stream/gaps.h"
#include "stream/order.h"

/* Rows at a time: they stay in the cache from stage to stage, and a flaw slows only its slice. */
#define SLICE_ROWS 1024

struct natspline_stream {
    ns_context context;
    ns_order order;
    ns_clock clock;
    ns_timeline timeline;
};

static void init_stages(natspline_stream *const s)
{
    ns_timeline_init(&s->timeline, &s->context);
    ns_clock_init(&s->clock, &s->context, &s->timeline);
    ns_order_init(&s->order, &s->context, &s->clock);
}

static void free_stages(natspline_stream *const s)
{
    ns_order_free(&s->order);
    ns_clock_free(&s->clock);
    ns_timeline_free(&s->timeline);
}

natspline_status natspline_stream_new(natspline_stream **const stream, const size_t columns,
                                      const natspline_fit_options *const fit,
                                      const natspline_stream_options *const options,
                                      natspline_error *const error)
{
    natspline_stream *const s = calloc(1, sizeof(*s));
    *stream = NULL;
    if (!s)
        return NS_NO_MEMORY(error);
    const natspline_status status = ns_context_init(&s->context, columns, fit, options, error);
    if (status) {
        natspline_stream_free(s);
        return status;
    }
    init_stages(s);
    *stream = s;
    return NATSPLINE_OK;
}

void natspline_stream_free(natspline_stream *const s)
{
    if (!s)
        return;
    free_stages(s);
    ns_context_free(&s->context);
    free(s);
}

void natspline_stream_reset(natspline_stream *const s)
{
    free_stages(s);
    init_stages(s);
    s->context.report = (ns_report){0};
    s->context.failure = NATSPLINE_OK;
}

static natspline_status outcome(natspline_stream *const s, natspline_error *const error)
{
    if (s->context.failure)
        return NS_FAIL(error, s->context.failure, "%s", s->context.error.message);
    if (!s->order.refused)
        return NATSPLINE_OK;
    s->order.refused = false;
    return NS_FAIL(error, NATSPLINE_ERROR_DUPLICATE, "%s", s->order.refusal.message);
}

/* The early stages use only half the wait, so that the fit has samples to look ahead to. */
static void keep_latency(natspline_stream *const s)
{
    const uint64_t wait = ns_context_wait(&s->context);
    ns_order_release(&s->order, wait / 2);
    ns_clock_release(&s->clock, ns_earlier(s->order.newest, wait / 2));
    ns_timeline_release(&s->timeline, ns_earlier(s->order.newest, wait));
}

static natspline_status push(natspline_stream *const s, const ns_rows *const rows,
                             natspline_error *const error)
{
    const bool timely = s->context.options.max_latency != NATSPLINE_AUTO;
    const size_t most = timely ? 1 : SLICE_ROWS;
    for (size_t done = 0; done < rows->count && !s->context.failure && !s->order.refused;
         done += most) {
        const ns_rows slice = ns_rows_slice(rows, done, NS_MIN(most, rows->count - done));
        ns_order_push(&s->order, &slice);
        if (timely)
            keep_latency(s);
    }
    return outcome(s, error);
}

natspline_status natspline_stream_push(natspline_stream *const s, const int64_t *const times,
                                       const double *const values, const size_t count,
                                       natspline_error *const error)
{
    return push(s, &(ns_rows){times, values, 1, s->context.columns, count}, error);
}

natspline_status natspline_stream_push_records(natspline_stream *const s, const void *const records,
                                               const size_t count, natspline_error *const error)
{
    const size_t words = 1 + s->context.columns;
    const double *const values = count ? (const double *)records + 1 : NULL;
    return push(s, &(ns_rows){records, values, words, words, count}, error);
}

static size_t pull(natspline_stream *const s, const ns_output *const output, unsigned *const flags)
{
    unsigned found = 0;
    const size_t count = output->capacity ? ns_timeline_pull(&s->timeline, output, &found) : 0;
    s->context.report.counts[NATSPLINE_COUNT_SAMPLES_OUT] += count;
    if (flags)
        *flags = found;
    return count;
}

/* NOLINTBEGIN(readability-non-const-parameter): written through ns_output */
size_t natspline_stream_pull(natspline_stream *const s, int64_t *const times, double *const values,
                             const size_t capacity, unsigned *const flags)
/* NOLINTEND(readability-non-const-parameter) */
{
    return pull(s, &(ns_output){times, values, 1, s->context.fit.channels, capacity}, flags);
}

size_t natspline_stream_pull_records(natspline_stream *const s, void *const records,
                                     const size_t capacity, unsigned *const flags)
{
    const size_t words = 1 + s->context.fit.channels;
    double *const values = capacity ? (double *)records + 1 : NULL;
    return pull(s, &(ns_output){records, values, words, words, capacity}, flags);
}

int64_t natspline_stream_next_time(const natspline_stream *const s)
{
    return s->timeline.oldest ? s->timeline.oldest->grid.time : INT64_MAX;
}

natspline_status natspline_stream_drain(natspline_stream *const s, natspline_error *const error)
{
    ns_order_flush(&s->order, true);
    return outcome(s, error);
}

static natspline_status refuse_periodic(natspline_error *const error)
{
    return NS_BAD_OPTION(error, "ends=periodic can output nothing before the record ends");
}

natspline_status natspline_stream_release(natspline_stream *const s, const int64_t time,
                                          natspline_error *const error)
{
    if (s->context.fit.ends == NATSPLINE_ENDS_PERIODIC)
        return refuse_periodic(error);
    ns_order_flush(&s->order, false);
    ns_clock_release(&s->clock, INT64_MAX);
    ns_timeline_release(&s->timeline, INT64_MAX);
    const int64_t newest = s->order.newest;
    if (newest != INT64_MIN && time > newest &&
        ns_gaps_is_too_long(&s->context, ns_span(newest, time)))
        return natspline_stream_advance(s, time - 1, error);
    return outcome(s, error);
}

natspline_status natspline_stream_advance(natspline_stream *const s, const int64_t time,
                                          natspline_error *const error)
{
    if (s->context.fit.ends == NATSPLINE_ENDS_PERIODIC)
        return refuse_periodic(error);
    if (time == INT64_MIN || time == INT64_MAX)
        return NS_BAD_OPTION(error, "the ends of int64 are not times");

    /* The filter needs the curve beyond `time`, or else the end of its section. */
    const int64_t needed = ns_later(time, ns_context_reach(&s->context));
    ns_order_advance(&s->order, time, needed);
    ns_clock_advance(&s->clock, needed);
    ns_timeline_advance(&s->timeline, time, needed);
    return outcome(s, error);
}

size_t natspline_stream_channels(const natspline_stream *const s)
{
    return s->context.fit.channels;
}

int64_t natspline_stream_delay(const natspline_stream *const s)
{
    const ns_run *const run = s->timeline.oldest;
    const ns_queue *const waiting = s->clock.rows.count ? &s->clock.rows : &s->order.held;
    if (!run && !waiting->count)
        return 0;
    const int64_t next = run ? run->grid.time : waiting->times[0];
    const int64_t newest = run && run->closed ? run->now : s->order.newest;
    return newest > next ? (int64_t)NS_MIN(ns_span(next, newest), INT64_MAX) : 0;
}

natspline_status natspline_stream_set_max_latency(natspline_stream *const s,
                                                  const int64_t max_latency,
                                                  natspline_error *const error)
{
    return ns_context_set_max_latency(&s->context, max_latency, error);
}

int64_t natspline_stream_min_latency(const natspline_stream *const s)
{
    return 2 * (int64_t)NS_MIN(ns_context_reach(&s->context), INT64_MAX / 2);
}

uint64_t natspline_stream_count(const natspline_stream *const s, const natspline_counter counter)
{
    return (unsigned)counter <= NATSPLINE_COUNT_CLOCK_RESETS ? s->context.report.counts[counter]
                                                             : 0;
}

double natspline_stream_input_rate(const natspline_stream *const s)
{
    const ns_report *const report = &s->context.report;
    return report->intervals > 0 ? report->intervals * 1e9 / report->interval_nanoseconds : 0;
}

const char *natspline_stream_next_warning(natspline_stream *const s)
{
    ns_report *const report = &s->context.report;
    return report->read < report->written ? report->warnings[report->read++].message : NULL;
}
