/* SPDX-License-Identifier: MIT */
#include "cell.h"

#include "number.h"

/* Steps over a thousands mark that three digits follow. */
static gboolean
skip_group_mark (TextSlice *text, gchar decimal)
{
  static const gchar *const marks[] = {",", ".", " ", "'", "\xa0", "\xc2\xa0",
      "\xe2\x80\xaf", "\xe2\x80\x89", "\xe2\x80\x99"};

  for (gsize i = 0; i < G_N_ELEMENTS (marks); i++) {
    TextSlice rest = *text;

    if (*marks[i] != decimal && text_slice_skip (&rest, marks[i]) &&
        text_slice_digits (rest) == 3) {
      *text = rest;
      return TRUE;
    }
  }
  return FALSE;
}

static gchar *
move_digits (gchar *to, TextSlice *from)
{
  gsize count = text_slice_digits (*from);

  memcpy (to, from->start, count);
  from->start += count;
  return to + count;
}

gboolean
text_cell_normalise (
    TextSlice *cell, TextNotation notation, gchar room[TEXT_CELL_ROOM])
{
  const gchar other = notation.decimal == '.' ? ',' : '.';
  TextSlice rest = *cell;
  gchar *to = room;
  gboolean may_group, doubtful;
  guint groups = 0;

  if (text_slice_size (rest) > TEXT_CELL_ROOM)
    return FALSE;
  if (text_slice_skip (&rest, "-") || text_slice_skip (&rest, "\xe2\x88\x92"))
    *to++ = '-';
  else if (text_slice_skip (&rest, "+") && text_slice_peek (rest) == '-')
    return FALSE;

  may_group = text_slice_digits (rest) - 1 < 3 && *rest.start != '0';
  to = move_digits (to, &rest);
  doubtful = text_slice_peek (rest) == other;
  for (; may_group && skip_group_mark (&rest, notation.decimal); groups++)
    to = move_digits (to, &rest);
  if (groups == 1 && doubtful && rest.start == rest.end && !notation.grouped)
    return FALSE;

  for (; rest.start < rest.end; rest.start++) {
    if (*rest.start == other && (!notation.either || groups > 0))
      return FALSE;
    *to++ = (gchar) (*rest.start == ',' ? '.' : *rest.start);
  }
  *cell = (TextSlice){room, to};
  return TRUE;
}

gboolean
text_cell_to_number (TextSlice cell, TextNotation notation, gdouble *value)
{
  gchar room[TEXT_CELL_ROOM];

  return text_number_parse (cell.start, cell.end, notation.decimal, value) ==
      cell.end ||
      (text_cell_normalise (&cell, notation, room) &&
          text_number_parse (cell.start, cell.end, '.', value) == cell.end);
}

gboolean
text_cell_to_boolean (TextSlice cell, gdouble *value)
{
  const gboolean is_true = text_slice_is_one_of (cell, "true|on|yes");

  if (!is_true && !text_slice_is_one_of (cell, "false|off|no"))
    return FALSE;
  *value = is_true;
  return TRUE;
}

gboolean
text_cell_is_missing (TextSlice cell, gchar *const *words)
{
  gsize size = text_slice_size (cell);

  if (size == 0)
    return TRUE;
  for (; words && *words; words++) {
    if (strlen (*words) == size &&
        g_ascii_strncasecmp (cell.start, *words, size) == 0)
      return TRUE;
  }
  return !g_ascii_isdigit (cell.end[-1]) &&
      text_slice_is_one_of (cell, "nan|-nan|na|n/a|#n/a|<na>|null|none|-|--");
}
