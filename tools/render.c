/* SPDX-License-Identifier: MIT */
#include "render.h"

#include "common/notice.h"
#include "common/properties.h"
#include "text/speller.h"

typedef struct {
  const Flags *flags;
  Stage stage;
  const GstStructure *caps;
  gchar *spelled;
} Terms;

static gchar *
spell_option (const Terms *terms, const gchar *property)
{
  const Flag *flag = flags_find_property (terms->flags, terms->stage, property);

  if (flag)
    return g_strconcat ("--", flag->name, NULL);
  return g_str_equal (property, "rate") ? g_strdup ("--rate") : NULL;
}

static gchar *
spell_channel (const GstStructure *caps, gint64 channel)
{
  const GValue *names = gst_structure_get_value (caps, "channel-names");

  if (!names || channel < 0 || channel >= gst_value_array_get_size (names))
    return NULL;
  return g_strdup_printf ("column \"%s\"",
      g_value_get_string (gst_value_array_get_value (names, (guint) channel)));
}

static gchar *
spell_time (const GstStructure *caps, gint64 time)
{
  const TextSpelling spelling = text_spelling_from_caps (caps);
  gchar text[TEXT_SPELLER_ROOM];
  TextSpeller speller;
  const gchar *unit;

  text_speller_init (&speller, &spelling, '.');
  *text_speller_print (&speller, text, time) = '\0';
  unit = speller.unit ? text_unit_name (speller.unit) : NULL;
  text_speller_clear (&speller);
  return g_strjoin (" ", text, unit, NULL);
}

static gchar *
spell_place (const GstStructure *caps, const natspline_notice *notice,
    const gchar *placeholder)
{
  if (g_str_equal (placeholder, ".channel"))
    return spell_channel (caps, notice->channel);
  if (g_str_equal (placeholder, ".time"))
    return spell_time (caps, notice->time);
  if (g_str_equal (placeholder, ".until"))
    return spell_time (caps, notice->until);
  return NULL;
}

static const gchar *
spell (const natspline_notice *notice, const gchar *placeholder, gpointer data)
{
  Terms *terms = data;

  g_clear_pointer (&terms->spelled, g_free);
  if (*placeholder != '.')
    terms->spelled = spell_option (terms, placeholder);
  else if (terms->caps)
    terms->spelled = spell_place (terms->caps, notice, placeholder);
  return terms->spelled;
}

gchar *
render_notice (const natspline_notice *notice, const Flags *flags, Stage stage,
    const GstCaps *caps)
{
  Terms terms = {
      flags, stage, caps ? gst_caps_get_structure (caps, 0) : NULL, NULL};
  gchar *text = spline_notice_text (notice, spell, &terms);

  g_free (terms.spelled);
  return text;
}

gchar *
render_help (const Flags *flags, const Flag *flag)
{
  natspline_notice notice = {0};

  natspline_notice_word (
      &notice, spline_property_wording (flag->specs[flag->home]));
  return render_notice (&notice, flags, flag->home, NULL);
}
