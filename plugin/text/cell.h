/* SPDX-License-Identifier: MIT */
/* What a cell holds. */
#ifndef TEXT_CELL_H
#define TEXT_CELL_H

#include "slice.h"

/* How a column writes its numbers. */
typedef struct {
  gchar decimal;    /* '.' or ',' */
  gboolean grouped; /* whether "1,234" (or "1.234") is known to be thousands */
  gboolean either;  /* no mark has been seen: the other one may yet come */
} TextNotation;

#define TEXT_CELL_ROOM 400

/* Rewrites a number as C would write it, in @room: no thousands marks, a
 * decimal point, an ASCII minus. The result is not always a number. */
gboolean text_cell_normalise (
    TextSlice *cell, TextNotation notation, gchar room[TEXT_CELL_ROOM]);

gboolean text_cell_to_number (
    TextSlice cell, TextNotation notation, gdouble *value);

/* Reads true, on and yes as 1, and their opposites as 0, in any case. */
gboolean text_cell_to_boolean (TextSlice cell, gdouble *value);

/* Whether @cell is empty, a usual word for that, or one of @words. */
gboolean text_cell_is_missing (TextSlice cell, gchar *const *words);

#endif
