/* SPDX-License-Identifier: MIT */
/* Chooses the engine that serves the input and the settings, and feeds it.
 * Between the two, every property either takes effect or is refused by name. */
#ifndef RESAMPLE_RESAMPLER_H
#define RESAMPLE_RESAMPLER_H

#include "engine.h"

typedef struct SplineResampler SplineResampler;

/* @settings has the rate of @out. NULL on failure. */
SplineResampler *spline_resampler_new (const SplinePorts *ports,
    const SplineFormat *out, const SplineSettings *settings,
    natspline_notice *error);
void spline_resampler_free (SplineResampler *resampler);

GstFlowReturn spline_resampler_samples (
    SplineResampler *resampler, const SplineSamples *samples);
GstFlowReturn spline_resampler_audio (
    SplineResampler *resampler, GstBuffer **buffer);
GstFlowReturn spline_resampler_gap (
    SplineResampler *resampler, const SplineGap *gap, gboolean *filled);
GstFlowReturn spline_resampler_drain (SplineResampler *resampler);

/* Whether it may adapt. The other three are as an engine's. */
gboolean spline_resampler_carries (const SplineResampler *resampler);
gboolean spline_resampler_adapt (SplineResampler *resampler,
    const SplineFormat *out, const SplineSettings *settings);
SplineEdge spline_resampler_edge (SplineResampler *resampler);
gboolean spline_resampler_join (
    SplineResampler *resampler, const SplineSeam *next);

gboolean spline_resampler_follows_speed (const SplineResampler *resampler);

/* The latency to report until there is a resampler. */
GstClockTime spline_resampler_first_latency (
    const SplineSettings *settings, gboolean audio, gboolean live);

#endif
