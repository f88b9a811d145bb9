/* SPDX-License-Identifier: MIT */
/* Fixes the grid, the segment and the clock once the inputs have begun. */
#include "aligner.h"

static const AlignItem *
first_records (const AlignInput *input)
{
  const AlignItem *item = align_backlog_peek_data (&input->backlog);

  return item && item->kind == ALIGN_ITEM_RECORDS ? item : NULL;
}

gint64
aligner_first_arrival (const Aligner *self)
{
  gint64 first = G_MAXINT64;

  for (guint i = 0; i < self->inputs->len; i++) {
    const AlignItem *item = first_records (aligner_input (self, i));

    if (item)
      first = MIN (first, item->times.running);
  }
  return first == G_MAXINT64 ? ALIGN_NO_TIME : first;
}

static const AlignInput *
first_with_records (const Aligner *self)
{
  for (guint i = 0; i < self->inputs->len; i++)
    if (first_records (aligner_input (self, i)))
      return aligner_input (self, i);
  return NULL;
}

static gboolean
have_all_begun (const Aligner *self)
{
  for (guint i = 0; i < self->inputs->len; i++)
    if (!align_backlog_peek_data (&aligner_input (self, i)->backlog))
      return FALSE;
  return TRUE;
}

static gboolean
can_start (Aligner *self, gboolean live)
{
  /* Until there is a stamp to count from, a gap's time means nothing. */
  if (live || (have_all_begun (self) && !first_with_records (self)))
    for (guint i = 0; i < self->inputs->len; i++)
      align_backlog_drop_leading_gaps (&aligner_input (self, i)->backlog);
  return have_all_begun (self) ||
      (first_with_records (self) &&
          aligner_is_due (self, aligner_first_arrival (self)));
}

static gint64
offset_of (const AlignInput *input)
{
  gint64 offset;

  GST_OBJECT_LOCK (input->pad);
  offset = input->pad->offset;
  GST_OBJECT_UNLOCK (input->pad);
  return offset;
}

/* Each input's PTS counts from its own start; ours from the earliest. Returns
 * the first stamp, and leaves the zeros as stamps. */
static gint64
place_files (Aligner *self)
{
  AlignTimeline *timeline = &self->timeline;
  gint64 first = G_MAXINT64, earliest = G_MAXINT64, latest = G_MININT64;

  for (guint i = 0; i < self->inputs->len; i++) {
    const AlignItem *item = first_records (aligner_input (self, i));
    gint64 stamp;

    if (!item)
      continue;
    stamp = align_add (item->records[0], offset_of (aligner_input (self, i)));
    first = MIN (first, stamp);
    if (item->times.elapsed != ALIGN_NO_TIME)
      stamp = align_subtract (stamp, item->times.elapsed);
    earliest = MIN (earliest, stamp);
    latest = MAX (latest, stamp);
  }
  self->spread = MAX (self->spread, align_subtract (latest, earliest));
  timeline->segment_zero = earliest;
  return first;
}

/* The same for live inputs, where the first gives the output its clock. */
static gint64
place_live (Aligner *self)
{
  const AlignItem *reference = first_records (first_with_records (self));
  const gint64 zero =
      align_subtract (reference->records[0], reference->times.running);
  gint64 first = G_MAXINT64;

  for (guint i = 0; i < self->inputs->len; i++) {
    const AlignItem *item = first_records (aligner_input (self, i));
    gint64 stamp;

    if (!item)
      continue;
    stamp = self->shares_clock ? item->records[0]
                               : align_add (zero, item->times.running);
    first = MIN (first, align_add (stamp, offset_of (aligner_input (self, i))));
  }
  if (self->shares_clock)
    align_sensor_clock_observe (&self->timeline.shared_clock,
        reference->records[0], reference->times.running, 0);
  self->timeline.segment_zero = zero;
  return first;
}

static void
place_grid (Aligner *self, const AlignInput *reference)
{
  AlignTimeline *timeline = &self->timeline;
  const gint64 first = timeline->live ? place_live (self) : place_files (self);

  timeline->spelling = gst_caps_ref (reference->backlog.caps);
  if (self->settings.origin == NATSPLINE_ORIGIN_FIRST)
    timeline->origin = first;
  timeline->segment_zero =
      align_subtract (timeline->segment_zero, timeline->origin);
}

static void
open_segment (Aligner *self)
{
  AlignTimeline *timeline = &self->timeline;
  GstSegment *segment = &timeline->segment;

  GST_OBJECT_LOCK (self->element);
  *segment = GST_AGGREGATOR_PAD (self->element->srcpad)->segment;
  GST_OBJECT_UNLOCK (self->element);

  /* Live PTS is running time. */
  if (timeline->live)
    gst_segment_init (segment, GST_FORMAT_TIME);
  timeline->zero =
      align_subtract (timeline->segment_zero, (gint64) segment->start);
  if (!timeline->live && self->seek_start != ALIGN_NO_TIME)
    segment->start = segment->time =
        MIN (self->seek_start, (gint64) MIN (segment->stop, G_MAXINT64));
  if (!timeline->live && self->next_base >= 0)
    segment->base = self->next_base;
  segment->position = segment->start;
  gst_aggregator_update_segment (self->element, segment);
}

GstFlowReturn
aligner_start (Aligner *self)
{
  const gboolean live = self->upstream_latency != ALIGN_NO_TIME;
  const AlignInput *reference;

  if (!can_start (self, live))
    return GST_AGGREGATOR_FLOW_NEED_DATA;
  self->timeline = (AlignTimeline){.live = live,
      .last = ALIGN_NO_TIME,
      .expected = ALIGN_NO_TIME,
      .due = ALIGN_NO_TIME};
  if (!aligner_choose_rate (self))
    return GST_FLOW_ERROR;

  reference = first_with_records (self);
  if (reference)
    place_grid (self, reference);
  open_segment (self);
  self->timeline.started = TRUE;
  return GST_FLOW_OK;
}
