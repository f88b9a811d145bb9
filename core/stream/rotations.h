/* SPDX-License-Identifier: MIT */
/* Angles and quaternions: made continuous before the fit, and brought back into form after it. */
#ifndef NATSPLINE_ROTATIONS_H
#define NATSPLINE_ROTATIONS_H

#include "stream/context.h"

/* Which way an angle is written shows only once a sample is negative or past half a turn. */
typedef struct ns_angle_range {
    int64_t last_seen;  /* the latest stamp before that */
    double lowest_turn; /* -0.5 or 0 after that stamp; NaN until known */
} ns_angle_range;

typedef struct ns_rotations {
    double *row; /* the unwrapped row, then the last value of each channel */
    ns_angle_range *ranges;
} ns_rotations;

static inline bool ns_has_rotations(const ns_context *const context)
{
    return context->options.angle_count || context->options.quaternion_count;
}

/* Returns false if memory runs out; free it either way. */
bool ns_rotations_init(ns_rotations *rotations, const ns_context *context);
void ns_rotations_free(ns_rotations *rotations);
void ns_rotations_restart(ns_rotations *rotations, const ns_context *context);

/* Replaces each rotation in `row` by the form of it that is nearest to the one in `reference`. */
void ns_rotations_bring_near(const ns_context *context, const double *reference, double *row);

/* Returns the row to fit, which lasts until the next call. */
const double *ns_rotations_unwrap(ns_rotations *rotations, const ns_context *context, int64_t time,
                                  const double *values);

void ns_rotations_wrap(const ns_rotations *rotations, const ns_context *context, int64_t time,
                       double *row);

#endif
