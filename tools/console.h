/* SPDX-License-Identifier: MIT */
/* What the command tells its user on stderr. */
#ifndef TOOL_CONSOLE_H
#define TOOL_CONSOLE_H

#include <glib.h>
#include <stdio.h>

#define PROGRAM "spline-resample"

/* An error's code is the exit status that it leads to. */
enum {
  EXIT_FAILED = 1,
  EXIT_USAGE = 2,
};

#define FAIL(error, code, ...)                                                 \
  (g_set_error (                                                               \
       error, g_quark_from_static_string (PROGRAM), EXIT_##code, __VA_ARGS__), \
      FALSE)

/* Writes @text and a newline, broken between words to fit @width. @column is
 * where the line stands now, and every word starts at @indent or later. */
void print_wrapped (
    FILE *file, const gchar *text, gint column, gint indent, gint width);

/* From now on, only warnings and errors. */
void console_be_quiet (void);
gboolean console_is_quiet (void);

void console_note (const gchar *format, ...) G_GNUC_PRINTF (1, 2);
void console_warning (const gchar *text);
void console_error (const gchar *text);

/* On a terminal, shows a line that the next one replaces. @done is from 0 to
 * 1, or negative if unknown. */
void console_progress (gdouble done, guint64 rows, gdouble elapsed_seconds);

/* Safe in a signal handler. */
void console_clear_progress (void);

#endif
