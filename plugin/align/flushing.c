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
  *self = (AlignFlushing){.element = element, .seqnum = GST_SEQNUM_INVALID};
  g_rec_mutex_init (&self->lock);
  gst_pad_add_probe (element->srcpad,
      GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM | GST_PAD_PROBE_TYPE_EVENT_FLUSH,
      note_flush, self, NULL);
}

void
align_flushing_clear (AlignFlushing *self)
{
  g_rec_mutex_clear (&self->lock);
}

/* A flush stops and restarts the output thread. The base class can deadlock if
 * a state change does so at the same time, so the two take turns. */
gboolean
align_flushing_take_event (
    AlignFlushing *self, GstAggregatorPad *pad, GstEvent *event)
{
  gboolean handled;

  g_rec_mutex_lock (&self->lock);
  handled = !self->stopping && gst_pad_is_active (GST_PAD (pad)) &&
      pass_to_base_class (GST_ELEMENT (self->element), GST_PAD (pad), event);
  g_rec_mutex_unlock (&self->lock);
  gst_event_unref (event);
  return handled;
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
 * one. This pad never would. The flush-start frees it if it is blocked. */
void
align_flushing_excuse (AlignFlushing *self, GstPad *pad)
{
  guint32 seqnum;

  g_rec_mutex_lock (&self->lock);
  seqnum = g_atomic_int_get (&self->seqnum);
  if (seqnum != GST_SEQNUM_INVALID && !self->stopping) {
    pass_numbered (self, pad, gst_event_new_flush_start (), seqnum);
    pass_numbered (self, pad, gst_event_new_flush_stop (TRUE), seqnum);
  }
  g_rec_mutex_unlock (&self->lock);
}

void
align_flushing_set_stopping (AlignFlushing *self, gboolean stopping)
{
  g_rec_mutex_lock (&self->lock);
  self->stopping = stopping;
  g_rec_mutex_unlock (&self->lock);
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
