/* SPDX-License-Identifier: MIT */
#include "numbers.h"

#include "text/names.h"

#include <math.h>

/* Rows that make a likeness to dates more than chance. */
#define MANY_ROWS 20
/* The share of a step that rounding may move a row by, unremarked. */
#define MAX_BEND 1e-3

typedef GArray Numbers; /* of gdouble */
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Numbers, g_array_unref)

static gdouble
at (const Numbers *numbers, guint i)
{
  return g_array_index (numbers, gdouble, i);
}

static Numbers *
numbers_of (const CsvLayout *layout, const CsvTable *table)
{
  Numbers *numbers = g_array_new (FALSE, FALSE, sizeof (gdouble));

  for (guint row = 0; row < table->body->len; row++) {
    TextSlice cell;
    gdouble value;

    if (csv_table_cell (table, row, layout->time_column, &cell) &&
        text_cell_to_number (cell, layout->stamps.notation, &value) &&
        isfinite (value))
      g_array_append_val (numbers, value);
  }
  return numbers;
}

static gint
compare (gconstpointer a, gconstpointer b)
{
  const gdouble x = *(const gdouble *) a, y = *(const gdouble *) b;

  return (x > y) - (x < y);
}

typedef struct {
  gdouble median; /* of the steps' sizes that are not 0 */
  guint count, near_median;
} Steps;

static Steps
steps_of (const Numbers *numbers)
{
  g_autoptr (Numbers) sizes = g_array_new (FALSE, FALSE, sizeof (gdouble));
  Steps steps = {0};

  for (guint i = 1; i < numbers->len; i++) {
    const gdouble size = fabs (at (numbers, i) - at (numbers, i - 1));

    if (size > 0)
      g_array_append_val (sizes, size);
  }
  g_array_sort (sizes, compare);
  steps.count = sizes->len;
  steps.median = sizes->len ? at (sizes, (sizes->len - 1) / 2) : 0;
  for (guint i = 0; i < sizes->len; i++)
    steps.near_median += fabs (at (sizes, i) / steps.median - 1) < 0.12;
  return steps;
}

static gboolean
are_whole (const Numbers *numbers)
{
  for (guint i = 0; i < numbers->len; i++) {
    if (at (numbers, i) != floor (at (numbers, i)))
      return FALSE;
  }
  return TRUE;
}

static gboolean
are_within (const Numbers *numbers, gdouble least, gdouble most)
{
  guint outside = 0;

  for (guint i = 0; i < numbers->len; i++)
    outside += at (numbers, i) < least || at (numbers, i) > most;
  return numbers->len > 50 * outside;
}

/* The seconds of the cells that are dates by @pattern, or by their shape if it
 * is NULL. Empty unless nearly all are. */
static Numbers *
dates_of (const CsvLayout *layout, const CsvTable *table, const gchar *pattern)
{
  Numbers *dates = g_array_new (FALSE, FALSE, sizeof (gdouble));
  guint others = 0;

  for (guint row = 0; row < table->body->len; row++) {
    gchar inferred[TEXT_PATTERN_ROOM];
    TextCivilTime civil;
    TextSlice cell;

    if (!csv_table_cell (table, row, layout->time_column, &cell))
      continue;
    if ((pattern || text_pattern_infer (cell, TEXT_ORDER_YMD, inferred)) &&
        text_calendar_parse (cell, pattern ? pattern : inferred, &civil) &&
        ((pattern && pattern[1] == 'y') ||
            (memcmp (cell.start, "17", 2) >= 0 &&
                memcmp (cell.start, "22", 2) < 0)))
      g_array_append_vals (dates, &(gdouble){(gdouble) civil.seconds}, 1);
    else
      others++;
  }
  if (dates->len <= 50 * others)
    g_array_set_size (dates, 0);
  return dates;
}

/* Dates skip from 59 to 100, where counts pass through what is no date. */
static gboolean
skip_like_dates (const Numbers *numbers, const Numbers *dates)
{
  const Steps as_numbers = steps_of (numbers), as_dates = steps_of (dates);

  return as_numbers.near_median < as_numbers.count &&
      (as_dates.near_median > as_numbers.near_median ||
          (as_numbers.count >= MANY_ROWS &&
              2 * as_numbers.near_median < as_numbers.count &&
              fabs (at (numbers, numbers->len - 1) - at (numbers, 0)) > 200));
}

gboolean
csv_numbers_are_dates (
    CsvLayout *layout, const CsvTable *table, const gchar *label)
{
  /* Their size is also that of Unix times or of counters. */
  static const gchar *const patterns[] = {
      "%y%m%d%H%M%S", "%Y%m%d%H", "%y%m%d%H%M", "%Y%m", "%y%m%d"};
  g_autoptr (Numbers) numbers = numbers_of (layout, table);
  g_autoptr (Numbers) by_shape = dates_of (layout, table, NULL);
  const gchar *possible = NULL;

  if (by_shape->len > 0 || !are_whole (numbers))
    return by_shape->len > 0;
  for (gsize i = 0; i < G_N_ELEMENTS (patterns); i++) {
    g_autoptr (Numbers) dates = dates_of (layout, table, patterns[i]);

    if (dates->len > 0 && skip_like_dates (numbers, dates) &&
        (text_pattern_has (patterns[i], "H") || text_name_says_date (label) ||
            text_name_is (label, "month|yearmonth|yyyymm|yymmdd|time"))) {
      g_strlcpy (layout->stamps.pattern, patterns[i], TEXT_PATTERN_ROOM);
      return layout->stamps.only_pattern = TRUE;
    }
    if (dates->len > 0 && !possible &&
        (text_pattern_has (patterns[i], "H") || text_name_says_date (label)))
      possible = patterns[i];
  }
  if (possible)
    CSV_LAYOUT_WARN (layout, "guess",
        "The numbers in column \"%s\" could be dates without marks. If they "
        "are, set {time-format}, perhaps to %s.",
        layout->columns[layout->time_column].name, possible);
  return FALSE;
}

static TextUnit
unit_by_size (const Numbers *numbers)
{
  guint votes[TEXT_UNIT_S + 1] = {0};

  for (guint i = 0; i < numbers->len; i++)
    votes[text_unit_from_epoch (at (numbers, i))]++;
  for (TextUnit unit = TEXT_UNIT_NS; unit <= TEXT_UNIT_S; unit++) {
    if (2 * votes[unit] > numbers->len)
      return unit;
  }
  return TEXT_UNIT_NONE;
}

/* Whether someone would set a slow logger to it: whole days, or minutes that
 * divide a day. */
static gboolean
is_usual_period (gdouble seconds)
{
  for (guint minutes = 1; minutes < 1440; minutes++) {
    if (1440 % minutes == 0 && fabs (seconds / 60 / minutes - 1) < 0.01)
      return TRUE;
  }
  return seconds > 43200 && fabs (remainder (seconds / 86400, 1)) < 0.05;
}

/* Microseconds since a start are as large as Unix seconds after ten minutes. */
static void
doubt_epoch (CsvLayout *layout, const Numbers *numbers)
{
  const Steps steps = steps_of (numbers);
  const gdouble period =
      steps.median * text_unit_nanoseconds (layout->stamps.unit) / 1e9;

  if (steps.count > 2 && 2 * steps.near_median > steps.count && period >= 490 &&
      !is_usual_period (period) && are_whole (numbers))
    CSV_LAYOUT_WARN (layout, "guess",
        "Column \"%s\" is read as Unix time in %s, which puts its rows %.0f "
        "seconds apart. If it counts something finer from a start, set "
        "{time-unit}.",
        layout->columns[layout->time_column].name,
        text_unit_name (layout->stamps.unit), period);
}

/* Each for the centuries around ours that stamps can be in. */
static TextUnit
calendar_by_size (const Numbers *numbers)
{
  if (are_within (numbers, 2334000, 2547000))
    return TEXT_UNIT_JD;
  if (are_within (numbers, 1678, 2261))
    return TEXT_UNIT_YEAR;
  return are_within (numbers, 25000, 70000) ? TEXT_UNIT_EXCEL : TEXT_UNIT_NONE;
}

gboolean
csv_numbers_take_named_calendar (
    CsvLayout *layout, const CsvTable *table, const gchar *label)
{
  g_autoptr (Numbers) numbers = numbers_of (layout, table);
  const TextUnit named = text_name_calendar (label);

  if (!named ||
      (named != TEXT_UNIT_EXCEL && named != calendar_by_size (numbers)))
    return FALSE;
  layout->stamps.unit = named;
  return TRUE;
}

/* Whether they are a spreadsheet's dates from 1990 to 2040, with the long
 * fractions that whole seconds make of a day. */
static gboolean
are_serial_dates (const Numbers *numbers)
{
  guint odd = 0;

  for (guint i = 0; i < numbers->len; i++) {
    if (fabs (remainder (at (numbers, i) * 86400, 1)) > 0.01)
      return FALSE;
    odd += fabs (remainder (at (numbers, i) * 1e4, 1)) > 0.01;
  }
  return odd > 2 && are_within (numbers, 32874, 51136);
}

gboolean
csv_numbers_guess_unit (CsvLayout *layout, const CsvTable *table,
    const gchar *label, natspline_notice *error)
{
  const gchar *name = layout->columns[layout->time_column].name;
  g_autoptr (Numbers) numbers = numbers_of (layout, table);
  const TextUnit calendar = calendar_by_size (numbers);
  const gboolean whole = are_whole (numbers);
  TextUnit *unit = &layout->stamps.unit;

  if ((*unit = unit_by_size (numbers))) {
    doubt_epoch (layout, numbers);
    return TRUE;
  }
  if (csv_numbers_take_named_calendar (layout, table, label))
    return TRUE;
  if ((calendar == TEXT_UNIT_JD && !whole) || are_serial_dates (numbers)) {
    *unit = calendar;
    CSV_LAYOUT_WARN (layout, "guess",
        "Column \"%s\" is read as %s dates ({time-unit}=%s). If that is wrong, "
        "give its unit.",
        name, calendar == TEXT_UNIT_JD ? "Julian" : "a spreadsheet's",
        text_unit_name (calendar));
    return TRUE;
  }
  if (calendar == TEXT_UNIT_EXCEL && text_name_says_date (name))
    return TEXT_FAIL (error,
        "Column \"%s\" seems to count days, but not from when. Set "
        "{time-unit}=excel for a spreadsheet's dates, {time-unit}=mjd for "
        "Modified Julian Dates, else {time-unit}=d.",
        name);

  *unit = TEXT_UNIT_S;
  if (calendar == TEXT_UNIT_YEAR && are_within (numbers, 1800, 2100))
    CSV_LAYOUT_WARN (layout, "guess",
        CSV_READ_AS_SECONDS " For years, that is {time-unit}=year.", name);
  else if (calendar == TEXT_UNIT_EXCEL && !whole)
    CSV_LAYOUT_WARN (layout, "guess",
        CSV_READ_AS_SECONDS
        " For a spreadsheet's dates, that is {time-unit}=excel.",
        name);
  else if (layout->header_line && whole && steps_of (numbers).median == 1)
    CSV_LAYOUT_WARN (layout, "guess",
        CSV_READ_AS_SECONDS " If it numbers samples, give it in {time-column} "
                            "and set {input-rate}.",
        name);
  else if (numbers->len > 0 && (whole || text_name_doubts_seconds (label)))
    CSV_LAYOUT_WARN (layout, "guess", CSV_READ_AS_SECONDS, name);
  return TRUE;
}

static void
add_way_round (natspline_notice *notice, const CsvLayout *layout)
{
  if (layout->stamps.unit == TEXT_UNIT_NS)
    spline_notice_append (notice, " Set {time-unit}=s");
  else if (layout->stamps.unit == TEXT_UNIT_S)
    spline_notice_append (notice,
        " Set {time-column}=%d and {input-rate}=1/1000000000",
        layout->time_column);
  else
    spline_notice_append (notice,
        " Set {time-column}=%d and {input-rate}=1/%.0f", layout->time_column,
        text_unit_nanoseconds (layout->stamps.unit));
  spline_notice_append (
      notice, " to read each nanosecond as a second; rates are then in GHz.");
}

gboolean
csv_numbers_check_fineness (
    CsvLayout *layout, const CsvTable *table, natspline_notice *error)
{
  g_autoptr (Numbers) numbers = numbers_of (layout, table);
  const gdouble one = text_unit_nanoseconds (layout->stamps.unit);
  const gdouble step = steps_of (numbers).median * one;
  natspline_notice notice;
  gdouble bend = 0;

  if (step == 0 || step * MAX_BEND > 0.5 || layout->stamps.unit > TEXT_UNIT_S)
    return TRUE;
  for (guint i = 0; i < numbers->len; i++) {
    const gdouble time = at (numbers, i) * one;

    /* Beyond that, a double no longer shows the fraction. */
    if (fabs (time) < 1e12)
      bend = MAX (bend, fabs (remainder (time, 1)));
  }
  if (bend <= step * MAX_BEND)
    return TRUE;

  spline_notice_printf (&notice, SPLINE_FACTS (step < 1 ? "bad-text" : "guess"),
      "Time in column \"%s\" is finer than a nanosecond: its steps are %.0f "
      "ps, and rounding %s.",
      layout->columns[layout->time_column].name, step * 1000,
      step < 1 ? "would merge rows" : "makes them uneven");
  add_way_round (&notice, layout);
  if (step < 1)
    *error = notice;
  else
    g_array_append_val (layout->warnings, notice);
  return step >= 1;
}
