/* SPDX-License-Identifier: MIT */
/* Turns lines into records once the layout is known, and reports bad ones. */
#ifndef CSV_RECORDS_H
#define CSV_RECORDS_H

#include "row.h"

/* Where the reader's results go. A record is an int64 time and the values. */
typedef struct {
  /* Comes before any records. */
  void (*layout) (const CsvLayout *layout, gpointer user_data);
  /* The lines of one call came in at the same time. */
  void (*records) (
      gconstpointer records, gsize count, gint64 arrival, gpointer user_data);
  void (*warning) (const gchar *message, gpointer user_data);
  gpointer user_data;
} CsvOutput;

typedef struct {
  const CsvOutput *output;
  const CsvOptions *options;
  CsvRowReader row;
  GHashTable *preamble; /* the lines above the data, which may come again */

  guint8 *batch;
  gsize record_size, capacity, count;
  gint64 arrival;

  guint64 read, skipped;
  guint64 last_skipped_line;
  gboolean told_of_row, told_of_header; /* of comments that look like one */
} CsvRecords;

void csv_records_init (CsvRecords *records, CsvLayout *layout,
    const CsvOptions *options, const CsvOutput *output);
void csv_records_clear (CsvRecords *records);

void csv_records_add_preamble (CsvRecords *records, const CsvLine *line);
gboolean csv_records_add (
    CsvRecords *records, const CsvLine *line, GError **error);

/* Takes the next lines while they are plain rows, and returns how many. */
gsize csv_records_add_plain (
    CsvRecords *records, CsvLines *lines, gint64 arrival);

/* Skips a bad line, or fails if the options say so. @cause is a sentence. */
gboolean csv_records_reject (CsvRecords *records, const CsvLine *line,
    const gchar *cause, GError **error);

void csv_records_flush (CsvRecords *records);

/* Sums up what was skipped, and fails if that was everything. */
gboolean csv_records_finish (CsvRecords *records, GError **error);

void csv_output_warn (const CsvOutput *output, const gchar *format, ...)
    G_GNUC_PRINTF (2, 3);

#endif
