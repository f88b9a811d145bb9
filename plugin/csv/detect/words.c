/* SPDX-License-Identifier: MIT */
#include "words.h"

gboolean
csv_column_is_boolean (const CsvTable *table, guint column)
{
  guint cells = 0, booleans = 0;
  TextSlice cell;
  gdouble value;

  for (guint row = 0; row < table->body->len; row++) {
    if (csv_table_cell (table, row, column, &cell)) {
      cells++;
      booleans += text_cell_to_boolean (cell, &value);
    }
  }
  return 2 * booleans > cells;
}

/* Whether @column has nothing but a word that stands for no value in another,
 * as a buoy's "MM" does for an instrument that is off. */
static gboolean
is_all_placeholder (const CsvTable *table, guint column)
{
  TextSlice word = {0}, cell;

  for (guint row = 0; row < table->body->len; row++) {
    if (!csv_table_cell (table, row, column, &cell))
      continue;
    if (word.start && !text_slice_equal (word, cell))
      return FALSE;
    word = cell;
  }
  for (guint row = 0; row < table->body->len && word.start; row++) {
    const CsvTableRow *cells = table->body->pdata[row];

    for (guint i = 0; i < MIN (cells->count, table->width); i++) {
      if (table->kinds[i] == CSV_KIND_NUMBER &&
          text_slice_equal (word, cells->cells[i]))
        return TRUE;
    }
  }
  return FALSE;
}

gboolean
csv_cell_is_hex (TextSlice cell)
{
  while (cell.start < cell.end && g_ascii_isxdigit (*cell.start))
    cell.start++;
  return cell.start == cell.end;
}

/* As a CAN bus's identifiers, most of which may pass for decimal numbers. Cells
 * such as "2B0" are too many to be damage, and are no words such as "E1". */
static gboolean
is_hexadecimal (const CsvTable *table, guint column)
{
  const guint first = ((const CsvTableRow *) table->body->pdata[0])->line;
  guint cells = 0, evident = 0;

  for (guint i = 0; i < table->rows->len; i++) {
    const CsvTableRow *row = table->rows->pdata[i];

    if (row->line < first || row->count != table->width ||
        row->kinds[column] == CSV_KIND_MISSING)
      continue;
    if (!csv_cell_is_hex (row->cells[column]))
      return FALSE;
    cells++;
    evident += row->kinds[column] == CSV_KIND_TEXT &&
        !text_cell_is_word (row->cells[column]);
  }
  return evident > 2 && 20 * evident >= cells;
}

gboolean
csv_column_holds_text (const CsvTable *table, guint column)
{
  if (column >= table->width || table->kinds[column] == CSV_KIND_MISSING)
    return FALSE;
  return table->kinds[column] == CSV_KIND_NUMBER
      ? table->body->len > 0 && is_hexadecimal (table, column)
      : !is_all_placeholder (table, column);
}
