/* SPDX-License-Identifier: MIT */
/* Lines of cells to records: holds the first until their layout shows. The
 * functions keep the terms of their namesakes in TextReader, but leave it to
 * the caller to flush after a failure. */
#ifndef CSV_SHEET_H
#define CSV_SHEET_H

#include "csv/layout/options.h"
#include "text/lines.h"
#include "text/reader.h"

typedef struct CsvSheet CsvSheet;

/* @options and @output must outlive it. */
CsvSheet *csv_sheet_new (
    const CsvOptions *options, gboolean live, const TextOutput *output);
void csv_sheet_free (CsvSheet *sheet);

gboolean csv_sheet_add (
    CsvSheet *sheet, const TextLine *line, natspline_notice *error);

/* Takes the next lines while they are plain rows, and returns how many. */
gsize csv_sheet_add_plain (CsvSheet *sheet, TextLines *lines, gint64 arrival);

/* Puts out all that is held, by whatever it shows. */
gboolean csv_sheet_release (CsvSheet *sheet, natspline_notice *error);

void csv_sheet_flush (CsvSheet *sheet);
gboolean csv_sheet_is_waiting (const CsvSheet *sheet);
gboolean csv_sheet_hurry (
    CsvSheet *sheet, gboolean silent, natspline_notice *error);
void csv_sheet_discard (CsvSheet *sheet);
gboolean csv_sheet_finish (CsvSheet *sheet, natspline_notice *error);
TextProgress csv_sheet_progress (const CsvSheet *sheet);

#endif
