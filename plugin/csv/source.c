/* SPDX-License-Identifier: MIT */
#include "source.h"

#include <string.h>

void
csv_source_probe (CsvSource *source, GstPad *sinkpad)
{
  GstQuery *latency = gst_query_new_latency ();
  GstQuery *seeking = gst_query_new_seeking (GST_FORMAT_BYTES);

  *source = (CsvSource){.segment = source->segment};
  if (gst_pad_peer_query (sinkpad, latency))
    gst_query_parse_latency (latency, &source->live, NULL, NULL);
  if (!source->live && gst_pad_peer_query (sinkpad, seeking)) {
    gst_query_parse_seeking (seeking, NULL, &source->file, NULL, NULL);
    source->trickles = !source->file;
  }
  gst_query_unref (seeking);
  gst_query_unref (latency);
}

gint64
csv_source_arrival (
    const CsvSource *source, GstElement *element, GstBuffer *buffer)
{
  GstClockTime time = GST_CLOCK_TIME_NONE;

  if (source->live && source->segment.format == GST_FORMAT_TIME)
    time = gst_segment_to_running_time (
        &source->segment, GST_FORMAT_TIME, GST_BUFFER_DTS_OR_PTS (buffer));
  if (!GST_CLOCK_TIME_IS_VALID (time))
    time = gst_element_get_current_running_time (element);
  return GST_CLOCK_TIME_IS_VALID (time) ? (gint64) time : 0;
}

gboolean
csv_source_is_bare_line (
    CsvSource *source, GstBuffer *buffer, const GstMapInfo *map)
{
  GType address;

  if (!source->live || source->has_line_breaks || map->size == 0)
    return FALSE;
  source->has_line_breaks = memchr (map->data, '\n', map->size) ||
      memchr (map->data, '\r', map->size);
  /* By name, to spare the plugin a dependency on gstreamer-net and GIO. */
  address = g_type_from_name ("GstNetAddressMetaAPI");
  return !source->has_line_breaks && address &&
      gst_buffer_get_meta (buffer, address);
}
