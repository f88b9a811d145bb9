/* SPDX-License-Identifier: MIT */
/* What an input has delivered and its spline has yet to be given. */
#ifndef ALIGN_BACKLOG_H
#define ALIGN_BACKLOG_H

#include "common/inlet.h"
#include "frame.h"

typedef enum {
  ALIGN_ITEM_RECORDS,
  ALIGN_ITEM_FRAME, /* an AlignFrame lies in place of the records */
  ALIGN_ITEM_GAP,
  ALIGN_ITEM_CAPS,
  ALIGN_ITEM_BREAK, /* what follows is another series */
  ALIGN_ITEM_END,
  ALIGN_ITEM_FAILURE,
} AlignItemKind;

/* The time of the first record, or of a gap's end; or NATSPLINE_NO_TIME. */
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

typedef struct AlignBacklog AlignBacklog;

AlignBacklog *align_backlog_new (void);
void align_backlog_free (AlignBacklog *backlog);
void align_backlog_clear (AlignBacklog *backlog);
gboolean align_backlog_is_full (const AlignBacklog *backlog);

void align_backlog_add_samples (AlignBacklog *backlog,
    const SplineSamples *samples, guint channels, AlignTimes times);
void align_backlog_add_frame (
    AlignBacklog *backlog, const AlignFrame *frame, AlignTimes times);
void align_backlog_add_gap (AlignBacklog *backlog, AlignTimes end);
void align_backlog_add_caps (AlignBacklog *backlog, GstCaps *caps);
void align_backlog_add_mark (AlignBacklog *backlog, AlignItemKind kind);

/* A break, unless the stamps that follow overlap those before. */
void align_backlog_add_discont (AlignBacklog *backlog);

/* The first records, frame, gap or end; NULL if there is none. */
const AlignItem *align_backlog_peek_data (const AlignBacklog *backlog);
void align_backlog_drop_leading_gaps (AlignBacklog *backlog);

AlignItem *align_backlog_pop (AlignBacklog *backlog);
void align_item_free (AlignItem *item);

#endif
