/* SPDX-License-Identifier: MIT */
/* Turns the stamps of successive rows into nanoseconds. */
#ifndef CSV_CLOCK_H
#define CSV_CLOCK_H

#include "cell.h"
#include "pattern.h"
#include "zone.h"

typedef struct {
  CsvUnit unit; /* for numbers; CSV_UNIT_NONE for dates and times of day */
  CsvNotation notation;

  gchar pattern[CSV_PATTERN_ROOM];
  gboolean only_pattern; /* else a row may spell its date another way */
  CsvDateOrder order;
  CsvZone zone; /* of stamps that carry no offset */

  gint64 previous[2]; /* the latest first */
  guint64 count;
} CsvClock;

CsvStampResult csv_clock_read (CsvClock *clock, CsvText stamp, gint64 *time);

#endif
