/* SPDX-License-Identifier: MIT */
/* A buffer on the instants pad that counts only by its time. */
#ifndef ALIGN_FRAME_H
#define ALIGN_FRAME_H

#include <gst/gst.h>

typedef struct {
  GstSegment segment;
  GstClockTime pts, duration;
  guint depth; /* how many more may come, and yet be shown before it */
} AlignFrame;

guint align_frame_depth_of (const GstCaps *caps);

/* Fills in the times of @frame, which has its segment. FALSE if @buffer is not
 * one that is shown; its PTS may still be NONE if it is. */
gboolean align_frame_read (AlignFrame *frame, const GstBuffer *buffer);

#endif
