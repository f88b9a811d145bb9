/* SPDX-License-Identifier: MIT */
#include "stamps.h"

#include "names.h"
#include "row.h"

#include <math.h>

/* The days since 1900 or since 1858 that spreadsheets and astronomers give to
 * the years 1968 to 2050. */
#define FIRST_DAY_NUMBER 25000
#define LAST_DAY_NUMBER 70000

static gboolean
stamp_of_row (const CsvLayout *layout, const CsvTable *table, guint row,
    gchar room[CSV_CELL_ROOM], CsvText *stamp)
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
    gchar pattern[CSV_PATTERN_ROOM];
    CsvCivilTime civil;
    CsvText cell;

    if (!csv_table_cell (table, row, layout->time_column, &cell))
      continue;
    if (csv_pattern_infer (cell, CSV_ORDER_YMD, pattern) &&
        csv_calendar_parse (cell, pattern, &civil) &&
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
    GError **error)
{
  const CsvColumn *column = &layout->columns[layout->time_column];
  guint votes[CSV_UNIT_MJD + 1] = {0}, count = 0, whole = 0, days = 0;

  for (guint row = 0; row < table->body->len; row++) {
    CsvText cell;
    gdouble value;

    if (csv_table_cell (table, row, layout->time_column, &cell) &&
        csv_cell_to_number (cell, column->notation, &value)) {
      count++;
      votes[csv_unit_from_epoch (value)]++;
      whole += value == floor (value);
      days += value > FIRST_DAY_NUMBER && value < LAST_DAY_NUMBER;
    }
  }
  for (CsvUnit unit = CSV_UNIT_NS; unit <= CSV_UNIT_S; unit++) {
    layout->clock.unit = unit;
    if (2 * votes[unit] > count || (count == 0 && unit == CSV_UNIT_S))
      return TRUE;
  }

  if (days == count && csv_name_says_date (column->name))
    return CSV_FAIL (error, DATA,
        "Column \"%s\" seems to count days, but not from when. Set "
        "time-unit=mjd for Modified Julian Dates, else time-unit=d.",
        column->name);
  if (whole == count || days == count || csv_name_doubts_seconds (label))
    csv_layout_warn (layout,
        "Column \"%s\" gives no known unit, and is read as seconds. If that "
        "is wrong, set time-unit.%s",
        column->name,
        days == count && whole < count ? " Spreadsheets count dates in days."
                                       : "");
  return TRUE;
}

/* The pattern of the finest stamp, and the first offset from UTC. */
static void
learn_spelling (CsvLayout *layout, const CsvTable *table)
{
  CsvClock *clock = &layout->clock;

  for (guint row = 0; row < table->body->len; row++) {
    gchar room[CSV_CELL_ROOM], pattern[CSV_PATTERN_ROOM];
    CsvCivilTime civil;
    CsvText stamp;

    if (!stamp_of_row (layout, table, row, room, &stamp))
      continue;
    if (!clock->only_pattern &&
        csv_pattern_infer (stamp, clock->order, pattern) &&
        (!*clock->pattern ||
            (strlen (pattern) > strlen (clock->pattern) &&
                strncmp (pattern, clock->pattern, 5) == 0 &&
                (csv_pattern_has (pattern, "z") ||
                    !csv_pattern_has (clock->pattern, "z")))))
      g_strlcpy (clock->pattern, pattern, sizeof clock->pattern);

    /* While the order is open, a date may be valid in the other one only. */
    if (!csv_calendar_parse (stamp, clock->pattern, &civil) &&
        !(csv_pattern_infer (stamp, CSV_ORDER_MDY, pattern) &&
            csv_calendar_parse (stamp, pattern, &civil)))
      continue;
    layout->fraction_digits =
        MAX (layout->fraction_digits, civil.fraction_digits);
    if (!layout->zone_name && civil.zone.start < civil.zone.end)
      layout->zone_name = csv_text_to_utf8 (civil.zone);
  }
}

static void
detect_calendar (CsvLayout *layout, const CsvTable *table, const gchar *label)
{
  const CsvOptions *options = table->options;
  CsvClock *clock = &layout->clock;
  g_autofree gchar *zone =
      options->zone ? g_strdup (options->zone) : csv_name_zone (label);

  clock->order = options->order ? options->order : csv_name_date_order (label);
  clock->only_pattern = options->pattern != NULL;
  if (options->pattern)
    g_strlcpy (clock->pattern, options->pattern, sizeof clock->pattern);
  if (zone)
    csv_zone_init (&clock->zone, zone);

  learn_spelling (layout, table);
  if (!csv_pattern_has (clock->pattern, "Yy"))
    g_clear_pointer (&layout->zone_name, g_free);
  else if (!layout->zone_name)
    layout->zone_name = g_steal_pointer (&zone);
}

static gchar *
name_of_time (const CsvLayout *layout, const CsvHeader *header)
{
  const gchar *name = csv_header_name (header, layout->time_column);

  if (!*name)
    return NULL;
  if (layout->time_of_day_column < 0)
    return g_strdup (name);
  return g_strchomp (g_strjoin (
      " ", name, csv_header_name (header, layout->time_of_day_column), NULL));
}

gboolean
csv_stamps_detect (CsvLayout *layout, const CsvTable *table,
    const CsvHeader *header, GError **error)
{
  const CsvOptions *options = table->options;
  const guint index = layout->time_column;
  const CsvColumn *column = &layout->columns[index];
  const CsvKind kind =
      index < table->width ? table->kinds[index] : CSV_KIND_MISSING;
  const gchar *unit_cell = csv_header_unit (header, index);
  g_autofree gchar *label = NULL;
  CsvClock *clock = &layout->clock;

  if (table->body->len > 0 && !csv_kind_is_data (kind))
    return CSV_FAIL (error, DATA,
        "Column \"%s\" holds neither numbers nor dates of a known form. Check "
        "time-column, or give the pattern in time-format.",
        column->name);
  if (options->unit && kind == CSV_KIND_STAMP)
    return CSV_FAIL (error, SETTINGS,
        "time-unit=%s is for numbers, but column \"%s\" holds dates or times "
        "of day. Leave time-unit out, or set time-column.",
        csv_unit_name (options->unit), column->name);

  layout->time_name = name_of_time (layout, header);
  label = g_strjoin (
      " ", layout->time_name ? layout->time_name : "", unit_cell, NULL);
  clock->notation = column->notation;
  clock->unit = options->unit;
  if (!clock->unit)
    clock->unit = csv_name_unit (label);

  if (!options->unit &&
      (options->pattern || kind == CSV_KIND_STAMP ||
          layout->time_of_day_column >= 0 ||
          ((!clock->unit || clock->unit == CSV_UNIT_D) &&
              are_packed_dates (layout, table)))) {
    clock->unit = CSV_UNIT_NONE;
    detect_calendar (layout, table, label);
    return TRUE;
  }
  return clock->unit || guess_unit (layout, table, label, error);
}

/* Inference writes "%d?%m?%Y" or "%d?%m?%y" while the order is unknown. */
gboolean
csv_stamps_need_order (const CsvLayout *layout)
{
  const CsvClock *clock = &layout->clock;

  return !clock->order && !clock->only_pattern &&
      g_str_has_prefix (clock->pattern, "%d") &&
      g_str_has_prefix (clock->pattern + 3, "%m");
}

void
csv_stamps_set_order (CsvLayout *layout, CsvDateOrder order)
{
  gchar *pattern = layout->clock.pattern;

  layout->clock.order = order;
  if (order == CSV_ORDER_MDY) {
    pattern[1] = 'm';
    pattern[4] = 'd';
  } else if (order == CSV_ORDER_YMD) {
    pattern[1] = 'y';
    pattern[7] = 'd';
  }
}
