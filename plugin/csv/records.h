/* SPDX-License-Identifier: MIT */
/* Turns lines into records once the layout is known, and reports bad ones. */
#ifndef CSV_RECORDS_H
#define CSV_RECORDS_H

#include "csv/layout/bulk.h"
#include "csv/layout/options.h"
#include "csv/shape/arranger.h"

typedef struct {
  CsvArranger *arranger;
  const TextOutput *output; /* its input */
  const CsvOptions *options;
  CsvRowReader row;
  CsvBulk bulk;
  GHashTable *preamble; /* the lines above the data, which may come again */

  guint8 *batch;
  gsize record_size, capacity, count;
  gint64 arrival;

  guint64 read, skipped;
  guint64 last_skipped_line;
  guint64 words, word_reports;
  gboolean told_of_row, told_of_header; /* of comments that look like one */
} CsvRecords;

void csv_records_init (CsvRecords *records, CsvLayout *layout,
    const CsvOptions *options, CsvArranger *arranger);
void csv_records_clear (CsvRecords *records);

void csv_records_add_preamble (CsvRecords *records, const TextLine *line);
gboolean csv_records_add (
    CsvRecords *records, const TextLine *line, natspline_notice *error);

/* Takes the next lines while they are plain rows, and returns how many. */
gsize csv_records_add_plain (
    CsvRecords *records, TextLines *lines, gint64 arrival);

/* Skips a bad line, or fails if the options say so.  */
gboolean csv_records_reject (CsvRecords *records, const TextLine *line,
    const natspline_notice *cause, natspline_notice *error);

void csv_records_flush (CsvRecords *records);

/* Sums up what was skipped, and fails if that was everything. */
gboolean csv_records_finish (CsvRecords *records, natspline_notice *error);

#endif
