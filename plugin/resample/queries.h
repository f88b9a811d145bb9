/* SPDX-License-Identifier: MIT */
/* The queries and seeks that splineresample answers in its own units and at
 * its own speed. They may come from any thread. */
#ifndef RESAMPLE_QUERIES_H
#define RESAMPLE_QUERIES_H

#include "common/gstsplinefilter.h"
#include "tempo.h"

gboolean spline_resample_query (GstSplineFilter *self, const SplineTempo *tempo,
    GstPad *pad, GstQuery *query);

/* Takes @event. */
gboolean spline_resample_seek (
    GstSplineFilter *self, const SplineTempo *tempo, GstEvent *event);

#endif
