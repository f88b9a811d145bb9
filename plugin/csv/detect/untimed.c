/* SPDX-License-Identifier: MIT */
#include "untimed.h"

#include "numbers.h"
#include "text/names.h"

#define INTERVAL_NAMES                                                         \
  "rr|rri|ibi|nn|pp|ppi|dt|delta|deltat|deltatime|interval|rrinterval|"        \
  "ppinterval|rrms|dtms|deltams|intervalms|duration"

/* The number that fills body row @row, or 0. */
static gdouble
number_of_row (const CsvTable *table, guint row)
{
  gdouble first = 0, value;
  TextSlice cell;

  for (guint i = 0; i < table->needed; i++) {
    if (!csv_table_cell (table, row, i, &cell) ||
        !text_cell_to_number (cell, (TextNotation){.decimal = '.'}, &value) ||
        (i > 0 && value != first))
      return 0;
    first = value;
  }
  return first;
}

/* As wristbands write it. */
gboolean
csv_untimed_has_start (const CsvTable *table, const CsvHeader *header)
{
  return !header->line && table->body->len > 2 &&
      text_unit_from_epoch (number_of_row (table, 0)) == TEXT_UNIT_S &&
      number_of_row (table, 1) > 0 && number_of_row (table, 1) < 1e6 &&
      !text_unit_from_epoch (number_of_row (table, 2));
}

static const TextLine *
line_of (const CsvTable *table, guint row)
{
  return &table->lines[((const CsvTableRow *) table->body->pdata[row])->line];
}

static const gchar *
name_of_counter (const CsvTable *table, const CsvHeader *header)
{
  for (guint i = 0; i < table->width && table->needed > 1; i++) {
    if (table->kinds[i] == CSV_KIND_NUMBER &&
        text_name_kind (csv_header_name (header, i)) == TEXT_NAME_COUNTER)
      return csv_header_name (header, i);
  }
  return NULL;
}

gboolean
csv_untimed_refuse (const CsvTable *table, const CsvHeader *header,
    gboolean time_alone, natspline_notice *error)
{
  const gchar *counter = name_of_counter (table, header);
  gchar rate[G_ASCII_DTOSTR_BUF_SIZE];

  if (csv_untimed_has_start (table, header))
    return TEXT_FAIL (error,
        "The rows have no time, but the first two look like a start and a "
        "rate. If so, set {input-rate}=%s.",
        g_ascii_formatd (rate, sizeof rate, "%.9g", number_of_row (table, 1)));
  (void) TEXT_FAIL (error,
      time_alone ? "There is no column besides time, or none for it."
                 : "No column is named like time, holds dates or keeps rising. "
                   "If there is one, give it in {time-column}.");
  spline_notice_append (
      error, " If the rows are evenly spaced, set {input-rate}");
  if (counter)
    spline_notice_append (
        error, ", and {time-column}=%s if that numbers them", counter);
  spline_notice_append (error,
      ". If they hold the time since the row before, set {time-intervals}=yes "
      "and {time-unit}. {time-column}=none stamps lines as they arrive.");
  return FALSE;
}

static void
take_start (CsvLayout *layout, const CsvTable *table)
{
  g_autofree gchar *rate = text_slice_excerpt (line_of (table, 1)->text);
  TextSlice cell;

  csv_table_cell (table, 0, 0, &cell);
  text_unit_parse (cell, '.', TEXT_UNIT_S, &layout->counter.start);
  layout->start = line_of (table, 1) - table->lines + 1;
  CSV_LAYOUT_WARN (layout, "guess",
      "Line %" G_GUINT64_FORMAT " is taken for the time of the first row, and "
      "the next (%s) for the rate. Neither is a sample.",
      line_of (table, 0)->number, rate);
}

static gboolean
find_intervals (const CsvTable *table, const CsvHeader *header, guint *column,
    natspline_notice *error)
{
  guint numeric = 0, last = 0;

  for (*column = 0; *column < table->width; ++*column) {
    if (table->kinds[*column] != CSV_KIND_NUMBER)
      continue;
    if (text_name_is (csv_header_name (header, *column), INTERVAL_NAMES))
      return TRUE;
    numeric++;
    last = *column;
  }
  *column = last;
  return numeric == 1 ||
      SPLINE_BAD_OPTION (error,
          "{time-intervals} needs {time-column} to say which column holds "
          "them.");
}

static gboolean
find_unit_of_intervals (CsvLayout *layout, const CsvTable *table,
    const CsvHeader *header, natspline_notice *error)
{
  const guint column = layout->time_column;
  g_autofree gchar *label = csv_header_label (header, column);
  TextUnit *unit = &layout->stamps.unit;

  *unit = table->options->unit ? table->options->unit : text_name_unit (label);
  if (*unit > TEXT_UNIT_D)
    return SPLINE_BAD_OPTION (error,
        "{time-intervals} cannot be in %s, which are dates. Set {time-unit}.",
        text_unit_name (*unit));
  if (!*unit) {
    *unit = TEXT_UNIT_S;
    CSV_LAYOUT_WARN (
        layout, "guess", CSV_READ_AS_SECONDS, layout->columns[column].name);
  }
  return TRUE;
}

gboolean
csv_untimed_detect (CsvLayout *layout, const CsvTable *table,
    const CsvHeader *header, natspline_notice *error)
{
  const CsvOptions *options = table->options;
  CsvCounter *counter = &layout->counter;
  guint column;

  *counter = (CsvCounter){options->intervals ? CSV_COUNT_INTERVALS
          : options->time_column             ? CSV_COUNT_SAMPLES
                                             : CSV_COUNT_ROWS,
      .rate = {options->rate[0], options->rate[1]}};
  layout->stamps.unit = TEXT_UNIT_S;
  layout->is_elapsed = TRUE;
  if (counter->counting == CSV_COUNT_ROWS) {
    if (csv_untimed_has_start (table, header))
      take_start (layout, table);
    return TRUE;
  }

  if (options->time_column
          ? !csv_header_find (header, layout->width, "time-column",
                options->time_column, &column, error)
          : !find_intervals (table, header, &column, error))
    return FALSE;
  if (column < table->width && table->kinds[column] > CSV_KIND_NUMBER)
    return SPLINE_BAD_OPTION (error,
        "{%s} needs a time column of numbers, which \"%s\" is not.",
        options->intervals ? "time-intervals" : "input-rate",
        layout->columns[column].name);
  layout->time_column = (gint) column;
  layout->parts = (CsvParts){{{.column = column}}, 1};
  layout->stamps.notation = layout->columns[column].notation;
  if (options->intervals)
    return find_unit_of_intervals (layout, table, header, error);
  layout->columns[column].role = CSV_ROLE_TIME;
  return TRUE;
}
