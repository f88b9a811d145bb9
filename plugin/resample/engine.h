/* SPDX-License-Identifier: MIT */
/* What resamples: one engine over natspline_stream, and one over
 * natspline_audio. Functions that fail have posted the error. */
#ifndef RESAMPLE_ENGINE_H
#define RESAMPLE_ENGINE_H

#include "common/settings.h"
#include "common/tally.h"
#include "seam.h"
#include "tempo.h"

/* All that an engine sees of its element. */
typedef struct {
  SplineInlet *inlet;
  SplineOutlet *outlet;
  SplineTally *tally;
  SplineTempo *tempo;
  GstPad *sinkpad; /* for queries */
} SplinePorts;

typedef struct SplineEngine SplineEngine;

struct SplineEngine {
  /* An engine has one of these two. */
  GstFlowReturn (*samples) (SplineEngine *engine, const SplineSamples *samples);
  GstFlowReturn (*audio) (SplineEngine *engine, GstBuffer **buffer);

  /* Sets @filled if output covers the gap. */
  GstFlowReturn (*gap) (
      SplineEngine *engine, const SplineGap *gap, gboolean *filled);
  /* Outputs all that is held; the next input starts a new series. */
  GstFlowReturn (*drain) (SplineEngine *engine);
  void (*free) (SplineEngine *engine);

  /* An engine with `audio` has these too. */

  /* Carries the series on with other settings or formats, if it can. */
  gboolean (*adapt) (SplineEngine *engine, const SplineFormat *out,
      const SplineSettings *settings);
  SplineEdge (*edge) (SplineEngine *engine);
  /* Outputs all up to the edge, as it is with @next after it. Returns whether
   * the series then goes on with the next input, whatever its PTS. */
  gboolean (*join) (SplineEngine *engine, const SplineSeam *next);
};

/* @settings has the rate of @out. Both are NULL on failure. With @pads, N
 * samples give ceil (N * out / in) rows, as frames of audio do. */
SplineEngine *spline_timed_engine_new (const SplinePorts *ports,
    const SplineFormat *out, const SplineSettings *settings, gboolean pads,
    natspline_notice *error);
SplineEngine *spline_audio_engine_new (const SplinePorts *ports,
    const SplineFormat *out, const SplineSettings *settings,
    natspline_notice *error);

#endif
