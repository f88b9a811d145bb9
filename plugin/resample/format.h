/* SPDX-License-Identifier: MIT */
/* The two media types of splineresample, and how one side's caps follow from
 * the other's. */
#ifndef SPLINE_FORMAT_H
#define SPLINE_FORMAT_H

#include <gst/audio/audio.h>

#include "common/gstsplinesettings.h"
#include "common/gsttimedsamples.h"

G_BEGIN_DECLS

/* clang-format off */
#define SPLINE_AUDIO_CAPS                                                      \
  "audio/x-raw, format = (string) { " GST_AUDIO_NE (F64) ", "                  \
  GST_AUDIO_NE (F32) ", " GST_AUDIO_NE (S32) ", " GST_AUDIO_NE (S16) " }, "    \
  "rate = (int) [ 1, MAX ], channels = (int) [ 1, 4096 ], "                    \
  "layout = (string) { interleaved, non-interleaved }"
/* clang-format on */

/* Zeroed until negotiated. */
typedef struct {
  gboolean is_audio;
  gint rate[2]; /* 0/1 if irregular */
  gint channels;
  gsize frame_size;
  GstAudioInfo audio;
} SplineFormat;

gboolean spline_format_from_caps (SplineFormat *format, const GstCaps *caps);

/* Of audio, as the core names it. */
natspline_format spline_format_samples (const SplineFormat *format);

/* Between TIME, DEFAULT and BYTES, where the format has a rate. */
gboolean spline_format_convert (const SplineFormat *format, GstFormat from,
    gint64 value, GstFormat to, gint64 *result);

/* What the other pad can have, best first, when the pad of @direction has
 * @caps. */
GstCaps *spline_caps_transform (const GstCaps *caps, GstPadDirection direction,
    const GstSplineSettings *settings);

/* The output caps for @input, among those that downstream is @offering. NULL,
 * with the reason, if there are none. */
GstCaps *spline_caps_choose (const GstCaps *input, GstCaps *offering,
    const GstSplineSettings *settings, natspline_error *error);

G_END_DECLS

#endif
