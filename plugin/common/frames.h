/* SPDX-License-Identifier: MIT */
/* When frames of audio input were taken: counted from a PTS that is followed,
 * and whether the next buffer's continues that count. */
#ifndef SPLINE_FRAMES_H
#define SPLINE_FRAMES_H

#include "format.h"
#include "times.h"

/* Beside the values of natspline_timing. */
enum {
  SPLINE_TIMING_AUTO = NATSPLINE_AUTO, /* nominal, but it warns of uneven PTS */
  SPLINE_TIMING_LABELS = -2,           /* each buffer is where it says it is */
};

typedef struct {
  gint rate;
  gint timing; /* never auto */
  gint64 max_gap;

  /* The series under way, if it has frames. */
  guint64 count;
  gboolean has_pts; /* else first_pts is only where the input had come to */
  GstClockTime first_pts;
  gint64 epoch; /* a stamp, less its PTS */

  /* The latest PTS that was followed, and the frame that bore it. */
  GstClockTime known_pts;
  guint64 known_frame;
} SplineFrames;

typedef enum {
  SPLINE_JOIN_CONTINUES,
  SPLINE_JOIN_HOLE,
  SPLINE_JOIN_STEPS_BACK,
} SplineJoin;

/* NONE if @buffer has no usable one. */
GstClockTime spline_frames_pts_of (const GstBuffer *buffer);

/* Sets @stamp, if a meta of @buffer gives that of its first frame. */
gboolean spline_frames_find_stamp (GstBuffer *buffer, gint64 *stamp);

/* Where the next frame lies, by counting from the latest PTS followed. */
GstClockTime spline_frames_next_pts (const SplineFrames *frames);

SplineJoin spline_frames_join (
    const SplineFrames *frames, const GstBuffer *buffer);

/* Starts a series with @buffer, at @reached if that has no PTS. */
void spline_frames_start (
    SplineFrames *frames, GstBuffer *buffer, GstClockTime reached);

/* The next frame has @pts. */
void spline_frames_follow (SplineFrames *frames, GstClockTime pts);

/* Goes on to @buffer as the timing says, for frames that become samples. */
void spline_frames_enter (
    SplineFrames *frames, GstBuffer *buffer, GstClockTime reached);

/* Makes records of the next @count frames, which lie from @first on in @map.
 * Integers are scaled to [-1, 1). */
void spline_frames_to_records (SplineFrames *frames, const GstAudioBuffer *map,
    gsize first, gsize count, guint8 *records);

#endif
