/* SPDX-License-Identifier: MIT */
#include "row.h"

#include "fields.h"

#include "text/number.h"

#include <math.h>

#define OUT_OF_RANGE                                                           \
  "has the time \"%s\", which is outside int64 nanoseconds, the years 1678 "   \
  "to 2261"

void
csv_row_reader_init (
    CsvRowReader *reader, CsvLayout *layout, gchar *const *missing)
{
  *reader = (CsvRowReader){.layout = layout,
      .missing = missing,
      .sentinels = g_array_new (FALSE, FALSE, sizeof (gdouble))};
  for (; missing && *missing; missing++) {
    gdouble value;

    if (text_cell_to_number (
            text_slice (*missing), (TextNotation){'.', FALSE, TRUE}, &value))
      g_array_append_val (reader->sentinels, value);
  }
}

void
csv_row_reader_clear (CsvRowReader *reader)
{
  g_clear_pointer (&reader->sentinels, g_array_unref);
}

gboolean
csv_row_stamp (const CsvLayout *layout, TextSlice line,
    gchar room[TEXT_CELL_ROOM], TextSlice *stamp)
{
  const CsvParts *parts = &layout->parts;
  TextSlice cells[CSV_MAX_PARTS], cell;
  gboolean more = TRUE;

  *stamp = text_slice ("");
  for (guint i = 0, found = 0; found < parts->count; i++) {
    if (!more)
      return FALSE;
    more = csv_field_next (&line, layout->separator, &cell);
    for (guint p = 0; p < parts->count; p++) {
      if (parts->of[p].column == i) {
        cells[p] = text_cell_without_unit (cell, layout->columns[i].unit);
        found++;
      }
    }
  }
  if (parts->count > 0)
    *stamp = csv_parts_text (parts, cells, room);
  return TRUE;
}

static gboolean
read_cell (CsvRowReader *reader, guint index, TextSlice cell, gdouble *value)
{
  const CsvColumn *column = &reader->layout->columns[index];
  TextNotation notation = column->notation;

  *value = NAN;
  if (cell.start == cell.end)
    return TRUE;
  /* Between semicolons, 1,234 is not over a thousand. */
  if (notation.either && reader->layout->separator == ';' &&
      text_slice_has (cell, ','))
    notation.decimal = ',';
  if (text_cell_to_number (
          text_cell_without_unit (cell, column->unit), notation, value))
    return TRUE;

  *value = NAN;
  if (text_cell_is_missing (cell, reader->missing))
    return TRUE;
  if (column->boolean && text_cell_to_boolean (cell, value))
    return TRUE;
  if (column->unproven)
    reader->noted_column = (gint) index;
  else if (!reader->layout->spares_rows || !text_cell_is_word (cell))
    return FALSE;
  else if (reader->words.count++ == 0)
    reader->words = (CsvWords){1, index, cell};
  return TRUE;
}

/* Notes may follow a row, but more numbers mean that two rows ran together. */
static gboolean
has_extra_number (const CsvLayout *layout, TextSlice rest)
{
  gboolean more;
  TextSlice cell;
  gdouble value;

  do {
    more = csv_field_next (&rest, layout->separator, &cell);
  } while (more && cell.start == cell.end);
  return text_cell_to_number (cell, (TextNotation){'.', TRUE, TRUE}, &value);
}

static CsvRowResult
read_cells (
    CsvRowReader *reader, TextSlice rest, TextSlice *stamp, gdouble *values)
{
  const CsvLayout *layout = reader->layout;
  const gchar separator = layout->separator;
  gboolean more = TRUE;
  guint i;

  values[0] = NAN; /* for columns=none */
  if (separator == ' ')
    rest = text_slice_trim (rest);
  for (i = 0; i < layout->width && more; i++) {
    const CsvColumn *column = &layout->columns[i];
    gdouble *value = &values[column->channel];
    TextSlice cell;

    /* The common case: bare numbers, which show where their cells end. */
    if (column->streak > 0) {
      const guint taken = text_number_parse_cells (&rest.start, rest.end,
          separator, column->notation.decimal, value, column->streak);

      more = rest.start <= rest.end;
      if (taken > 0) {
        i += taken - 1;
        continue;
      }
    }

    more = csv_field_next (&rest, separator, &cell);
    if (column->role == CSV_ROLE_TIME) {
      stamp[column->part] = text_cell_without_unit (cell, column->unit);
    } else if (column->role == CSV_ROLE_CHANNEL &&
        !read_cell (reader, i, cell, value)) {
      reader->column = i;
      reader->cell = cell;
      return CSV_ROW_BAD_NUMBER;
    }
  }

  reader->column = i;
  if (i < layout->needed)
    return CSV_ROW_SHORT;
  for (; i < layout->width; i++) {
    if (layout->columns[i].role == CSV_ROLE_CHANNEL)
      values[layout->columns[i].channel] = NAN;
  }
  return more && has_extra_number (layout, rest) ? CSV_ROW_LONG : CSV_ROW_OK;
}

static CsvRowResult
read_time (CsvRowReader *reader, const TextSlice *cells, gint64 *time)
{
  CsvLayout *layout = reader->layout;
  const CsvParts *parts = &layout->parts;
  guint fault = 0;
  const TextStampResult result = parts->count == 1
      ? text_stamp_read (&layout->stamps, *cells, time)
      : csv_parts_read (parts, cells, &layout->stamps, time, &fault);

  if (result == TEXT_STAMP_OK)
    return CSV_ROW_OK;
  reader->column = parts->of[fault].column;
  reader->cell = parts->of[fault].kind > CSV_PART_DAY
      ? cells[fault]
      : csv_parts_text (parts, cells, reader->room);
  return result == TEXT_STAMP_OUT_OF_RANGE ? CSV_ROW_TIME_OUT_OF_RANGE
                                           : CSV_ROW_BAD_TIME;
}

/* A bad row takes its place in time, but a header that comes again does not. */
static CsvRowResult
count_row (CsvRowReader *reader, const TextLine *line, CsvRowResult result,
    gint64 *time)
{
  CsvLayout *layout = reader->layout;
  TextStampResult counted;
  TextSlice cell;

  if (result == CSV_ROW_BAD_NUMBER) {
    g_autofree gchar *name = csv_field_to_name (reader->cell);

    if (g_str_equal (name, layout->columns[reader->column].name))
      return result;
  }
  csv_row_stamp (layout, line->text, reader->room, &cell);
  counted = csv_counter_next (&layout->counter, &layout->stamps, cell, time);
  if (result != CSV_ROW_OK || counted == TEXT_STAMP_OK)
    return result;
  reader->column = MAX (layout->time_column, 0);
  reader->cell = cell;
  return counted == TEXT_STAMP_OUT_OF_RANGE ? CSV_ROW_TIME_OUT_OF_RANGE
                                            : CSV_ROW_BAD_TIME;
}

static void
blank_sentinels (const CsvRowReader *reader, gdouble *values)
{
  for (guint s = 0; s < reader->sentinels->len; s++) {
    for (guint i = 0; i < reader->layout->channels; i++) {
      if (values[i] == g_array_index (reader->sentinels, gdouble, s))
        values[i] = NAN;
    }
  }
}

void
csv_row_conclude (CsvRowReader *reader, gdouble *values)
{
  const CsvLayout *layout = reader->layout;

  blank_sentinels (reader, values);
  if (layout->last_is_steady)
    reader->last_value = values[layout->columns[layout->width - 1].channel];
}

/* As 101 after 101309. */
static gboolean
has_collapsed (const CsvRowReader *reader, TextSlice line)
{
  const CsvLayout *layout = reader->layout;
  TextSlice cell;
  gdouble value;

  while (csv_field_next (&line, layout->separator, &cell))
    ;
  return cell.end == line.end &&
      text_cell_to_number (
          cell, layout->columns[layout->width - 1].notation, &value) &&
      fabs (value) >= 1 && 5 * fabs (value) < fabs (reader->last_value);
}

/* A last line may lose digits and still read as a row. Only the habits of the
 * other rows can show that. */
static gboolean
has_lost_digits (const CsvLayout *layout, TextSlice line)
{
  const TextStampReader *stamps = &layout->stamps;
  gchar room[TEXT_CELL_ROOM];
  TextCivilTime civil;
  TextSlice stamp;

  if (*stamps->pattern && layout->time_column + 1 == (gint) layout->width &&
      csv_row_stamp (layout, line, room, &stamp) &&
      !text_calendar_parse (stamp, stamps->pattern, &civil))
    return TRUE;
  return line.start < line.end && strchr ("0123456789.", line.end[-1]) &&
      csv_fields_last_decimals (line, layout->separator) <
      layout->last_decimals;
}

/* Where only its place gives a row its time, ",," has to keep that place. */
static gboolean
is_empty_sample (const CsvLayout *layout, TextSlice line)
{
  return layout->counter.counting == CSV_COUNT_ROWS &&
      text_slice_size (text_slice_trim (line)) > 0;
}

static gboolean
is_cut_off (
    const CsvRowReader *reader, const TextLine *line, CsvRowResult result)
{
  return line->unterminated &&
      (result == CSV_ROW_SHORT ||
          has_lost_digits (reader->layout, line->text) ||
          has_collapsed (reader, line->text));
}

/* A stamp and a number show that a line with words is a row. */
static CsvRowResult
judge_words (CsvRowReader *reader, CsvRowResult result, const gdouble *values)
{
  for (guint i = 0; result == CSV_ROW_OK && i < reader->layout->channels; i++) {
    if (!isnan (values[i]))
      return CSV_ROW_OK;
  }
  reader->column = reader->words.column;
  reader->cell = reader->words.first;
  return CSV_ROW_BAD_NUMBER;
}

CsvRowResult
csv_row_read (
    CsvRowReader *reader, const TextLine *line, gint64 *time, gdouble *values)
{
  const CsvLayout *layout = reader->layout;
  const TextSlice nothing = {line->text.start, line->text.start};
  TextSlice stamp[CSV_MAX_PARTS];
  CsvRowResult result;

  if (!g_ascii_isdigit (*line->text.start) &&
      csv_fields_are_empty (line->text, layout->separator) &&
      !is_empty_sample (layout, line->text))
    return CSV_ROW_EMPTY;

  for (guint i = 0; i < layout->parts.count; i++)
    stamp[i] = nothing;
  reader->noted_column = -1;
  reader->words.count = 0;
  result = read_cells (reader, line->text, stamp, values);
  if (is_cut_off (reader, line, result))
    return CSV_ROW_CUT_OFF;
  *time = line->arrival;
  if (layout->counter.counting)
    result = count_row (reader, line, result, time);
  else if (result == CSV_ROW_OK && layout->time_column >= 0)
    result = read_time (reader, stamp, time);
  if (reader->words.count > 0)
    result = judge_words (reader, result, values);
  if (result == CSV_ROW_OK || result == CSV_ROW_BAD_TIME)
    csv_row_conclude (reader, values);
  return result;
}

static void
explain_cell (
    const CsvRowReader *reader, CsvRowResult result, natspline_notice *cause)
{
  const TextStampReader *stamps = &reader->layout->stamps;
  const gchar *name = reader->layout->columns[reader->column].name;
  g_autofree gchar *cell = text_slice_excerpt (reader->cell);

  if (result == CSV_ROW_BAD_NUMBER)
    spline_notice_append (cause,
        "has \"%s\" in column \"%s\", which is not a number (see {missing} and "
        "{decimal}).",
        cell, name);
  else if (result == CSV_ROW_TIME_OUT_OF_RANGE)
    spline_notice_append (cause,
        stamps->unit ? OUT_OF_RANGE " (see {time-unit})." : OUT_OF_RANGE ".",
        cell);
  else if (!*cell)
    spline_notice_append (cause, "has no time in column \"%s\".", name);
  else if (stamps->unit || (gint) reader->column != reader->layout->time_column)
    spline_notice_append (
        cause, "has \"%s\" in column \"%s\", which is not a time.", cell, name);
  else
    spline_notice_append (cause,
        "has \"%s\" in column \"%s\", which is not a time that exists, written "
        "as {time-format}=\"%s\".",
        cell, name, stamps->pattern);
}

void
csv_row_explain (const CsvRowReader *reader, const TextLine *line,
    CsvRowResult result, natspline_notice *cause)
{
  const CsvLayout *layout = reader->layout;

  spline_notice_printf (cause,
      SPLINE_FACTS ("bad-row", .count = (gint64) line->number),
      "Line {.count} ");
  if (result == CSV_ROW_SHORT)
    spline_notice_append (
        cause, "has only %u of %u columns.", reader->column, layout->needed);
  else if (result == CSV_ROW_LONG)
    spline_notice_append (cause, "has more than %u columns.", layout->width);
  else if (result == CSV_ROW_CUT_OFF)
    spline_notice_append (cause, "is cut off by the end of the input.");
  else
    explain_cell (reader, result, cause);
}

void
csv_row_explain_words (
    const CsvRowReader *reader, const TextLine *line, natspline_notice *notice)
{
  g_autofree gchar *word = text_slice_excerpt (reader->words.first);

  spline_notice_printf (notice,
      SPLINE_FACTS ("bad-cell", .count = (gint64) line->number),
      "Line {.count} has \"%s\" in column \"%s\". Words there count as missing "
      "values, and the rest of the row is read; {missing} lists those that are "
      "expected.",
      word, reader->layout->columns[reader->words.column].name);
}
