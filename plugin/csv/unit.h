/* SPDX-License-Identifier: MIT */
/* Time written as a count of some unit, to and from exact nanoseconds. */
#ifndef CSV_TIME_UNIT_H
#define CSV_TIME_UNIT_H

#include "text.h"

#define CSV_SECOND G_GINT64_CONSTANT (1000000000)
#define CSV_DAY (86400 * CSV_SECOND)

typedef enum {
  CSV_UNIT_NONE,
  CSV_UNIT_NS,
  CSV_UNIT_US,
  CSV_UNIT_MS,
  CSV_UNIT_S,
  CSV_UNIT_MIN,
  CSV_UNIT_H,
  CSV_UNIT_D,
  CSV_UNIT_MJD
} CsvUnit;

typedef enum {
  CSV_STAMP_OK,
  CSV_STAMP_MALFORMED,
  CSV_STAMP_OUT_OF_RANGE
} CsvStampResult;

const gchar *csv_unit_name (CsvUnit unit);

/* The unit that @word names or abbreviates, if any. */
CsvUnit csv_unit_from_word (CsvText word);

/* The unit in which @count is a Unix time of our days, if any. */
CsvUnit csv_unit_from_epoch (gdouble count);

/* Reads a decimal number, rounding only what is finer than a nanosecond. */
CsvStampResult csv_unit_parse (
    CsvText text, gchar decimal, CsvUnit unit, gint64 *time);

/* Writes what reads back as @time, in CSV_UNIT_ROOM. Returns the end. */
gchar *csv_unit_print (gchar *to, gint64 time, gchar decimal, CsvUnit unit);

#define CSV_UNIT_ROOM 80

#endif
