/* SPDX-License-Identifier: MIT */
#include "timecolumn.h"

#include "text/names.h"

/* How strongly a column claims to be time. The leftmost wins a tie. */
enum {
  RANK_NONE,
  RANK_STUCK,   /* named like time, but never changes */
  RANK_COUNTER, /* unnamed, and rises by one */
  RANK_RISING,  /* unnamed */
  RANK_ERRATIC, /* named like time, but goes up and down */
  RANK_EPOCH,   /* from here on it is no guess */
  RANK_HINTED,
  RANK_NAMED,

  /* On top of RANK_NAMED */
  BONUS_ABSOLUTE = 1,
  BONUS_FIRST = 2,
  BONUS_FINE = 4
};

typedef struct {
  guint steps, up, down, by_one;
  gdouble last;
} Trend;

static Trend
trend_of_numbers (const CsvLayout *layout, const CsvTable *table, guint column)
{
  gboolean started = FALSE;
  Trend trend = {0};

  for (guint row = 0; row < table->body->len; row++) {
    TextSlice cell;
    gdouble value;

    if (!csv_table_cell (table, row, column, &cell) ||
        !text_cell_to_number (cell, layout->columns[column].notation, &value))
      continue;
    if (started) {
      trend.steps++;
      trend.up += value > trend.last;
      trend.down += value < trend.last;
      trend.by_one += value - trend.last == 1;
    }
    trend.last = value;
    started = TRUE;
  }
  return trend;
}

/* Any change counts as a rise: the order of day and month is not known yet. */
static Trend
trend_of_text (const CsvTable *table, guint column)
{
  Trend trend = {.steps = table->body->len - 1};
  TextSlice a, b;

  for (guint row = 1; row < table->body->len; row++) {
    trend.up += csv_table_cell (table, row - 1, column, &a) &&
        csv_table_cell (table, row, column, &b) &&
        (text_slice_size (a) != text_slice_size (b) ||
            memcmp (a.start, b.start, text_slice_size (a)) != 0);
  }
  return trend;
}

static gboolean
is_fine (const Trend *trend)
{
  return 2 * MAX (trend->up, trend->down) >= trend->steps;
}

/* Whether the column's first stamp has any of @codes, and none of @others. */
static gboolean
is_spelled_with (const CsvTable *table, guint column, const gchar *codes,
    const gchar *others)
{
  gchar pattern[TEXT_PATTERN_ROOM];
  TextSlice cell;

  return column < table->width && csv_kind_is_data (table->kinds[column]) &&
      csv_table_cell (table, 0, column, &cell) &&
      text_pattern_infer (cell, table->options->order, pattern) &&
      text_pattern_has (pattern, codes) && !text_pattern_has (pattern, others);
}

static gboolean
is_date_alone (const CsvTable *table, const CsvHeader *header, guint column)
{
  return is_spelled_with (table, column, "d", "M") &&
      (table->kinds[column] == CSV_KIND_STAMP ||
          text_name_says_date (csv_header_name (header, column)));
}

static gboolean
is_time_alone (const CsvTable *table, guint column)
{
  return is_spelled_with (table, column, "HI", "d");
}

static guint
rank_named (const Trend *trend, guint column, gboolean absolute)
{
  return RANK_NAMED + (absolute ? BONUS_ABSOLUTE : 0) +
      (column == 0 ? BONUS_FIRST : 0) + (is_fine (trend) ? BONUS_FINE : 0);
}

static guint
rank_numbers (
    const Trend *trend, TextNameKind name, guint column, guint columns)
{
  const gboolean moves = trend->up + trend->down > 0 || trend->steps == 0;
  const gboolean forward = moves && 3 * trend->down <= trend->up;
  const gboolean backward = moves && 3 * trend->up <= trend->down;
  const gboolean epoch = text_unit_from_epoch (trend->last) != TEXT_UNIT_NONE;
  /* A slow signal rises for a while too, so later columns have to do better. */
  const gboolean rising = forward &&
      (column == 0 || (is_fine (trend) && 50 * trend->down <= trend->up));

  if (name == TEXT_NAME_TIME && (forward || backward))
    return rank_named (trend, column, epoch);
  if (name == TEXT_NAME_MAYBE_TIME && rising)
    return column == 0 ? rank_named (trend, column, epoch) : RANK_HINTED;
  if (name == TEXT_NAME_TIME || (name == TEXT_NAME_MAYBE_TIME && column == 0))
    return moves || column == 0 ? RANK_ERRATIC : RANK_STUCK;
  if (name == TEXT_NAME_COUNTER)
    return RANK_NONE;
  if (epoch && forward)
    return RANK_EPOCH;
  if (!rising)
    return RANK_NONE;
  /* Of two columns, nobody wants to resample the counter. */
  return columns > 2 && trend->steps > 0 &&
          10 * trend->by_one >= 9 * trend->steps
      ? RANK_COUNTER
      : RANK_RISING;
}

static guint
rank (const CsvLayout *layout, const CsvTable *table, const CsvHeader *header,
    guint column)
{
  const TextNameKind name = text_name_kind (csv_header_name (header, column));
  const gchar *pattern = table->options->pattern;
  TextCivilTime civil;
  TextSlice cell;
  Trend trend;

  if (table->body->len == 0)
    return name >= TEXT_NAME_MAYBE_TIME ? RANK_EPOCH + name : RANK_NONE;
  if (!csv_kind_is_data (table->kinds[column]))
    return RANK_NONE;
  if (table->kinds[column] == CSV_KIND_NUMBER &&
      !(pattern && name != TEXT_NAME_OTHER &&
          csv_table_cell (table, 0, column, &cell) &&
          text_calendar_parse (cell, pattern, &civil))) {
    trend = trend_of_numbers (layout, table, column);
    return rank_numbers (&trend, name, column, table->needed);
  }

  trend = trend_of_text (table, column);
  if (trend.up == 0 && trend.steps > 0 && column > 0)
    return RANK_STUCK;
  return rank_named (&trend, column, is_spelled_with (table, column, "Yy", ""));
}

static gboolean
find_best (CsvLayout *layout, const CsvTable *table, const CsvHeader *header,
    guint *column, natspline_notice *error)
{
  guint best = RANK_NONE;

  for (guint i = 0; i < table->width; i++) {
    guint claim = rank (layout, table, header, i);

    if (claim > best) {
      best = claim;
      *column = i;
    }
  }
  if (best == RANK_NONE && table->body->len == 0)
    return TEXT_FAIL (error, "The input has no rows of numbers.");
  /* Such a column is more likely to be unreadable than another to be time. */
  for (guint i = 0; i < table->width && best < RANK_ERRATIC; i++) {
    if (!csv_kind_is_data (table->kinds[i]) &&
        text_name_kind (csv_header_name (header, i)) == TEXT_NAME_TIME) {
      *column = i;
      return TRUE;
    }
  }
  if (best == RANK_NONE)
    return TEXT_FAIL (error,
        "No column is named like time, holds dates or keeps rising. Name one "
        "with {time-column}, or set {time-column}=none to stamp lines as they "
        "arrive.");

  layout->time_is_guess = best<RANK_EPOCH && * column> 0;
  /* "t" is a name for time, but "day" may be only a part of a date. */
  if (layout->time_is_guess ||
      (best == RANK_HINTED &&
          g_ascii_tolower (*csv_header_name (header, *column)) != 't') ||
      (best < RANK_EPOCH && best != RANK_ERRATIC && header->line))
    CSV_LAYOUT_WARN (layout, "guess",
        "Nothing says which column is time; taking \"%s\". If that is wrong, "
        "set {time-column}.",
        layout->columns[*column].name);
  return TRUE;
}

/* A date and a time of day side by side are one stamp. */
static void
join_neighbour (CsvLayout *layout, const CsvTable *table,
    const CsvHeader *header, guint column)
{
  const guint neighbours[] = {column + 1, column - 1};

  for (gsize i = 0; i < G_N_ELEMENTS (neighbours); i++) {
    const guint other = neighbours[i];

    if (is_date_alone (table, header, column) && is_time_alone (table, other)) {
      layout->time_of_day_column = (gint) other;
      return;
    }
    if (is_time_alone (table, column) && is_date_alone (table, header, other)) {
      layout->time_column = (gint) other;
      layout->time_of_day_column = (gint) column;
      return;
    }
  }
}

static gboolean
are_whole_below (const CsvTable *table, guint column, gdouble limit)
{
  for (guint row = 0; row < table->body->len; row++) {
    TextSlice cell;
    gdouble value;

    if (csv_table_cell (table, row, column, &cell) &&
        !(text_slice_digits (cell) == text_slice_size (cell) &&
            text_cell_to_number (
                cell, (TextNotation){.decimal = '.'}, &value) &&
            value < limit))
      return FALSE;
  }
  return TRUE;
}

/* So are seconds and their nanoseconds, as ROS and struct timespec have it. */
static void
join_nanoseconds (CsvLayout *layout, const CsvTable *table,
    const CsvHeader *header, guint column)
{
  for (guint i = MAX (column, 1) - 1; i <= column && i + 1 < table->width;
       i++) {
    if (text_names_split_seconds (
            csv_header_name (header, i), csv_header_name (header, i + 1)) &&
        are_whole_below (table, i, G_MAXDOUBLE) &&
        are_whole_below (table, i + 1, TEXT_SECOND)) {
      layout->time_column = (gint) i;
      layout->columns[i + 1].role = CSV_ROLE_TIME_REST;
      layout->has_nanoseconds = TRUE;
    }
  }
}

gboolean
csv_time_column_detect (CsvLayout *layout, const CsvTable *table,
    const CsvHeader *header, natspline_notice *error)
{
  const gchar *wanted = table->options->time_column;
  guint column = 0;

  if (wanted ? !csv_header_find (
                   header, layout->width, "time-column", wanted, &column, error)
             : !find_best (layout, table, header, &column, error))
    return FALSE;

  layout->time_column = (gint) column;
  if (!table->options->pattern || strchr (table->options->pattern, ' '))
    join_neighbour (layout, table, header, column);
  if (!table->options->pattern && !table->options->unit)
    join_nanoseconds (layout, table, header, column);

  layout->columns[layout->time_column].role = CSV_ROLE_TIME;
  if (layout->time_of_day_column >= 0)
    layout->columns[layout->time_of_day_column].role = CSV_ROLE_TIME_REST;
  return TRUE;
}
