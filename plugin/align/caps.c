/* SPDX-License-Identifier: MIT */
/* The output's rate and channels. */
#include "aligner.h"

static gboolean
get_rate (const GstStructure *structure, gint rate[2])
{
  return gst_structure_get_fraction (structure, "rate", &rate[0], &rate[1]) &&
      rate[0] > 0;
}

/* FALSE if some input is irregular. */
static gboolean
find_fastest_rate (const Aligner *self, gint fastest[2])
{
  fastest[0] = 0;
  fastest[1] = 1;
  for (guint i = 0; i < self->inputs->len; i++) {
    const GstCaps *caps = aligner_input (self, i)->backlog.caps;
    gint rate[2];

    if (!caps)
      continue;
    if (!get_rate (gst_caps_get_structure (caps, 0), rate))
      return FALSE;
    if (gst_util_fraction_compare (rate[0], rate[1], fastest[0], fastest[1]) >
        0) {
      fastest[0] = rate[0];
      fastest[1] = rate[1];
    }
  }
  return fastest[0] > 0;
}

static gboolean
ask_for_rate (const Aligner *self, gint rate[2])
{
  GstPad *srcpad = self->element->srcpad;
  g_autoptr (GstCaps) possible = gst_pad_get_pad_template_caps (srcpad);
  g_autoptr (GstCaps) wanted = gst_pad_peer_query_caps (srcpad, possible);
  g_autoptr (GstStructure) choice = gst_structure_copy (gst_caps_get_structure (
      gst_caps_is_empty (wanted) ? possible : wanted, 0));

  if (find_fastest_rate (self, rate))
    gst_structure_fixate_field_nearest_fraction (
        choice, "rate", rate[0], rate[1]);
  else if (GST_VALUE_HOLDS_LIST (gst_structure_get_value (choice, "rate")))
    gst_structure_fixate_field (choice, "rate");
  return get_rate (choice, rate);
}

gboolean
aligner_choose_rate (Aligner *self)
{
  gint *rate = self->timeline.rate;

  rate[0] = self->settings.rate[0];
  rate[1] = self->settings.rate[1];
  if (rate[0] || ask_for_rate (self, rate))
    return TRUE;
  GST_ELEMENT_ERROR (self->element, LIBRARY, SETTINGS,
      ("An input is irregular, so an output rate is needed: set the property, "
       "as in rate=100, or give one in the caps downstream"),
      (NULL));
  return FALSE;
}

static GHashTable *
find_repeated_names (const Aligner *self)
{
  g_autoptr (GHashTable) seen = g_hash_table_new (g_str_hash, g_str_equal);
  GHashTable *repeated = g_hash_table_new (g_str_hash, g_str_equal);

  for (guint i = 0; i < self->inputs->len; i++)
    for (GStrv name = aligner_input (self, i)->names; name && *name; name++)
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

static GPtrArray *
name_channels (const Aligner *self)
{
  g_autoptr (GHashTable) repeated = find_repeated_names (self);
  g_autoptr (GHashTable) taken = g_hash_table_new (g_str_hash, g_str_equal);
  GPtrArray *names = g_ptr_array_new_with_free_func (g_free);

  for (guint i = 0; i < self->inputs->len; i++) {
    const AlignInput *input = aligner_input (self, i);

    for (GStrv name = input->names; name && *name; name++) {
      g_autofree gchar *wanted = g_hash_table_contains (repeated, *name)
          ? g_strconcat (GST_OBJECT_NAME (input->pad), ".", *name, NULL)
          : g_strdup (*name);

      g_ptr_array_add (names, claim_name (taken, wanted));
    }
  }
  return names;
}

static gboolean
set_caps (Aligner *self, GstCaps *caps)
{
  GstPad *srcpad = self->element->srcpad;
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (srcpad);

  if (current && gst_caps_is_equal (current, caps))
    return TRUE;
  /* While flushing, downstream may well refuse to answer. */
  if (!gst_pad_peer_query_accept_caps (srcpad, caps) &&
      gst_pad_is_active (srcpad))
    return FALSE;
  gst_aggregator_set_src_caps (self->element, caps);
  self->timeline.continuous = FALSE;
  return TRUE;
}

gboolean
aligner_negotiate (Aligner *self)
{
  AlignTimeline *timeline = &self->timeline;
  g_autoptr (GPtrArray) names = name_channels (self);
  g_autoptr (GstCaps) caps = NULL;

  if (!names->len)
    return TRUE;
  if (names->len > GST_TIMED_SAMPLES_MAX_CHANNELS) {
    GST_ELEMENT_ERROR (self->element, STREAM, FORMAT,
        ("The inputs have %u channels together, and the limit is %d",
            names->len, GST_TIMED_SAMPLES_MAX_CHANNELS),
        (NULL));
    return FALSE;
  }
  caps = gst_timed_samples_caps_new (names->len, timeline->rate[0],
      timeline->rate[1], (const gchar *const *) names->pdata);
  if (timeline->spelling)
    gst_timed_samples_copy_time_fields (gst_caps_get_structure (caps, 0),
        gst_caps_get_structure (timeline->spelling, 0));
  if (!set_caps (self, caps)) {
    GST_ELEMENT_ERROR (self->element, CORE, NEGOTIATION,
        ("Downstream does not take %u channels of timed samples at rate=%d/%d",
            names->len, timeline->rate[0], timeline->rate[1]),
        (NULL));
    return FALSE;
  }
  timeline->channels = names->len;
  return TRUE;
}
