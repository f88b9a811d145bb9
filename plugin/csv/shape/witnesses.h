/* SPDX-License-Identifier: MIT */
/* Keeps the rows that a verdict goes by: the first, and later those around the
 * first few changes to and from each source, and restarts of the clock. */
#ifndef CSV_SHAPE_WITNESSES_H
#define CSV_SHAPE_WITNESSES_H

#include "verdict.h"

#define CSV_FIRST_WITNESSES 1000

typedef struct {
  GArray *rows;        /* of CsvWitness */
  GArray *changes;     /* how many each source has had a part in */
  CsvWitness slots[2]; /* the last row and the next, by turns */
  guint next;
  guint last_source, to_keep, restarts;
  gboolean last_is_kept, review_is_due;
} CsvWitnesses;

void csv_witnesses_init (CsvWitnesses *witnesses);
void csv_witnesses_clear (CsvWitnesses *witnesses);

/* For the caller to fill in. Values that it has never set are NaN. */
static inline CsvWitness *
csv_witnesses_next (CsvWitnesses *witnesses)
{
  return &witnesses->slots[witnesses->next];
}

/* Adds that row. Returns whether there is enough new evidence for another
 * verdict. */
gboolean csv_witnesses_add (CsvWitnesses *witnesses, guint source);

#endif
