/* SPDX-License-Identifier: MIT */
/* Audio input: its buffers, and whether their timestamps continue a record. */
#ifndef SPLINE_AUDIO_INPUT_H
#define SPLINE_AUDIO_INPUT_H

#include "gstsplineresample.h"

G_BEGIN_DECLS

typedef struct {
  GstSplineResample *element;
  natspline_timing timing;
  gint64 max_gap;

  /* The record under way, if it has frames. */
  guint64 frames;
  gboolean has_pts; /* else first_pts is only where the input had come to */
  GstClockTime first_pts;
  gint64 epoch; /* a record's stamp, less its PTS */

  /* The latest PTS that was followed, and the frame that bore it. */
  GstClockTime known_pts;
  guint64 known_frame;
} SplineAudioInput;

typedef enum {
  SPLINE_AUDIO_CONTINUES,
  SPLINE_AUDIO_HOLE,
  SPLINE_AUDIO_STEPS_BACK,
} SplineAudioJoin;

void spline_audio_input_init (SplineAudioInput *input,
    GstSplineResample *element, const GstSplineSettings *settings);

/* The core's options for this input, with output of its own rate in doubles. */
natspline_audio_options spline_audio_input_options (
    const SplineAudioInput *input);

/* Posts an error and returns FALSE if @buffer does not hold whole frames. */
gboolean spline_audio_input_map (
    const SplineAudioInput *input, GstBuffer *buffer, GstAudioBuffer *map);

/* Of the input, as is everything here: NONE if @buffer has no usable one. */
GstClockTime spline_audio_input_pts (const GstBuffer *buffer);

/* How @buffer joins the record under way. */
SplineAudioJoin spline_audio_input_join (
    const SplineAudioInput *input, const GstBuffer *buffer);

/* In reverse playback, where decoders do not flag every chunk DISCONT. */
gboolean spline_audio_input_is_earlier_chunk (
    const SplineAudioInput *input, const GstBuffer *buffer);

void spline_audio_input_start (SplineAudioInput *input, GstBuffer *buffer);

/* Where the next frame lies, by counting from the latest PTS followed. */
GstClockTime spline_audio_input_next_pts (const SplineAudioInput *input);

/* Stamps from outside can be anything, so sums of them wrap round. */
static inline gint64
spline_time_add (gint64 a, gint64 b)
{
  return (gint64) ((guint64) a + (guint64) b);
}

/* Pulls up to @capacity frames of doubles as records, and returns how many.
 * They are frames @first onwards, stamped with their time plus @offset. */
gsize spline_audio_pull_records (natspline_audio *audio, guint channels,
    guint64 first, gint64 offset, guint8 *records, gsize capacity);

G_END_DECLS

#endif
