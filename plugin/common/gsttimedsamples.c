/* SPDX-License-Identifier: MIT */
#include "gsttimedsamples.h"

#include <string.h>

/* At least one record of the most channels. */
#define SLICE_BYTES (64 * 1024)

GstCaps *
gst_timed_samples_caps_new (
    guint channels, gint rate_n, gint rate_d, const gchar *const *names)
{
  GstCaps *caps = gst_caps_new_simple (GST_TIMED_SAMPLES_NAME, "format",
      G_TYPE_STRING, "F64LE", "channels", G_TYPE_INT, (gint) channels, "rate",
      GST_TYPE_FRACTION, rate_n, rate_d, NULL);

  if (names)
    gst_timed_samples_set_names (
        gst_caps_get_structure (caps, 0), names, channels);
  return caps;
}

void
gst_timed_samples_set_names (
    GstStructure *structure, const gchar *const *names, guint channels)
{
  GValue array = G_VALUE_INIT;

  gst_value_array_init (&array, channels);
  for (guint i = 0; i < channels; i++) {
    GValue name = G_VALUE_INIT;

    g_value_init (&name, G_TYPE_STRING);
    g_value_set_string (&name, names[i]);
    gst_value_array_append_and_take_value (&array, &name);
  }
  gst_structure_take_value (structure, "channel-names", &array);
}

gchar **
gst_timed_samples_get_names (const GstStructure *structure)
{
  const GValue *array = gst_structure_get_value (structure, "channel-names");
  guint named = array && GST_VALUE_HOLDS_ARRAY (array)
      ? gst_value_array_get_size (array)
      : 0;
  gint channels = 0;
  gchar **names;

  gst_structure_get_int (structure, "channels", &channels);
  names = g_new0 (gchar *, channels + 1);
  for (guint i = 0; i < (guint) channels; i++) {
    const GValue *name =
        i < named ? gst_value_array_get_value (array, i) : NULL;

    if (name && G_VALUE_HOLDS_STRING (name))
      names[i] = g_value_dup_string (name);
    if (!names[i])
      names[i] = g_strdup_printf ("ch%u", i);
  }
  return names;
}

static gboolean
copy_time_field (GQuark field, const GValue *value, gpointer to)
{
  if (g_str_has_prefix (g_quark_to_string (field), "time-"))
    gst_structure_id_set_value (to, field, value);
  return TRUE;
}

void
gst_timed_samples_copy_time_fields (GstStructure *to, const GstStructure *from)
{
  gst_structure_foreach (from, copy_time_field, to);
}

void
gst_timed_reader_init (GstTimedReader *reader, guint channels)
{
  gst_timed_reader_clear (reader);
  reader->record_size = gst_timed_record_size (channels);
  reader->scratch = g_malloc (SLICE_BYTES);
}

void
gst_timed_reader_clear (GstTimedReader *reader)
{
  g_clear_pointer (&reader->scratch, g_free);
  reader->record_size = 0;
  reader->partial_size = 0;
}

GstFlowReturn
gst_timed_reader_read (GstTimedReader *reader, GstBuffer *buffer,
    GstTimedRecordsFunc func, gpointer user_data)
{
  const gsize record_size = reader->record_size;
  GstFlowReturn flow = GST_FLOW_OK;
  GstMapInfo map;

  if (!gst_buffer_map (buffer, &map, GST_MAP_READ))
    return GST_FLOW_ERROR;

  for (gsize at = 0; at < map.size && flow == GST_FLOW_OK;) {
    const guint8 *data = map.data + at;
    gsize size = MIN (map.size - at, SLICE_BYTES - reader->partial_size);
    gsize count = (reader->partial_size + size) / record_size;

    if (count > 0 && reader->partial_size == 0 &&
        (guintptr) data % sizeof (gint64) == 0) {
      flow = func ((gconstpointer) data, count, user_data);
      at += count * record_size;
      continue;
    }
    memcpy (reader->scratch + reader->partial_size, data, size);
    at += size;
    reader->partial_size = (reader->partial_size + size) % record_size;
    if (count > 0) {
      flow = func ((gconstpointer) reader->scratch, count, user_data);
      memcpy (reader->scratch, reader->scratch + count * record_size,
          reader->partial_size);
    }
  }
  gst_buffer_unmap (buffer, &map);
  return flow;
}

gboolean
gst_timed_reader_finish (
    GstTimedReader *reader, GstElement *element, guint64 records)
{
  gsize torn = reader->partial_size;

  if (torn == 0)
    return TRUE;
  reader->partial_size = 0;
  gst_element_message_full (element, GST_MESSAGE_ERROR, GST_STREAM_ERROR,
      GST_STREAM_ERROR_DECODE,
      g_strdup_printf ("Sample %" G_GUINT64_FORMAT
                       " is torn: the stream ends after %" G_GSIZE_FORMAT
                       " of its %" G_GSIZE_FORMAT " bytes. Check that the "
                       "file is whole and that channels is right.",
          records + 1, torn, reader->record_size),
      NULL, __FILE__, GST_FUNCTION, __LINE__);
  return FALSE;
}
