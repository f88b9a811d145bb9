/* SPDX-License-Identifier: MIT */
#include "branch.h"

/* A pipeline may have a loop. */
#define MAX_PADS 256

static void
add_peer (const GValue *sinkpad, gpointer pads)
{
  GstPad *peer = gst_pad_get_peer (g_value_get_object (sinkpad));

  if (peer)
    g_ptr_array_add (pads, peer);
}

static gboolean
has_siblings (GstPad *srcpad)
{
  g_autoptr (GstElement) element = gst_pad_get_parent_element (srcpad);
  gboolean several;

  if (!element)
    return FALSE;
  GST_OBJECT_LOCK (element);
  several = element->numsrcpads > 1;
  GST_OBJECT_UNLOCK (element);
  return several;
}

gboolean
spline_is_on_branch (GstPad *srcpad)
{
  g_autoptr (GPtrArray) pads =
      g_ptr_array_new_with_free_func (gst_object_unref);

  g_ptr_array_add (pads, gst_object_ref (srcpad));
  for (guint i = 0; i < pads->len && i < MAX_PADS; i++) {
    g_autoptr (GstIterator) inputs =
        gst_pad_iterate_internal_links (pads->pdata[i]);

    if (has_siblings (pads->pdata[i]))
      return TRUE;
    if (inputs)
      gst_iterator_foreach (inputs, add_peer, pads);
  }
  return FALSE;
}
