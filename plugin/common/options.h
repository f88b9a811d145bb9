/* SPDX-License-Identifier: MIT */
/* From properties to the core's options. */
#ifndef SPLINE_OPTIONS_H
#define SPLINE_OPTIONS_H

#include "notice.h"
#include "settings.h"

typedef struct {
  natspline_fit_options fit;
  natspline_stream_options stream;
} SplineOptions;

/* Resolves auto as for timed samples, and leaves max-latency as it is set.
 * @input is the input's caps, in which channel names are looked up. Clear
 * @options whether this succeeds or not. */
gboolean spline_options_init (SplineOptions *options,
    const SplineSettings *settings, const GstStructure *input, gboolean live,
    natspline_notice *error);
void spline_options_clear (SplineOptions *options);

/* A name, or else an index, which may lie beyond @names. -1 if neither. */
gint spline_find_channel (GStrv names, const gchar *word);

/* Both are NULL on failure. */
natspline_stream *spline_options_new_stream (
    const SplineOptions *options, guint columns, natspline_notice *error);
natspline_stream *spline_settings_new_stream (const SplineSettings *settings,
    const GstStructure *input, gboolean live, natspline_notice *error);

#endif
