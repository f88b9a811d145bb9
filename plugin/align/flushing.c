/* SPDX-License-Identifier: MIT */
#include "flushing.h"

static gboolean
pass_to_base_class (GstElement *element, GstPad *pad, gpointer event)
{
  const GstAggregatorClass *base = g_type_class_peek (GST_TYPE_AGGREGATOR);

  return base->sink_event (GST_AGGREGATOR (element), GST_AGGREGATOR_PAD (pad),
      gst_event_ref (event));
}

/* A seek starts a flush too, so the source pad is where all of them show. */
static GstPadProbeReturn
note_flush (GstPad *pad, GstPadProbeInfo *info, gpointer user_data)
{
  AlignFlushing *self = user_data;
  GstEvent *event = gst_pad_probe_info_get_event (info);

  if (GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_START)
    g_atomic_int_set (&self->seqnum, gst_event_get_seqnum (event));
  else if (GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_STOP)
    g_atomic_int_set (&self->seqnum, GST_SEQNUM_INVALID);
  return GST_PAD_PROBE_OK;
}

void
align_flushing_init (AlignFlushing *self, GstAggregator *element)
{
  *self = (AlignFlushing){.element = element,
      .to_excuse = g_async_queue_new_full (gst_object_unref),
      .seqnum = GST_SEQNUM_INVALID};
  g_mutex_init (&self->lock);
  gst_pad_add_probe (element->srcpad,
      GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM | GST_PAD_PROBE_TYPE_EVENT_FLUSH,
      note_flush, self, NULL);
}

void
align_flushing_clear (AlignFlushing *self)
{
  g_async_queue_unref (self->to_excuse);
  g_mutex_clear (&self->lock);
}

static void
pass_numbered (
    AlignFlushing *self, GstPad *pad, GstEvent *event, guint32 seqnum)
{
  gst_event_set_seqnum (event, seqnum);
  pass_to_base_class (GST_ELEMENT (self->element), pad, event);
  gst_event_unref (event);
}

/* The base class ends a flush when a flush-stop comes and every pad has had
 * one. These pads never would. The flush-start frees any that is blocked. */
static void
excuse_pads (AlignFlushing *self)
{
  GstPad *pad;

  while ((pad = g_async_queue_try_pop (self->to_excuse))) {
    const guint32 seqnum = g_atomic_int_get (&self->seqnum);

    if (seqnum != GST_SEQNUM_INVALID && !self->stopping) {
      pass_numbered (self, pad, gst_event_new_flush_start (), seqnum);
      pass_numbered (self, pad, gst_event_new_flush_stop (TRUE), seqnum);
    }
    gst_object_unref (pad);
  }
}

static void
excuse_pads_and_unlock (AlignFlushing *self)
{
  do {
    excuse_pads (self);
    g_mutex_unlock (&self->lock);
  } while (g_async_queue_length (self->to_excuse) > 0 &&
      g_mutex_trylock (&self->lock));
}

void
align_flushing_excuse (AlignFlushing *self, GstPad *pad)
{
  g_async_queue_push (self->to_excuse, gst_object_ref (pad));
  if (g_mutex_trylock (&self->lock))
    excuse_pads_and_unlock (self);
}

void
align_flushing_settle (AlignFlushing *self)
{
  g_mutex_lock (&self->lock);
  excuse_pads_and_unlock (self);
}

/* A flush stops and restarts the output thread. The base class can deadlock if
 * a state change does so at the same time, so the two take turns. */
gboolean
align_flushing_take_event (
    AlignFlushing *self, GstAggregatorPad *pad, GstEvent *event)
{
  gboolean handled;

  g_mutex_lock (&self->lock);
  handled = !self->stopping && gst_pad_is_active (GST_PAD (pad)) &&
      pass_to_base_class (GST_ELEMENT (self->element), GST_PAD (pad), event);
  excuse_pads_and_unlock (self);
  gst_event_unref (event);
  return handled;
}

void
align_flushing_set_stopping (AlignFlushing *self, gboolean stopping)
{
  g_mutex_lock (&self->lock);
  self->stopping = stopping;
  excuse_pads_and_unlock (self);
}

/* The base class would carry an unfinished flush into the next run, and drop
 * all its output. */
void
align_flushing_finish (AlignFlushing *self)
{
  g_autoptr (GstEvent) event = gst_event_new_flush_stop (FALSE);

  gst_element_foreach_sink_pad (
      GST_ELEMENT (self->element), pass_to_base_class, event);
  g_atomic_int_set (&self->seqnum, GST_SEQNUM_INVALID);
}
