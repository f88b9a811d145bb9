/* SPDX-License-Identifier: MIT */
#include "frame.h"

/* The most that H.264 and H.265 allow. DTS would often tell sooner, but not
 * every container has it right. */
#define MAX_REORDERED 16

guint
align_frame_depth_of (const GstCaps *caps)
{
  const gchar *name = gst_structure_get_name (gst_caps_get_structure (caps, 0));

  return g_str_has_prefix (name, "video/") && !g_str_equal (name, "video/x-raw")
      ? MAX_REORDERED
      : 0;
}

gboolean
align_frame_read (AlignFrame *frame, const GstBuffer *buffer)
{
  const GstSegment *segment = &frame->segment;

  /* AVI has only DTS. */
  frame->pts = GST_BUFFER_PTS_IS_VALID (buffer) ? GST_BUFFER_PTS (buffer)
                                                : GST_BUFFER_DTS (buffer);
  frame->duration = GST_BUFFER_DURATION (buffer);
  if (GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_DECODE_ONLY))
    return FALSE;
  if (!GST_CLOCK_TIME_IS_VALID (frame->pts))
    return !GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_HEADER);
  return frame->pts >= segment->start &&
      frame->pts < MIN (segment->stop, G_MAXINT64);
}
