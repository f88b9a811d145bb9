/* SPDX-License-Identifier: MIT */
/*
 * What the stages of one stream share. Rows flow
 *
 *     order -> dejitter -> despike -> timeline -> run -> track (fit) -> reader, antialias or sums
 *
 * A run is a stretch of rising time on one grid; a track is those of its channels that have the
 * same knots. All that a push decides depends only on the samples so far, never on how they were
 * cut or on what has been pulled; that is why the output cannot either.
 */
#ifndef NATSPLINE_CONTEXT_H
#define NATSPLINE_CONTEXT_H

#include "fit/hermite.h"
#include "stream/channels.h"
#include "stream/queue.h"
#include "stream/report.h"
#include "stream/statistics.h"

typedef struct nat_context {
    natspline_stream_options
        options;               /* with its own copies of the rotations, and no other arrays */
    size_t columns, row_width; /* of the input and of the output */
    nat_channel *channels;
    nat_fit fit;
    nat_hermite hermite;
    nat_fit counter_fit; /* one that never falls between rising samples */
    nat_hermite counter_hermite;
    struct nat_antialias_kernel *antialias; /* NULL when off */
    nat_grid grid;                          /* its period and divisor */
    double period;                          /* in nanoseconds: typical, or infinite if not known */
    bool can_alias;                         /* some channel is of a kind to filter */
    size_t window, lookahead;
    size_t solo_window; /* for a channel on a track of its own */
    size_t hold_limit;  /* the most rows kept waiting for one slow channel */

    natspline_statistic statistics[NAT_STATISTICS];
    bool wants_range;   /* min or max is among them */
    double *spare_rows; /* two, if there are any */

    nat_queue given;    /* instants that have yet to be passed */
    int64_t given_from; /* the earliest that another can be */

    nat_report report;
    natspline_status failure; /* the first, which sticks until a reset */
    natspline_notice error;
} nat_context;

/* Call nat_context_free() whether this succeeds or not. */
natspline_status nat_context_init(nat_context *context, size_t columns,
                                  const natspline_fit_options *fit,
                                  const natspline_stream_options *options, natspline_notice *error);
void nat_context_free(nat_context *context);

/* Forgets all that came with the input. */
void nat_context_reset(nat_context *context);

/* The most rows to keep waiting, if each takes the room of `width` values. */
static inline size_t nat_hold_limit(const size_t width)
{
    return NAT_MAX(4096, NAT_MIN(1 << 18, (1 << 21) / NAT_MAX(width, 1)));
}

static inline bool nat_has_grid(const nat_context *const context)
{
    return !context->options.given_instants && !context->options.calendar;
}

static inline bool nat_has_kinds(const nat_context *const context)
{
    const natspline_stream_options *const o = &context->options;
    return o->state_count || o->counter_count || o->held_count;
}

/* Whether the anti-alias filter suits the kind: it rings, so states and totals would be false. */
static inline bool nat_can_filter(const nat_context *const context, const nat_kind kind)
{
    return !nat_kind_persists(kind) || (kind == NAT_KIND_COUNTER && context->options.derivative);
}

/* Nanoseconds that the curve must be known past an instant before that can be output. */
uint64_t nat_context_reach(const nat_context *context);

/*
 * Nanoseconds behind the newest stamp that the curve may stay unsettled, under a max-latency.
 * Output only moves when a sample comes, so half the latency is kept for the wait until the next.
 */
uint64_t nat_context_wait(const nat_context *context);

natspline_status nat_context_set_max_latency(nat_context *context, int64_t max_latency,
                                             natspline_notice *error);

#define NAT_STREAM_FAIL(context, status, facts, ...)                                               \
    do {                                                                                           \
        if (!(context)->failure)                                                                   \
            (context)->failure = NAT_FAIL(&(context)->error, status, facts, __VA_ARGS__);          \
    } while (0)

/* Passes on `allocated`, and fails the stream if that is false. */
static inline bool nat_check_memory(nat_context *const context, const bool allocated)
{
    if (!allocated && !context->failure)
        context->failure = NAT_NO_MEMORY(&context->error);
    return allocated;
}

#endif
