/* SPDX-License-Identifier: MIT */
/* Writes instants the way the input did, and finer where they need it. */
#ifndef CSV_SPELLER_H
#define CSV_SPELLER_H

#include "zone.h"

/* How time was spelled. Any string may be NULL. */
typedef struct {
  const gchar *name;
  const gchar *format; /* a unit's name or a pattern */
  const gchar *zone;
  guint digits; /* of the second, in a pattern */
} CsvSpelling;

typedef struct {
  CsvUnit unit; /* CSV_UNIT_NONE if there is a pattern */
  gchar decimal;
  gchar pattern[CSV_PATTERN_ROOM];
  guint digits;
  gint64 resolution; /* of the pattern and the digits, in nanoseconds */
  CsvZone zone;
  gchar *zone_name;
  gchar *name;
} CsvSpeller;

/* What @spelling leaves out or gets wrong falls back to seconds and UTC. */
void csv_speller_init (
    CsvSpeller *speller, const CsvSpelling *spelling, gchar decimal);
void csv_speller_clear (CsvSpeller *speller);

/* Makes the spelling fine enough for multiples of @step, so that the rows of a
 * grid all look alike. */
void csv_speller_refine (CsvSpeller *speller, gint64 step);

/* A name under which the column reads back as it is written. */
gchar *csv_speller_name (const CsvSpeller *speller, gint64 first_time);

/* Returns the end. */
gchar *csv_speller_print (CsvSpeller *speller, gchar *to, gint64 time);

#endif
