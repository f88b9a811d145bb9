/* SPDX-License-Identifier: MIT */
#include "timeline.h"

/* Equal stamps would be merged downstream. */
#define SMALLEST_STEP ((gint64) GST_USECOND)

/* timing=smooth can space out fewer lines than this by itself. */
#define MIN_BACKLOG 32
#define BACKLOG_SQUEEZE 10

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
 * carry their false slopes into the lines that follow. */
static gboolean
ends_backlog (const CsvTimeline *timeline, gint64 last_stamp, gint64 stamp)
{
  const gint64 span = last_stamp - timeline->first_stamp;

  return !timeline->past_backlog && timeline->count >= MIN_BACKLOG &&
      span < (gint64) CSV_ARRIVAL_SPREAD &&
      stamp - last_stamp > BACKLOG_SQUEEZE * span / (gint64) timeline->count;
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
    if (ends_backlog (timeline, last_stamp, copy->time)) {
      GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
      timeline->past_backlog = TRUE;
    }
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
