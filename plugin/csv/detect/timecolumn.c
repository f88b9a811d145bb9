/* SPDX-License-Identifier: MIT */
#include "timecolumn.h"

#include "spread.h"
#include "text/names.h"
#include "untimed.h"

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
        csv_table_cell (table, row, column, &b) && !text_slice_equal (a, b);
  }
  return trend;
}

static gboolean
is_fine (const Trend *trend)
{
  return 2 * MAX (trend->up, trend->down) >= trend->steps;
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

/* "x-axis" may be time, if it is in seconds. */
static TextNameKind
kind_of_name (const CsvHeader *header, guint column)
{
  const TextNameKind kind = text_name_kind (csv_header_name (header, column));

  return kind == TEXT_NAME_OTHER && column == 0 &&
          text_name_unit (csv_header_unit (header, column))
      ? TEXT_NAME_MAYBE_TIME
      : kind;
}

/* As 20240315, which is no likely count, all through a column with no name. */
static gboolean
holds_bare_dates (const CsvTable *table, guint column)
{
  TextCivilTime civil;
  TextSlice cell;

  for (guint row = 0; row < table->body->len; row++) {
    if (!csv_table_cell (table, row, column, &cell) ||
        text_slice_size (cell) != 8 ||
        !text_calendar_parse (cell, "%Y%m%d", &civil) ||
        !(text_slice_skip (&cell, "18") || text_slice_skip (&cell, "19") ||
            text_slice_skip (&cell, "20")))
      return FALSE;
  }
  return TRUE;
}

static guint
rank (const CsvLayout *layout, const CsvTable *table, const CsvHeader *header,
    guint column)
{
  const TextNameKind name = kind_of_name (header, column);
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
    if (!header->line && trend.up + trend.down > 0 &&
        holds_bare_dates (table, column))
      return RANK_EPOCH;
    return rank_numbers (&trend, name, column, table->needed);
  }

  trend = trend_of_text (table, column);
  if (trend.up == 0 && trend.steps > 0 && column > 0)
    return RANK_STUCK;
  return rank_named (
      &trend, column, csv_is_spelled_with (table, column, "Yy", ""));
}

static guint
find_best (const CsvSpread *spread, guint *column)
{
  guint best = RANK_NONE;

  for (guint i = 0; i < spread->table->width; i++) {
    guint claim = rank (spread->layout, spread->table, spread->header, i);

    if (claim > best) {
      best = claim;
      *column = i;
    }
  }
  return best;
}

/* Whether a column before @column keeps rising, and is no row counter. */
static gboolean
has_rival (const CsvLayout *layout, const CsvTable *table,
    const CsvHeader *header, guint column)
{
  for (guint i = 0; i < column && header->line && table->body->len > 3; i++) {
    if (rank (layout, table, header, i) == RANK_RISING)
      return TRUE;
  }
  return FALSE;
}

/* Whether the first column mostly stands still, as the number of a source does,
 * while another keeps rising. */
static gboolean
is_outrun (
    const CsvLayout *layout, const CsvTable *table, const CsvHeader *header)
{
  const Trend trend = trend_of_numbers (layout, table, 0);

  for (guint i = 1; i < table->width && !is_fine (&trend); i++) {
    if (rank (layout, table, header, i) == RANK_RISING)
      return TRUE;
  }
  return FALSE;
}

static gboolean
accept_best (CsvLayout *layout, const CsvTable *table, const CsvHeader *header,
    guint best, guint *column, natspline_notice *error)
{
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
    return csv_untimed_refuse (table, header, FALSE, error);

  layout->time_is_guess = best<RANK_EPOCH && * column> 0;
  /* "t" is a name for time, but "day" may be only a part of a date. */
  if (layout->time_is_guess ||
      (best < RANK_NAMED && has_rival (layout, table, header, *column)) ||
      (best == RANK_RISING && is_outrun (layout, table, header)) ||
      (best == RANK_HINTED &&
          g_ascii_tolower (*csv_header_name (header, *column)) != 't') ||
      (best < RANK_EPOCH && best != RANK_ERRATIC && header->line))
    CSV_LAYOUT_WARN (layout, "guess",
        "Nothing says which column is time; taking \"%s\". If that is wrong, "
        "set {time-column}.",
        layout->columns[*column].name);
  return TRUE;
}

static gboolean
is_absolute (guint rank)
{
  return rank == RANK_EPOCH ||
      (rank >= RANK_NAMED && (rank - RANK_NAMED) & BONUS_ABSOLUTE);
}

typedef struct {
  guint changes, different;
} Variety;

static Variety
variety_of (const CsvTable *table, guint column)
{
  g_autoptr (GHashTable) seen =
      g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  TextSlice cell;

  for (guint row = 0; row < table->body->len; row++) {
    if (csv_table_cell (table, row, column, &cell))
      g_hash_table_add (seen, text_slice_copy (cell));
  }
  return (Variety){trend_of_text (table, column).up, g_hash_table_size (seen)};
}

/* Whether a third of the changes are to a cell that was seen before. */
static gboolean
recurs (Variety variety)
{
  return 2 * (variety.changes + 1) >= 3 * variety.different &&
      variety.changes > 1;
}

/* Dates that keep coming back may be time, for one source after another. But
 * they may also be a fact about each of the sources, such as when it was set
 * up. Then another column has far more stamps, or at least never goes back. */
static void
pass_over_recurring (
    CsvLayout *layout, CsvSpread *spread, guint *best, guint *column)
{
  const CsvTable *table = spread->table;
  Variety own = variety_of (table, *column);
  gboolean is_doubtful = FALSE;

  csv_spread_around (spread, *column, TRUE);
  for (guint i = 0; i < table->width && recurs (own); i++) {
    const guint claim = rank (layout, table, spread->header, i);
    Variety other;

    if (csv_spread_has (spread, i) ||
        !(is_absolute (claim) ||
            (claim >= RANK_NAMED && table->kinds[i] == CSV_KIND_NUMBER)))
      continue;
    other = variety_of (table, i);
    if (other.different > (recurs (other) ? 2 : 1) * own.different) {
      is_doubtful = recurs (other) || 4 * other.changes < table->body->len;
      *best = claim;
      *column = i;
      own = other;
    } else if (other.changes > 0 && !recurs (other) && is_absolute (claim)) {
      is_doubtful |= kind_of_name (spread->header, i) >=
          kind_of_name (spread->header, *column);
    }
  }
  if (is_doubtful)
    CSV_LAYOUT_WARN (layout, "guess",
        "Several columns may be time; taking \"%s\". If that is wrong, set "
        "{time-column}.",
        layout->columns[*column].name);
}

/* Whether there are columns of years, days and so on that make a better stamp
 * than @column, whose rank is @best. */
static gboolean
prefer_spread (CsvLayout *layout, CsvSpread *spread, guint best, guint column)
{
  const CsvOptions *options = spread->table->options;

  if (options->pattern || options->unit || is_absolute (best))
    return FALSE;
  if (csv_spread_by_names (spread))
    return best < RANK_NAMED || csv_spread_has (spread, column) ||
        (spread->parts.of[0].kind != CSV_PART_HOUR &&
            csv_spread_is_fine (spread));
  if (spread->header->line || !csv_spread_by_values (spread))
    return FALSE;
  layout->time_is_guess = TRUE;
  CSV_LAYOUT_WARN (layout, "guess",
      "Nothing says which columns are time; taking columns %u to %u for the "
      "parts of a date. If that is wrong, set {time-column}.",
      spread->parts.of[0].column,
      spread->parts.of[spread->parts.count - 1].column);
  return TRUE;
}

static gboolean
find_parts (CsvLayout *layout, CsvSpread *spread, natspline_notice *error)
{
  guint column = 0;
  guint best = csv_untimed_has_start (spread->table, spread->header)
      ? RANK_NONE
      : find_best (spread, &column);

  if (is_absolute (best) && spread->table->body->len > 0)
    pass_over_recurring (layout, spread, &best, &column);
  if (prefer_spread (layout, spread, best, column))
    return TRUE;
  csv_spread_around (spread, column, TRUE);
  if (spread->parts.count > 1)
    return TRUE;
  if (!accept_best (
          layout, spread->table, spread->header, best, &column, error))
    return FALSE;
  csv_spread_around (spread, column, FALSE);
  return TRUE;
}

/* A name may have a comma of its own. */
static gboolean
take_stated_parts (CsvSpread *spread, natspline_notice *error)
{
  const CsvOptions *options = spread->table->options;
  guint column;

  if (!csv_header_find (spread->header, spread->layout->width, "time-column",
          options->time_column, &column, error))
    return options->time_columns[1] &&
        csv_spread_as_listed (spread, options->time_columns, error);
  csv_spread_around (spread, column, FALSE);
  return TRUE;
}

gboolean
csv_time_column_detect (CsvLayout *layout, const CsvTable *table,
    const CsvHeader *header, natspline_notice *error)
{
  CsvSpread spread = {.layout = layout, .table = table, .header = header};

  if (table->options->rate[0] || table->options->intervals)
    return csv_untimed_detect (layout, table, header, error);
  if (table->options->time_column ? !take_stated_parts (&spread, error)
                                  : !find_parts (layout, &spread, error))
    return FALSE;

  layout->parts = spread.parts;
  layout->time_column = (gint) spread.parts.of[0].column;
  for (guint i = 0; i < spread.parts.count; i++) {
    layout->columns[spread.parts.of[i].column].role = CSV_ROLE_TIME;
    layout->columns[spread.parts.of[i].column].part = i;
  }
  return TRUE;
}
