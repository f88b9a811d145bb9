/* SPDX-License-Identifier: MIT */
/*
 * What the stages of one stream share. Rows flow
 *
 *     order -> clock -> timeline -> run -> track (sections, fit) -> reader or antialias
 *
 * A run is a stretch of rising time on one grid; a track is those of its channels that have the
 * same knots. All that a push decides depends only on the samples so far, never on how they were
 * cut or on what has been pulled; that is why the output cannot either.
 */
#ifndef NATSPLINE_CONTEXT_H
#define NATSPLINE_CONTEXT_H

#include "fit/hermite.h"
#include "stream/report.h"

typedef struct ns_context {
    natspline_stream_options options; /* with its own copies of the arrays */
    size_t columns;
    ns_fit fit;
    ns_hermite hermite;
    struct ns_antialias_kernel *antialias; /* NULL when off */
    ns_grid grid;                          /* its period and divisor */
    double period;                         /* in nanoseconds */
    size_t window, lookahead;
    size_t solo_window; /* for a channel on a track of its own */
    size_t hold_limit;  /* the most rows kept waiting for one slow channel */

    ns_report report;
    natspline_status failure; /* the first, which sticks until a reset */
    natspline_error error;
} ns_context;

/* Call ns_context_free() whether this succeeds or not. */
natspline_status ns_context_init(ns_context *context, size_t columns,
                                 const natspline_fit_options *fit,
                                 const natspline_stream_options *options, natspline_error *error);
void ns_context_free(ns_context *context);

/* Nanoseconds that the curve must be known past an instant before that can be output. */
uint64_t ns_context_reach(const ns_context *context);

/*
 * Nanoseconds behind the newest stamp that the curve may stay unsettled, under a max-latency.
 * Output only moves when a sample comes, so half the latency is kept for the wait until the next.
 */
uint64_t ns_context_wait(const ns_context *context);

natspline_status ns_context_set_max_latency(ns_context *context, int64_t max_latency,
                                            natspline_error *error);

#define NS_STREAM_FAIL(context, status, ...)                                                       \
    do {                                                                                           \
        if (!(context)->failure)                                                                   \
            (context)->failure = NS_FAIL(&(context)->error, status, __VA_ARGS__);                  \
    } while (0)

/* Passes on `allocated`, and fails the stream if that is false. */
static inline bool ns_check_memory(ns_context *const context, const bool allocated)
{
    if (!allocated && !context->failure)
        context->failure = NS_NO_MEMORY(&context->error);
    return allocated;
}

#endif
