/* SPDX-License-Identifier: MIT */
#include "wording.h"

#include <string.h>

/* Names such as "rate" and "columns" are also plain words. They are taken for
 * a property only as the subject of a clause or as the object of advice.
 * Quoted text comes from the user's data, and matches so as to be passed by. */
static const gchar mentions[] =
    "\"[^\"]*\""
    "|(?<![-\\w])(?:"
    "[a-z][-a-z]*(?==)"
    "|[a-z]+(?:-[a-z]+)+(?![-\\w])"
    "|(?:^|(?<=[;:.] ))[a-z]+"
    "(?= (?:says|needs|names|has|lists|cannot|must|is|and|or)\\b)"
    "|(?<=[Rr]aise |[Ss]et |[Cc]heck |[Ss]ee |needs a |with |in |, |and |or )"
    "[a-z]+(?=[,.;)]|$| or | and | in Hz)"
    "|(?<=larger |lower )[a-z]+"
    ")";

typedef struct {
  const Flags *flags;
  Stage stage;
} Context;

static gchar *
replace_matches (const gchar *text, const gchar *pattern,
    GRegexEvalCallback append, gconstpointer user_data)
{
  g_autoptr (GRegex) regex = g_regex_new (pattern, 0, 0, NULL);
  g_autofree gchar *valid = g_utf8_make_valid (text, -1);

  return g_regex_replace_eval (
      regex, valid, -1, 0, 0, append, (gpointer) user_data, NULL);
}

static gboolean
append_mention (const GMatchInfo *match, GString *result, gpointer user_data)
{
  const Context *context = user_data;
  g_autofree gchar *whole = g_match_info_fetch (match, 0);
  const Flag *flag =
      flags_find_property (context->flags, context->stage, whole);

  if (flag || g_str_equal (whole, "rate"))
    g_string_append (result, "--");
  g_string_append (result, flag ? flag->name : whole);
  return FALSE;
}

gchar *
reword_message (const Flags *flags, Stage stage, const gchar *message)
{
  const Context context = {flags, stage};

  return replace_matches (message, mentions, append_mention, &context);
}

static gboolean
append_column (const GMatchInfo *match, GString *result, gpointer names)
{
  g_autofree gchar *number = g_match_info_fetch (match, 1);
  const guint64 channel = g_ascii_strtoull (number, NULL, 10);

  if (names && channel < gst_value_array_get_size (names))
    g_string_append_printf (result, "column \"%s\"",
        g_value_get_string (gst_value_array_get_value (names, channel)));
  else
    g_string_append_printf (result, "channel %s", number);
  return FALSE;
}

static gboolean
append_instant (const GMatchInfo *match, GString *result, gpointer caps)
{
  const gchar *pattern = gst_structure_get_string (caps, "time-format");
  g_autofree gchar *whole = g_match_info_fetch (match, 0);
  g_autofree gchar *fraction = g_match_info_fetch (match, 1);
  g_autoptr (GDateTime) instant =
      g_date_time_new_from_unix_utc (g_ascii_strtoll (whole, NULL, 10));
  g_autofree gchar *text = NULL;

  /* Before 1970 a fraction counts the other way. */
  if (!instant || !pattern || !strchr (pattern, '%') ||
      (*whole == '-' && *fraction)) {
    g_string_append (result, whole);
    return FALSE;
  }
  text = g_date_time_format (instant, strstr (pattern, "%d") ? "%F %T" : "%T");
  g_string_append_printf (result, "%s%s%s", text, fraction,
      gst_structure_has_field (caps, "time-zone") ? " UTC" : "");
  return FALSE;
}

gchar *
reword_places (const GstCaps *caps, const gchar *message)
{
  const GstStructure *structure = gst_caps_get_structure (caps, 0);
  g_autofree gchar *dated = replace_matches (message,
      "(?<=\\bat |from |\\bto |after |stamp )-?\\d+((?:\\.\\d+)?) s\\b",
      append_instant, structure);

  return replace_matches (dated, "\\bchannel (\\d+)", append_column,
      gst_structure_get_value (structure, "channel-names"));
}

gchar *
reword_blurb (const Flags *flags, const Flag *flag)
{
  g_autoptr (GString) blurb =
      g_string_new (g_param_spec_get_blurb (flag->specs[flag->home]));

  /* A flag takes a unit, and the word, where a property takes ns and -1. */
  g_string_replace (blurb, ", in ns,", "", 0);
  g_string_replace (blurb, ", in ns", "", 0);
  g_string_replace (blurb, " in ns", "", 0);
  g_string_replace (blurb, "-1 = auto", "or auto", 0);
  g_string_replace (blurb, "-1 =", "auto =", 0);
  return reword_message (flags, flag->home, blurb->str);
}
