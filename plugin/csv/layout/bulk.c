/* SPDX-License-Identifier: MIT */
#include "bulk.h"

#include <math.h>

#include "text/number.h"

/* What was cut beyond a line that is not plain was cut in vain, so stretches
 * start short. The longest stays in the first-level cache. */
#define SHORTEST_STRETCH 64
#define LONGEST_STRETCH 4096

void
csv_bulk_init (CsvBulk *bulk, CsvRowReader *reader)
{
  *bulk = (CsvBulk){.reader = reader, .stretch = SHORTEST_STRETCH};
}

void
csv_bulk_clear (CsvBulk *bulk)
{
  g_clear_pointer (&bulk->columns, g_free);
  text_grid_clear (&bulk->grid);
}

static gboolean
has_plain_stamps (const CsvLayout *layout)
{
  return layout->time_column >= 0 && layout->parts.count == 1 &&
      !layout->counter.counting && !*layout->columns[layout->time_column].unit;
}

static void
look_at_layout (CsvBulk *bulk)
{
  const CsvLayout *layout = bulk->reader->layout;
  guint found = 0;

  bulk->width = layout->width;
  bulk->columns = g_renew (guint, bulk->columns, layout->channels);
  for (guint i = 0; i < layout->width; i++) {
    const CsvColumn *column = &layout->columns[i];

    if (column->streak == 0 ||
        (found > 0 && column->notation.decimal != bulk->decimal))
      continue;
    bulk->decimal = column->notation.decimal;
    bulk->columns[column->channel] = i;
    found++;
  }
  if (found < layout->channels || layout->separator == ' ' ||
      !has_plain_stamps (layout))
    g_clear_pointer (&bulk->columns, g_free);
}

static gboolean
read_closely (TextSlice cell, gchar decimal, gdouble *value)
{
  while (cell.start < cell.end && *cell.start == ' ')
    cell.start++;
  return text_number_parse (cell.start, cell.end, decimal, value) == cell.end;
}

static inline gboolean
read_values (const CsvBulk *bulk, const TextGridLine *line, gdouble *values)
{
  const guint channels = bulk->reader->layout->channels;

  for (guint c = 0; c < channels; c++) {
    const guint column = bulk->columns[c];

    values[c] = line->numbers[column];
    if (isnan (values[c])) {
      const TextSlice cell = text_grid_cell (line, column);

      if (cell.start < cell.end &&
          !read_closely (cell, bulk->decimal, &values[c]))
        return FALSE;
    }
  }
  return TRUE;
}

/* A blank or a mark in front may make a line a comment. */
static inline gboolean
starts_like_a_row (const TextGridLine *line, gchar separator)
{
  const gchar *first = text_grid_cell (line, 0).start;

  while (*first == '\t')
    first++;
  return g_ascii_isalnum (*first) || *first == '-' ||
      (*first == separator && strchr (",;|", separator));
}

static inline gboolean
read_time (const CsvBulk *bulk, const TextGridLine *line, gint64 *time)
{
  const guint column = bulk->reader->layout->time_column;
  TextStampReader *stamps = &bulk->reader->layout->stamps;
  TextSlice cell;

  if (stamps->unit && stamps->notation.decimal == bulk->decimal &&
      text_unit_from_number (
          line->numbers[column], line->decimals[column], stamps->unit, time))
    return TRUE;
  cell = text_slice_trim (text_grid_cell (line, column));
  return cell.start < cell.end &&
      text_stamp_read (stamps, cell, time) == TEXT_STAMP_OK;
}

/* Reading a stamp moves the clock on, so nothing may fail after that. */
static inline gboolean
read_line (CsvBulk *bulk, const TextGridLine *line, gint64 *record,
    const CsvBulkTaker *taker)
{
  CsvLayout *layout = bulk->reader->layout;
  gdouble *values = (gdouble *) (record + 1);

  if (!starts_like_a_row (line, layout->separator) ||
      !read_values (bulk, line, values) ||
      (taker && !taker->admit (taker->user_data, line)) ||
      !read_time (bulk, line, record))
    return FALSE;
  csv_row_conclude (bulk->reader, values);
  if (taker)
    taker->take (taker->user_data, *record, values);
  return TRUE;
}

/* Returns FALSE if no line was found. */
static gboolean
cut_stretch (CsvBulk *bulk, TextSlice text)
{
  if (text_slice_size (text) > bulk->stretch) {
    const gchar *from = text.start + bulk->stretch;
    const gchar *line_break = memchr (from, '\n', text.end - from);

    text.end = line_break ? line_break + 1 : from;
  }
  text_grid_fill (
      &bulk->grid, text, bulk->reader->layout->separator, bulk->decimal);
  return !text_grid_is_spent (&bulk->grid);
}

gsize
csv_bulk_read (CsvBulk *bulk, TextSlice *text, gint64 *records, gsize most,
    const CsvBulkTaker *taker)
{
  const CsvLayout *layout = bulk->reader->layout;
  const gsize stride = taker ? 0 : 1 + layout->channels;
  gsize count = 0;

  if (bulk->width != layout->width)
    look_at_layout (bulk);
  while (bulk->columns && count < most && cut_stretch (bulk, *text)) {
    const gchar *start = text->start;
    TextGridLine line;

    for (; count < most && !text_grid_is_spent (&bulk->grid); count++) {
      if (layout->stamps.shifted ||
          !text_grid_next (&bulk->grid, layout->width, &line) ||
          !read_line (bulk, &line, records + count * stride, taker)) {
        bulk->stretch = SHORTEST_STRETCH;
        return count;
      }
      text->start = start + line.end;
    }
    bulk->stretch = MIN (2 * bulk->stretch, LONGEST_STRETCH);
  }
  return count;
}
