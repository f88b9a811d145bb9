/* SPDX-License-Identifier: MIT */
#include "stamps.h"

#include "csv/layout/row.h"
#include "numbers.h"
#include "text/names.h"

#define DAY 86400

static gboolean
stamp_of_row (const CsvLayout *layout, const CsvTable *table, guint row,
    gchar room[TEXT_CELL_ROOM], TextSlice *stamp)
{
  const CsvTableRow *cells = table->body->pdata[row];

  return csv_table_cell (table, row, layout->time_column, stamp) &&
      csv_row_stamp (layout, table->lines[cells->line].text, room, stamp);
}

/* What the stamps of the first rows show. */
typedef struct {
  TextCivilTime first_zoned; /* its `zone` is not to be used */
  gint64 first, latest;      /* in seconds, as written */
  guint count, on_next_year; /* the same month, a year later */
} Survey;

static gboolean
is_finer (const gchar *pattern, const gchar *than)
{
  return !*than ||
      (strlen (pattern) > strlen (than) && strncmp (pattern, than, 5) == 0 &&
          (text_pattern_has (pattern, "zZ") || !text_pattern_has (than, "zZ")));
}

/* The pattern of the finest stamp, and the first offset from UTC. */
static Survey
learn_spelling (CsvLayout *layout, const CsvTable *table)
{
  TextStampReader *stamps = &layout->stamps;
  Survey survey = {0};
  gint64 previous = 0;

  for (guint row = 0; row < table->body->len; row++) {
    gchar room[TEXT_CELL_ROOM], pattern[TEXT_PATTERN_ROOM];
    TextCivilTime civil;
    TextSlice stamp;

    if (!stamp_of_row (layout, table, row, room, &stamp))
      continue;
    if (!stamps->only_pattern &&
        text_pattern_infer (stamp, stamps->order, pattern) &&
        is_finer (pattern, stamps->pattern))
      g_strlcpy (stamps->pattern, pattern, sizeof stamps->pattern);

    /* While the order is open, a date may be valid in the other one only. */
    if (!text_calendar_parse (stamp, stamps->pattern, &civil) &&
        !(text_pattern_infer (stamp, TEXT_ORDER_MDY, pattern) &&
            text_calendar_parse (stamp, pattern, &civil)))
      continue;
    layout->fraction_digits =
        MAX (layout->fraction_digits, civil.fraction_digits);
    if (!layout->zone_name && civil.zone.start < civil.zone.end) {
      layout->zone_name = text_slice_to_utf8 (civil.zone);
      survey.first_zoned = civil;
    }
    if (civil.abbreviation && civil.abbreviation->ambiguous)
      survey.first_zoned.abbreviation = civil.abbreviation;
    survey.latest = MAX (survey.latest, civil.seconds);
    survey.on_next_year += (civil.seconds - previous) / DAY / 5 == 365 / 5;
    if (survey.count++ == 0)
      survey.first = civil.seconds;
    previous = civil.seconds;
  }
  return survey;
}

/* Stamps without a date: 34:30 is no time of day, and 25:00:00 runs on. */
static void
settle_clock (CsvLayout *layout, const Survey *survey, const gchar *label)
{
  TextStampReader *stamps = &layout->stamps;
  gint64 latest = survey->latest;

  if (!stamps->only_pattern && g_str_equal (stamps->pattern, "%H:%M") &&
      (text_name_says_minutes (label) ||
          (latest > DAY && text_name_unit (label) != TEXT_UNIT_H))) {
    g_strlcpy (stamps->pattern, "%M:%S", sizeof stamps->pattern);
    latest /= 60;
  }
  layout->is_elapsed = text_name_says_elapsed (label) ||
      latest > (text_pattern_has (stamps->pattern, "HI") ? DAY : 3600);
  g_clear_pointer (&layout->zone_name, g_free);
}

/* Where the stamps follow a place through the seasons, so does the output. */
static gchar *
zone_of_abbreviation (const TextCivilTime *civil)
{
  const gchar *place = civil->abbreviation->place;
  TextZone zone;
  const gboolean follows = text_zone_init (&zone, place) &&
      text_zone_offset_at (&zone, civil->seconds - civil->offset) ==
          civil->offset;

  text_zone_clear (&zone);
  return follows ? g_strdup (place) : text_zone_name_of_offset (civil->offset);
}

/* "CET" over July's dates may be meant strictly, or for the local clock. */
static void
doubt_season (CsvLayout *layout, const TextAbbreviation *abbreviation,
    const Survey *survey)
{
  TextZone zone;

  if (text_zone_init (&zone, abbreviation->place) && survey->count > 0 &&
      (text_zone_offset_at (&zone, survey->first) != abbreviation->offset ||
          text_zone_offset_at (&zone, survey->latest) != abbreviation->offset))
    CSV_LAYOUT_WARN (layout, "guess",
        "The zone %s in the header is read as %s in every season. If the clock "
        "changes for the summer, set {time-zone}, perhaps to %s.",
        abbreviation->name, layout->zone_name, abbreviation->place);
  text_zone_clear (&zone);
}

static void
weigh_zone_in_header (
    CsvLayout *layout, const gchar *label, const Survey *survey)
{
  g_autofree gchar *written = text_name_zone (label);
  TextSlice rest = text_slice (written ? written : "");
  const TextAbbreviation *abbreviation = text_abbreviation_take (&rest);

  if (written && !layout->zone_name)
    CSV_LAYOUT_WARN (layout, "guess",
        "The zone %s in the header is %s, so the dates are read as UTC. Set "
        "{time-zone}.%s",
        written, text_zone_is_ambiguous (written) ? "ambiguous" : "unknown",
        text_zone_may_be_missing (written) ? " " TEXT_ZONE_PACKAGES : "");
  else if (abbreviation && rest.start == rest.end)
    doubt_season (layout, abbreviation, survey);
}

static gboolean
has_rules_that_fit (const TextZone *zone, const TextCivilTime *civil)
{
  return zone->rules &&
      text_zone_offset_at (zone, civil->seconds - civil->offset) ==
      civil->offset;
}

static gboolean
settle_zone (CsvLayout *layout, const gchar *stated, const Survey *survey,
    const gchar *label, natspline_notice *error)
{
  const TextAbbreviation *abbreviation = survey->first_zoned.abbreviation;
  g_autofree gchar *zone =
      stated ? g_strdup (stated) : text_name_zone_in_effect (label);

  if (zone)
    text_zone_init (&layout->stamps.zone, zone);
  if (abbreviation && abbreviation->ambiguous && !zone)
    return TEXT_FAIL (error,
        "The dates are in %s, which stands for several zones. Set {time-zone} "
        "to the one that is meant, such as {time-zone}=%s.",
        abbreviation->name, abbreviation->place);
  if (abbreviation) {
    g_free (layout->zone_name);
    layout->zone_name = abbreviation->ambiguous || stated
        ? g_steal_pointer (&zone)
        : zone_of_abbreviation (&survey->first_zoned);
  } else if (!layout->zone_name) {
    layout->zone_name = g_steal_pointer (&zone);
    if (!stated)
      weigh_zone_in_header (layout, label, survey);
  } else if (stated &&
      has_rules_that_fit (&layout->stamps.zone, &survey->first_zoned)) {
    g_free (layout->zone_name);
    layout->zone_name = g_steal_pointer (&zone);
  }
  return TRUE;
}

/* The text of a date in several columns has the year first. */
static void
set_pattern_of_parts (CsvLayout *layout, const CsvTable *table)
{
  const CsvParts *parts = &layout->parts;
  gchar *to = layout->stamps.pattern;

  layout->stamps.only_pattern = TRUE;
  if (parts->of[0].kind > CSV_PART_DAY) {
    g_stpcpy (
        to, parts->of[0].kind == CSV_PART_GPS_WEEK ? "%Y-%m-%d" : "%H:%M:%S");
    return;
  }
  for (guint i = 0; i < parts->count; i++) {
    TextSlice cell = text_slice ("0");

    csv_table_cell (table, 0, parts->of[i].column, &cell);
    if (parts->of[i].kind == CSV_PART_YEAR)
      to = g_stpcpy (to, text_slice_digits (cell) == 2 ? "%y" : "%Y");
    else if (parts->of[i].kind == CSV_PART_MONTH)
      to = g_stpcpy (to, text_slice_digits (cell) ? "-%m" : "-%b");
    else if (parts->of[i].kind == CSV_PART_DAY)
      to = g_stpcpy (to, "-%d");
  }
}

static gboolean
detect_calendar (CsvLayout *layout, const CsvTable *table, const gchar *label,
    natspline_notice *error)
{
  const CsvOptions *options = table->options;
  TextStampReader *stamps = &layout->stamps;
  Survey survey;

  stamps->order =
      options->order ? options->order : text_name_date_order (label);
  if (options->pattern) {
    stamps->only_pattern = TRUE;
    g_strlcpy (stamps->pattern, options->pattern, sizeof stamps->pattern);
  }
  if (layout->parts.of[0].kind != CSV_PART_TEXT)
    set_pattern_of_parts (layout, table);

  survey = learn_spelling (layout, table);
  if (!text_pattern_has (stamps->pattern, "Yy")) {
    settle_clock (layout, &survey, label);
    return TRUE;
  }
  if (!stamps->only_pattern && text_pattern_has (stamps->pattern, "y") &&
      !text_pattern_has (stamps->pattern, "d") &&
      2 * survey.on_next_year >= survey.count)
    return TEXT_FAIL (error,
        "Column \"%s\" seems to hold days of a month, with no year. If the "
        "numbers are years, set {time-format}=\"%s\".",
        layout->columns[layout->time_column].name, stamps->pattern);
  return settle_zone (layout, options->zone, &survey, label, error);
}

/* The names of the parts up to the kind @last; with @units, those too. */
static gchar *
join_names (const CsvParts *parts, const CsvHeader *header, CsvPartKind last,
    gboolean units)
{
  GString *names = g_string_new (NULL);

  for (guint i = 0; i < parts->count && parts->of[i].kind <= last; i++) {
    const guint column = parts->of[i].column;

    g_string_append_printf (names, " %s", csv_header_name (header, column));
    if (units)
      g_string_append_printf (names, " %s", csv_header_unit (header, column));
  }
  return g_strstrip (g_string_free (names, FALSE));
}

static gchar *
name_of_time (const CsvLayout *layout, const CsvHeader *header)
{
  const CsvPartKind first = layout->parts.of[0].kind;

  if (first != CSV_PART_TEXT)
    return g_strdup (first == CSV_PART_GPS_WEEK ? "GPST" : "time");
  return *csv_header_name (header, layout->time_column)
      ? join_names (&layout->parts, header, CSV_PART_TEXT, FALSE)
      : NULL;
}

/* Whether the parts make a date, even if the first is a number. */
static gboolean
are_dates (const CsvParts *parts)
{
  return parts->of[0].kind != CSV_PART_TEXT ||
      (parts->count > 1 && parts->of[1].kind == CSV_PART_TEXT);
}

static gboolean
detect_stamps (CsvLayout *layout, const CsvTable *table,
    const CsvHeader *header, natspline_notice *error)
{
  const CsvOptions *options = table->options;
  const CsvParts *parts = &layout->parts;
  const guint index = layout->time_column;
  const CsvColumn *column = &layout->columns[index];
  const CsvKind kind =
      index < table->width ? table->kinds[index] : CSV_KIND_MISSING;
  /* Of several columns, the last has the stated unit. */
  const TextUnit stated = parts->count > 1 && parts->of[1].kind != CSV_PART_TEXT
      ? TEXT_UNIT_NONE
      : options->unit;
  g_autofree gchar *label = csv_header_label (header, index);
  g_autofree gchar *labels =
      join_names (parts, header, CSV_PART_NANOSECOND, TRUE);
  TextStampReader *stamps = &layout->stamps;

  if (table->body->len > 0 && !csv_kind_is_data (kind) &&
      !(options->pattern && parts->count > 1))
    return TEXT_FAIL (error,
        "Column \"%s\" holds neither numbers nor dates of a known form. Check "
        "{time-column}, or give the pattern in {time-format}.",
        column->name);
  if (stated && kind == CSV_KIND_STAMP)
    return SPLINE_BAD_OPTION (error,
        "{time-unit}=%s is for numbers, but column \"%s\" holds dates or times "
        "of day. Leave {time-unit} out, or set {time-column}.",
        text_unit_name (stated), column->name);

  layout->time_name = name_of_time (layout, header);
  stamps->notation = column->notation;
  stamps->unit = stated ? stated : text_name_unit (label);
  if (!stated &&
      (options->pattern || kind == CSV_KIND_STAMP || are_dates (parts) ||
          ((!stamps->unit || stamps->unit == TEXT_UNIT_D) &&
              csv_numbers_are_dates (layout, table, label)))) {
    stamps->unit = TEXT_UNIT_NONE;
    return detect_calendar (layout, table, labels, error);
  }
  /* "Julian day" counts days, but not from 1970. */
  if (!stated && stamps->unit == TEXT_UNIT_D)
    csv_numbers_take_named_calendar (layout, table, label);
  return (stamps->unit ||
             csv_numbers_guess_unit (layout, table, label, error)) &&
      csv_numbers_check_fineness (layout, table, error);
}

gboolean
csv_stamps_detect (CsvLayout *layout, const CsvTable *table,
    const CsvHeader *header, natspline_notice *error)
{
  return layout->counter.counting ||
      detect_stamps (layout, table, header, error);
}

/* Inference writes "%d?%m?%Y" or "%d?%m?%y" while the order is unknown. */
gboolean
csv_stamps_need_order (const CsvLayout *layout)
{
  const TextStampReader *stamps = &layout->stamps;

  return !stamps->order && !stamps->only_pattern &&
      g_str_has_prefix (stamps->pattern, "%d") &&
      g_str_has_prefix (stamps->pattern + 3, "%m");
}

void
csv_stamps_set_order (CsvLayout *layout, TextDateOrder order)
{
  gchar *pattern = layout->stamps.pattern;

  layout->stamps.order = order;
  if (order == TEXT_ORDER_MDY) {
    pattern[1] = 'm';
    pattern[4] = 'd';
  } else if (order == TEXT_ORDER_YMD) {
    pattern[1] = 'y';
    pattern[7] = 'd';
  }
}
