/* SPDX-License-Identifier: MIT */
#include "speller.h"

#include "names.h"

#include <math.h>

#define MINUTE (60 * TEXT_SECOND)
#define ISO_DATE "%Y-%m-%d"
#define ISO_PATTERN ISO_DATE "T%H:%M:%S"
/* Larger numbers with no unit could be taken for dates or day numbers. */
#define PLAIN_SECONDS 2e4

TextSpelling
text_spelling_from_caps (const GstStructure *caps)
{
  gint digits = 0;

  gst_structure_get_int (caps, "time-digits", &digits);
  return (TextSpelling){.name = gst_structure_get_string (caps, "time-name"),
      .format = gst_structure_get_string (caps, "time-format"),
      .zone = gst_structure_get_string (caps, "time-zone"),
      .digits = MAX (digits, 0),
      .elapsed = gst_structure_has_field (caps, "time-elapsed")};
}

static gint64
resolution_of (const gchar *pattern, guint digits)
{
  gint64 resolution = TEXT_SECOND;

  if (!text_pattern_has (pattern, "S"))
    return text_pattern_has (pattern, "M") ? MINUTE : TEXT_DAY;
  while (digits-- > 0)
    resolution /= 10;
  return resolution;
}

/* Whether the pattern can be made finer by adding to its end. */
static gboolean
is_complete (const gchar *pattern)
{
  const gboolean has_hour = text_pattern_has (pattern, "HI");
  const gboolean has_minute = text_pattern_has (pattern, "M");

  if (!text_pattern_has (pattern, "Yy"))
    return TRUE;
  return has_hour == has_minute &&
      (has_minute || !text_pattern_has (pattern, "S")) &&
      (text_pattern_has (pattern, "j") ||
          (text_pattern_has (pattern, "mbB") &&
              text_pattern_has (pattern, "d")));
}

void
text_speller_init (
    TextSpeller *speller, const TextSpelling *spelling, gchar decimal)
{
  const gchar *format = spelling->format ? spelling->format : "";

  *speller = (TextSpeller){.decimal = decimal,
      .name = g_strdup (spelling->name),
      .elapsed = spelling->elapsed};
  if (!text_pattern_is_valid (format)) {
    speller->unit = text_unit_from_word (text_slice (format));
    if (!speller->unit)
      speller->unit = TEXT_UNIT_S;
    return;
  }

  speller->monthly =
      text_pattern_has (format, "mbB") && !text_pattern_has (format, "djaHIMS");
  if (!is_complete (format) && !speller->monthly)
    format = text_pattern_has (format, "HIMS") ? ISO_PATTERN : ISO_DATE;
  g_strlcpy (speller->pattern, format, sizeof speller->pattern);
  speller->digits = MIN (spelling->digits, 9);
  speller->resolution = resolution_of (format, speller->digits);
  if (spelling->zone && text_zone_init (&speller->zone, spelling->zone))
    speller->zone_name = g_strdup (spelling->zone);
}

void
text_speller_clear (TextSpeller *speller)
{
  text_zone_clear (&speller->zone);
  g_clear_pointer (&speller->zone_name, g_free);
  g_clear_pointer (&speller->name, g_free);
}

static void
add_seconds (gchar *pattern)
{
  g_autoptr (GString) text = g_string_new (pattern);
  const gchar *minute = strstr (pattern, "%M");

  if (!text_pattern_has (pattern, "M"))
    g_string_append (
        text, g_str_equal (pattern, "%Y%m%d") ? "T%H%M%S" : " %H:%M:%S");
  else
    g_string_insert (
        text, minute + 2 - pattern, strstr (pattern, "%H%M") ? "%S" : ":%S");
  g_strlcpy (pattern, text->str, TEXT_PATTERN_ROOM);
}

static void
add_days (TextSpeller *speller)
{
  if (speller->monthly)
    g_strlcpy (speller->pattern, ISO_DATE, sizeof speller->pattern);
  speller->monthly = FALSE;
}

static gboolean
starts_month (const TextCivilTime *civil)
{
  gchar text[TEXT_UNIT_ROOM];

  *text_calendar_print (text, "%d%H%M%S", civil) = 0;
  return g_str_equal (text, "01000000") && civil->nanoseconds == 0;
}

static void
refine_clock (TextSpeller *speller, gint64 step)
{
  while (!speller->unit && step % speller->resolution != 0) {
    if (speller->resolution > TEXT_SECOND)
      add_seconds (speller->pattern);
    else
      speller->digits = speller->digits / 3 * 3 + 3;
    speller->resolution = resolution_of (speller->pattern, speller->digits);
  }
}

void
text_speller_refine (TextSpeller *speller, gint64 step)
{
  speller->minute = (TextMinute){0};
  add_days (speller);
  refine_clock (speller, step);
}

static gchar *
name_for_unit (const gchar *name, TextUnit unit, gint64 first_time)
{
  const TextUnit named = text_name_unit (name);
  const gdouble seconds = (gdouble) first_time / 1e9;
  const TextUnit by_size = text_unit_from_epoch (seconds);
  const gboolean evident = unit == TEXT_UNIT_S
      ? by_size == TEXT_UNIT_S || fabs (seconds) < PLAIN_SECONDS
      : unit < TEXT_UNIT_S && by_size == TEXT_UNIT_S;

  if (named == unit || (!named && text_name_calendar (name) == unit) ||
      (!named && evident && text_name_kind (name) >= TEXT_NAME_MAYBE_TIME))
    return g_strdup (name);
  return g_strdup_printf (
      "%s (%s)", named ? "time" : name, text_unit_name (unit));
}

static gboolean
needs_zone_in_name (const TextSpeller *speller, const gchar *name)
{
  g_autofree gchar *named = text_name_zone_in_effect (name);

  if (text_pattern_has (speller->pattern, "zZ"))
    return FALSE;
  if (named)
    return speller->zone_name && !g_str_equal (named, speller->zone_name);
  return speller->zone.rules || speller->zone.offset != 0;
}

gchar *
text_speller_name (const TextSpeller *speller, gint64 first_time)
{
  const gchar *name = speller->name && *speller->name ? speller->name : NULL;

  if (speller->unit && !name)
    return g_strdup_printf ("time (%s)", text_unit_name (speller->unit));
  if (speller->unit)
    return name_for_unit (name, speller->unit, first_time);
  if (!name)
    name = "time";
  if (needs_zone_in_name (speller, name))
    return g_strdup_printf ("%s (%s)", name, speller->zone_name);
  return g_strdup (name);
}

static gchar *
print_by_pattern (
    TextSpeller *speller, gchar *to, gint64 utc, guint32 nanoseconds)
{
  TextCivilTime civil = {
      .nanoseconds = (gint32) nanoseconds, .elapsed = speller->elapsed};
  TextSlice second;
  gchar *end;

  civil.offset = text_zone_offset_at (&speller->zone, utc);
  civil.seconds = utc + civil.offset;
  if (!speller->zone.rules && civil.offset == speller->zone.offset)
    civil.zone = text_slice (speller->zone_name ? speller->zone_name : "Z");
  else if (text_pattern_has (speller->pattern, "Z"))
    civil.zone = text_slice (text_zone_abbreviation_at (&speller->zone, utc));

  if (speller->monthly && !starts_month (&civil))
    add_days (speller);
  refine_clock (
      speller, civil.seconds % 86400 * TEXT_SECOND + civil.nanoseconds);
  civil.fraction_digits = speller->digits;
  end = text_calendar_print_marked (to, speller->pattern, &civil, &second);
  text_minute_keep (&speller->minute, (TextSlice){to, end}, second);
  speller->minute_start = utc - (civil.seconds % 60 + 60) % 60;
  speller->minute_offset = civil.offset;
  return end;
}

gchar *
text_speller_print (TextSpeller *speller, gchar *to, gint64 time)
{
  gint64 rest, utc;
  guint32 nanoseconds;
  guint64 second;

  if (speller->unit)
    return text_unit_print (to, time, speller->decimal, speller->unit);

  rest = time % TEXT_SECOND;
  utc = time / TEXT_SECOND - (rest < 0);
  nanoseconds = rest + (rest < 0) * TEXT_SECOND;
  second = utc - speller->minute_start;
  return speller->minute.size > 0 && second < 60 &&
          nanoseconds % (guint32) speller->resolution == 0 &&
          text_zone_offset_at (&speller->zone, utc) == speller->minute_offset
      ? text_minute_print (&speller->minute, to, second, nanoseconds)
      : print_by_pattern (speller, to, utc, nanoseconds);
}
