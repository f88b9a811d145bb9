/* SPDX-License-Identifier: MIT */
/* What a cell holds. */
#ifndef CSV_CELL_H
#define CSV_CELL_H

#include "text.h"

/* How a column writes its numbers. */
typedef struct {
  gchar decimal;    /* '.' or ',' */
  gboolean grouped; /* whether "1,234" (or "1.234") is known to be thousands */
  gboolean either;  /* no mark has been seen: the other one may yet come */
} CsvNotation;

#define CSV_CELL_ROOM 400

/* Rewrites a number as C would write it, in @room: no thousands marks, a
 * decimal point, an ASCII minus. The result is not always a number. */
gboolean csv_cell_normalise (
    CsvText *cell, CsvNotation notation, gchar room[CSV_CELL_ROOM]);

gboolean csv_cell_to_number (
    CsvText cell, CsvNotation notation, gdouble *value);

/* Whether @cell is empty, a usual word for that, or one of @words. */
gboolean csv_cell_is_missing (CsvText cell, gchar *const *words);

#endif
