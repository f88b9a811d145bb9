/* SPDX-License-Identifier: MIT */
/* The property `speed`, and what it does to time downstream. */
#ifndef RESAMPLE_TEMPO_H
#define RESAMPLE_TEMPO_H

#include "common/outlet.h"
#include "warp.h"

typedef struct SplineTempo SplineTempo;

/* @speed is the property of @object, whose lock guards it and the tempo. */
SplineTempo *spline_tempo_new (
    GstObject *object, const gdouble *speed, SplineOutlet *outlet);
void spline_tempo_free (SplineTempo *tempo);

/* From any thread. */

gdouble spline_tempo_get_speed (const SplineTempo *tempo);
gboolean spline_tempo_is_controlled (const SplineTempo *tempo);

/* Whether the speed is other than 1, or may come to be. */
gboolean spline_tempo_is_in_use (const SplineTempo *tempo);

/* The output's stream time for one of the input that is yet to come. */
gint64 spline_tempo_stream_time (const SplineTempo *tempo, gint64 input_time);

/* From the streaming thread. */

void spline_tempo_flush (SplineTempo *tempo);

/* These two pass on what they are given, in the output's time. */
void spline_tempo_segment (SplineTempo *tempo, const SplineSegment *input);
GstFlowReturn spline_tempo_gap (SplineTempo *tempo, const SplineGap *gap);

/* Returns the speed of the input from @pts on. */
gdouble spline_tempo_follow (
    SplineTempo *tempo, GstClockTime pts, gboolean read_control);

/* The input has come to @pts; the output of all that input ends at @pts. */
void spline_tempo_mark_reached (SplineTempo *tempo, GstClockTime pts);
void spline_tempo_mark_end (SplineTempo *tempo, GstClockTime pts);

const SplineWarp *spline_tempo_get_warp (const SplineTempo *tempo);

#endif
