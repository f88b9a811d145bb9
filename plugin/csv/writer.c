/* SPDX-License-Identifier: MIT */
#include "writer.h"

#include "common/printable.h"
#include "csv/layout/fields.h"

/* "-2.2250738585072014e-308" and a separator. */
#define LONGEST_CELL 25

gchar *
csv_writer_header (
    const CsvWriter *writer, gchar *const *names, gint64 first_time)
{
  g_autofree gchar *time_name = text_speller_name (&writer->time, first_time);
  g_autoptr (GString) line = g_string_new (NULL);

  csv_field_append_name (line, time_name, writer->style.separator);
  for (guint i = 0; i < writer->channels; i++) {
    g_string_append_c (line, writer->style.separator);
    csv_field_append_name (line, names[i], writer->style.separator);
  }
  g_string_append_c (line, '\n');
  return spline_printable (line->str, TRUE);
}

gsize
csv_writer_room (const CsvWriter *writer, gsize count)
{
  /* No code of a pattern makes more than six times its own length, and
   * refining adds less than a cell. */
  const gsize stamp = 6 * strlen (writer->time.pattern) + 2 * LONGEST_CELL;

  return count * (stamp + writer->channels * LONGEST_CELL) + TEXT_UNIT_ROOM +
      TEXT_NUMBER_ROOM;
}

gsize
csv_writer_fitting (const CsvWriter *writer, gsize room)
{
  const gsize spare = csv_writer_room (writer, 0);

  return room > spare ? (room - spare) / (csv_writer_room (writer, 1) - spare)
                      : 0;
}

/* Returns the new end. */
static gchar *
quote_if_needed (gchar *start, gchar *end, gchar separator)
{
  if (!memchr (start, separator, end - start))
    return end;
  memmove (start + 1, start, end - start);
  *start = end[1] = '"';
  return end + 2;
}

/* The usual separators get into a stamp only from its pattern or its zone. */
static gboolean
may_need_quotes (const TextSpeller *time, gchar separator)
{
  return !time->unit &&
      (!strchr (",;\t|", separator) || strchr (time->pattern, separator) ||
          (time->zone_name && strchr (time->zone_name, separator)));
}

/* The values from @first to before @end, of which @digits has some ready. */
static inline gchar *
print_cells (gchar *to, const gdouble *values, const TextDigits *digits,
    gsize first, gsize end, const TextNumberStyle *style)
{
  const gchar decimal = style->decimal;

  for (gsize i = first; i < end;) {
    if (G_LIKELY (digits->shapes[i].size)) {
      to = text_digits_put (to, digits, i++, decimal);
      continue;
    }
    for (first = i++; i < end && !digits->shapes[i].size;)
      i++;
    to = text_number_print_cells (to, values + first, i - first, style);
  }
  return to;
}

/* The kernel takes records as a run of doubles, stamps and all, so that narrow
 * ones fill its vectors too. The run starts at @column of a record. */
static gchar *
print_batch (
    CsvWriter *writer, gchar *to, const gint64 *run, gsize count, gsize column)
{
  const gsize width = 1 + writer->channels;
  const gchar separator = writer->style.separator;
  const gboolean mind_quotes = may_need_quotes (&writer->time, separator);
  TextDigits digits;

  if (writer->style.precision)
    memset (digits.shapes, 0, count * sizeof *digits.shapes);
  else
    writer->kernels->print ((const gdouble *) run, count, separator, &digits);
  for (gsize i = 0; i < count; column = 0) {
    const gsize end = i + width - column;

    if (column == 0) {
      gchar *stamp = to;

      to = text_speller_print (&writer->time, stamp, run[i++]);
      if (mind_quotes)
        to = quote_if_needed (stamp, to, separator);
    }
    to = print_cells (to, (const gdouble *) run, &digits, i, MIN (end, count),
        &writer->style);
    if (end <= count)
      *to++ = '\n';
    i = end;
  }
  return to;
}

gchar *
csv_writer_rows (
    CsvWriter *writer, gchar *to, gconstpointer records, gsize count)
{
  const gsize width = 1 + writer->channels, total = count * width;

  if (!writer->kernels)
    writer->kernels = text_kernels ();
  for (gsize done = 0; done < total; done += TEXT_DIGITS_BATCH)
    to = print_batch (writer, to, (const gint64 *) records + done,
        MIN (total - done, TEXT_DIGITS_BATCH), done % width);
  return to;
}
