/* SPDX-License-Identifier: MIT */
/* Records to delimited text. */
#ifndef CSV_WRITER_H
#define CSV_WRITER_H

#include "text/kernels/kernels.h"
#include "text/number.h"
#include "text/speller.h"

typedef struct {
  TextNumberStyle style;
  guint channels;
  TextSpeller time;
  const TextKernels *kernels; /* NULL before the first row */
} CsvWriter;

/* The header row, with its line break. */
gchar *csv_writer_header (
    const CsvWriter *writer, gchar *const *names, gint64 first_time);

/* The room that csv_writer_rows() needs for @count records. */
gsize csv_writer_room (const CsvWriter *writer, gsize count);

/* How many records are sure to fit in @room. */
gsize csv_writer_fitting (const CsvWriter *writer, gsize room);

/* A record is an int64 time and the values. Returns the end. */
gchar *csv_writer_rows (
    CsvWriter *writer, gchar *to, gconstpointer records, gsize count);

#endif
