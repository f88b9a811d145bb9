/* SPDX-License-Identifier: MIT */
/* Whether a column says which source a row is from, or only labels the rows of
 * one source. A pure function of some of the rows. */
#ifndef CSV_SHAPE_VERDICT_H
#define CSV_SHAPE_VERDICT_H

#include "csv/layout/layout.h"

#define CSV_WITNESS_VALUES 16

/* What a column's name suggests, from the least like a key to the most. */
typedef enum {
  CSV_HINT_LABEL, /* "activity", "status" */
  CSV_HINT_NONE,
  CSV_HINT_ID,    /* "trip_id", "site" */
  CSV_HINT_SOURCE /* "sensor", "entity_id" */
} CsvHint;

typedef struct {
  guint column;
  CsvHint hint;
  gboolean is_number;
  gboolean is_unit; /* it gives the unit of the row's value */
  gboolean is_weak; /* it is warned of, but never chosen */
} CsvCandidate;

/* A row, as far as the verdict needs it. */
typedef struct {
  gint64 time;
  guint16 cells[CSV_MAX_KEY_COLUMNS]; /* equal where the candidates' are */
  gdouble values[CSV_WITNESS_VALUES]; /* NaN where there are none */
} CsvWitness;

/* Sets of candidates, with a bit for each. */
typedef struct {
  guint key;
  guint doubtful; /* nothing shows that these are only labels */
} CsvVerdict;

CsvVerdict csv_verdict_on_candidates (const CsvWitness *rows, guint count,
    const CsvCandidate *candidates, guint n_candidates);

/* The index of one of the set of @values that behaves like the number of a
 * source, within those that @key tells apart; or -1. */
gint csv_verdict_on_values (
    const CsvWitness *rows, guint count, guint key, guint values);

#endif
