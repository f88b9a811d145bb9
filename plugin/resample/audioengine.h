/* SPDX-License-Identifier: MIT */
/* What the files of the audio engine share. */
#ifndef SPLINE_AUDIO_ENGINE_H
#define SPLINE_AUDIO_ENGINE_H

#include "audiowriter.h"

G_BEGIN_DECLS

typedef struct {
  SplineEngine parent;
  natspline_audio *audio;
  SplineAudioInput input;
  SplineAudioWriter writer;
  gdouble ratio; /* output frames per input frame */
  gboolean aligned, fills;
  gint64 max_latency;
  gconstpointer *planes;

  gint64 first_stamp;    /* of the record, in the core's time */
  GstClockTime last_pts; /* that the core was given */
  gdouble slowest;       /* speed, in the buffer being read */
  gsize last_frames;     /* in the buffer before */
  gboolean last_silent;  /* that buffer was flagged GAP */
  GstClockTime latency;  /* the most so far */
  gboolean warned_of_hole, warned_of_pts;
  GstSplineStats counts; /* under the engine lock */
} AudioEngine;

/* audiorecord.c */

/* Continues the record with @buffer, or ends it and starts another. */
GstFlowReturn spline_audio_join_record (AudioEngine *self, GstBuffer *buffer);
GstFlowReturn spline_audio_end_record (AudioEngine *self);

/* The core's stamp for the first frame of @buffer, which has joined. */
gint64 spline_audio_follow_pts (AudioEngine *self, const GstBuffer *buffer);

G_END_DECLS

#endif
