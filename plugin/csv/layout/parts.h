/* SPDX-License-Identifier: MIT */
/* A stamp that is spread over several cells: the first of them are joined to a
 * text for the stamp reader, and the others count on from there. */
#ifndef CSV_PARTS_H
#define CSV_PARTS_H

#include "text/stampreader.h"

/* From the year to the fraction of a second. */
#define CSV_MAX_PARTS 8

/* From coarse to fine. */
typedef enum {
  CSV_PART_TEXT, /* a whole stamp, a date, or the time of day after one */
  CSV_PART_YEAR,
  CSV_PART_MONTH,
  CSV_PART_DAY,

  /* Those that count on */
  CSV_PART_GPS_WEEK,
  CSV_PART_DAY_OF_YEAR,
  CSV_PART_CLOCK, /* 13:04 or 13:04:05 */
  CSV_PART_HHMM,
  CSV_PART_HHMMSS,
  CSV_PART_HOUR,
  CSV_PART_MINUTE,
  CSV_PART_SECOND,
  CSV_PART_MILLISECOND,
  CSV_PART_MICROSECOND,
  CSV_PART_NANOSECOND
} CsvPartKind;

typedef struct {
  guint column;
  CsvPartKind kind;
  TextNotation notation;
} CsvPart;

/* A stamp in one column is one part of text. */
typedef struct {
  CsvPart of[CSV_MAX_PARTS];
  guint count;
} CsvParts;

/* Here and below, @cells has one for each part. */
TextSlice csv_parts_text (
    const CsvParts *parts, const TextSlice *cells, gchar room[TEXT_CELL_ROOM]);

/* The nanoseconds that the part at @index counts on; FALSE if @cell is no value
 * that it can have. */
gboolean csv_parts_count (
    const CsvParts *parts, guint index, TextSlice cell, gint64 *count);

/* On failure, @fault is the part to blame; 0 stands for the whole text. */
TextStampResult csv_parts_read (const CsvParts *parts, const TextSlice *cells,
    TextStampReader *stamps, gint64 *time, guint *fault);

#endif
