/* SPDX-License-Identifier: MIT */
#include "gsttimedsamples.h"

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
