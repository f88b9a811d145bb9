/* SPDX-License-Identifier: MIT */
#include "lines.h"

/* A quote that stays open for longer was a stray one. */
#define MAX_INNER_BREAKS 16
#define BYTE_ORDER_MARK "\xef\xbb\xbf"
#define CELL_BORDERS ",;\t|\r\n"

void
csv_lines_init (CsvLines *lines, gboolean join)
{
  *lines = (CsvLines){.text = g_string_new (NULL), .join = join};
}

void
csv_lines_clear (CsvLines *lines)
{
  g_string_free (lines->text, TRUE);
}

/* Goes back to end the line at its first break after all. */
static void
give_up_quote (CsvLines *lines)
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
pass_quote (CsvLines *lines, const gchar *line, const gchar *p)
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
pass_inner_break (CsvLines *lines, const gchar *p)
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
static CsvLinesResult
scan (CsvLines *lines, gboolean last)
{
  const gchar *line = lines->text->str + lines->start;

  for (;;) {
    gboolean mind_quotes = lines->join && !lines->stray_quote;
    const gchar *p = line + lines->scanned;

    p += strcspn (p, mind_quotes ? "\n\r\"" : "\n\r");
    lines->scanned = p - line;

    if (lines->scanned > (gsize) CSV_MAX_LINE) {
      if (lines->inner_breaks == 0)
        return CSV_LINES_TOO_LONG;
      give_up_quote (lines);
    } else if (!last && (*p == 0 || (*p == '"' && p[1] == 0))) {
      return CSV_LINES_NEED_MORE;
    } else if (*p == '"') {
      pass_quote (lines, line, p);
    } else if (!lines->quoted) {
      return *line ? CSV_LINES_FOUND : CSV_LINES_NEED_MORE;
    } else if (*p == 0) {
      give_up_quote (lines);
    } else {
      pass_inner_break (lines, p);
    }
  }
}

/* The LF of a CRLF may have come after the line was handed out. */
static const gchar *
find_start (CsvLines *lines)
{
  const gchar first = lines->text->str[lines->start];

  if (lines->after_cr && first) {
    lines->after_cr = FALSE;
    lines->start += first == '\n';
  }
  return lines->text->str + lines->start;
}

CsvText
csv_lines_peek (CsvLines *lines)
{
  const gchar *start = find_start (lines);
  const gsize size = lines->scanned ? 0 : lines->text->len - lines->start;

  return (CsvText){start, start + MIN (size, CSV_MAX_LINE)};
}

void
csv_lines_skip (CsvLines *lines, const gchar *end, gsize count)
{
  lines->start = end - lines->text->str;
  lines->count += count;
}

CsvLinesResult
csv_lines_next (CsvLines *lines, gboolean last, CsvLine *line)
{
  const gchar *start = find_start (lines);
  const CsvLinesResult result = scan (lines, last);

  line->number = lines->count + 1;
  if (result != CSV_LINES_FOUND) {
    g_string_erase (lines->text, 0, (gssize) lines->start);
    lines->start = 0;
    return result;
  }

  line->text = (CsvText){start, start + lines->scanned};
  line->unterminated = *line->text.end == 0;
  /* Files joined end to end have one on more lines than the first. */
  csv_text_skip (&line->text, BYTE_ORDER_MARK);

  lines->count += 1 + lines->inner_breaks;
  lines->after_cr = *line->text.end == '\r';
  lines->start += lines->scanned + !line->unterminated;
  lines->scanned = lines->inner_breaks = 0;
  lines->stray_quote = FALSE;
  return CSV_LINES_FOUND;
}

static gboolean
starts_with_spreadsheet_error (CsvText line)
{
  CsvText cell = {line.start, line.start};

  while (cell.end < line.end && !strchr (CELL_BORDERS " ", *cell.end))
    cell.end++;
  return csv_text_is_one_of (
      cell, "#N/A|#DIV/0!|#VALUE!|#REF!|#NUM!|#NAME?|#NULL!");
}

gboolean
csv_line_is_comment (CsvText line, CsvText *comment)
{
  line = csv_text_trim (line);
  *comment = line;
  while (csv_text_skip (comment, "#") || csv_text_skip (comment, "%") ||
      csv_text_skip (comment, "//") || csv_text_skip (comment, "```"))
    ;
  return comment->start > line.start && !starts_with_spreadsheet_error (line);
}
