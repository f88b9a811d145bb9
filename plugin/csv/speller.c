/* SPDX-License-Identifier: MIT */
#include "speller.h"

#include "names.h"

#include <math.h>

#define MINUTE (60 * CSV_SECOND)
#define ISO_PATTERN "%Y-%m-%dT%H:%M:%S"
/* Larger numbers with no unit could be taken for dates or day numbers. */
#define PLAIN_SECONDS 2e4

static gint64
resolution_of (const gchar *pattern, guint digits)
{
  gint64 resolution = CSV_SECOND;

  if (!csv_pattern_has (pattern, "S"))
    return csv_pattern_has (pattern, "M") ? MINUTE : CSV_DAY;
  while (digits-- > 0)
    resolution /= 10;
  return resolution;
}

/* Whether the pattern can be made finer by adding to its end. */
static gboolean
is_complete (const gchar *pattern)
{
  const gboolean has_hour = csv_pattern_has (pattern, "HI");
  const gboolean has_minute = csv_pattern_has (pattern, "M");

  if (!csv_pattern_has (pattern, "Yy"))
    return TRUE;
  return has_hour == has_minute &&
      (has_minute || !csv_pattern_has (pattern, "S")) &&
      (csv_pattern_has (pattern, "j") ||
          (csv_pattern_has (pattern, "mbB") && csv_pattern_has (pattern, "d")));
}

void
csv_speller_init (
    CsvSpeller *speller, const CsvSpelling *spelling, gchar decimal)
{
  const gchar *format = spelling->format ? spelling->format : "";

  *speller =
      (CsvSpeller){.decimal = decimal, .name = g_strdup (spelling->name)};
  if (!csv_pattern_is_valid (format)) {
    speller->unit = csv_unit_from_word (csv_text (format));
    if (!speller->unit)
      speller->unit = CSV_UNIT_S;
    return;
  }

  if (!is_complete (format))
    format = csv_pattern_has (format, "HIMS") ? ISO_PATTERN : "%Y-%m-%d";
  g_strlcpy (speller->pattern, format, sizeof speller->pattern);
  speller->digits = MIN (spelling->digits, 9);
  speller->resolution = resolution_of (format, speller->digits);
  if (spelling->zone && csv_zone_init (&speller->zone, spelling->zone))
    speller->zone_name = g_strdup (spelling->zone);
}

void
csv_speller_clear (CsvSpeller *speller)
{
  csv_zone_clear (&speller->zone);
  g_clear_pointer (&speller->zone_name, g_free);
  g_clear_pointer (&speller->name, g_free);
}

static void
add_seconds (gchar *pattern)
{
  g_autoptr (GString) text = g_string_new (pattern);
  const gchar *minute = strstr (pattern, "%M");

  if (!csv_pattern_has (pattern, "M"))
    g_string_append (
        text, g_str_equal (pattern, "%Y%m%d") ? "T%H%M%S" : " %H:%M:%S");
  else
    g_string_insert (
        text, minute + 2 - pattern, strstr (pattern, "%H%M") ? "%S" : ":%S");
  g_strlcpy (pattern, text->str, CSV_PATTERN_ROOM);
}

void
csv_speller_refine (CsvSpeller *speller, gint64 step)
{
  while (!speller->unit && step % speller->resolution != 0) {
    if (speller->resolution > CSV_SECOND)
      add_seconds (speller->pattern);
    else
      speller->digits = speller->digits / 3 * 3 + 3;
    speller->resolution = resolution_of (speller->pattern, speller->digits);
  }
}

static gchar *
name_for_unit (const gchar *name, CsvUnit unit, gint64 first_time)
{
  const CsvUnit named = csv_name_unit (name);
  const gdouble seconds = (gdouble) first_time / 1e9;
  const CsvUnit by_size = csv_unit_from_epoch (seconds);
  const gboolean evident = unit == CSV_UNIT_S
      ? by_size == CSV_UNIT_S || fabs (seconds) < PLAIN_SECONDS
      : unit < CSV_UNIT_S && by_size == CSV_UNIT_S;

  if (named == unit ||
      (!named && evident && csv_name_kind (name) >= CSV_NAME_MAYBE_TIME))
    return g_strdup (name);
  return g_strdup_printf (
      "%s (%s)", named ? "time" : name, csv_unit_name (unit));
}

static gboolean
needs_zone_in_name (const CsvSpeller *speller, const gchar *name)
{
  g_autofree gchar *named = csv_name_zone (name);

  if (csv_pattern_has (speller->pattern, "z"))
    return FALSE;
  if (named)
    return speller->zone_name && !g_str_equal (named, speller->zone_name);
  return speller->zone.rules || speller->zone.offset != 0;
}

gchar *
csv_speller_name (const CsvSpeller *speller, gint64 first_time)
{
  const gchar *name = speller->name && *speller->name ? speller->name : NULL;

  if (speller->unit && !name)
    return g_strdup_printf ("time (%s)", csv_unit_name (speller->unit));
  if (speller->unit)
    return name_for_unit (name, speller->unit, first_time);
  if (!name)
    name = "time";
  if (needs_zone_in_name (speller, name))
    return g_strdup_printf ("%s (%s)", name, speller->zone_name);
  return g_strdup (name);
}

gchar *
csv_speller_print (CsvSpeller *speller, gchar *to, gint64 time)
{
  CsvCivilTime civil = {0};
  gint64 nanoseconds, utc;

  if (speller->unit)
    return csv_unit_print (to, time, speller->decimal, speller->unit);

  nanoseconds = time % CSV_SECOND;
  utc = time / CSV_SECOND - (nanoseconds < 0);
  civil.nanoseconds = (gint32) (nanoseconds + (nanoseconds < 0) * CSV_SECOND);
  civil.offset = csv_zone_offset_at (&speller->zone, utc);
  civil.seconds = utc + civil.offset;
  if (!speller->zone.rules)
    civil.zone = csv_text (speller->zone_name ? speller->zone_name : "Z");

  csv_speller_refine (
      speller, civil.seconds % 86400 * CSV_SECOND + civil.nanoseconds);
  civil.fraction_digits = speller->digits;
  return csv_calendar_print (to, speller->pattern, &civil);
}
