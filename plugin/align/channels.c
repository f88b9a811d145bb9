/* SPDX-License-Identifier: MIT */
#include "channels.h"

#include "input.h"

/* 0/1 if some input is irregular. */
static void
find_fastest_rate (const GPtrArray *inputs, gint fastest[2])
{
  for (guint i = 0; i < inputs->len; i++) {
    const GstCaps *caps = align_input_get_caps (inputs->pdata[i]);
    gint rate[2];

    if (!caps || !spline_caps_get_rate (gst_caps_get_structure (caps, 0), rate))
      continue;
    if (!rate[0] ||
        gst_util_fraction_compare (rate[0], rate[1], fastest[0], fastest[1]) >
            0)
      memcpy (fastest, rate, sizeof rate);
    if (!rate[0])
      return;
  }
}

gboolean
align_choose_rate (const GPtrArray *inputs, GstPad *srcpad, gint rate[2],
    natspline_notice *error)
{
  g_autoptr (GstCaps) possible = NULL, wanted = NULL;
  g_autoptr (GstStructure) choice = NULL;
  gint fastest[2] = {0, 1};

  if (rate[0])
    return TRUE;
  possible = gst_pad_get_pad_template_caps (srcpad);
  wanted = gst_pad_peer_query_caps (srcpad, possible);
  choice = gst_structure_copy (gst_caps_get_structure (
      gst_caps_is_empty (wanted) ? possible : wanted, 0));
  find_fastest_rate (inputs, fastest);
  return spline_caps_fixate_rate (choice, fastest, rate) ||
      SPLINE_BAD_OPTION (error,
          "An input is irregular, so an output rate is needed: set the "
          "property, as in {rate}=100, or give one in the caps downstream");
}

static GHashTable *
find_repeated_names (const GPtrArray *inputs)
{
  g_autoptr (GHashTable) seen = g_hash_table_new (g_str_hash, g_str_equal);
  GHashTable *repeated = g_hash_table_new (g_str_hash, g_str_equal);

  for (guint i = 0; i < inputs->len; i++)
    for (GStrv name = align_input_get_names (inputs->pdata[i]); name && *name;
         name++)
      if (!g_hash_table_add (seen, *name))
        g_hash_table_add (repeated, *name);
  return repeated;
}

static gchar *
claim_name (GHashTable *taken, const gchar *wanted)
{
  gchar *name = g_strdup (wanted);

  for (guint n = 2; g_hash_table_contains (taken, name); n++) {
    g_free (name);
    name = g_strdup_printf ("%s_%u", wanted, n);
  }
  g_hash_table_add (taken, name);
  return name;
}

GPtrArray *
align_name_channels (const GPtrArray *inputs)
{
  g_autoptr (GHashTable) repeated = find_repeated_names (inputs);
  g_autoptr (GHashTable) taken = g_hash_table_new (g_str_hash, g_str_equal);
  GPtrArray *names = g_ptr_array_new_with_free_func (g_free);

  for (guint i = 0; i < inputs->len; i++) {
    const AlignInput *input = inputs->pdata[i];

    for (GStrv name = align_input_get_names (input); name && *name; name++) {
      g_autofree gchar *wanted = g_hash_table_contains (repeated, *name)
          ? g_strconcat (
                GST_OBJECT_NAME (align_input_get_pad (input)), ".", *name, NULL)
          : g_strdup (*name);

      g_ptr_array_add (names, claim_name (taken, wanted));
    }
  }
  return names;
}
