/* SPDX-License-Identifier: MIT */
#include "cell.h"

#include "number.h"

/* Steps over a thousands mark that three digits follow. */
static gboolean
skip_group_mark (CsvText *text, gchar decimal)
{
  static const gchar *const marks[] = {",", ".", " ", "'", "\xa0", "\xc2\xa0",
      "\xe2\x80\xaf", "\xe2\x80\x89", "\xe2\x80\x99"};

  for (gsize i = 0; i < G_N_ELEMENTS (marks); i++) {
    CsvText rest = *text;

    if (*marks[i] != decimal && csv_text_skip (&rest, marks[i]) &&
        csv_text_digits (rest) == 3) {
      *text = rest;
      return TRUE;
    }
  }
  return FALSE;
}

static gchar *
move_digits (gchar *to, CsvText *from)
{
  gsize count = csv_text_digits (*from);

  memcpy (to, from->start, count);
  from->start += count;
  return to + count;
}

gboolean
csv_cell_normalise (
    CsvText *cell, CsvNotation notation, gchar room[CSV_CELL_ROOM])
{
  const gchar other = notation.decimal == '.' ? ',' : '.';
  CsvText rest = *cell;
  gchar *to = room;
  gboolean may_group, doubtful;
  guint groups = 0;

  if (csv_text_size (rest) > CSV_CELL_ROOM)
    return FALSE;
  if (csv_text_skip (&rest, "-") || csv_text_skip (&rest, "\xe2\x88\x92"))
    *to++ = '-';
  else if (csv_text_skip (&rest, "+") && csv_text_peek (rest) == '-')
    return FALSE;

  may_group = csv_text_digits (rest) - 1 < 3 && *rest.start != '0';
  to = move_digits (to, &rest);
  doubtful = csv_text_peek (rest) == other;
  for (; may_group && skip_group_mark (&rest, notation.decimal); groups++)
    to = move_digits (to, &rest);
  if (groups == 1 && doubtful && rest.start == rest.end && !notation.grouped)
    return FALSE;

  for (; rest.start < rest.end; rest.start++) {
    if (*rest.start == other && (!notation.either || groups > 0))
      return FALSE;
    *to++ = (gchar) (*rest.start == ',' ? '.' : *rest.start);
  }
  *cell = (CsvText){room, to};
  return TRUE;
}

gboolean
csv_cell_to_number (CsvText cell, CsvNotation notation, gdouble *value)
{
  gchar room[CSV_CELL_ROOM];

  return csv_number_parse (cell.start, cell.end, notation.decimal, value) ==
      cell.end ||
      (csv_cell_normalise (&cell, notation, room) &&
          csv_number_parse (cell.start, cell.end, '.', value) == cell.end);
}

gboolean
csv_cell_is_missing (CsvText cell, gchar *const *words)
{
  gsize size = csv_text_size (cell);

  if (size == 0)
    return TRUE;
  for (; words && *words; words++) {
    if (strlen (*words) == size &&
        g_ascii_strncasecmp (cell.start, *words, size) == 0)
      return TRUE;
  }
  return !g_ascii_isdigit (cell.end[-1]) &&
      csv_text_is_one_of (cell, "nan|-nan|na|n/a|#n/a|<na>|null|none|-|--");
}
