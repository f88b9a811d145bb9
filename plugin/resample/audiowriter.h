/* SPDX-License-Identifier: MIT */
/* Turns the frames that a natspline_audio gives into output buffers. */
#ifndef SPLINE_AUDIO_WRITER_H
#define SPLINE_AUDIO_WRITER_H

#include "audioinput.h"
#include "rowwriter.h"

G_BEGIN_DECLS

typedef struct {
  GstSplineResample *element;
  natspline_audio *audio; /* not owned */
  SplineRowWriter rows;   /* for timed output, and for holes */
  gpointer *planes;
  guint64 total; /* frames made; under the engine lock */

  /* Of the record under way. */
  guint64 pulled;
  gboolean has_pts;
  gint64 zero;    /* the PTS of the core's time 0 */
  gint64 epoch;   /* a stamp, less its PTS */
  guint64 offset; /* of its first frame, or NONE */

  /* Of the input's GstReferenceTimestampMeta, if any, to write it afresh. */
  GstCaps *reference;
  guint64 reference_lead;
} SplineAudioWriter;

void spline_audio_writer_init (SplineAudioWriter *writer,
    GstSplineResample *element, natspline_audio *audio);
void spline_audio_writer_clear (SplineAudioWriter *writer);

/* The PTS of a frame, counted from the next. */
gint64 spline_audio_writer_pts (const SplineAudioWriter *writer, gint64 frame);

/* Pushes all that can be pulled, as one buffer if it is no more than @expected
 * frames. If the input was flagged @silent, so is output that is. */
GstFlowReturn spline_audio_writer_push (
    SplineAudioWriter *writer, gdouble expected, gboolean silent);

/* Skips what can be pulled, and pushes @buffer, which it takes, instead. */
GstFlowReturn spline_audio_writer_pass (
    SplineAudioWriter *writer, GstBuffer *buffer);

/* After a record's last frame: missing rows at the instants before @until. */
GstFlowReturn spline_audio_writer_fill (
    SplineAudioWriter *writer, gint64 until);

G_END_DECLS

#endif
