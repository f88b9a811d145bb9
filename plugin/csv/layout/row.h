/* SPDX-License-Identifier: MIT */
/* Reads one line by a layout. */
#ifndef CSV_ROW_H
#define CSV_ROW_H

#include "layout.h"
#include "text/lines.h"

typedef enum {
  CSV_ROW_OK,
  CSV_ROW_EMPTY,
  CSV_ROW_SHORT,
  CSV_ROW_LONG,
  CSV_ROW_CUT_OFF,
  CSV_ROW_BAD_NUMBER,
  CSV_ROW_BAD_TIME,
  CSV_ROW_TIME_OUT_OF_RANGE
} CsvRowResult;

/* The cells of a row that hold words in place of numbers. */
typedef struct {
  guint count;
  guint column; /* of the first */
  TextSlice first;
} CsvWords;

typedef struct {
  CsvLayout *layout;
  gchar *const *missing; /* words that mean no value */
  GArray *sentinels;     /* numbers that do */

  /* About the last row */
  guint column; /* at fault; for a short row, how many it has */
  TextSlice cell;
  gint noted_column; /* had text, taken for missing; else -1 */
  CsvWords words;
  gdouble last_value; /* of its last column, if that is steady */
  gchar room[TEXT_CELL_ROOM];
} CsvRowReader;

void csv_row_reader_init (
    CsvRowReader *reader, CsvLayout *layout, gchar *const *missing);
void csv_row_reader_clear (CsvRowReader *reader);

CsvRowResult csv_row_read (
    CsvRowReader *reader, const TextLine *line, gint64 *time, gdouble *values);

/* The last step for the values of a row that was read another way. */
void csv_row_conclude (CsvRowReader *reader, gdouble *values);

/* Why the last row failed with @result, as a sentence that names its line. */
void csv_row_explain (const CsvRowReader *reader, const TextLine *line,
    CsvRowResult result, natspline_notice *cause);

/* What became of the words in the last row, which was good. */
void csv_row_explain_words (
    const CsvRowReader *reader, const TextLine *line, natspline_notice *notice);

/* The stamp of @line alone; FALSE if it has none. */
gboolean csv_row_stamp (const CsvLayout *layout, TextSlice line,
    gchar room[TEXT_CELL_ROOM], TextSlice *stamp);

#endif
