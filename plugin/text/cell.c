/* SPDX-License-Identifier: MIT */
#include "cell.h"

#include "names.h"
#include "number.h"

/* The full-width form of an ASCII character, three bytes in UTF-8. */
#define WIDE(c) (0xfee0u + (c))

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

TextSlice
text_cell_narrow (TextSlice cell, gchar room[TEXT_CELL_ROOM])
{
  gchar *to = room;

  if (!text_slice_has (cell, '\xef') || text_slice_size (cell) > TEXT_CELL_ROOM)
    return cell;
  while (cell.start < cell.end) {
    const gunichar c =
        g_utf8_get_char_validated (cell.start, cell.end - cell.start);
    const gboolean is_wide = c >= WIDE ('!') && c <= WIDE ('~');

    *to++ = (gchar) (is_wide ? (gchar) (c - WIDE (0)) : *cell.start);
    cell.start += is_wide ? 3 : 1;
  }
  return (TextSlice){room, to};
}

/* Ledgers put the minus last. */
static gboolean
take_minus (TextSlice *text)
{
  if (text_slice_digits (*text) == 0 || text->end[-1] != '-')
    return text_slice_skip (text, "-") ||
        text_slice_skip (text, "\xe2\x88\x92");
  text->end--;
  return TRUE;
}

gboolean
text_cell_normalise (
    TextSlice *cell, TextNotation notation, gchar room[TEXT_CELL_ROOM])
{
  const gchar other = notation.decimal == '.' ? ',' : '.';
  gchar narrow[TEXT_CELL_ROOM];
  TextSlice rest = text_cell_narrow (*cell, narrow);
  gchar *to = room;
  gboolean may_group, doubtful;
  guint groups = 0;

  if (text_slice_size (rest) > TEXT_CELL_ROOM)
    return FALSE;
  if (take_minus (&rest))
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

static gboolean
is_number (TextSlice text)
{
  gdouble value;

  return text.start < text.end &&
      (text_cell_to_number (text, (TextNotation){'.', TRUE, FALSE}, &value) ||
          text_cell_to_number (text, (TextNotation){',', TRUE, FALSE}, &value));
}

/* Parts @cell into its unit, which it returns, and its @number. */
static TextSlice
split_quantity (TextSlice cell, TextSlice *number)
{
  const gchar *p = cell.start;

  *number = cell;
  if (text_slice_skip (number, "$") || text_slice_skip (number, "\xc2\xa3") ||
      text_slice_skip (number, "\xe2\x82\xac")) {
    cell.end = number->start;
  } else {
    while (p < cell.end && strchr (G_CSET_DIGITS "+-.,' ", *p))
      p++;
    number->end = cell.start = p;
    text_slice_skip (&cell, "\xc2\xa0");
  }
  *number = text_slice_trim (*number);
  return cell;
}

TextSlice
text_cell_unit (TextSlice cell)
{
  TextSlice number;
  const TextSlice unit = split_quantity (cell, &number);
  const gsize size = text_slice_size (unit);
  g_autofree gchar *name = NULL;

  if (size == 0 || size >= TEXT_CELL_UNIT_ROOM || !is_number (number))
    return text_slice ("");
  name = text_slice_to_utf8 (unit);
  return unit.start < number.start || text_name_is_symbol (name)
      ? unit
      : text_slice ("");
}

TextSlice
text_cell_cut_unit (TextSlice cell, const gchar *unit)
{
  TextSlice number, own = split_quantity (cell, &number);

  return text_slice_skip (&own, unit) && own.start == own.end &&
          number.start < number.end
      ? number
      : cell;
}

gboolean
text_cell_is_word (TextSlice cell)
{
  cell.start += cell.start < cell.end && strchr ("+-", *cell.start);
  cell.start += cell.start < cell.end && strchr (".,", *cell.start);
  return text_slice_digits (cell) == 0;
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
