/* SPDX-License-Identifier: MIT */
/* Rows whose cells carry their names, made into a table: holds the first rows
 * until their names are known, and then gives a sheet a header and lines. */
#ifndef CSV_CELLS_H
#define CSV_CELLS_H

#include "csv/layout/options.h"
#include "list.h"
#include "text/lines.h"
#include "text/reader.h"

#define CSV_MAX_NAMES 4096
#define CSV_MAX_NAME_BYTES 256

typedef struct CsvCells CsvCells;

typedef gboolean CsvLineFunc (
    gpointer user_data, const TextLine *line, natspline_notice *error);

/* The lines for @emit have commas between their cells. @options and @output
 * must outlive it. */
CsvCells *csv_cells_new (const CsvOptions *options, const TextOutput *output,
    CsvLineFunc *emit, gpointer user_data);
void csv_cells_free (CsvCells *cells);

/* Adds to the row under way. A name that it has already gets a number. */
void csv_cells_add (CsvCells *cells, CsvNamedCell cell);

/* @source is the text that the cells came from. */
gboolean csv_cells_end_row (
    CsvCells *cells, const TextLine *source, natspline_notice *error);

/* Skips a row, or fails if the options say so. @fault follows "Line 7". */
gboolean csv_cells_reject (CsvCells *cells, const TextLine *source,
    const gchar *fault, natspline_notice *error);

gboolean csv_cells_are_held (const CsvCells *cells);

/* Forgets the rows that are held. */
void csv_cells_drop (CsvCells *cells);

/* Whether new names have ceased for as many rows as they took to show. */
gboolean csv_cells_are_steady (const CsvCells *cells);

/* Settles the names, if there are any. With @last, no more input follows. */
gboolean csv_cells_release (
    CsvCells *cells, gboolean last, natspline_notice *error);

/* Sums up what was left out, and fails if that was everything. */
gboolean csv_cells_finish (CsvCells *cells, natspline_notice *error);

guint64 csv_cells_count_skipped (const CsvCells *cells);

#endif
