/* SPDX-License-Identifier: MIT */
#include "objects.h"

#include "text/foreign.h"

/* With the record separator of JSON sequences, and a byte-order mark. */
#define BETWEEN_ROWS " \t\r\n,]\x1e\xef\xbb\xbf"

/* Returns whether a row starts. An array's rows start with a bracket, so
 * "[12:00:01] " opens none. */
static gboolean
find_start (JsonObjects *objects, TextLines *lines, gboolean last)
{
  for (const gchar *p; *(p = lines->text->str + lines->start); lines->start++) {
    if (*p == '[' && !objects->in_array) {
      gboolean unsure = FALSE;

      objects->is_list = text_foreign_starts_list (
          (TextSlice){p, lines->text->str + lines->text->len}, &unsure);
      if (unsure && !last)
        return FALSE;
      if (objects->is_list || g_ascii_isalnum (p[1]))
        return TRUE;
      objects->in_array = TRUE;
    } else if (!strchr (BETWEEN_ROWS, *p)) {
      return TRUE;
    }
    objects->in_array &= *p != ']';
    lines->count += *p == '\n';
  }
  return FALSE;
}

/* A row that has lost its end is followed by the next, on a line of its own. */
static gboolean
starts_another (const JsonObjects *objects, const gchar *p)
{
  return *p == (objects->is_list ? '[' : '{') && objects->breaks &&
      p[-1] == '\n' &&
      (objects->one_a_line || objects->is_list ||
          !strchr (":[,", objects->mark));
}

static gboolean
ends_before (const JsonObjects *objects, const gchar *p)
{
  if (objects->in_string)
    return *p == '\n';
  if (objects->depth)
    return starts_another (objects, p);
  return *p == '\n' || (objects->in_array && strchr (",]", *p));
}

/* Returns whether @c closes the row. */
static gboolean
pass (JsonObjects *objects, gchar c, gboolean is_row)
{
  if (objects->in_string) {
    objects->in_string = objects->escaped || c != '"';
    objects->escaped = !objects->escaped && c == '\\';
    return FALSE;
  }
  objects->breaks += c == '\n';
  objects->in_string = c == '"';
  if (!g_ascii_isspace (c))
    objects->mark = c;
  objects->depth += is_row && (c == '{' || c == '[');
  return is_row && (c == '}' || c == ']') && --objects->depth == 0;
}

/* Moves `scanned` to the end of the row. */
static TextLinesResult
scan (JsonObjects *objects, TextLines *lines, gboolean last)
{
  const gchar *row = lines->text->str + lines->start;
  const gboolean is_row =
      *row == '{' || (*row == '[' && (objects->in_array || objects->is_list));

  for (const gchar *p; *(p = row + lines->scanned);) {
    if (lines->scanned && ends_before (objects, p))
      return TEXT_LINES_FOUND;
    if (++lines->scanned > (gsize) TEXT_MAX_LINE)
      return TEXT_LINES_TOO_LONG;
    if (pass (objects, *p, is_row))
      return TEXT_LINES_FOUND;
  }
  return last ? TEXT_LINES_FOUND : TEXT_LINES_NEED_MORE;
}

/* Up to the next line, or to what looks like the next object of an array. */
static void
skip_torn_row (JsonObjects *objects, TextLines *lines)
{
  for (const gchar *p; *(p = lines->text->str + lines->start); lines->start++) {
    if (*p == '\n' ||
        (*p == '{' && objects->in_array && objects->mark == ',')) {
      lines->torn = FALSE;
      return;
    }
    if (*p != ' ')
      objects->mark = *p;
  }
}

TextLinesResult
json_objects_next (
    JsonObjects *objects, TextLines *lines, gboolean last, TextLine *row)
{
  TextLinesResult result = TEXT_LINES_NEED_MORE;
  const gchar *start;

  if (lines->torn)
    skip_torn_row (objects, lines);
  if (!lines->scanned && !lines->torn)
    *objects =
        (JsonObjects){objects->in_array, .one_a_line = objects->one_a_line};
  if (lines->scanned || find_start (objects, lines, last))
    result = scan (objects, lines, last);
  row->number = lines->count + 1;
  if (result != TEXT_LINES_FOUND) {
    g_string_erase (lines->text, 0, (gssize) lines->start);
    lines->start = 0;
    return result;
  }

  start = lines->text->str + lines->start;
  row->text = (TextSlice){start, start + lines->scanned};
  row->after_loss = lines->after_loss;
  if (*start == '{' && !objects->depth)
    objects->one_a_line = !objects->breaks && !objects->in_array;
  lines->after_loss = FALSE;
  lines->count += objects->breaks;
  lines->start += lines->scanned;
  lines->scanned = 0;
  return TEXT_LINES_FOUND;
}
