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

gchar *
csv_writer_rows (
    CsvWriter *writer, gchar *to, gconstpointer records, gsize count)
{
  const gint64 *record = records;

  for (; count > 0; count--, record += 1 + writer->channels) {
    gchar *stamp = to;

    to = text_speller_print (&writer->time, stamp, *record);
    if (!writer->time.unit)
      to = quote_if_needed (stamp, to, writer->style.separator);
    to = text_number_print_cells (
        to, (const gdouble *) (record + 1), writer->channels, &writer->style);
    *to++ = '\n';
  }
  return to;
}
