/* SPDX-License-Identifier: MIT */
/* Watches the values that stand still in the first rows, as the number of a
 * source does until a second one joins. Keeps the rows that follow a change. */
#ifndef CSV_SHAPE_VIGIL_H
#define CSV_SHAPE_VIGIL_H

#include "verdict.h"

/* Sets of values have a bit for each. */
typedef struct {
  GArray *rows; /* of CsvWitness, since a change */
  guint watched, stirred;
  guint seen;
  guint64 last[CSV_WITNESS_VALUES]; /* as bits, so that NaN is itself */
  guint8 looks[CSV_WITNESS_VALUES];
} CsvVigil;

void csv_vigil_init (CsvVigil *vigil, guint n_values);
void csv_vigil_clear (CsvVigil *vigil);

/* Returns whether there are enough rows for a verdict on what has stirred. They
 * last until the next call. */
gboolean csv_vigil_add (CsvVigil *vigil, const CsvWitness *row);

/* How many of the first @count @records it need not be shown. Value i is
 * channel @places[i] of theirs. */
gsize csv_vigil_count_quiet (const CsvVigil *vigil, gconstpointer records,
    guint channels, gsize count, const guint *places);

#endif
