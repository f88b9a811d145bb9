/* SPDX-License-Identifier: MIT */
/* What fixed caps say, of timed samples or of audio. */
#ifndef SPLINE_FORMAT_H
#define SPLINE_FORMAT_H

#include <gst/audio/audio.h>
#include <natspline.h>

#include "gsttimedsamples.h"

/* Every sample format; first those that need no unpacking. */
/* clang-format off */
#define SPLINE_EITHER_ENDIAN(format)                                           \
  GST_AUDIO_NE (format) ", " GST_AUDIO_OE (format) ", "
#define SPLINE_AUDIO_CAPS                                                      \
  "audio/x-raw, format = (string) { " GST_AUDIO_NE (F64) ", "                  \
  GST_AUDIO_NE (F32) ", " GST_AUDIO_NE (S32) ", " GST_AUDIO_NE (S16) ", "      \
  GST_AUDIO_OE (F64) ", " GST_AUDIO_OE (F32) ", " GST_AUDIO_OE (S32) ", "      \
  SPLINE_EITHER_ENDIAN (U32) SPLINE_EITHER_ENDIAN (S24_32)                     \
  SPLINE_EITHER_ENDIAN (U24_32) SPLINE_EITHER_ENDIAN (S24)                     \
  SPLINE_EITHER_ENDIAN (U24) SPLINE_EITHER_ENDIAN (S20)                        \
  SPLINE_EITHER_ENDIAN (U20) SPLINE_EITHER_ENDIAN (S18)                        \
  SPLINE_EITHER_ENDIAN (U18) GST_AUDIO_OE (S16) ", "                           \
  SPLINE_EITHER_ENDIAN (U16) "S8, U8 }, "                                      \
  "rate = (int) [ 1, MAX ], channels = (int) [ 1, 4096 ], "                    \
  "layout = (string) { interleaved, non-interleaved }"
/* clang-format on */

/* Whether stamps count from 1970. */
typedef enum {
  SPLINE_DATES_BY_SIZE, /* bare numbers */
  SPLINE_DATES_YES,
  SPLINE_DATES_NO, /* times of day */
} SplineDates;

/* From this second since 1970 on, stamps were written with another offset. */
typedef struct {
  gint64 second;
  gint32 offset, before;      /* seconds east of UTC */
  gboolean is_read_backwards; /* the later stamp came first */
} SplineShift;

/* No more are kept. */
#define SPLINE_MAX_SHIFTS 4096

/* Zeroed until negotiated, and for any other media. */
typedef struct {
  gboolean is_audio;
  gint rate[2]; /* 0/1 if irregular */
  gint channels;
  gsize frame_size; /* of a record, or of a frame of audio */
  SplineDates dates;
  GstAudioInfo audio;
} SplineFormat;

gboolean spline_format_from_caps (SplineFormat *format, const GstCaps *caps);

/* Whether both are audio, and differ only in how it is stored or labelled. */
gboolean spline_format_is_same_sound (
    const SplineFormat *a, const SplineFormat *b);

/* Between TIME, DEFAULT and BYTES, where the format has a rate. */
gboolean spline_format_convert (const SplineFormat *format, GstFormat from,
    gint64 value, GstFormat to, gint64 *result);

SplineDates spline_caps_dates (const GstStructure *structure);
gboolean spline_is_unix_time (SplineDates dates, gint64 stamp);

gboolean spline_caps_is_audio (const GstStructure *structure);

/* FALSE unless the rate is fixed. It may be 0/1. */
gboolean spline_caps_get_rate (const GstStructure *structure, gint rate[2]);

/* Fixes the rate of what downstream offers: nearest to @wanted, or if that is
 * 0/1 the first of a list. Returns whether it is then a regular one. */
gboolean spline_caps_fixate_rate (
    GstStructure *offer, const gint wanted[2], gint rate[2]);

#endif
