/* SPDX-License-Identifier: MIT */
#include "row.h"

#include "fields.h"
#include "notation.h"
#include "number.h"

#include <math.h>

void
csv_row_reader_init (
    CsvRowReader *reader, CsvLayout *layout, gchar *const *missing)
{
  *reader = (CsvRowReader){.layout = layout,
      .missing = missing,
      .sentinels = g_array_new (FALSE, FALSE, sizeof (gdouble))};
  for (; missing && *missing; missing++) {
    gdouble value;

    if (csv_cell_to_number (
            csv_text (*missing), (CsvNotation){'.', FALSE, TRUE}, &value))
      g_array_append_val (reader->sentinels, value);
  }
}

void
csv_row_reader_clear (CsvRowReader *reader)
{
  g_clear_pointer (&reader->sentinels, g_array_unref);
}

static CsvText
join_stamp (CsvText date, CsvText time_of_day, gchar room[CSV_CELL_ROOM])
{
  gsize date_size = csv_text_size (date), size = csv_text_size (time_of_day);

  if (date_size + 1 + size > CSV_CELL_ROOM)
    return csv_text ("");
  memcpy (room, date.start, date_size);
  room[date_size] = ' ';
  memcpy (room + date_size + 1, time_of_day.start, size);
  return (CsvText){room, room + date_size + 1 + size};
}

gboolean
csv_row_stamp (const CsvLayout *layout, CsvText line, gchar room[CSV_CELL_ROOM],
    CsvText *stamp)
{
  const gint last = MAX (layout->time_column, layout->time_of_day_column);
  CsvText cell, time_of_day = csv_text ("");
  gboolean more = TRUE;

  *stamp = time_of_day;
  for (gint i = 0; i <= last; i++) {
    if (!more)
      return FALSE;
    more = csv_field_next (&line, layout->separator, &cell);
    if (i == layout->time_column)
      *stamp = cell;
    else if (i == layout->time_of_day_column)
      time_of_day = cell;
  }
  if (layout->time_of_day_column >= 0)
    *stamp = join_stamp (*stamp, time_of_day, room);
  return TRUE;
}

static gboolean
read_cell (CsvRowReader *reader, guint index, CsvText cell, gdouble *value)
{
  const CsvColumn *column = &reader->layout->columns[index];
  CsvNotation notation = column->notation;

  *value = NAN;
  if (cell.start == cell.end)
    return TRUE;
  /* Between semicolons, 1,234 is not over a thousand. */
  if (notation.either && reader->layout->separator == ';' &&
      csv_text_has (cell, ','))
    notation.decimal = ',';
  if (csv_cell_to_number (cell, notation, value))
    return TRUE;

  *value = NAN;
  if (csv_cell_is_missing (cell, reader->missing))
    return TRUE;
  if (column->unproven)
    reader->noted_column = (gint) index;
  return column->unproven;
}

/* Notes may follow a row, but more numbers mean that two rows ran together. */
static gboolean
has_extra_number (const CsvLayout *layout, CsvText rest)
{
  gboolean more;
  CsvText cell;
  gdouble value;

  do {
    more = csv_field_next (&rest, layout->separator, &cell);
  } while (more && cell.start == cell.end);
  return csv_cell_to_number (cell, (CsvNotation){'.', TRUE, TRUE}, &value);
}

static CsvRowResult
read_cells (
    CsvRowReader *reader, CsvText rest, CsvText stamp[2], gdouble *values)
{
  const CsvLayout *layout = reader->layout;
  const gchar separator = layout->separator;
  gboolean more = TRUE;
  guint i;

  if (separator == ' ')
    rest = csv_text_trim (rest);
  for (i = 0; i < layout->width && more; i++) {
    const CsvColumn *column = &layout->columns[i];
    gdouble *value = &values[column->channel];
    CsvText cell;

    /* The common case: bare numbers, which show where their cells end. */
    if (column->run > 0) {
      const guint taken = csv_number_parse_cells (&rest.start, rest.end,
          separator, column->notation.decimal, value, column->run);

      more = rest.start <= rest.end;
      if (taken > 0) {
        i += taken - 1;
        continue;
      }
    }

    more = csv_field_next (&rest, separator, &cell);
    if (column->role >= CSV_ROLE_TIME) {
      stamp[column->role - CSV_ROLE_TIME] = cell;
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
add_nanoseconds (CsvRowReader *reader, CsvText cell, gint64 *time)
{
  gint64 rest;

  reader->column++;
  reader->cell = cell;
  if (csv_unit_parse (cell, '.', CSV_UNIT_NS, &rest) != CSV_STAMP_OK ||
      rest < 0 || rest >= CSV_SECOND)
    return CSV_ROW_BAD_TIME;
  return __builtin_add_overflow (*time, rest, time) ? CSV_ROW_TIME_OUT_OF_RANGE
                                                    : CSV_ROW_OK;
}

static CsvRowResult
read_time (CsvRowReader *reader, const CsvText stamp[2], gint64 *time)
{
  CsvLayout *layout = reader->layout;

  reader->column = layout->time_column;
  reader->cell = layout->time_of_day_column < 0
      ? stamp[0]
      : join_stamp (stamp[0], stamp[1], reader->room);
  switch (csv_clock_read (&layout->clock, reader->cell, time)) {
    case CSV_STAMP_OK:
      return layout->has_nanoseconds ? add_nanoseconds (reader, stamp[1], time)
                                     : CSV_ROW_OK;
    case CSV_STAMP_OUT_OF_RANGE:
      return CSV_ROW_TIME_OUT_OF_RANGE;
    default:
      return CSV_ROW_BAD_TIME;
  }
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

/* A last line may lose digits and still read as a row. Only the habits of the
 * other rows can show that. */
static gboolean
has_lost_digits (const CsvLayout *layout, CsvText line)
{
  const CsvClock *clock = &layout->clock;
  gchar room[CSV_CELL_ROOM];
  CsvCivilTime civil;
  CsvText stamp;

  if (*clock->pattern && layout->time_column + 1 == (gint) layout->width &&
      csv_row_stamp (layout, line, room, &stamp) &&
      !csv_calendar_parse (stamp, clock->pattern, &civil))
    return TRUE;
  return line.start < line.end && strchr ("0123456789.", line.end[-1]) &&
      csv_notation_decimals (line, layout->separator) < layout->last_decimals;
}

CsvRowResult
csv_row_read (
    CsvRowReader *reader, const CsvLine *line, gint64 *time, gdouble *values)
{
  const CsvLayout *layout = reader->layout;
  const CsvText nothing = {line->text.start, line->text.start};
  CsvText stamp[2] = {nothing, nothing};
  CsvRowResult result;

  if (!g_ascii_isdigit (*line->text.start) &&
      csv_fields_are_empty (line->text, layout->separator))
    return CSV_ROW_EMPTY;

  reader->noted_column = -1;
  result = read_cells (reader, line->text, stamp, values);
  if (line->unterminated &&
      (result == CSV_ROW_SHORT || has_lost_digits (layout, line->text)))
    return CSV_ROW_CUT_OFF;
  if (result != CSV_ROW_OK)
    return result;

  blank_sentinels (reader, values);
  *time = line->arrival;
  return layout->time_column < 0 ? CSV_ROW_OK : read_time (reader, stamp, time);
}

static gboolean
is_plain (const CsvLayout *layout)
{
  return layout->time_column == 0 && layout->clock.unit &&
      layout->separator != ' ' && layout->width == 1 + layout->channels &&
      layout->columns[1].run == layout->channels;
}

static gboolean
read_plain (
    const CsvLayout *layout, CsvText line, gint64 *time, gdouble *values)
{
  const gchar *cut =
      memchr (line.start, layout->separator, csv_text_size (line));

  if (!cut ||
      csv_unit_parse ((CsvText){line.start, cut},
          layout->clock.notation.decimal, layout->clock.unit,
          time) != CSV_STAMP_OK)
    return FALSE;
  line.start = cut + 1;
  return csv_number_parse_cells (&line.start, line.end, layout->separator,
             layout->columns[1].notation.decimal, values,
             layout->channels) == layout->channels &&
      line.start > line.end;
}

gsize
csv_row_read_plain (
    const CsvRowReader *reader, CsvText *text, gint64 *records, gsize most)
{
  const CsvLayout *layout = reader->layout;
  gsize count = 0;

  if (!is_plain (layout))
    return 0;
  for (; count < most; count++, records += 1 + layout->channels) {
    const gchar *end = memchr (text->start, '\n', csv_text_size (*text));
    gdouble *values = (gdouble *) (records + 1);

    if (!end || end == text->start ||
        !read_plain (layout, (CsvText){text->start, end - (end[-1] == '\r')},
            records, values))
      break;
    blank_sentinels (reader, values);
    text->start = end + 1;
  }
  return count;
}

static gchar *
explain_cell (const CsvRowReader *reader, CsvRowResult result)
{
  const CsvClock *clock = &reader->layout->clock;
  const gchar *name = reader->layout->columns[reader->column].name;
  g_autofree gchar *cell = csv_text_excerpt (reader->cell);

  if (result == CSV_ROW_BAD_NUMBER)
    return g_strdup_printf (
        "has \"%s\" in column \"%s\", which is not a number "
        "(see missing and decimal)",
        cell, name);
  if (result == CSV_ROW_TIME_OUT_OF_RANGE)
    return g_strdup_printf ("has the time \"%s\", which is outside int64 "
                            "nanoseconds, the years 1678 to 2261%s",
        cell, clock->unit ? " (see time-unit)" : "");
  if (!*cell)
    return g_strdup_printf ("has no time in column \"%s\"", name);
  if (clock->unit)
    return g_strdup_printf (
        "has \"%s\" in column \"%s\", which is not a time", cell, name);
  return g_strdup_printf ("has \"%s\" in column \"%s\", which is not a time "
                          "that exists, written as time-format=\"%s\"",
      cell, name, clock->pattern);
}

gchar *
csv_row_explain (
    const CsvRowReader *reader, const CsvLine *line, CsvRowResult result)
{
  const CsvLayout *layout = reader->layout;
  g_autofree gchar *cause = NULL;

  if (result == CSV_ROW_SHORT)
    cause = g_strdup_printf (
        "has only %u of %u columns", reader->column, layout->needed);
  else if (result == CSV_ROW_LONG)
    cause = g_strdup_printf ("has more than %u columns", layout->width);
  else if (result == CSV_ROW_CUT_OFF)
    cause = g_strdup ("is cut off by the end of the input");
  else
    cause = explain_cell (reader, result);
  return g_strdup_printf (
      "Line %" G_GUINT64_FORMAT " %s.", line->number, cause);
}
