/* SPDX-License-Identifier: MIT */
/* Keeps GstAggregator's flushes safe from shutdowns, and from pads that come
 * and go. */
#ifndef ALIGN_FLUSHING_H
#define ALIGN_FLUSHING_H

#include <gst/base/gstaggregator.h>

G_BEGIN_DECLS

typedef struct {
  GstAggregator *element;
  GMutex lock; /* held while a flush event is handled */
  gboolean stopping;
  GAsyncQueue *to_excuse; /* of pads, for whoever holds the lock */
  gint seqnum; /* atomic: of the flush that downstream is in, if any */
} AlignFlushing;

void align_flushing_init (AlignFlushing *self, GstAggregator *element);
void align_flushing_clear (AlignFlushing *self);

/* Takes a flush-start or a flush-stop. */
gboolean align_flushing_take_event (
    AlignFlushing *self, GstAggregatorPad *pad, GstEvent *event);

/* For a pad that has just been added or removed. This never waits, since a
 * flush may be waiting for the caller's thread. */
void align_flushing_excuse (AlignFlushing *self, GstPad *pad);

/* Waits until the pads are excused, which discards what they have queued. */
void align_flushing_settle (AlignFlushing *self);

/* Set around the change from PAUSED to READY. */
void align_flushing_set_stopping (AlignFlushing *self, gboolean stopping);

/* For GstAggregator's stop(). */
void align_flushing_finish (AlignFlushing *self);

G_END_DECLS

#endif
