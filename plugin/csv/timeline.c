/* SPDX-License-Identifier: MIT */
#include "timeline.h"

/* Equal stamps would be merged downstream. */
#define SMALLEST_STEP ((gint64) GST_USECOND)

/* How many times closer than the next line a backlog's lines are stamped. */
#define BACKLOG_SQUEEZE 10
/* Reading a backlog does not pause for this long. */
#define BACKLOG_PAUSE (5 * (gint64) GST_MSECOND)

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

/* Lines that were waiting at the start came in all at once. A spline would
 * carry their false slopes into the line stamped @next. */
static gboolean
ends_backlog (CsvTimeline *timeline, gint64 last, gint64 next, gint64 arrival)
{
  const gint64 span = last - timeline->first_stamp;
  gboolean ends;

  if (timeline->past_backlog || !timeline->count)
    return FALSE;
  ends = timeline->count > 1 &&
      next - last > BACKLOG_SQUEEZE * span / (gint64) (timeline->count - 1);
  timeline->past_backlog = ends || arrival - last > BACKLOG_PAUSE ||
      next - timeline->first_stamp > 2 * (gint64) CSV_ARRIVAL_SPREAD;
  return ends;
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

  if (timeline->mode == CSV_TIMELINE_ARRIVAL) {
    const gint64 last_stamp = timeline->last_stamp;

    spread (timeline, copy, (gint64) count, arrival);
    if (ends_backlog (timeline, last_stamp, copy->time, arrival))
      GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  }
  if (timeline->count == 0)
    timeline->first_stamp = copy->time;
  timeline->pts = MAX (timeline->pts, pts_of (timeline, copy->time, arrival));

  GST_BUFFER_PTS (buffer) = timeline->pts;
  GST_BUFFER_OFFSET (buffer) = timeline->count;
  timeline->count += count;
  GST_BUFFER_OFFSET_END (buffer) = timeline->count;
  return buffer;
}
