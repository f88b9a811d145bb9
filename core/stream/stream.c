/* SPDX-License-Identifier: MIT */
/* The public face of the stream: it joins the stages up and keeps max-latency. */
#include "natspline/stream.h"

#include <stdlib.h>

#include "stream/gaps.h"
#include "stream/order.h"
#include "stream/settle.h"

/* Rows at a time: they stay in the cache from stage to stage, and a flaw slows only its slice. */
#define SLICE_ROWS 1024

struct natspline_stream {
    nat_context context;
    nat_order order;
    nat_dejitter dejitter;
    nat_despike despike;
    nat_timeline timeline;
    natspline_notice last_error;
};

static void init_stages(natspline_stream *const s)
{
    nat_timeline_init(&s->timeline, &s->context);
    nat_despike_init(&s->despike, &s->context, &s->timeline);
    nat_dejitter_init(&s->dejitter, &s->context, &s->despike);
    nat_order_init(&s->order, &s->context, &s->dejitter);
}

static void free_stages(natspline_stream *const s)
{
    nat_order_free(&s->order);
    nat_dejitter_free(&s->dejitter);
    nat_despike_free(&s->despike);
    nat_timeline_free(&s->timeline);
}

natspline_status natspline_stream_new(natspline_stream **const stream, const size_t columns,
                                      const natspline_fit_options *const fit,
                                      const natspline_stream_options *const options,
                                      natspline_error *const error)
{
    natspline_stream *const s = calloc(1, sizeof(*s));
    natspline_notice notice;
    *stream = NULL;
    const natspline_status status =
        s ? nat_context_init(&s->context, columns, fit, options, &notice) : NAT_NO_MEMORY(&notice);
    if (status) {
        natspline_stream_free(s);
        return nat_export(status, &notice, error);
    }
    init_stages(s);
    *stream = s;
    return NATSPLINE_OK;
}

natspline_status natspline_stream_check(const size_t columns,
                                        const natspline_fit_options *const fit,
                                        const natspline_stream_options *const options,
                                        natspline_notice *const notice)
{
    nat_context context;
    const natspline_status status = nat_context_init(&context, columns, fit, options, notice);
    nat_context_free(&context);
    return status;
}

void natspline_stream_free(natspline_stream *const s)
{
    if (!s)
        return;
    free_stages(s);
    nat_context_free(&s->context);
    free(s);
}

void natspline_stream_reset(natspline_stream *const s)
{
    free_stages(s);
    init_stages(s);
    nat_context_reset(&s->context);
    s->last_error.kind = NULL;
}

static natspline_status outcome(natspline_stream *const s, natspline_error *const error)
{
    if (s->context.failure) {
        s->last_error = s->context.error;
        return nat_export(s->context.failure, &s->last_error, error);
    }
    if (!s->order.refused)
        return NATSPLINE_OK;
    s->order.refused = false;
    s->last_error = s->order.refusal;
    return nat_export(NATSPLINE_ERROR_DUPLICATE, &s->last_error, error);
}

/* The early stages use only half the wait, so that the fit has samples to look ahead to. */
static void keep_latency(natspline_stream *const s)
{
    const uint64_t wait = nat_context_wait(&s->context);
    nat_order_release(&s->order, wait / 2);
    nat_dejitter_release(&s->dejitter, nat_earlier(s->order.newest, wait / 2));
    nat_despike_release(&s->despike, nat_earlier(s->order.newest, wait));
    nat_timeline_release(&s->timeline, nat_earlier(s->order.newest, wait));
}

/*
 * The latency is kept after each sample. Until more of the curve falls due, that only moves rows
 * on, and can wait, unless a stage judges them by when they move or they start another run.
 */
static size_t push_until_due(natspline_stream *const s, const nat_rows rows)
{
    const natspline_stream_options *const o = &s->context.options;
    const nat_timeline *const timeline = &s->timeline;
    const bool can_wait = o->timing == NATSPLINE_TIMING_STAMPS &&
                          o->spikes == NATSPLINE_SPIKES_KEEP && timeline->last_stamp != INT64_MIN;
    const int64_t due =
        can_wait ? nat_later(nat_run_known(timeline->newest), nat_context_wait(&s->context))
                 : INT64_MIN;
    const size_t count = nat_order_push_through(
        &s->order, &rows, due, nat_later(timeline->last_stamp, timeline->sparse_span));
    keep_latency(s);
    return count;
}

static natspline_status push(natspline_stream *const s, const nat_rows *const rows,
                             natspline_error *const error)
{
    for (size_t done = 0; done < rows->count && !s->context.failure && !s->order.refused;) {
        nat_rows slice = nat_rows_slice(rows, done, NAT_MIN(SLICE_ROWS, rows->count - done));
        if (s->context.options.max_latency == NATSPLINE_AUTO)
            nat_order_push(&s->order, &slice);
        else
            slice.count = push_until_due(s, slice);
        done += slice.count;
    }
    return outcome(s, error);
}

natspline_status natspline_stream_push(natspline_stream *const s, const int64_t *const times,
                                       const double *const values, const size_t count,
                                       natspline_error *const error)
{
    return push(s, &(nat_rows){times, values, 1, s->context.columns, count}, error);
}

natspline_status natspline_stream_push_records(natspline_stream *const s, const void *const records,
                                               const size_t count, natspline_error *const error)
{
    const size_t words = 1 + s->context.columns;
    const double *const values = count ? (const double *)records + 1 : NULL;
    return push(s, &(nat_rows){records, values, words, words, count}, error);
}

natspline_status natspline_stream_push_instants(natspline_stream *const s,
                                                const int64_t *const times, const size_t count,
                                                natspline_error *const error)
{
    return nat_export(nat_instants_give(&s->context, times, count, &s->last_error), &s->last_error,
                      error);
}

void natspline_stream_release_instants(natspline_stream *const s, const int64_t time)
{
    s->context.given_from = NAT_MAX(s->context.given_from, time);
}

bool natspline_stream_wants_instants(const natspline_stream *const s)
{
    return nat_timeline_wants_instants(&s->timeline);
}

static size_t pull(natspline_stream *const s, const nat_output *const output, unsigned *const flags)
{
    unsigned found = 0;
    const size_t count = output->capacity ? nat_timeline_pull(&s->timeline, output, &found) : 0;
    s->context.report.counts[NATSPLINE_COUNT_SAMPLES_OUT] += count;
    if (flags)
        *flags = found;
    return count;
}

/* NOLINTBEGIN(readability-non-const-parameter): written through nat_output */
size_t natspline_stream_pull(natspline_stream *const s, int64_t *const times, double *const values,
                             const size_t capacity, unsigned *const flags)
/* NOLINTEND(readability-non-const-parameter) */
{
    return pull(s, &(nat_output){times, values, 1, s->context.row_width, capacity}, flags);
}

size_t natspline_stream_pull_records(natspline_stream *const s, void *const records,
                                     const size_t capacity, unsigned *const flags)
{
    const size_t words = 1 + s->context.row_width;
    double *const values = capacity ? (double *)records + 1 : NULL;
    return pull(s, &(nat_output){records, values, words, words, capacity}, flags);
}

int64_t natspline_stream_next_time(const natspline_stream *const s)
{
    return s->timeline.oldest ? s->timeline.oldest->instants.grid.time : INT64_MAX;
}

natspline_status natspline_stream_drain(natspline_stream *const s, natspline_error *const error)
{
    nat_order_flush(&s->order, true);
    return outcome(s, error);
}

#define PERIODIC_REFUSAL "{ends}=periodic can output nothing before the record ends"

static natspline_status refuse(natspline_stream *const s, const char *const wording,
                               natspline_error *const error)
{
    return nat_export(NAT_BAD_OPTION(&s->last_error, "%s", wording), &s->last_error, error);
}

natspline_status natspline_stream_release(natspline_stream *const s, const int64_t time,
                                          natspline_error *const error)
{
    if (s->context.fit.ends == NATSPLINE_ENDS_PERIODIC)
        return refuse(s, PERIODIC_REFUSAL, error);
    nat_order_flush(&s->order, false);
    nat_dejitter_release(&s->dejitter, INT64_MAX);
    nat_despike_release(&s->despike, INT64_MAX);
    nat_timeline_release(&s->timeline, INT64_MAX);
    const int64_t newest = s->order.newest;
    if (newest != INT64_MIN && time > newest &&
        nat_gaps_is_too_long(&s->context, nat_span(newest, time)))
        return natspline_stream_advance(s, time - 1, error);
    return outcome(s, error);
}

natspline_status natspline_stream_advance(natspline_stream *const s, const int64_t time,
                                          natspline_error *const error)
{
    if (s->context.fit.ends == NATSPLINE_ENDS_PERIODIC)
        return refuse(s, PERIODIC_REFUSAL, error);
    if (time == INT64_MIN || time == INT64_MAX)
        return refuse(s, "the ends of int64 are not times", error);

    /* The filter needs the curve beyond `time`, or else the end of its section. */
    const int64_t needed = nat_later(time, nat_context_reach(&s->context));
    nat_order_advance(&s->order, time, needed);
    nat_dejitter_advance(&s->dejitter, needed);
    nat_despike_release(&s->despike, needed);
    nat_timeline_advance(&s->timeline, time, needed);
    return outcome(s, error);
}

size_t natspline_stream_channels(const natspline_stream *const s)
{
    return s->context.row_width;
}

int64_t natspline_stream_delay(const natspline_stream *const s)
{
    const nat_run *const run = s->timeline.oldest;
    const nat_queue *const waiting = s->despike.rows.count    ? &s->despike.rows
                                     : s->dejitter.rows.count ? &s->dejitter.rows
                                                              : &s->order.held;
    if (!run && !waiting->count)
        return 0;
    const int64_t next = run ? run->instants.grid.time : waiting->times[0];
    const int64_t newest = run && run->closed ? run->now : s->order.newest;
    return newest > next ? (int64_t)NAT_MIN(nat_span(next, newest), INT64_MAX) : 0;
}

natspline_status natspline_stream_set_max_latency(natspline_stream *const s,
                                                  const int64_t max_latency,
                                                  natspline_error *const error)
{
    return nat_export(nat_context_set_max_latency(&s->context, max_latency, &s->last_error),
                      &s->last_error, error);
}

int64_t natspline_stream_min_latency(const natspline_stream *const s)
{
    return 2 * (int64_t)NAT_MIN(nat_context_reach(&s->context), INT64_MAX / 2);
}

uint64_t natspline_stream_count(const natspline_stream *const s, const natspline_counter counter)
{
    if (counter == NATSPLINE_COUNT_RESHAPED)
        return s->context.fit.reshaped;
    return (unsigned)counter <= NATSPLINE_COUNT_CLOCK_RESETS ? s->context.report.counts[counter]
                                                             : 0;
}

double natspline_stream_input_rate(const natspline_stream *const s)
{
    const nat_report *const report = &s->context.report;
    return report->intervals > 0 ? report->intervals * 1e9 / report->interval_nanoseconds : 0;
}

double natspline_stream_clock(const natspline_stream *const s, const natspline_clock_fact fact)
{
    return (unsigned)fact <= NATSPLINE_CLOCK_LOST ? s->dejitter.facts[fact] : 0;
}

int64_t natspline_stream_carried(const natspline_stream *const s)
{
    return s->order.wraps.carried;
}

double natspline_stream_cutoff(const natspline_stream *const s, const size_t channel)
{
    const nat_run *const run = s->timeline.newest ? s->timeline.newest : s->timeline.spare;
    if (!run || channel >= s->context.fit.channels)
        return 0;
    return nat_track_cutoff(
        run->roster.solos[channel] ? run->roster.solos[channel] : run->roster.tracks[0], channel);
}

const natspline_notice *natspline_stream_next_notice(natspline_stream *const s)
{
    nat_report *const report = &s->context.report;
    return report->read < report->written ? &report->warnings[report->read++] : NULL;
}

const char *natspline_stream_next_warning(natspline_stream *const s)
{
    const natspline_notice *const notice = natspline_stream_next_notice(s);
    if (!notice)
        return NULL;
    natspline_error *const text = &s->context.report.texts[s->context.report.read - 1];
    natspline_notice_text(notice, NULL, NULL, text->message, sizeof(text->message));
    return text->message;
}

const natspline_notice *natspline_stream_last_error(const natspline_stream *const s)
{
    return s->last_error.kind ? &s->last_error : NULL;
}
