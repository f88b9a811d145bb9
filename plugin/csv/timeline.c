/* SPDX-License-Identifier: MIT */
#include "timeline.h"

/* Equal stamps would be merged downstream. */
#define SMALLEST_STEP ((gint64) GST_USECOND)

static void
spread (
    CsvTimeline *timeline, GstTimedRecord *record, gint64 count, gint64 arrival)
{
  const gint64 last = timeline->count ? timeline->last_stamp : -SMALLEST_STEP;
  const gint64 span = MIN (arrival - last, (gint64) CSV_ARRIVAL_SPREAD);
  const gint64 step = MAX (span / count, SMALLEST_STEP);
  const gint64 first = MAX (arrival - (count - 1) * step, last + step);

  for (gint64 i = 0; i < count; i++) {
    record->time = timeline->last_stamp = first + i * step;
    record = G_STRUCT_MEMBER_P (record, timeline->record_size);
  }
}

static GstClockTime
pts_of (const CsvTimeline *timeline, gint64 stamp, gint64 arrival)
{
  if (timeline->mode == CSV_TIMELINE_ARRIVAL)
    return stamp;
  if (timeline->mode == CSV_TIMELINE_LIVE)
    return arrival;
  if (stamp < timeline->first_stamp)
    return 0;
  return MIN ((guint64) stamp - (guint64) timeline->first_stamp, G_MAXINT64);
}

GstBuffer *
csv_timeline_buffer (
    CsvTimeline *timeline, gconstpointer records, gsize count, gint64 arrival)
{
  const gsize size = count * timeline->record_size;
  GstTimedRecord *copy = g_memdup2 (records, size);
  GstBuffer *buffer = gst_buffer_new_wrapped (copy, size);

  if (timeline->mode == CSV_TIMELINE_ARRIVAL)
    spread (timeline, copy, (gint64) count, arrival);
  if (timeline->count == 0)
    timeline->first_stamp = copy->time;
  timeline->pts = MAX (timeline->pts, pts_of (timeline, copy->time, arrival));

  GST_BUFFER_PTS (buffer) = timeline->pts;
  GST_BUFFER_OFFSET (buffer) = timeline->count;
  timeline->count += count;
  GST_BUFFER_OFFSET_END (buffer) = timeline->count;
  return buffer;
}
