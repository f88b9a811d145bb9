/* SPDX-License-Identifier: MIT */
/* The first lines of the input, cut into cells and classified. */
#ifndef CSV_TABLE_H
#define CSV_TABLE_H

#include "options.h"
#include "text/cell.h"
#include "text/lines.h"

/* Wider than the most channels, so that "columns" can pick from a wide file. */
#define CSV_MAX_COLUMNS 65536

typedef enum {
  CSV_KIND_MISSING,
  CSV_KIND_NUMBER,
  CSV_KIND_STAMP, /* a date or a time of day */
  CSV_KIND_TEXT,
  CSV_KIND_COUNT
} CsvKind;

typedef struct {
  guint line; /* an index into the table's lines */
  guint count;
  TextSlice *cells;
  guint8 *kinds;
  guint of_kind[CSV_KIND_COUNT];
} CsvTableRow;

typedef struct {
  const CsvOptions *options;
  const TextLine *lines;
  guint line_count;
  gchar separator;

  GPtrArray *rows;  /* the lines that are neither comments nor empty */
  GPtrArray *units; /* see csv_table_unit() */
  guint width;
  CsvKind *kinds; /* what most cells of each column are */
  guint needed;   /* the fewest cells of a whole row */

  GPtrArray *body; /* the rows that fit @kinds */
} CsvTable;

void csv_table_init (CsvTable *table, const TextLine *lines, guint count,
    const CsvOptions *options);
void csv_table_clear (CsvTable *table);

CsvTableRow *csv_table_row_new (
    TextSlice text, gchar separator, const CsvOptions *options);
void csv_table_row_free (CsvTableRow *row);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (CsvTableRow, csv_table_row_free)

static inline gboolean
csv_kind_is_data (CsvKind kind)
{
  return kind == CSV_KIND_NUMBER || kind == CSV_KIND_STAMP;
}

static inline guint
csv_table_row_data (const CsvTableRow *row)
{
  return row->of_kind[CSV_KIND_NUMBER] + row->of_kind[CSV_KIND_STAMP];
}

/* The unit that the cells of @column had, and have lost here; or "". */
const gchar *csv_table_unit (const CsvTable *table, guint column);

/* The cell of body row @row, or FALSE if it is missing. */
gboolean csv_table_cell (
    const CsvTable *table, guint row, guint column, TextSlice *cell);

#endif
