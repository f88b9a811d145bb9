/* SPDX-License-Identifier: MIT */
/* The common case in bulk: whole lines without quotes, in which each channel
 * has a bare number or nothing. They are read as csv_row_read() would. */
#ifndef CSV_BULK_H
#define CSV_BULK_H

#include "row.h"
#include "text/grid.h"

typedef struct {
  CsvRowReader *reader;
  guint width;    /* of the layout when it was looked at */
  guint *columns; /* of the channels; NULL if the layout is not for this */
  gchar decimal;
  TextGrid grid;
  gsize stretch; /* how much text to cut at once */
} CsvBulk;

/* For a caller that takes rows one by one. */
typedef struct {
  /* FALSE leaves the line unread. */
  gboolean (*admit) (gpointer user_data, const TextGridLine *line);
  void (*take) (gpointer user_data, gint64 time, const gdouble *values);
  gpointer user_data;
} CsvBulkTaker;

void csv_bulk_init (CsvBulk *bulk, CsvRowReader *reader);
void csv_bulk_clear (CsvBulk *bulk);

/* Reads up to @most lines, moves @text past them, and returns how many. Stops
 * after one at which the clocks shift. With @taker, all use the first record.
 */
gsize csv_bulk_read (CsvBulk *bulk, TextSlice *text, gint64 *records,
    gsize most, const CsvBulkTaker *taker);

#endif
