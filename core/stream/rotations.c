/* SPDX-License-Identifier: MIT */
#include "stream/rotations.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool nat_rotations_init(nat_rotations *const rotations, const nat_context *const context)
{
    *rotations = (nat_rotations){0};
    if (!nat_has_rotations(context))
        return true;
    rotations->row = malloc((context->columns + context->fit.channels) * sizeof(double));
    rotations->ranges = malloc((context->options.angle_count + 1) * sizeof(nat_angle_range));
    return rotations->row && rotations->ranges;
}

void nat_rotations_free(nat_rotations *const rotations)
{
    free(rotations->row);
    free(rotations->ranges);
}

void nat_rotations_restart(nat_rotations *const rotations, const nat_context *const context)
{
    for (size_t c = 0; rotations->row && c < context->fit.channels; c++)
        rotations->row[context->columns + c] = NAN;
    for (size_t i = 0; i < context->options.angle_count; i++)
        rotations->ranges[i] = (nat_angle_range){INT64_MIN, NAN};
}

static double dot(const natspline_quaternion *const q, const double *const a, const double *const b)
{
    double sum = 0;
    for (int part = 0; part < 4; part++)
        sum += a[q->channels[part]] * b[q->channels[part]];
    return sum;
}

static void scale(const natspline_quaternion *const q, double *const row, const double factor)
{
    for (int part = 0; part < 4; part++)
        row[q->channels[part]] *= factor;
}

void nat_rotations_bring_near(const nat_context *const context, const double *const reference,
                              double *const row)
{
    const natspline_stream_options *const o = &context->options;
    for (const natspline_angle *a = o->angles; a < o->angles + o->angle_count; a++)
        if (nat_is_present(reference[a->channel]))
            row[a->channel] +=
                a->period * round((reference[a->channel] - row[a->channel]) / a->period);
    for (size_t i = 0; i < o->quaternion_count; i++)
        if (dot(&o->quaternions[i], reference, row) < 0)
            for (size_t at = 0; at < context->columns; at += context->fit.channels)
                scale(&o->quaternions[i], row + at, -1);
}

const double *nat_rotations_unwrap(nat_rotations *const rotations, const nat_context *const context,
                                   const int64_t time, const double *const values)
{
    const natspline_stream_options *const o = &context->options;
    double *const row = rotations->row, *const last = row + context->columns;
    memcpy(row, values, context->columns * sizeof(*row));

    for (size_t i = 0; i < o->angle_count; i++) {
        nat_angle_range *const range = &rotations->ranges[i];
        const double turns = row[o->angles[i].channel] / o->angles[i].period;
        if (!nat_is_present(turns) || !isnan(range->lowest_turn))
            continue;
        if (turns < 0 || turns > 0.5)
            range->lowest_turn = turns < 0 ? -0.5 : 0;
        else
            range->last_seen = time;
    }
    /* Part of a quaternion, or a zero one, is no rotation. */
    for (size_t i = 0; i < o->quaternion_count; i++)
        if (!isnormal(dot(&o->quaternions[i], row, row)))
            scale(&o->quaternions[i], row, NAN);

    nat_rotations_bring_near(context, last, row);
    for (size_t c = 0; c < context->fit.channels; c++)
        if (nat_is_present(row[c]))
            last[c] = row[c];
    return row;
}

void nat_rotations_wrap(const nat_rotations *const rotations, const nat_context *const context,
                        const int64_t time, double *const row)
{
    const natspline_stream_options *const o = &context->options;
    for (size_t i = 0; i < o->angle_count && !o->derivative; i++) {
        const nat_angle_range *const range = &rotations->ranges[i];
        if (isnan(range->lowest_turn) || time <= range->last_seen)
            continue;
        const double period = o->angles[i].period;
        double *const angle = &row[o->angles[i].channel];
        *angle = remainder(*angle, period);
        /* A tiny negative angle would round up to a whole turn. */
        if (range->lowest_turn == 0 && *angle < 0)
            *angle = *angle + period < period ? *angle + period : 0;
        *angle += 0.0;
    }
    for (size_t i = 0; i < o->quaternion_count; i++)
        scale(&o->quaternions[i], row, 1 / sqrt(dot(&o->quaternions[i], row, row)));
}
