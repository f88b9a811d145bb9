/* SPDX-License-Identifier: MIT */
#include "spread.h"

#include "text/names.h"

#include <math.h>

/* One cell in this many may be damaged. */
#define TOLERANCE 20

/* As text_name_is() takes them. */
static const gchar *const names_of[] = {
    [CSV_PART_TEXT] = "",
    [CSV_PART_YEAR] = "year|yr|yyyy|yy|jahr|ano|anno|annee|jaar",
    [CSV_PART_MONTH] = "month|mon|mo|mm|mn|mth|mnth|monat|mes|mese|mois|maand",
    [CSV_PART_DAY] = "day|dd|dy|da|dayofmonth|tag|dia|giorno|jour|dag",
    [CSV_PART_GPS_WEEK] = "week|wn|wnc|wk|weeknumber|gwk|gpst",
    [CSV_PART_DAY_OF_YEAR] =
        "doy|dayofyear|yday|yearday|jday|julianday|julian|jd|ddd",
    [CSV_PART_CLOCK] = "time|zeit|uhrzeit|hora|heure|hhmm|hhmmss|hour",
    [CSV_PART_HHMM] = "hhmm|hourminute|hrmn|hrmin|hourmin",
    [CSV_PART_HHMMSS] = "hhmmss|hms",
    [CSV_PART_HOUR] =
        "hour|hr|hh|h|hourofday|hourending|he|stunde|hora|ora|heure|uur",
    [CSV_PART_MINUTE] = "minute|minutes|min|mm|mn|mi|minuto",
    [CSV_PART_SECOND] =
        ("second|seconds|sec|secs|ss|s|sekunde|secondsofday|sod|"
         "secondsofweek|sow|tow|timeofweek|weekseconds"),
    [CSV_PART_MILLISECOND] = "millisecond|milliseconds|millis|msec|ms|gms|itow",
    [CSV_PART_MICROSECOND] = "microsecond|microseconds|micros|usec|us",
    [CSV_PART_NANOSECOND] = "nanosecond|nanoseconds|nanos|nanosec|nsec|ns",
};

#define ZONE_NAMES "tz|tzcd|zone|timezone|utcoffset|zeitzone"

static const gchar *
name_of (const CsvSpread *spread, guint column)
{
  return csv_header_name (spread->header, column);
}

static CsvPartKind
last_kind (const CsvSpread *spread)
{
  return spread->parts.of[spread->parts.count - 1].kind;
}

static void
append (CsvSpread *spread, guint column, CsvPartKind kind)
{
  spread->parts.of[spread->parts.count++] =
      (CsvPart){column, kind, spread->layout->columns[column].notation};
}

gboolean
csv_spread_has (const CsvSpread *spread, guint column)
{
  for (guint i = 0; i < spread->parts.count; i++) {
    if (spread->parts.of[i].column == column)
      return TRUE;
  }
  return FALSE;
}

gboolean
csv_is_spelled_with (const CsvTable *table, guint column, const gchar *codes,
    const gchar *others)
{
  gchar pattern[TEXT_PATTERN_ROOM];
  TextSlice cell;

  return column < table->width && csv_kind_is_data (table->kinds[column]) &&
      table->body->len > 0 && csv_table_cell (table, 0, column, &cell) &&
      text_pattern_infer (cell, table->options->order, pattern) &&
      text_pattern_has (pattern, codes) && !text_pattern_has (pattern, others);
}

static gboolean
is_date_alone (const CsvSpread *spread, guint column)
{
  return csv_is_spelled_with (spread->table, column, "d", "M") &&
      (spread->table->kinds[column] == CSV_KIND_STAMP ||
          text_name_says_date (name_of (spread, column)));
}

static gboolean
is_time_alone (const CsvSpread *spread, guint column)
{
  return csv_is_spelled_with (spread->table, column, "HI", "d");
}

/* NaN if there is none. */
static gdouble
number_at (const CsvSpread *spread, guint row, guint column)
{
  TextSlice cell;
  gdouble value;

  return csv_table_cell (spread->table, row, column, &cell) &&
          text_cell_to_number (
              cell, spread->layout->columns[column].notation, &value)
      ? value
      : NAN;
}

static gboolean
is_whole_within (gdouble value, gdouble least, gdouble most)
{
  return value >= least && value <= most && value == floor (value);
}

/* Of the last part. */
static gboolean
is_valid (const CsvSpread *spread, guint row, TextSlice cell)
{
  const guint last = spread->parts.count - 1;
  const gdouble value = number_at (spread, row, spread->parts.of[last].column);
  gint64 count;

  switch (last_kind (spread)) {
    case CSV_PART_YEAR:
      return is_whole_within (value, 1678, 2261) ||
          (text_slice_size (cell) == 2 && is_whole_within (value, 0, 99));
    case CSV_PART_MONTH:
      return is_whole_within (value, 1, 12) ||
          (text_calendar_take_month (&cell) && cell.start == cell.end);
    case CSV_PART_DAY:
      return is_whole_within (value, 1, 31);
    case CSV_PART_GPS_WEEK:
      /* Not a week of the year. */
      return is_whole_within (value, 54, 9999);
    case CSV_PART_HOUR:
      return value >= 0 && value <= 24;
    default:
      return csv_parts_count (&spread->parts, last, cell, &count);
  }
}

/* Adds @column if its cells can be such a part. */
static gboolean
try_part (CsvSpread *spread, guint column, CsvPartKind kind)
{
  guint cells = 0, invalid = 0;
  TextSlice cell;

  if (column >= spread->table->width || csv_spread_has (spread, column) ||
      spread->parts.count == CSV_MAX_PARTS)
    return FALSE;
  append (spread, column, kind);
  for (guint row = 0; row < spread->table->body->len; row++) {
    if (csv_table_cell (spread->table, row, column, &cell)) {
      cells++;
      invalid += !is_valid (spread, row, cell);
    }
  }
  if (cells > 0 && invalid * TOLERANCE <= cells)
    return TRUE;
  spread->parts.count--;
  return FALSE;
}

/* Whether @row has the stamp of the row before, as far as @parts of it go. */
static gboolean
repeats (const CsvSpread *spread, guint parts, guint row)
{
  for (guint i = 0; i < parts; i++) {
    const guint column = spread->parts.of[i].column;
    TextSlice a, b;

    if (!csv_table_cell (spread->table, row - 1, column, &a) ||
        !csv_table_cell (spread->table, row, column, &b) ||
        text_slice_size (a) != text_slice_size (b) ||
        memcmp (a.start, b.start, text_slice_size (a)) != 0)
      return FALSE;
  }
  return TRUE;
}

static guint
count_repeats (const CsvSpread *spread, guint parts)
{
  guint count = 0;

  for (guint row = 1; row < spread->table->body->len; row++)
    count += repeats (spread, parts, row);
  return count;
}

gboolean
csv_spread_is_fine (const CsvSpread *spread)
{
  return 2 * count_repeats (spread, spread->parts.count) <
      spread->table->body->len;
}

/* Keeps the last part only if it puts rows in order which the others do not
 * tell apart. */
static gboolean
keep_if_ordering (CsvSpread *spread)
{
  const guint last = spread->parts.count - 1;
  const guint column = spread->parts.of[last].column;
  guint up = 0, down = 0;

  for (guint row = 1; row < spread->table->body->len; row++) {
    if (repeats (spread, last, row)) {
      const gdouble step =
          number_at (spread, row, column) - number_at (spread, row - 1, column);

      up += step > 0;
      down += step < 0;
    }
  }
  if (MAX (up, down) > 10 * MIN (up, down))
    return TRUE;
  spread->parts.count--;
  return FALSE;
}

/* "TOW (ms)" counts milliseconds, and the "mm" after "hh" is no month. */
static gboolean
is_named (const CsvSpread *spread, guint column, CsvPartKind kind)
{
  const gchar *name = name_of (spread, column);

  if (kind == CSV_PART_MONTH && column > 0 && strlen (name) == 2 &&
      is_named (spread, column - 1, CSV_PART_HOUR))
    return FALSE;
  if (text_name_is (name, names_of[CSV_PART_SECOND]) &&
      text_name_unit (name) == TEXT_UNIT_MS)
    return kind == CSV_PART_MILLISECOND;
  return text_name_is (name, names_of[kind]);
}

static gboolean
try_name (CsvSpread *spread, const gchar *names, CsvPartKind kind)
{
  for (guint i = 0; i < spread->table->width; i++) {
    if ((names ? text_name_is (name_of (spread, i), names)
               : is_named (spread, i, kind)) &&
        try_part (spread, i, kind))
      return TRUE;
  }
  return FALSE;
}

static gboolean
add_named (CsvSpread *spread, CsvPartKind kind)
{
  return try_name (spread, NULL, kind);
}

/* A column "ms" may as well be a duration, so it has to prove itself. */
static void
add_named_fraction (CsvSpread *spread)
{
  for (CsvPartKind k = CSV_PART_MILLISECOND; k <= CSV_PART_NANOSECOND; k++) {
    if (add_named (spread, k) && keep_if_ordering (spread))
      return;
  }
}

static void
add_named_rest_of_clock (CsvSpread *spread)
{
  if (last_kind (spread) == CSV_PART_HOUR)
    add_named (spread, CSV_PART_MINUTE);
  if (last_kind (spread) == CSV_PART_MINUTE ||
      last_kind (spread) == CSV_PART_HHMM)
    add_named (spread, CSV_PART_SECOND);
  add_named_fraction (spread);
}

/* Adds numbers that nothing but their size marks as a time of day. */
static gboolean
try_bare_clock (CsvSpread *spread, guint column)
{
  TextSlice cell;
  const gsize width = spread->table->body->len &&
          csv_table_cell (spread->table, 0, column, &cell)
      ? text_slice_digits (cell)
      : 0;

  return (width < 3 && try_part (spread, column, CSV_PART_HOUR)) ||
      (width < 5 && try_part (spread, column, CSV_PART_HHMM)) ||
      try_part (spread, column, CSV_PART_HHMMSS);
}

/* Whether a column "time" starts again with each day, or skips from 59 to 100,
 * rather than counting seconds from a start. */
static gboolean
runs_like_a_clock (const CsvSpread *spread)
{
  const guint last = spread->parts.count - 1;
  const guint column = spread->parts.of[last].column;

  for (guint row = 1; row < spread->table->body->len; row++) {
    const gdouble before = number_at (spread, row - 1, column);
    const gdouble value = number_at (spread, row, column);

    if (!repeats (spread, last, row) ||
        (fmod (before, 100) >= 30 && fmod (value, 100) < 30))
      return TRUE;
  }
  return FALSE;
}

static gboolean
add_bare_clock (CsvSpread *spread)
{
  for (guint i = 0; i < spread->table->width; i++) {
    const gchar *name = name_of (spread, i);

    if (!text_name_is (name, names_of[CSV_PART_CLOCK]) ||
        (text_name_unit (name) && !is_named (spread, i, CSV_PART_HOUR)) ||
        !try_bare_clock (spread, i))
      continue;
    if (!runs_like_a_clock (spread))
      spread->parts.count--;
    else if (keep_if_ordering (spread))
      return TRUE;
  }
  return FALSE;
}

/* Beside dates that never repeat, an "hour" may be that of the day's peak. */
static gboolean
add_named_hour (CsvSpread *spread)
{
  if (last_kind (spread) == CSV_PART_TEXT && count_repeats (spread, 1) == 0)
    return FALSE;
  return add_named (spread, CSV_PART_HHMMSS) ||
      add_named (spread, CSV_PART_HHMM) || add_named (spread, CSV_PART_HOUR);
}

/* After a date. */
static gboolean
add_named_clock (CsvSpread *spread)
{
  if (!add_named_hour (spread) &&
      (last_kind (spread) == CSV_PART_TEXT ||
          !add_named (spread, CSV_PART_CLOCK)) &&
      !add_bare_clock (spread) &&
      !try_name (spread, "secondsofday|sod", CSV_PART_SECOND))
    return FALSE;
  add_named_rest_of_clock (spread);
  return TRUE;
}

static gboolean
find_named_date (CsvSpread *spread)
{
  if (!add_named (spread, CSV_PART_YEAR))
    return FALSE;
  if (add_named (spread, CSV_PART_MONTH)) {
    if (add_named (spread, CSV_PART_DAY)) {
      add_named_clock (spread);
      return TRUE;
    }
    spread->parts.count--;
  }
  if (add_named (spread, CSV_PART_DAY_OF_YEAR)) {
    add_named_clock (spread);
    return TRUE;
  }
  return add_named (spread, CSV_PART_MONTH) ||
      (try_name (spread, names_of[CSV_PART_DAY], CSV_PART_DAY_OF_YEAR) &&
          add_named_clock (spread));
}

/* RTKLIB has one name for both, so the second goes without. */
static gboolean
find_gps_time (CsvSpread *spread)
{
  guint next;

  if (!add_named (spread, CSV_PART_GPS_WEEK))
    return FALSE;
  next = spread->parts.of[0].column + 1;
  return add_named (spread, CSV_PART_SECOND) ||
      add_named (spread, CSV_PART_MILLISECOND) ||
      (!*name_of (spread, next) && try_part (spread, next, CSV_PART_SECOND));
}

static gboolean
find_date_and_clock (CsvSpread *spread)
{
  for (guint i = 0; i < spread->table->width; i++) {
    spread->parts.count = 0;
    append (spread, i, CSV_PART_TEXT);
    if (is_date_alone (spread, i) && add_named_clock (spread))
      return TRUE;
  }
  return FALSE;
}

static gboolean
find_named_clock (CsvSpread *spread)
{
  if (!add_named (spread, CSV_PART_HOUR) ||
      !add_named (spread, CSV_PART_MINUTE))
    return FALSE;
  add_named_rest_of_clock (spread);
  return TRUE;
}

gboolean
csv_spread_by_names (CsvSpread *spread)
{
  static gboolean (*const ways[]) (CsvSpread *) = {
      find_named_date, find_gps_time, find_date_and_clock, find_named_clock};

  for (gsize i = 0; i < G_N_ELEMENTS (ways) && spread->header->line; i++) {
    spread->parts.count = 0;
    if (ways[i](spread))
      return TRUE;
  }
  return FALSE;
}

/* What @column is if it follows the parts so far, and @more columns follow. */
static gboolean
try_next (CsvSpread *spread, guint column, const guint *more)
{
  switch (last_kind (spread)) {
    case CSV_PART_YEAR:
      if (try_part (spread, column, CSV_PART_MONTH)) {
        const gboolean has_day = more && try_part (spread, *more, CSV_PART_DAY);

        spread->parts.count -= has_day;
        if (has_day || !more)
          return TRUE;
        spread->parts.count--;
      }
      return try_part (spread, column, CSV_PART_DAY_OF_YEAR);
    case CSV_PART_MONTH:
      return try_part (spread, column, CSV_PART_DAY);
    case CSV_PART_TEXT:
      return is_date_alone (spread, spread->parts.of[0].column) &&
          spread->parts.count == 1 && try_bare_clock (spread, column);
    case CSV_PART_DAY:
    case CSV_PART_DAY_OF_YEAR:
      return try_part (spread, column, CSV_PART_CLOCK) ||
          try_bare_clock (spread, column);
    case CSV_PART_HOUR:
      return try_part (spread, column, CSV_PART_MINUTE);
    case CSV_PART_GPS_WEEK:
    case CSV_PART_HHMM:
    case CSV_PART_MINUTE:
      return try_part (spread, column, CSV_PART_SECOND);
    default:
      return FALSE;
  }
}

/* A station's or a table's number may stand before the year. */
static gboolean
find_year_by_values (CsvSpread *spread)
{
  const guint rows = spread->table->body->len;

  for (guint i = 0; i < spread->table->width && rows > 2; i++) {
    spread->parts.count = 0;
    append (spread, i, CSV_PART_TEXT);
    if (csv_spread_is_fine (spread))
      return FALSE;
    spread->parts.count = 0;
    if (is_whole_within (number_at (spread, 0, i), 1800, 2100) &&
        try_part (spread, i, CSV_PART_YEAR))
      return TRUE;
  }
  return FALSE;
}

gboolean
csv_spread_by_values (CsvSpread *spread)
{
  guint column, ordering = 0;

  if (!find_year_by_values (spread))
    return FALSE;
  /* A part that stands still is one only if a finer one moves. */
  for (column = spread->parts.of[0].column + 1;
       count_repeats (spread, spread->parts.count) > 0; column++) {
    const guint before = count_repeats (spread, spread->parts.count);

    if (!try_next (spread, column, &(guint){column + 1}))
      break;
    if (count_repeats (spread, spread->parts.count) == before)
      continue;
    if (last_kind (spread) != CSV_PART_CLOCK &&
        last_kind (spread) != CSV_PART_MONTH && !keep_if_ordering (spread))
      break;
    ordering = spread->parts.count;
  }
  spread->parts.count = ordering;
  return ordering > 2;
}

static gboolean
join_date_and_time (CsvSpread *spread, guint one, guint other)
{
  const gboolean date_first = is_date_alone (spread, one);
  const guint date = date_first ? one : other, time = date_first ? other : one;

  if (!is_date_alone (spread, date) || !is_time_alone (spread, time))
    return FALSE;
  spread->parts.count = 0;
  append (spread, date, CSV_PART_TEXT);
  append (spread, time, CSV_PART_TEXT);
  return TRUE;
}

/* Apart from its date, a "time" may be how long that day's run took. */
static gboolean
join_distant (CsvSpread *spread, guint column)
{
  for (guint i = 0; i < spread->table->width; i++) {
    CsvSpread tried = *spread;

    if (text_name_kind (name_of (spread, i)) == TEXT_NAME_TIME &&
        join_date_and_time (&tried, column, i) &&
        count_repeats (&tried, 1) > count_repeats (&tried, 2)) {
      *spread = tried;
      return TRUE;
    }
  }
  return FALSE;
}

static CsvPartKind
kind_of_unit (TextUnit unit)
{
  return unit >= TEXT_UNIT_NS && unit <= TEXT_UNIT_H
      ? (CsvPartKind) (CSV_PART_NANOSECOND - (unit - TEXT_UNIT_NS))
      : CSV_PART_TEXT;
}

static gboolean
is_all_whole (const CsvSpread *spread, guint column)
{
  for (guint row = 0; row < spread->table->body->len; row++) {
    if (fmod (number_at (spread, row, column), 1) > 0)
      return FALSE;
  }
  return TRUE;
}

/* As ROS, struct timespec and struct timeval have it. */
static void
join_fraction (CsvSpread *spread, guint column)
{
  for (guint i = MAX (column, 1) - 1; i <= column; i++) {
    const TextUnit unit =
        text_names_split_seconds (name_of (spread, i), name_of (spread, i + 1));
    CsvSpread tried = *spread;

    tried.parts.count = 0;
    append (&tried, i, CSV_PART_TEXT);
    if (unit && is_all_whole (spread, i) &&
        try_part (&tried, i + 1, kind_of_unit (unit)))
      *spread = tried;
  }
}

static void
add_named_finer (CsvSpread *spread, guint column)
{
  if (csv_is_spelled_with (spread->table,
          spread->parts.of[spread->parts.count - 1].column, "S", "f"))
    add_named_fraction (spread);
  else if (spread->parts.count == 1 && is_date_alone (spread, column))
    add_named_clock (spread);
}

static gboolean
holds_zones (const CsvTable *table, guint column)
{
  TextSlice cell;
  gint32 offset;

  for (guint row = 0; row < table->body->len; row++) {
    if (!csv_table_cell (table, row, column, &cell) ||
        !(text_abbreviation_take (&cell) ||
            text_calendar_take_offset (&cell, &offset)) ||
        cell.start < cell.end)
      return FALSE;
  }
  return TRUE;
}

/* "EDT" or "+02:00" in a column of its own, for a date with a time of day. */
static void
join_zone (CsvSpread *spread)
{
  const CsvTable *table = spread->table;
  const CsvParts *parts = &spread->parts;

  if (last_kind (spread) != CSV_PART_TEXT ||
      !csv_is_spelled_with (table, parts->of[0].column, "Yy", "") ||
      !csv_is_spelled_with (
          table, parts->of[parts->count - 1].column, "HI", "zZ"))
    return;
  for (guint i = 0; i < table->width; i++) {
    if (text_name_is (name_of (spread, i), ZONE_NAMES) &&
        holds_zones (table, i)) {
      append (spread, i, CSV_PART_TEXT);
      return;
    }
  }
}

void
csv_spread_around (CsvSpread *spread, guint column, gboolean widely)
{
  const CsvOptions *options = spread->table->options;

  spread->parts.count = 0;
  append (spread, column, CSV_PART_TEXT);
  if ((!options->pattern || strchr (options->pattern, ' ')) &&
      !join_date_and_time (spread, column, column + 1) &&
      !join_date_and_time (spread, column, column - 1) && widely)
    join_distant (spread, column);
  if (options->pattern || options->unit)
    return;

  if (spread->parts.count == 1)
    join_fraction (spread, column);
  if (widely && last_kind (spread) == CSV_PART_TEXT)
    add_named_finer (spread, column);
  join_zone (spread);
}

static gboolean
try_by_name (CsvSpread *spread, guint column, CsvPartKind from)
{
  for (CsvPartKind kind = from; kind <= CSV_PART_NANOSECOND; kind++) {
    if (is_named (spread, column, kind) && try_part (spread, column, kind))
      return TRUE;
  }
  return FALSE;
}

static void
add_first_listed (CsvSpread *spread, const guint *columns, guint count)
{
  const gboolean seconds_follow =
      count == 2 && number_at (spread, 0, columns[1]) >= 367;

  if (is_named (spread, columns[0], CSV_PART_HOUR))
    append (spread, columns[0], CSV_PART_HOUR);
  else if (text_name_unit (name_of (spread, columns[0])) ||
      !(seconds_follow || is_named (spread, columns[0], CSV_PART_GPS_WEEK)
              ? try_part (spread, columns[0], CSV_PART_GPS_WEEK)
              : try_part (spread, columns[0], CSV_PART_YEAR)))
    append (spread, columns[0], CSV_PART_TEXT);
}

static gboolean
add_later_listed (CsvSpread *spread, guint column, const guint *more)
{
  const CsvPartKind last = last_kind (spread);
  const TextUnit stated = more ? TEXT_UNIT_NONE : spread->table->options->unit;
  const CsvPartKind by_unit = kind_of_unit (
      stated ? stated : text_name_unit (name_of (spread, column)));
  const gboolean counts =
      by_unit > last && last != CSV_PART_YEAR && last != CSV_PART_MONTH;

  if (last == CSV_PART_TEXT &&
      (is_time_alone (spread, column) || holds_zones (spread->table, column))) {
    append (spread, column, CSV_PART_TEXT);
    return TRUE;
  }
  if (counts && stated) {
    append (spread, column, by_unit);
    return TRUE;
  }
  if (last == CSV_PART_YEAR && is_named (spread, column, CSV_PART_DAY))
    return try_part (spread, column, CSV_PART_DAY_OF_YEAR);
  return !stated &&
      (try_by_name (
           spread, column, last == CSV_PART_TEXT ? CSV_PART_HHMM : last + 1) ||
          (counts && try_part (spread, column, by_unit)) ||
          try_next (spread, column, more));
}

gboolean
csv_spread_as_listed (
    CsvSpread *spread, gchar *const *names, natspline_notice *error)
{
  const guint count = g_strv_length ((gchar **) names);
  guint columns[CSV_MAX_PARTS] = {0};

  if (count > CSV_MAX_PARTS)
    return SPLINE_BAD_OPTION (error,
        "{time-column} lists %u columns; the limit is %u.", count,
        CSV_MAX_PARTS);
  for (guint i = 0; i < count; i++) {
    if (!csv_header_find (spread->header, spread->layout->width, "time-column",
            names[i], &columns[i], error))
      return FALSE;
  }

  spread->parts.count = 0;
  for (guint i = 0; i < count; i++) {
    if (csv_spread_has (spread, columns[i]))
      return SPLINE_BAD_OPTION (
          error, "{time-column} lists \"%s\" twice.", names[i]);
    if (spread->table->options->pattern || spread->table->body->len == 0)
      append (spread, columns[i], CSV_PART_TEXT);
    else if (i == 0)
      add_first_listed (spread, columns, count);
    else if (!add_later_listed (
                 spread, columns[i], i + 1 < count ? &columns[i + 1] : NULL))
      return SPLINE_BAD_OPTION (error,
          "{time-column} lists \"%s\", which does not show what part of a "
          "stamp it is. List the columns from the coarsest to the finest, and "
          "give the unit of the last in {time-unit}. Or give {time-format} a "
          "pattern for the cells with spaces between, such as \"%%d %%m %%Y\".",
          names[i]);
  }
  return TRUE;
}
