/* SPDX-License-Identifier: MIT */
/* The points of one path on their way through splinepath: held, then traced. */
#ifndef SPLINE_TRACE_H
#define SPLINE_TRACE_H

#include "common/gstsplineoptions.h"
#include "common/gsttimedsamples.h"

/* The properties as they were when the caps came. */
typedef struct {
  GstSplineOptions shared;
  natspline_path_options path;
  guint channels;
  gint points; /* 0 for auto */
  gint rate[2];
  gboolean rate_given;
} SplineTraceOptions;

typedef struct {
  GstElement *element; /* posts the messages */
  SplineTraceOptions options;
  GArray *values;
  guint64 samples; /* taken, with those that were left out */
  gint64 first_time, last_time;
  gboolean warned_missing;
} SplineTrace;

void spline_trace_init (SplineTrace *trace, GstElement *element);
void spline_trace_clear (SplineTrace *trace);

/* Says whether the options can work, before any point is held. */
gboolean spline_trace_check (const SplineTrace *trace, natspline_error *error);

/* A GstTimedRecordsFunc. Returns GST_FLOW_CUSTOM_ERROR when it is full. */
GstFlowReturn spline_trace_take (
    const GstTimedRecord *records, gsize count, gpointer user_data);
void spline_trace_post_full (const SplineTrace *trace);

/* Pushes the curve through what is held, from *@pts on, and advances that. */
GstFlowReturn spline_trace_push (
    const SplineTrace *trace, GstPad *pad, GstClockTime *pts);

void spline_trace_forget (SplineTrace *trace);

#endif
