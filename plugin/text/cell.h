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

/* @cell with full-width digits and marks as ASCII, in @room if it has any. */
TextSlice text_cell_narrow (TextSlice cell, gchar room[TEXT_CELL_ROOM]);

/* Rewrites a number as C would write it, in @room: no thousands marks, a
 * decimal point, ASCII digits, a minus in front. The result is not always a
 * number. */
gboolean text_cell_normalise (
    TextSlice *cell, TextNotation notation, gchar room[TEXT_CELL_ROOM]);

gboolean text_cell_to_number (
    TextSlice cell, TextNotation notation, gdouble *value);

#define TEXT_CELL_UNIT_ROOM 12

/* The unit of a cell such as "20.5 kg", "45%" or "$3"; empty if it is no such
 * cell. */
TextSlice text_cell_unit (TextSlice cell);

TextSlice text_cell_cut_unit (TextSlice cell, const gchar *unit);

/* @cell less @unit, if it has that one. */
static inline TextSlice
text_cell_without_unit (TextSlice cell, const gchar *unit)
{
  return *unit ? text_cell_cut_unit (cell, unit) : cell;
}

/* Whether @cell does not even start like a number, as a damaged one would. */
gboolean text_cell_is_word (TextSlice cell);

/* Reads true, on and yes as 1, and their opposites as 0, in any case. */
gboolean text_cell_to_boolean (TextSlice cell, gdouble *value);

/* Whether @cell is empty, a usual word for that, or one of @words. */
gboolean text_cell_is_missing (TextSlice cell, gchar *const *words);

#endif
