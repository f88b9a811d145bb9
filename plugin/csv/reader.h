/* SPDX-License-Identifier: MIT */
/* Delimited text to records, streaming and in bounded memory. */
#ifndef CSV_READER_H
#define CSV_READER_H

#include "records.h"

/* Unless csv_reader_hurry() is called, what comes out depends on the bytes
 * alone, not on how they are cut. A function that fails has first put out all
 * that came before the fault; after that the reader can only be freed. */
typedef struct CsvReader CsvReader;

typedef struct {
  guint64 read, skipped;
  const gchar *encoding; /* NULL until it is known */
} CsvProgress;

/* @live input never waits for the end of a quoted cell or for more dates. */
CsvReader *csv_reader_new (const CsvSettings *settings, gboolean live,
    const CsvOutput *output, GError **error);
void csv_reader_free (CsvReader *reader);

/* Records may stay behind until csv_reader_flush(). */
gboolean csv_reader_push (CsvReader *reader, const guint8 *data, gsize size,
    gint64 arrival, GError **error);
void csv_reader_flush (CsvReader *reader);

/* Whether lines are held until their layout is known. */
gboolean csv_reader_is_waiting (const CsvReader *reader);

/* Settles the layout from the lines so far if they allow it. Two must agree,
 * unless the input has fallen @silent. */
gboolean csv_reader_hurry (CsvReader *reader, gboolean silent, GError **error);

/* Forgets what has not come out yet, but keeps a layout that has. */
void csv_reader_discard (CsvReader *reader);

gboolean csv_reader_finish (CsvReader *reader, GError **error);

CsvProgress csv_reader_progress (const CsvReader *reader);

#endif
