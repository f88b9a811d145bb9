/* SPDX-License-Identifier: MIT */
/* What every engine's output goes through on its way downstream. */
#include "gstsplineresample.h"

/* Tagged metas describe samples or memory that the output no longer has, and
 * a reference time would be stale. */
static gboolean
copy_meta (GstBuffer *from, GstMeta **meta, gpointer to)
{
  const GstMetaInfo *info = (*meta)->info;
  const gchar *const *tags = gst_meta_api_type_get_tags (info->api);
  GstMetaTransformCopy copy = {FALSE, 0, (gsize) -1};

  if (info->transform_func &&
      info->api != GST_REFERENCE_TIMESTAMP_META_API_TYPE &&
      (!tags || !tags[0] ||
          (!tags[1] && g_str_equal (tags[0], GST_META_TAG_AUDIO_STR))))
    info->transform_func (to, *meta, from, _gst_meta_transform_copy, &copy);
  return TRUE;
}

GstFlowReturn
gst_spline_resample_pass (
    GstSplineResample *self, GstBuffer *buffer, GstClockTime end)
{
  self->meta_source = NULL;
  self->discont = FALSE;
  if (GST_CLOCK_TIME_IS_VALID (end)) {
    GST_OBJECT_LOCK (self);
    self->segment.position = MIN (self->segment.stop, end);
    GST_OBJECT_UNLOCK (self);
  }
  return gst_pad_push (self->srcpad, buffer);
}

GstFlowReturn
gst_spline_resample_push (
    GstSplineResample *self, GstBuffer *buffer, gsize frames)
{
  if (self->meta_source)
    gst_buffer_foreach_meta (self->meta_source, copy_meta, buffer);
  if (self->discont)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  if (self->offset != GST_BUFFER_OFFSET_NONE) {
    GST_BUFFER_OFFSET (buffer) = self->offset;
    GST_BUFFER_OFFSET_END (buffer) = self->offset += frames;
  }
  return gst_spline_resample_pass (self, buffer,
      GST_BUFFER_PTS_IS_VALID (buffer)
          ? GST_BUFFER_PTS (buffer) + GST_BUFFER_DURATION (buffer)
          : GST_CLOCK_TIME_NONE);
}

GstFlowReturn
gst_spline_resample_fail (GstSplineResample *self, natspline_status status,
    const natspline_error *error)
{
  gst_spline_resample_deliver (self);
  gst_spline_post_error (GST_ELEMENT (self), status, error);
  return GST_FLOW_ERROR;
}

void
gst_spline_resample_deliver (GstSplineResample *self)
{
  g_autoptr (GstQuery) query = gst_query_new_drain ();

  if (self->offset)
    gst_pad_peer_query (self->srcpad, query);
}

void
gst_spline_resample_set_latency (GstSplineResample *self, GstClockTime latency)
{
  if (latency == self->latency)
    return;
  GST_OBJECT_LOCK (self);
  self->latency = latency;
  GST_OBJECT_UNLOCK (self);
  gst_element_post_message (
      GST_ELEMENT (self), gst_message_new_latency (GST_OBJECT (self)));
}
