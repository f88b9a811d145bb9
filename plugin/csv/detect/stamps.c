/* SPDX-License-Identifier: MIT */
#include "stamps.h"

#include "csv/layout/row.h"
#include "text/names.h"

#include <math.h>

/* The days since 1900 or since 1858 that spreadsheets and astronomers give to
 * the years 1968 to 2050. */
#define FIRST_DAY_NUMBER 25000
#define LAST_DAY_NUMBER 70000

static gboolean
stamp_of_row (const CsvLayout *layout, const CsvTable *table, guint row,
    gchar room[TEXT_CELL_ROOM], TextSlice *stamp)
{
  const CsvTableRow *cells = table->body->pdata[row];

  return csv_table_cell (table, row, layout->time_column, stamp) &&
      csv_row_stamp (layout, table->lines[cells->line].text, room, stamp);
}

/* Whether all the numbers read as YYYYMMDD, with or without a time. */
static gboolean
are_packed_dates (const CsvLayout *layout, const CsvTable *table)
{
  guint dates = 0, others = 0;

  for (guint row = 0; row < table->body->len; row++) {
    gchar pattern[TEXT_PATTERN_ROOM];
    TextCivilTime civil;
    TextSlice cell;

    if (!csv_table_cell (table, row, layout->time_column, &cell))
      continue;
    if (text_pattern_infer (cell, TEXT_ORDER_YMD, pattern) &&
        text_calendar_parse (cell, pattern, &civil) &&
        memcmp (cell.start, "17", 2) >= 0 && memcmp (cell.start, "22", 2) < 0)
      dates++;
    else
      others++;
  }
  return dates > 50 * others;
}

/* For a column whose name gives no unit. */
static gboolean
guess_unit (CsvLayout *layout, const CsvTable *table, const gchar *label,
    natspline_notice *error)
{
  const CsvColumn *column = &layout->columns[layout->time_column];
  guint votes[TEXT_UNIT_MJD + 1] = {0}, count = 0, whole = 0, days = 0;

  for (guint row = 0; row < table->body->len; row++) {
    TextSlice cell;
    gdouble value;

    if (csv_table_cell (table, row, layout->time_column, &cell) &&
        text_cell_to_number (cell, column->notation, &value)) {
      count++;
      votes[text_unit_from_epoch (value)]++;
      whole += value == floor (value);
      days += value > FIRST_DAY_NUMBER && value < LAST_DAY_NUMBER;
    }
  }
  for (TextUnit unit = TEXT_UNIT_NS; unit <= TEXT_UNIT_S; unit++) {
    layout->stamps.unit = unit;
    if (2 * votes[unit] > count || (count == 0 && unit == TEXT_UNIT_S))
      return TRUE;
  }

  if (days == count && text_name_says_date (column->name))
    return TEXT_FAIL (error,
        "Column \"%s\" seems to count days, but not from when. Set "
        "{time-unit}=mjd for Modified Julian Dates, else {time-unit}=d.",
        column->name);
  if (whole == count || days == count || text_name_doubts_seconds (label))
    CSV_LAYOUT_WARN (layout, "guess",
        "Column \"%s\" gives no known unit, and is read as seconds. If that "
        "is wrong, set {time-unit}.%s",
        column->name,
        days == count && whole < count ? " Spreadsheets count dates in days."
                                       : "");
  return TRUE;
}

/* The pattern of the finest stamp, and the first offset from UTC. */
static void
learn_spelling (CsvLayout *layout, const CsvTable *table)
{
  TextStampReader *stamps = &layout->stamps;

  for (guint row = 0; row < table->body->len; row++) {
    gchar room[TEXT_CELL_ROOM], pattern[TEXT_PATTERN_ROOM];
    TextCivilTime civil;
    TextSlice stamp;

    if (!stamp_of_row (layout, table, row, room, &stamp))
      continue;
    if (!stamps->only_pattern &&
        text_pattern_infer (stamp, stamps->order, pattern) &&
        (!*stamps->pattern ||
            (strlen (pattern) > strlen (stamps->pattern) &&
                strncmp (pattern, stamps->pattern, 5) == 0 &&
                (text_pattern_has (pattern, "z") ||
                    !text_pattern_has (stamps->pattern, "z")))))
      g_strlcpy (stamps->pattern, pattern, sizeof stamps->pattern);

    /* While the order is open, a date may be valid in the other one only. */
    if (!text_calendar_parse (stamp, stamps->pattern, &civil) &&
        !(text_pattern_infer (stamp, TEXT_ORDER_MDY, pattern) &&
            text_calendar_parse (stamp, pattern, &civil)))
      continue;
    layout->fraction_digits =
        MAX (layout->fraction_digits, civil.fraction_digits);
    if (!layout->zone_name && civil.zone.start < civil.zone.end)
      layout->zone_name = text_slice_to_utf8 (civil.zone);
  }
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

static void
detect_calendar (CsvLayout *layout, const CsvTable *table, const gchar *label)
{
  const CsvOptions *options = table->options;
  TextStampReader *stamps = &layout->stamps;
  g_autofree gchar *zone =
      options->zone ? g_strdup (options->zone) : text_name_zone (label);

  stamps->order =
      options->order ? options->order : text_name_date_order (label);
  stamps->only_pattern = options->pattern != NULL;
  if (options->pattern)
    g_strlcpy (stamps->pattern, options->pattern, sizeof stamps->pattern);
  if (layout->parts.of[0].kind != CSV_PART_TEXT)
    set_pattern_of_parts (layout, table);
  if (zone)
    text_zone_init (&stamps->zone, zone);

  learn_spelling (layout, table);
  if (!text_pattern_has (stamps->pattern, "Yy"))
    g_clear_pointer (&layout->zone_name, g_free);
  else if (!layout->zone_name)
    layout->zone_name = g_steal_pointer (&zone);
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

gboolean
csv_stamps_detect (CsvLayout *layout, const CsvTable *table,
    const CsvHeader *header, natspline_notice *error)
{
  const CsvOptions *options = table->options;
  const guint index = layout->time_column;
  const CsvColumn *column = &layout->columns[index];
  const CsvKind kind =
      index < table->width ? table->kinds[index] : CSV_KIND_MISSING;
  /* Of several columns, the last has the stated unit. */
  const TextUnit stated =
      layout->parts.count > 1 && layout->parts.of[1].kind != CSV_PART_TEXT
      ? TEXT_UNIT_NONE
      : options->unit;
  g_autofree gchar *label =
      join_names (&layout->parts, header, CSV_PART_TEXT, TRUE);
  g_autofree gchar *labels =
      join_names (&layout->parts, header, CSV_PART_NANOSECOND, TRUE);
  TextStampReader *stamps = &layout->stamps;

  if (table->body->len > 0 && !csv_kind_is_data (kind) &&
      !(options->pattern && layout->parts.count > 1))
    return TEXT_FAIL (error,
        "Column \"%s\" holds neither numbers nor dates of a known form. Check "
        "{time-column}, or give the pattern in {time-format}.",
        column->name);
  if (stated && kind == CSV_KIND_STAMP)
    return SPLINE_BAD_OPTION (error,
        "{time-unit}=%s is for numbers, but column \"%s\" holds dates or times "
        "of day. Leave {time-unit} out, or set {time-column}.",
        text_unit_name (options->unit), column->name);

  layout->time_name = name_of_time (layout, header);
  stamps->notation = column->notation;
  stamps->unit = stated;
  if (!stamps->unit)
    stamps->unit = text_name_unit (label);

  if (!stated &&
      (options->pattern || kind == CSV_KIND_STAMP ||
          are_dates (&layout->parts) ||
          ((!stamps->unit || stamps->unit == TEXT_UNIT_D) &&
              are_packed_dates (layout, table)))) {
    stamps->unit = TEXT_UNIT_NONE;
    detect_calendar (layout, table, labels);
    return TRUE;
  }
  return stamps->unit || guess_unit (layout, table, label, error);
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
