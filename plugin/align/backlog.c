/* SPDX-License-Identifier: MIT */
#include "backlog.h"

#include <string.h>

/* Room for the inputs that are ahead while another gathers its look-ahead,
 * perhaps from the same upstream thread. */
#define MAX_BYTES ((gsize) 2 << 20)

struct AlignBacklog {
  GQueue items;
  gsize bytes;
  gboolean discont; /* since the last record */
  gint64 last_stamp;
};

AlignBacklog *
align_backlog_new (void)
{
  return g_new0 (AlignBacklog, 1);
}

static AlignItem *
add_item (AlignBacklog *backlog, AlignItemKind kind, gsize size)
{
  AlignItem *item = g_malloc (sizeof (AlignItem) + size);

  *item =
      (AlignItem){kind, {NATSPLINE_NO_TIME, NATSPLINE_NO_TIME}, .size = size};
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

void
align_backlog_clear (AlignBacklog *backlog)
{
  g_queue_clear_full (&backlog->items, (GDestroyNotify) align_item_free);
  *backlog = (AlignBacklog){0};
}

void
align_backlog_free (AlignBacklog *backlog)
{
  align_backlog_clear (backlog);
  g_free (backlog);
}

gboolean
align_backlog_is_full (const AlignBacklog *backlog)
{
  return backlog->bytes >= MAX_BYTES;
}

void
align_backlog_add_samples (AlignBacklog *backlog, const SplineSamples *samples,
    guint channels, AlignTimes times)
{
  AlignItem *item;

  /* Stamps that overlap are for the stream to judge. A break would put them
   * after the end of the other inputs. */
  if (backlog->discont && samples->records->time > backlog->last_stamp)
    align_backlog_add_mark (backlog, ALIGN_ITEM_BREAK);
  backlog->discont = FALSE;
  backlog->last_stamp =
      gst_timed_record_at (samples->records, channels, samples->count - 1)
          ->time;

  item = add_item (backlog, ALIGN_ITEM_RECORDS,
      samples->count * gst_timed_record_size (channels));
  item->times = times;
  item->count = samples->count;
  memcpy (item->records, samples->records, item->size);
}

void
align_backlog_add_frame (
    AlignBacklog *backlog, const AlignFrame *frame, AlignTimes times)
{
  AlignItem *item = add_item (backlog, ALIGN_ITEM_FRAME, sizeof *frame);

  item->times = times;
  memcpy (item->records, frame, sizeof *frame);
}

void
align_backlog_add_gap (AlignBacklog *backlog, AlignTimes end)
{
  add_item (backlog, ALIGN_ITEM_GAP, 0)->times = end;
}

void
align_backlog_add_caps (AlignBacklog *backlog, GstCaps *caps)
{
  add_item (backlog, ALIGN_ITEM_CAPS, 0)->caps = gst_caps_ref (caps);
}

void
align_backlog_add_discont (AlignBacklog *backlog)
{
  backlog->discont = TRUE;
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
