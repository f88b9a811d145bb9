/* SPDX-License-Identifier: MIT */
/* Angles and quaternions: made continuous before the fit, and brought back into form after it. */
#ifndef NATSPLINE_ROTATIONS_H
#define NATSPLINE_ROTATIONS_H

#include "stream/context.h"

/* Which way an angle is written shows only once a sample is negative or past half a turn. */
typedef struct nat_angle_range {
    int64_t last_seen;  /* the latest stamp before that */
    double lowest_turn; /* -0.5 or 0 after that stamp; NaN until known */
} nat_angle_range;

typedef struct nat_rotations {
    double *row; /* the unwrapped row, then the last value of each channel */
    nat_angle_range *ranges;
} nat_rotations;

static inline bool nat_has_rotations(const nat_context *const context)
{
    return context->options.angle_count || context->options.quaternion_count;
}

/* Returns false if memory runs out; free it either way. */
bool nat_rotations_init(nat_rotations *rotations, const nat_context *context);
void nat_rotations_free(nat_rotations *rotations);
void nat_rotations_restart(nat_rotations *rotations, const nat_context *context);

/* Replaces each rotation in `row` by the form of it that is nearest to the one in `reference`. */
void nat_rotations_bring_near(const nat_context *context, const double *reference, double *row);

/* Returns the row to fit, which lasts until the next call. */
const double *nat_rotations_unwrap(nat_rotations *rotations, const nat_context *context,
                                   int64_t time, const double *values);

void nat_rotations_wrap(const nat_rotations *rotations, const nat_context *context, int64_t time,
                        double *row);

#endif
