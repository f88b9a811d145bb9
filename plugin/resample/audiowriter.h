/* SPDX-License-Identifier: MIT */
/* Takes the frames of a feed to an outlet: as audio, or as rows. */
#ifndef RESAMPLE_AUDIOWRITER_H
#define RESAMPLE_AUDIOWRITER_H

#include "audiofeed.h"
#include "common/outlet.h"
#include "common/tally.h"

typedef struct SplineAudioWriter SplineAudioWriter;

/* Where the frames of a series go. */
typedef struct {
  gboolean has_pts;
  gint64 zero;    /* the PTS of the core's time 0 */
  gint64 epoch;   /* a stamp, less its PTS */
  guint64 offset; /* of its first frame, or NONE */
} SplineAudioPlace;

SplineAudioWriter *spline_audio_writer_new (SplineAudioFeed *feed,
    SplineOutlet *outlet, const SplineFormat *format, SplineTally *tally);
void spline_audio_writer_free (SplineAudioWriter *writer);

/* Goes on with another @feed, and a @format of the same kind and rate. */
void spline_audio_writer_adapt (SplineAudioWriter *writer,
    SplineAudioFeed *feed, const SplineFormat *format);

/* Starts a series at @pts, and returns that in the core's time. With no @place
 * it goes on at the instants of the last. */
gint64 spline_audio_writer_start (
    SplineAudioWriter *writer, const SplineAudioPlace *place, gint64 pts);

/* The series goes on, but its next frame has @pts. */
void spline_audio_writer_move (SplineAudioWriter *writer, gint64 pts);

/* The output gets each GstReferenceTimestampMeta of @input, written afresh,
 * until the series ends or moves. After NULL it gets none. */
void spline_audio_writer_follow_references (
    SplineAudioWriter *writer, GstBuffer *input);

/* The PTS of the next frame, and of the last; that is G_MININT64 if none. */
gint64 spline_audio_writer_next_pts (const SplineAudioWriter *writer);
gint64 spline_audio_writer_last_pts (const SplineAudioWriter *writer);

/* Pushes all that can be pulled, but no more than @limit frames of audio, as
 * one buffer if it is no more than @expected frames. If the input was flagged
 * @silent, so is output that is. */
GstFlowReturn spline_audio_writer_push (
    SplineAudioWriter *writer, gdouble expected, gsize limit, gboolean silent);

/* Skips what can be pulled, and pushes @buffer, which it takes, instead. */
GstFlowReturn spline_audio_writer_pass (
    SplineAudioWriter *writer, GstBuffer *buffer);

/* After a series' last frame: missing rows at the instants before @until. */
GstFlowReturn spline_audio_writer_fill (
    SplineAudioWriter *writer, gint64 until);

#endif
