/* SPDX-License-Identifier: MIT */
/* What the first lines of a text are: a table, or something else. */
#ifndef CSV_OPENING_H
#define CSV_OPENING_H

#include "text/lines.h"

typedef enum {
  CSV_OPENING_TABLE,
  CSV_OPENING_MAYBE_PAIRS, /* or else the settings that head a table */
  CSV_OPENING_PAIRS,
  CSV_OPENING_JSON,
  CSV_OPENING_NMEA,
} CsvOpeningKind;

typedef struct CsvOpening CsvOpening;

CsvOpening *csv_opening_new (void);
void csv_opening_free (CsvOpening *opening);

/* Keeps a copy. Returns whether there are enough to judge by, which is before
 * a sheet has enough. */
gboolean csv_opening_add (CsvOpening *opening, const TextLine *line);

CsvOpeningKind csv_opening_judge (const CsvOpening *opening);

/* Of TextLine. */
const GArray *csv_opening_get_lines (const CsvOpening *opening);

#endif
