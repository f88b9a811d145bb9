/* SPDX-License-Identifier: MIT */
/* Checks a stream's options and settles those left on auto. */
#include "stream/context.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "stream/antialias.h"
#include "stream/grid.h"

#define MAX_KNOTS_OPTION (1 << 24)
#define MAX_REORDER (1 << 16)

/* With the cubic's look-ahead, these fill the lanes of its kernels for one channel and for more. */
#define COLUMN_WINDOW 2016
#define ROWS_WINDOW 480

static natspline_status check_knot_count(const char *const name, const int value, const int least,
                                         natspline_notice *const error)
{
    if (value == NATSPLINE_AUTO || (value >= least && value <= MAX_KNOTS_OPTION))
        return NATSPLINE_OK;
    return NAT_BAD_OPTION(error, "{%s}=%d cannot work: it must be %d to %d, or auto", name, value,
                          least, MAX_KNOTS_OPTION);
}

static natspline_status check_instants(const natspline_stream_options *const o,
                                       natspline_notice *const error)
{
    if (o->given_instants && o->calendar)
        return NAT_BAD_OPTION(error, "given instants cannot be combined with a {calendar}");
    if (o->anti_alias && (o->given_instants || o->calendar))
        return NAT_BAD_OPTION(
            error, "{anti-alias}=on needs evenly spaced rows, so it cannot be combined with %s",
            o->calendar ? "{origin}=local or {calendar}" : "given instants");
    if (o->given_instants || o->calendar)
        return NATSPLINE_OK;
    if (o->rate_numerator <= 0 || o->rate_denominator <= 0 ||
        o->rate_numerator > o->rate_denominator * NATSPLINE_SECOND)
        return NAT_BAD_OPTION(error, "{rate}=%ld/%ld cannot work: it must be above 0, up to 1e9",
                              (long)o->rate_numerator, (long)o->rate_denominator);
    return NATSPLINE_OK;
}

static natspline_status check_options(const natspline_stream_options *const o,
                                      const nat_fit *const fit, natspline_notice *const error)
{
    if ((unsigned)o->origin > NATSPLINE_ORIGIN_FIRST)
        return NAT_BAD_OPTION(error, "{origin}=%d is unknown", (int)o->origin);
    if ((unsigned)o->timing > NATSPLINE_TIMING_SMOOTH)
        return NAT_BAD_OPTION(error, "timed samples need {timing}=stamps or {timing}=smooth");
    if ((unsigned)o->duplicates > NATSPLINE_DUPLICATES_ERROR)
        return NAT_BAD_OPTION(error, "{duplicates}=%d is unknown", (int)o->duplicates);
    if ((unsigned)o->gap_fill > NATSPLINE_GAP_FILL_LINEAR)
        return NAT_BAD_OPTION(error, "{gap-fill}=%d is unknown", (int)o->gap_fill);
    if (o->derivative < 0 || o->derivative > fit->degree)
        return NAT_BAD_OPTION(error, "{derivative}=%d cannot work: this curve has degree %d",
                              o->derivative, fit->degree);
    if (o->reorder < 0 || o->reorder > MAX_REORDER)
        return NAT_BAD_OPTION(error, "{reorder}=%d cannot work: it must be 0 to %d", o->reorder,
                              MAX_REORDER);
    if (o->max_gap < NATSPLINE_AUTO)
        return NAT_BAD_OPTION(error, "{max-gap} must be a time, 0 to bridge all, or -1 for auto");
    if (o->max_gap > 0 && fit->ends == NATSPLINE_ENDS_PERIODIC)
        return NAT_BAD_OPTION(error,
                              "{ends}=periodic bridges every hole, so {max-gap} cannot work");
    if (o->quaternion_count && o->derivative)
        return NAT_BAD_OPTION(error, "{quaternions} cannot be combined with {derivative}");
    const natspline_status status = check_knot_count("window", o->window, 1, error);
    return status ? status : check_knot_count("lookahead", o->lookahead, 0, error);
}

/* Given derivatives would contradict what these options do to the values. */
static natspline_status check_kinds(const natspline_stream_options *const o,
                                    const nat_fit *const fit, natspline_notice *const error)
{
    const char *const kind = o->state_count ? "states" : o->counter_count ? "counters" : "held";
    if (fit->given_orders > 1 && (o->state_count || o->counter_count || o->held_count))
        return NAT_BAD_OPTION(error, "{%s} cannot be combined with {input-derivatives}", kind);
    if ((unsigned)o->spikes > NATSPLINE_SPIKES_DROP)
        return NAT_BAD_OPTION(error, "{spikes}=%d is unknown", (int)o->spikes);
    return NATSPLINE_OK;
}

/* Steps and straight lines never turn back either, so those are kept. */
static natspline_status plan_counters(nat_context *const context, natspline_notice *const error)
{
    natspline_fit_options monotone = NATSPLINE_FIT_OPTIONS_INIT;
    monotone.method = context->fit.degree > 1    ? NATSPLINE_METHOD_PCHIP
                      : context->fit.degree == 1 ? NATSPLINE_METHOD_LINEAR
                                                 : context->fit.method;
    const natspline_status status = nat_fit_init(&context->counter_fit, 1, &monotone, error);
    if (!status)
        nat_hermite_init(&context->counter_hermite, &context->counter_fit,
                         context->options.derivative);
    return status;
}

/* Drops the gaps and the filter, if no channel has a use for them. */
static void suit_kinds(nat_context *const context)
{
    natspline_stream_options *const o = &context->options;
    if (o->state_count + o->counter_count == context->fit.channels && o->max_gap == NATSPLINE_AUTO)
        o->max_gap = 0;
    for (size_t c = 0; c < context->fit.channels; c++)
        context->can_alias |= nat_can_filter(context, context->channels[c].kind);
    o->anti_alias &= context->can_alias;
}

static void *copy_of(const void *const array, const size_t bytes)
{
    void *const copy = malloc(bytes + 1);
    return copy && bytes ? memcpy(copy, array, bytes) : copy;
}

static natspline_status plan_statistics(nat_context *const context,
                                        const natspline_stream_options *const o,
                                        natspline_notice *const error)
{
    const size_t channels = context->fit.channels;
    const natspline_status status = nat_statistics_check(o, context->channels, channels, error);
    context->row_width = channels * NAT_MAX(o->aggregate_count, 1);
    if (status || !o->aggregate_count)
        return status;
    for (size_t i = 0; i < o->aggregate_count; i++) {
        context->statistics[i] = o->aggregate[i];
        context->wants_range |= o->aggregate[i] == NATSPLINE_STATISTIC_MIN ||
                                o->aggregate[i] == NATSPLINE_STATISTIC_MAX;
    }
    context->spare_rows = calloc(2 * channels, sizeof(double));
    return context->spare_rows ? NATSPLINE_OK : NAT_NO_MEMORY(error);
}

static void plan_instants(nat_context *const context)
{
    const natspline_stream_options *const o = &context->options;
    if (o->given_instants) {
        context->period = INFINITY;
    } else if (o->calendar) {
        const natspline_period period = o->calendar(o->calendar_data, 0);
        context->period = (double)NAT_MAX(nat_span(period.start, period.end), 1);
    } else {
        context->grid = nat_grid_with_rate(o->rate_numerator, o->rate_denominator);
        context->period = (double)context->grid.period / (double)context->grid.divisor;
    }
}

static void plan_windows(nat_context *const context)
{
    const natspline_stream_options *const o = &context->options;
    const size_t width = nat_knots_empty(context->fit.channels, 1).stride;
    /* Long enough to spread the cost of the look-ahead, short enough to stay in the cache. */
    const size_t window = NAT_MAX(4 * context->fit.lookahead,
                                  width == 1 ? COLUMN_WINDOW : NAT_MIN(ROWS_WINDOW, 4096 / width));
    context->window = o->window == NATSPLINE_AUTO ? NAT_MAX(window, 128) : (size_t)o->window;
    const bool can_lengthen = o->window == NATSPLINE_AUTO && width <= 32;
    context->solo_window = can_lengthen ? COLUMN_WINDOW : context->window;
    context->lookahead =
        o->lookahead == NATSPLINE_AUTO ? context->fit.lookahead : (size_t)o->lookahead;
    context->hold_limit = nat_hold_limit(width);
}

natspline_status nat_context_init(nat_context *const context, const size_t columns,
                                  const natspline_fit_options *const fit,
                                  const natspline_stream_options *const options,
                                  natspline_notice *const error)
{
    *context = (nat_context){.columns = columns, .given_from = INT64_MIN + 1};
    natspline_stream_options o = NATSPLINE_STREAM_OPTIONS_INIT;
    natspline_status status = nat_fit_init(&context->fit, columns, fit, error);
    if (!status)
        status = nat_read_options(&o, options, error);
    if (!status)
        status = check_instants(&o, error);
    if (!status)
        status = check_options(&o, &context->fit, error);
    if (!status)
        status = check_kinds(&o, &context->fit, error);
    if (status)
        return status;
    context->channels = calloc(columns, sizeof(nat_channel));
    status = context->channels
                 ? nat_channels_read(context->channels, context->fit.channels, &o, error)
                 : NAT_NO_MEMORY(error);
    if (!status)
        status = plan_statistics(context, &o, error);
    if (status)
        return status;

    if (context->fit.ends == NATSPLINE_ENDS_PERIODIC)
        o.max_gap = 0;
    o.angles = copy_of(o.angles, o.angle_count * sizeof(*o.angles));
    o.quaternions = copy_of(o.quaternions, o.quaternion_count * sizeof(*o.quaternions));
    o.states = o.held = NULL;
    o.counters = NULL;
    o.aggregate = NULL;
    context->options = o;
    suit_kinds(context);
    if (context->options.anti_alias)
        context->antialias = nat_antialias_kernel_new(context->fit.degree);
    if (!o.angles || !o.quaternions || (context->options.anti_alias && !context->antialias))
        return NAT_NO_MEMORY(error);

    nat_hermite_init(&context->hermite, &context->fit, o.derivative);
    plan_instants(context);
    plan_windows(context);
    status = plan_counters(context, error);
    return status ? status : nat_context_set_max_latency(context, o.max_latency, error);
}

void nat_context_free(nat_context *const context)
{
    nat_fit_free(&context->fit);
    nat_fit_free(&context->counter_fit);
    free(context->channels);
    free((void *)context->options.angles);
    free((void *)context->options.quaternions);
    free(context->antialias);
    free(context->spare_rows);
    nat_queue_free(&context->given);
}

void nat_context_reset(nat_context *const context)
{
    memset(&context->report, 0, offsetof(nat_report, warnings));
    context->fit.reshaped = 0;
    context->failure = NATSPLINE_OK;
    nat_queue_free(&context->given);
    context->given_from = INT64_MIN + 1;
}

uint64_t nat_context_reach(const nat_context *const context)
{
    return context->antialias ? nat_to_span(NAT_ANTIALIAS_REACH * context->period + 2) : 0;
}

uint64_t nat_context_wait(const nat_context *const context)
{
    const int64_t latency = context->options.max_latency;
    return latency == NATSPLINE_AUTO ? UINT64_MAX
                                     : (uint64_t)latency / 2 - nat_context_reach(context);
}

natspline_status nat_context_set_max_latency(nat_context *const context, const int64_t max_latency,
                                             natspline_notice *const error)
{
    if (max_latency != NATSPLINE_AUTO) {
        if (max_latency < 0)
            return NAT_BAD_OPTION(error, "{max-latency} must be a time, or -1 for auto");
        if (context->fit.ends == NATSPLINE_ENDS_PERIODIC)
            return NAT_BAD_OPTION(error,
                                  "{ends}=periodic holds the whole record, so it cannot keep "
                                  "a {max-latency} or take live input");
        if ((uint64_t)max_latency / 2 < nat_context_reach(context))
            return NAT_BAD_OPTION(
                error, "{anti-alias}=on needs a {max-latency} of %d output periods or more",
                2 * NAT_ANTIALIAS_REACH + 1);
    }
    context->options.max_latency = max_latency;
    return NATSPLINE_OK;
}
