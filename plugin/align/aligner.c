/* SPDX-License-Identifier: MIT */
/* Keeps an input for each pad, and takes the work forward a step at a time. */
#include "aligner.h"

void
aligner_init (Aligner *self, GstAggregator *element)
{
  *self = (Aligner){.element = element,
      .inputs =
          g_ptr_array_new_with_free_func ((GDestroyNotify) align_input_free),
      .now = ALIGN_NO_TIME,
      .upstream_latency = ALIGN_NO_TIME,
      .seek_start = ALIGN_NO_TIME,
      .next_base = ALIGN_NO_TIME};
  gst_spline_settings_init (&self->settings);
}

static void
clear_timeline (AlignTimeline *timeline)
{
  gst_clear_caps (&timeline->spelling);
  natspline_stream_free (timeline->filler);
  g_free (timeline->filler_rows.records);
  *timeline = (AlignTimeline){0};
}

void
aligner_clear (Aligner *self)
{
  clear_timeline (&self->timeline);
  g_clear_pointer (&self->inputs, g_ptr_array_unref);
  gst_spline_settings_clear (&self->settings);
}

void
aligner_restart (Aligner *self)
{
  clear_timeline (&self->timeline);
  self->next_base = ALIGN_NO_TIME;
  for (guint i = 0; i < self->inputs->len; i++)
    align_input_flush (aligner_input (self, i));
}

static AlignInput *
find_input (const Aligner *self, gconstpointer pad)
{
  for (guint i = 0; i < self->inputs->len; i++)
    if (aligner_input (self, i)->pad == pad)
      return aligner_input (self, i);
  return NULL;
}

static guint64
pad_number (gconstpointer element_of_inputs)
{
  const AlignInput *input = *(AlignInput *const *) element_of_inputs;

  return g_ascii_strtoull (
      GST_OBJECT_NAME (input->pad) + sizeof ("sink_") - 1, NULL, 10);
}

static gint
compare_inputs (gconstpointer a, gconstpointer b)
{
  return (pad_number (a) > pad_number (b)) - (pad_number (a) < pad_number (b));
}

static void
list_pads (Aligner *self)
{
  GstElement *element = GST_ELEMENT (self->element);

  GST_OBJECT_LOCK (element);
  if (self->pads_cookie != element->pads_cookie) {
    self->pads_cookie = element->pads_cookie;
    for (const GList *link = element->sinkpads; link; link = link->next)
      if (!find_input (self, link->data))
        g_ptr_array_add (self->inputs, align_input_new (link->data));
    for (guint i = 0; i < self->inputs->len; i++) {
      AlignInput *input = aligner_input (self, i);

      input->released = !g_list_find (element->sinkpads, input->pad);
    }
    g_ptr_array_sort (self->inputs, compare_inputs);
  }
  GST_OBJECT_UNLOCK (element);
}

/* A released pad's channels stay until the rows of its samples are out. */
void
aligner_follow_pads (Aligner *self)
{
  list_pads (self);
  for (guint i = self->inputs->len; i-- > 0;) {
    AlignInput *input = aligner_input (self, i);

    if (g_atomic_int_compare_and_exchange (&input->pad->flushed, TRUE, FALSE)) {
      align_input_flush (input);
      input->awaits_segment = TRUE;
    }
    if (!input->released)
      continue;
    if (!self->timeline.started || input->progress.finished) {
      g_ptr_array_remove_index (self->inputs, i);
      self->timeline.channels = 0;
    } else if (!input->progress.ended) {
      align_backlog_add_mark (&input->backlog, ALIGN_ITEM_END);
    }
  }
}

static void
drop_torn_record (Aligner *self, AlignInput *input)
{
  GstTimedReader *reader = &input->backlog.reader;

  if (reader->partial_size)
    GST_ELEMENT_WARNING (self->element, STREAM, DECODE,
        ("%s: a discontinuity cut a sample off after %" G_GSIZE_FORMAT " bytes",
            GST_OBJECT_NAME (input->pad), reader->partial_size),
        (NULL));
  reader->partial_size = 0;
}

void
aligner_take_event (Aligner *self, GstPad *pad, GstEvent *event)
{
  AlignInput *input = find_input (self, pad);
  GstCaps *caps;

  if (!input)
    return;
  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_CAPS:
      gst_event_parse_caps (event, &caps);
      if (input->backlog.caps && gst_caps_is_equal (caps, input->backlog.caps))
        return;
      drop_torn_record (self, input);
      align_backlog_add_caps (&input->backlog, caps);
      break;
    case GST_EVENT_STREAM_START:
    case GST_EVENT_SEGMENT:
      input->awaits_segment = FALSE;
      drop_torn_record (self, input);
      align_backlog_add_mark (&input->backlog, ALIGN_ITEM_BREAK);
      break;
    case GST_EVENT_SEGMENT_DONE:
    case GST_EVENT_EOS:
      input->segment_done = GST_EVENT_TYPE (event) == GST_EVENT_SEGMENT_DONE;
      align_backlog_add_mark (&input->backlog, ALIGN_ITEM_END);
      break;
    default:
      return;
  }
  self->has_news = TRUE;
}

static gboolean
has_room (const AlignInput *input)
{
  return !input->released && !input->segment_done &&
      !align_backlog_is_full (&input->backlog);
}

gboolean
aligner_has_work (Aligner *self)
{
  for (guint i = 0; i < self->inputs->len; i++) {
    const AlignInput *input = aligner_input (self, i);

    if (has_room (input) &&
        gst_aggregator_pad_has_buffer (GST_AGGREGATOR_PAD (input->pad)))
      return TRUE;
  }
  return self->has_news;
}

static GstFlowReturn
take_buffer (Aligner *self, AlignInput *input, GstBuffer *buffer)
{
  GstSegment segment;

  GST_OBJECT_LOCK (input->pad);
  segment = GST_AGGREGATOR_PAD (input->pad)->segment;
  GST_OBJECT_UNLOCK (input->pad);
  if (GST_BUFFER_IS_DISCONT (buffer))
    drop_torn_record (self, input);
  return align_backlog_add_buffer (
      &input->backlog, buffer, &segment, MAX (self->now, 0));
}

static GstFlowReturn
take_buffers (Aligner *self, AlignInput *input)
{
  GstFlowReturn flow = GST_FLOW_OK;
  GstBuffer *buffer;

  while (flow == GST_FLOW_OK && has_room (input) &&
      (buffer = gst_spline_align_pad_pop_buffer (input->pad))) {
    if (!input->awaits_segment)
      flow = take_buffer (self, input, buffer);
    gst_buffer_unref (buffer);
  }
  return flow;
}

static void
finish_segment (Aligner *self)
{
  const GstSegment *segment = &self->timeline.segment;
  const GstClockTime position = MIN (segment->position, segment->stop);

  gst_pad_push_event (self->element->srcpad,
      gst_event_new_segment_done (GST_FORMAT_TIME, (gint64) position));
  self->next_base =
      (gint64) gst_segment_to_running_time (segment, GST_FORMAT_TIME, position);
  clear_timeline (&self->timeline);
  for (guint i = 0; i < self->inputs->len; i++) {
    AlignInput *input = aligner_input (self, i);
    const gboolean at_eos = !input->segment_done;
    GstBuffer *placeholder;

    align_input_flush (input);
    if (at_eos)
      align_backlog_add_mark (&input->backlog, ALIGN_ITEM_END);
    else if ((placeholder = gst_spline_align_pad_pop_buffer (input->pad)))
      gst_buffer_unref (placeholder);
  }
}

/* Follows a merge that found no rows. */
static GstFlowReturn
finish_if_ended (Aligner *self)
{
  gboolean segment_done = FALSE;
  guint with_samples = 0;

  for (guint i = 0; i < self->inputs->len; i++) {
    const AlignInput *input = aligner_input (self, i);

    if (!input->progress.finished)
      return GST_AGGREGATOR_FLOW_NEED_DATA;
    segment_done |= input->segment_done;
    with_samples += input->progress.has_samples;
  }
  if (with_samples > 1 && !self->timeline.overlapped)
    GST_ELEMENT_WARNING (self->element, STREAM, FAILED,
        ("The inputs do not overlap: no instant lies within them all. If their "
         "clocks differ, set offset"),
        (NULL));
  if (!segment_done)
    return GST_FLOW_EOS;
  finish_segment (self);
  return GST_AGGREGATOR_FLOW_NEED_DATA;
}

GstFlowReturn
aligner_step (Aligner *self)
{
  GstFlowReturn flow = GST_FLOW_OK;

  self->has_news = FALSE;
  if (!self->inputs->len)
    return GST_AGGREGATOR_FLOW_NEED_DATA;
  for (guint i = 0; i < self->inputs->len && flow == GST_FLOW_OK; i++)
    flow = take_buffers (self, aligner_input (self, i));
  if (flow == GST_FLOW_OK && !self->timeline.started)
    flow = aligner_start (self);
  if (flow != GST_FLOW_OK)
    return flow;

  aligner_keep_deadline (self);
  for (guint i = 0; i < self->inputs->len; i++) {
    AlignInput *input = aligner_input (self, i);

    flow = align_input_refill (input, self);
    /* A released input's channels go before the next row. */
    if (flow != GST_FLOW_OK || (input->released && input->progress.finished))
      return flow;
  }
  if (!self->timeline.channels && !aligner_negotiate (self))
    return GST_FLOW_ERROR;
  flow = aligner_merge (self);
  return flow == GST_AGGREGATOR_FLOW_NEED_DATA ? finish_if_ended (self) : flow;
}
