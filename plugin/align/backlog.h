/* SPDX-License-Identifier: MIT */
/* What an input has delivered and its spline has yet to be given. */
#ifndef ALIGN_BACKLOG_H
#define ALIGN_BACKLOG_H

#include "common/gsttimedsamples.h"
#include "times.h"

typedef enum {
  ALIGN_ITEM_RECORDS,
  ALIGN_ITEM_GAP,
  ALIGN_ITEM_CAPS,
  ALIGN_ITEM_BREAK, /* what follows is another record */
  ALIGN_ITEM_END,
} AlignItemKind;

/* The time of the first record, or of a gap's end; or ALIGN_NO_TIME. */
typedef struct {
  gint64 running;
  gint64 elapsed; /* since the start of the segment */
} AlignTimes;

typedef struct {
  AlignItemKind kind;
  AlignTimes times;
  GstCaps *caps;
  gsize count, size; /* of the records */
  gint64 records[];  /* so records[0] is the first stamp */
} AlignItem;

/* Starts zeroed. */
typedef struct {
  GQueue items;
  gsize bytes;
  GstCaps *caps; /* the latest */
  GstTimedReader reader;
  AlignTimes times; /* of the buffer being read */
  gboolean discont; /* since the last record */
  gint64 last_stamp;
} AlignBacklog;

/* Discards all but the caps. */
void align_backlog_flush (AlignBacklog *backlog);
void align_backlog_clear (AlignBacklog *backlog);

gboolean align_backlog_is_full (const AlignBacklog *backlog);

/* @now stands in for the running time of a buffer that has none. */
GstFlowReturn align_backlog_add_buffer (AlignBacklog *backlog,
    GstBuffer *buffer, const GstSegment *segment, gint64 now);
void align_backlog_add_caps (AlignBacklog *backlog, GstCaps *caps);
void align_backlog_add_mark (AlignBacklog *backlog, AlignItemKind kind);

/* The first records, gap or end; NULL if there is none. */
const AlignItem *align_backlog_peek_data (const AlignBacklog *backlog);
void align_backlog_drop_leading_gaps (AlignBacklog *backlog);

AlignItem *align_backlog_pop (AlignBacklog *backlog);
void align_item_free (AlignItem *item);

#endif
