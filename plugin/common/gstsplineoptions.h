/* SPDX-License-Identifier: MIT */
/* From properties to the core's options, and from its reports to the bus. */
#ifndef GST_SPLINE_OPTIONS_H
#define GST_SPLINE_OPTIONS_H

#include "gstsplinesettings.h"

G_BEGIN_DECLS

typedef struct {
  natspline_fit_options fit;
  natspline_stream_options stream;
} GstSplineOptions;

/* Resolves auto as for timed samples, and leaves max-latency as it is set.
 * @input is the input's caps, in which channel names are looked up. Clear
 * @options whether this succeeds or not. */
gboolean gst_spline_options_init (GstSplineOptions *options,
    const GstSplineSettings *settings, const GstStructure *input, gboolean live,
    natspline_error *error);
void gst_spline_options_clear (GstSplineOptions *options);

/* A stream with those options; NULL on failure. */
natspline_stream *gst_spline_stream_new (const GstSplineSettings *settings,
    const GstStructure *input, gboolean live, natspline_error *error);

/* What the property "stats" shows. Starts zeroed. */
typedef struct {
  guint64 counts[NATSPLINE_COUNT_CLOCK_RESETS + 1];
  gdouble input_rate;
} GstSplineStats;

void gst_spline_stats_add (
    GstSplineStats *stats, const natspline_stream *stream);
GstStructure *gst_spline_stats_to_structure (const GstSplineStats *stats);

/* Posts an error of the core: as one of settings, or of the stream. */
void gst_spline_post_error (
    GstElement *element, natspline_status status, const natspline_error *error);

/* Posts the stream's unread warnings, with @prefix, if any, before each. */
void gst_spline_post_warnings (
    GstElement *element, natspline_stream *stream, const gchar *prefix);

G_END_DECLS

#endif
