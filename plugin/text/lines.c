/* SPDX-License-Identifier: MIT */
#include "lines.h"

/* A quote that stays open for longer was a stray one. */
#define MAX_INNER_BREAKS 16
#define BYTE_ORDER_MARK "\xef\xbb\xbf"
#define CELL_BORDERS ",;\t|\r\n"

void
text_lines_init (TextLines *lines, gboolean join)
{
  *lines = (TextLines){.text = g_string_new (NULL), .join = join};
}

void
text_lines_clear (TextLines *lines)
{
  g_string_free (lines->text, TRUE);
}

/* Goes back to end the line at its first break after all. */
static void
give_up_quote (TextLines *lines)
{
  if (lines->inner_breaks > 0)
    lines->scanned = lines->first_break;
  lines->inner_breaks = 0;
  lines->quoted = FALSE;
  lines->stray_quote = TRUE;
}

static gboolean
starts_cell (const gchar *line, const gchar *p)
{
  return p == line || strchr (CELL_BORDERS " ", p[-1]) ||
      (p == line + 3 && memcmp (line, BYTE_ORDER_MARK, 3) == 0);
}

/* The byte after the quote at @p is known, or is NUL at the very end. */
static void
pass_quote (TextLines *lines, const gchar *line, const gchar *p)
{
  lines->scanned++;
  if (!lines->quoted)
    lines->quoted = starts_cell (line, p);
  else if (p[1] == '"')
    lines->scanned++;
  else if (strchr (CELL_BORDERS " ", p[1]))
    lines->quoted = FALSE;
  else
    give_up_quote (lines);
}

static void
pass_inner_break (TextLines *lines, const gchar *p)
{
  if (lines->inner_breaks == 0)
    lines->first_break = lines->scanned;
  lines->scanned++;
  if (*p == '\r' || p[-1] != '\r')
    lines->inner_breaks++;
  if (lines->inner_breaks > MAX_INNER_BREAKS)
    give_up_quote (lines);
}

/* Moves @scanned to the end of the line. */
static TextLinesResult
scan (TextLines *lines, gboolean last)
{
  const gchar *line = lines->text->str + lines->start;

  for (;;) {
    gboolean mind_quotes = lines->join && !lines->stray_quote;
    const gchar *p = line + lines->scanned;

    p += strcspn (p, mind_quotes ? "\n\r\"" : "\n\r");
    lines->scanned = p - line;

    if (lines->scanned > (gsize) TEXT_MAX_LINE) {
      if (lines->inner_breaks == 0)
        return TEXT_LINES_TOO_LONG;
      give_up_quote (lines);
    } else if (!last && (*p == 0 || (*p == '"' && p[1] == 0))) {
      return TEXT_LINES_NEED_MORE;
    } else if (*p == '"') {
      pass_quote (lines, line, p);
    } else if (!lines->quoted) {
      return *line ? TEXT_LINES_FOUND : TEXT_LINES_NEED_MORE;
    } else if (*p == 0) {
      give_up_quote (lines);
    } else {
      pass_inner_break (lines, p);
    }
  }
}

/* The LF of a CRLF may have come after the line was handed out. */
static const gchar *
find_start (TextLines *lines)
{
  const gchar first = lines->text->str[lines->start];

  if (lines->after_cr && first) {
    lines->after_cr = FALSE;
    lines->start += first == '\n';
  }
  return lines->text->str + lines->start;
}

TextSlice
text_lines_peek (TextLines *lines)
{
  const gchar *start = find_start (lines);
  const gsize size = lines->scanned ? 0 : lines->text->len - lines->start;

  return (TextSlice){start, start + MIN (size, TEXT_MAX_LINE)};
}

void
text_lines_skip (TextLines *lines, const gchar *end, gsize count)
{
  lines->start = end - lines->text->str;
  lines->count += count;
  lines->after_loss &= count == 0;
}

gboolean
text_lines_are_inside (const TextLines *lines)
{
  return lines->text->len > lines->start;
}

void
text_lines_lose (TextLines *lines, gboolean torn)
{
  g_string_truncate (lines->text, 0);
  *lines = (TextLines){
      lines->text, lines->join, lines->count, .torn = torn, .after_loss = TRUE};
}

static const gchar *
skip_torn_line (TextLines *lines)
{
  const gchar *text = lines->text->str;

  lines->start += strcspn (text + lines->start, "\n\r");
  if (text[lines->start]) {
    lines->after_cr = text[lines->start++] == '\r';
    lines->torn = FALSE;
    lines->count++;
  }
  return find_start (lines);
}

TextLinesResult
text_lines_next (TextLines *lines, gboolean last, TextLine *line)
{
  const gchar *start =
      lines->torn ? skip_torn_line (lines) : find_start (lines);
  const TextLinesResult result = scan (lines, last);

  line->number = lines->count + 1;
  if (result != TEXT_LINES_FOUND) {
    g_string_erase (lines->text, 0, (gssize) lines->start);
    lines->start = 0;
    return result;
  }

  line->text = (TextSlice){start, start + lines->scanned};
  line->unterminated = *line->text.end == 0;
  /* Files joined end to end have one on more lines than the first. */
  text_slice_skip (&line->text, BYTE_ORDER_MARK);

  line->after_loss = lines->after_loss;
  lines->after_loss &= !lines->scanned;
  lines->count += 1 + lines->inner_breaks;
  lines->after_cr = *line->text.end == '\r';
  lines->start += lines->scanned + !line->unterminated;
  lines->scanned = lines->inner_breaks = 0;
  lines->stray_quote = FALSE;
  return TEXT_LINES_FOUND;
}

static gboolean
starts_with_spreadsheet_error (TextSlice line)
{
  TextSlice cell = {line.start, line.start};

  while (cell.end < line.end && !strchr (CELL_BORDERS " ", *cell.end))
    cell.end++;
  return text_slice_is_one_of (
      cell, "#N/A|#DIV/0!|#VALUE!|#REF!|#NUM!|#NAME?|#NULL!");
}

gboolean
text_line_is_comment (TextSlice line, TextSlice *comment)
{
  line = text_slice_trim (line);
  *comment = line;
  while (text_slice_skip (comment, "#") || text_slice_skip (comment, "%") ||
      text_slice_skip (comment, "//") || text_slice_skip (comment, "```"))
    ;
  return comment->start > line.start && !starts_with_spreadsheet_error (line);
}
