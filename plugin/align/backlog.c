/* SPDX-License-Identifier: MIT */
#include "backlog.h"

#include <string.h>

/* Room for the inputs that are ahead while another gathers its look-ahead,
 * perhaps from the same upstream thread. */
#define MAX_BYTES ((gsize) 2 << 20)

static AlignItem *
add_item (AlignBacklog *backlog, AlignItemKind kind, gsize size)
{
  AlignItem *item = g_malloc (sizeof (AlignItem) + size);

  *item = (AlignItem){.kind = kind, .times = backlog->times, .size = size};
  backlog->times = (AlignTimes){ALIGN_NO_TIME, ALIGN_NO_TIME};
  backlog->bytes += sizeof (AlignItem) + size;
  g_queue_push_tail (&backlog->items, item);
  return item;
}

void
align_item_free (AlignItem *item)
{
  gst_clear_caps (&item->caps);
  g_free (item);
}

static void
drop_items (AlignBacklog *backlog)
{
  g_queue_clear_full (&backlog->items, (GDestroyNotify) align_item_free);
  backlog->bytes = 0;
}

void
align_backlog_flush (AlignBacklog *backlog)
{
  drop_items (backlog);
  if (backlog->caps)
    align_backlog_add_caps (backlog, backlog->caps);
}

void
align_backlog_clear (AlignBacklog *backlog)
{
  drop_items (backlog);
  gst_clear_caps (&backlog->caps);
  gst_timed_reader_clear (&backlog->reader);
}

gboolean
align_backlog_is_full (const AlignBacklog *backlog)
{
  return backlog->bytes >= MAX_BYTES;
}

static GstFlowReturn
add_records (const GstTimedRecord *records, gsize count, gpointer user_data)
{
  AlignBacklog *backlog = user_data;
  const gsize record_size = backlog->reader.record_size;
  AlignItem *item;

  /* Stamps that overlap are for the stream to judge. A break would put them
   * after the end of the other inputs. */
  if (backlog->discont && records->time > backlog->last_stamp) {
    const AlignTimes times = backlog->times;

    align_backlog_add_mark (backlog, ALIGN_ITEM_BREAK);
    backlog->times = times;
  }
  backlog->discont = FALSE;

  item = add_item (backlog, ALIGN_ITEM_RECORDS, count * record_size);
  item->count = count;
  memcpy (item->records, records, item->size);
  backlog->last_stamp =
      item->records[(count - 1) * record_size / sizeof (gint64)];
  return GST_FLOW_OK;
}

static AlignTimes
times_of (GstClockTime pts, const GstSegment *segment, gint64 now)
{
  AlignTimes times = {now, ALIGN_NO_TIME};
  GstClockTime running;

  if (segment->format != GST_FORMAT_TIME || pts > G_MAXINT64)
    return times;
  times.elapsed = GST_CLOCK_DIFF (segment->start, pts);
  running = gst_segment_to_running_time (segment, GST_FORMAT_TIME, pts);
  if (running <= G_MAXINT64)
    times.running = (gint64) running;
  return times;
}

GstFlowReturn
align_backlog_add_buffer (AlignBacklog *backlog, GstBuffer *buffer,
    const GstSegment *segment, gint64 now)
{
  GstClockTime pts = GST_BUFFER_PTS (buffer);

  backlog->discont |= GST_BUFFER_IS_DISCONT (buffer);
  if (GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_GAP)) {
    if (GST_CLOCK_TIME_IS_VALID (pts) && GST_BUFFER_DURATION_IS_VALID (buffer))
      pts += GST_BUFFER_DURATION (buffer);
    backlog->times = times_of (pts, segment, now);
    add_item (backlog, ALIGN_ITEM_GAP, 0);
    return GST_FLOW_OK;
  }
  if (!gst_buffer_get_size (buffer))
    return GST_FLOW_OK;
  if (!backlog->caps)
    return GST_FLOW_NOT_NEGOTIATED;

  /* A record that began in an earlier buffer keeps that one's time. */
  if (!backlog->reader.partial_size || backlog->times.running == ALIGN_NO_TIME)
    backlog->times = times_of (pts, segment, now);
  return gst_timed_reader_read (&backlog->reader, buffer, add_records, backlog);
}

void
align_backlog_add_caps (AlignBacklog *backlog, GstCaps *caps)
{
  gint channels = 0;

  gst_structure_get_int (
      gst_caps_get_structure (caps, 0), "channels", &channels);
  gst_caps_replace (&backlog->caps, caps);
  gst_timed_reader_init (&backlog->reader, channels);
  add_item (backlog, ALIGN_ITEM_CAPS, 0)->caps = gst_caps_ref (caps);
}

void
align_backlog_add_mark (AlignBacklog *backlog, AlignItemKind kind)
{
  const AlignItem *last = g_queue_peek_tail (&backlog->items);

  if (!last || last->kind != kind)
    add_item (backlog, kind, 0);
}

static GList *
find_data (const AlignBacklog *backlog)
{
  for (GList *link = backlog->items.head; link; link = link->next) {
    const AlignItem *item = link->data;

    if (item->kind != ALIGN_ITEM_CAPS && item->kind != ALIGN_ITEM_BREAK)
      return link;
  }
  return NULL;
}

const AlignItem *
align_backlog_peek_data (const AlignBacklog *backlog)
{
  const GList *link = find_data (backlog);

  return link ? link->data : NULL;
}

static AlignItem *
take (AlignBacklog *backlog, GList *link)
{
  AlignItem *item = link->data;

  g_queue_delete_link (&backlog->items, link);
  backlog->bytes -= sizeof (AlignItem) + item->size;
  return item;
}

void
align_backlog_drop_leading_gaps (AlignBacklog *backlog)
{
  GList *link;

  while ((link = find_data (backlog)) &&
      ((AlignItem *) link->data)->kind == ALIGN_ITEM_GAP)
    align_item_free (take (backlog, link));
}

AlignItem *
align_backlog_pop (AlignBacklog *backlog)
{
  return backlog->items.head ? take (backlog, backlog->items.head) : NULL;
}
