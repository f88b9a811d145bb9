/* SPDX-License-Identifier: MIT */
/* Cuts text into lines at LF, CRLF or CR. */
#ifndef CSV_LINES_H
#define CSV_LINES_H

#include "text.h"

#define CSV_MAX_LINE (1024 * 1024)

typedef struct {
  CsvText text;          /* without its line break; a readable byte follows */
  guint64 number;        /* from 1 */
  gint64 arrival;        /* when its end came in */
  gboolean unterminated; /* the input ended before a line break */
} CsvLine;

typedef struct {
  GString *text; /* the caller appends to it, and never a NUL */
  gboolean join; /* whether a quoted cell may hold line breaks */
  guint64 count; /* lines handed out */

  /* The line being cut. Offsets other than @start count from it. */
  gsize start, scanned;
  gsize first_break;
  guint inner_breaks;
  gboolean quoted, stray_quote, after_cr;
} CsvLines;

typedef enum {
  CSV_LINES_FOUND,
  CSV_LINES_NEED_MORE,
  CSV_LINES_TOO_LONG
} CsvLinesResult;

void csv_lines_init (CsvLines *lines, gboolean join);
void csv_lines_clear (CsvLines *lines);

/* @last says that no more text follows. @line lasts until the next call. */
CsvLinesResult csv_lines_next (CsvLines *lines, gboolean last, CsvLine *line);

/* The text from the next line on, unless that line is being cut already. The
 * caller may read @count whole lines of it, and skip to their @end. */
CsvText csv_lines_peek (CsvLines *lines);
void csv_lines_skip (CsvLines *lines, const gchar *end, gsize count);

/* The text behind a comment mark, if @line is a comment. */
gboolean csv_line_is_comment (CsvText line, CsvText *comment);

#endif
