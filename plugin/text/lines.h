/* SPDX-License-Identifier: MIT */
/* Cuts text into lines at LF, CRLF or CR. */
#ifndef TEXT_LINES_H
#define TEXT_LINES_H

#include "slice.h"

#define TEXT_MAX_LINE (1024 * 1024)

typedef struct {
  TextSlice text;        /* without its line break; a readable byte follows */
  guint64 number;        /* from 1 */
  gint64 arrival;        /* when its end came in */
  gboolean unterminated; /* the input ended before a line break */
  gboolean after_loss;   /* input is missing before it */
} TextLine;

typedef struct {
  GString *text; /* the caller appends to it, and never a NUL */
  gboolean join; /* whether a quoted cell may hold line breaks */
  guint64 count; /* lines handed out */

  /* The line being cut. Offsets other than @start count from it. */
  gsize start, scanned;
  gsize first_break;
  guint inner_breaks;
  gboolean quoted, stray_quote, after_cr;

  gboolean torn; /* the line being cut has lost its start */
  gboolean after_loss;
} TextLines;

typedef enum {
  TEXT_LINES_FOUND,
  TEXT_LINES_NEED_MORE,
  TEXT_LINES_TOO_LONG
} TextLinesResult;

void text_lines_init (TextLines *lines, gboolean join);
void text_lines_clear (TextLines *lines);

/* @last says that no more text follows. @line lasts until the next call. */
TextLinesResult text_lines_next (
    TextLines *lines, gboolean last, TextLine *line);

/* Whether the text ends inside a line. */
gboolean text_lines_are_inside (const TextLines *lines);

/* Drops the unfinished line. With @torn, also all up to the next line break. */
void text_lines_lose (TextLines *lines, gboolean torn);

/* The text from the next line on, unless that line is being cut already. The
 * caller may read @count whole lines of it, and skip to their @end. */
TextSlice text_lines_peek (TextLines *lines);
void text_lines_skip (TextLines *lines, const gchar *end, gsize count);

/* The text behind a comment mark, if @line is a comment. */
gboolean text_line_is_comment (TextSlice line, TextSlice *comment);

#endif
