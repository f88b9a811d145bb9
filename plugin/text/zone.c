/* SPDX-License-Identifier: MIT */
#include "zone.h"

#include "common/format.h"

/* How late a row may be in an hour that comes twice, in seconds. */
#define LATENESS 60

/* In seconds since 1970. */
#define START_OF_1972 63072000

static gboolean
is_shaped_like_a_name (const gchar *name)
{
  return g_ascii_isupper (*name) &&
      !name[strspn (name, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "/_+-")];
}

/* GLib also takes paths, names that stand for the machine's own zone, and the
 * rules of POSIX, in which CET+1 is an hour west of Greenwich. */
static GTimeZone *
load_rules (const gchar *name)
{
  const gchar *folder = g_getenv ("TZDIR");
  g_autofree gchar *path =
      g_build_filename (folder ? folder : "/usr/share/zoneinfo", name, NULL);

  return is_shaped_like_a_name (name) &&
          (strchr (name, '/') || g_file_test (path, G_FILE_TEST_IS_REGULAR))
      ? g_time_zone_new_identifier (name)
      : NULL;
}

static gboolean
is_offset (TextSlice text, gint32 *offset)
{
  return text_calendar_take_offset (&text, offset) && text.start == text.end;
}

/* "PDT", "CET+1" with its own offset, or the pair "CET/CEST". */
static gboolean
init_by_abbreviation (TextZone *zone, TextSlice text)
{
  const TextAbbreviation *first = text_abbreviation_take (&text), *second;

  if (!first)
    return FALSE;
  if (text_slice_skip (&text, "/")) {
    second = text_abbreviation_take (&text);
    if (second && text.start == text.end &&
        g_str_equal (first->place, second->place))
      zone->rules = load_rules (first->place);
    return zone->rules != NULL;
  }
  if (text.start == text.end) {
    zone->offset = first->offset;
    return !first->ambiguous;
  }
  return text_calendar_take_short_offset (&text, &zone->offset) &&
      text.start == text.end && zone->offset == first->offset;
}

gboolean
text_zone_init (TextZone *zone, const gchar *name)
{
  *zone = (TextZone){0};
  if (is_offset (text_slice (name), &zone->offset))
    return TRUE;
  *zone = (TextZone){.rules = load_rules (name)};
  /* The database has Ireland's winter as a negative summer time, which GLib
   * turns round. Its clocks have agreed with Britain's since 1972. */
  if (zone->rules &&
      text_slice_is_one_of (text_slice (name), "Europe/Dublin|Eire"))
    zone->modern_rules = load_rules ("Europe/London");
  if (zone->rules || init_by_abbreviation (zone, text_slice (name)))
    return TRUE;
  zone->offset = 0;
  return FALSE;
}

void
text_zone_clear (TextZone *zone)
{
  g_clear_pointer (&zone->rules, g_time_zone_unref);
  g_clear_pointer (&zone->modern_rules, g_time_zone_unref);
  zone->offset = 0;
}

gboolean
text_zone_is_known (const gchar *name)
{
  TextZone zone;
  gboolean known = text_zone_init (&zone, name);

  text_zone_clear (&zone);
  return known;
}

gboolean
text_zone_is_ambiguous (const gchar *name)
{
  TextSlice text = text_slice (name);

  return text_abbreviation_take (&text) &&
      text.start + strspn (text.start, G_CSET_DIGITS "+-:") == text.end;
}

gboolean
text_zone_may_be_missing (const gchar *name)
{
  return is_shaped_like_a_name (name) && !text_zone_is_ambiguous (name);
}

gchar *
text_zone_name_of_offset (gint32 offset)
{
  return g_strdup_printf ("%c%02d:%02d", offset < 0 ? '-' : '+',
      ABS (offset) / 3600, ABS (offset) / 60 % 60);
}

static GTimeZone *
rules_at (const TextZone *zone, gint64 utc, gint *interval)
{
  GTimeZone *rules = zone->modern_rules && utc >= START_OF_1972
      ? zone->modern_rules
      : zone->rules;

  *interval = g_time_zone_find_interval (rules, G_TIME_TYPE_UNIVERSAL, utc);
  return rules;
}

static gint32
shifted_offset (const TextZone *zone, gint64 utc)
{
  for (guint i = zone->shifts ? zone->shifts->len : 0; i-- > 0;)
    if (g_array_index (zone->shifts, SplineShift, i).second <= utc)
      return g_array_index (zone->shifts, SplineShift, i).offset;
  return zone->offset;
}

gint32
text_zone_offset_at (const TextZone *zone, gint64 utc)
{
  GTimeZone *rules;
  gint interval;

  if (!zone->rules)
    return shifted_offset (zone, utc);
  rules = rules_at (zone, utc, &interval);
  return g_time_zone_get_offset (rules, interval);
}

const gchar *
text_zone_abbreviation_at (const TextZone *zone, gint64 utc)
{
  const TextAbbreviation *known;
  GTimeZone *rules;
  TextSlice name;
  gint interval;

  if (!zone->rules)
    return "";
  rules = rules_at (zone, utc, &interval);
  name = text_slice (g_time_zone_get_abbreviation (rules, interval));
  if (text_slice_is_one_of (name, "GMT"))
    return "GMT";
  known = text_abbreviation_take (&name);
  return known &&
          (known->ambiguous ||
              known->offset == g_time_zone_get_offset (rules, interval))
      ? known->name
      : "";
}

gboolean
text_zone_offset_of_local (
    const TextZone *zone, gint64 local, gint64 previous_utc, gint32 *offset)
{
  const gint32 before = text_zone_offset_at (zone, local - 86400);
  const gint32 after = text_zone_offset_at (zone, local + 86400);
  gboolean fits_before, fits_after, passed;

  *offset = before;
  if (before == after)
    return TRUE;

  fits_before = text_zone_offset_at (zone, local - before) == before;
  fits_after = text_zone_offset_at (zone, local - after) == after;
  /* An hourly log has the same reading twice in a row. */
  passed = local - before + LATENESS < previous_utc ||
      (local - before == previous_utc && local % 3600 == 0);
  if (fits_after && (!fits_before || passed))
    *offset = after;
  return fits_before || fits_after;
}
