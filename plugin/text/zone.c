/* SPDX-License-Identifier: MIT */
#include "zone.h"

/* How late a row may be in an hour that comes twice, in seconds. */
#define LATENESS 60

/* GLib also takes paths, and names that stand for the machine's own zone. */
static gboolean
is_database_name (const gchar *name)
{
  return g_ascii_isupper (*name) &&
      !name[strspn (name, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "/_+-")];
}

gboolean
text_zone_init (TextZone *zone, const gchar *name)
{
  TextSlice text = text_slice (name);

  zone->rules = NULL;
  if (text_calendar_take_offset (&text, &zone->offset) &&
      text.start == text.end)
    return TRUE;
  zone->offset = 0;
  if (is_database_name (name))
    zone->rules = g_time_zone_new_identifier (name);
  return zone->rules != NULL;
}

void
text_zone_clear (TextZone *zone)
{
  g_clear_pointer (&zone->rules, g_time_zone_unref);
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

gint32
text_zone_offset_at (const TextZone *zone, gint64 utc)
{
  if (!zone->rules)
    return zone->offset;
  return g_time_zone_get_offset (zone->rules,
      g_time_zone_find_interval (zone->rules, G_TIME_TYPE_UNIVERSAL, utc));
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
