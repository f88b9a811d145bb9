/* SPDX-License-Identifier: MIT */
#include "console.h"

#include <signal.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "common/printable.h"
#include "quantity.h"

#define ERASE_LINE "\r\033[K"
#define LABEL_WIDTH ((gint) sizeof "warning:")
#define BAR "########################"
#define BAR_WIDTH ((gint) sizeof BAR - 1)

static gboolean quiet;
static volatile sig_atomic_t progress_shown;

static gboolean
is_terminal (void)
{
  return isatty (STDERR_FILENO) && g_strcmp0 (g_getenv ("TERM"), "dumb") != 0;
}

static gint
terminal_width (void)
{
  struct winsize size = {0};

  ioctl (STDERR_FILENO, TIOCGWINSZ, &size);
  return size.ws_col ? size.ws_col : 80;
}

void
print_wrapped (
    FILE *file, const gchar *text, gint column, gint indent, gint width)
{
  g_auto (GStrv) words = g_strsplit (text, " ", -1);

  for (GStrv word = words; *word; word++) {
    if (column > indent && column + (gint) strlen (*word) >= width - 1) {
      fputc ('\n', file);
      column = 0;
    }
    column += fprintf (file, "%*s%s", MAX (indent - column, 1), "", *word);
  }
  fputc ('\n', file);
}

void
console_be_quiet (void)
{
  quiet = TRUE;
}

gboolean
console_is_quiet (void)
{
  return quiet;
}

void
console_clear_progress (void)
{
  if (progress_shown &&
      write (STDERR_FILENO, ERASE_LINE, sizeof ERASE_LINE - 1) > 0)
    progress_shown = FALSE;
}

void
console_note (const gchar *format, ...)
{
  g_autofree gchar *text = NULL, *printable = NULL;
  va_list arguments;

  if (quiet)
    return;
  va_start (arguments, format);
  text = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  printable = spline_printable (text, TRUE);
  console_clear_progress ();
  fprintf (stderr, "%s\n", printable);
}

static void
complain (const gchar *label, const gchar *colour, const gchar *text)
{
  const gchar *no_colour = g_getenv ("NO_COLOR");

  console_clear_progress ();
  if (!is_terminal ()) {
    fprintf (stderr, PROGRAM ": %s: %s\n", label, text);
    return;
  }
  if (no_colour && *no_colour)
    fprintf (stderr, "%s:", label);
  else
    fprintf (stderr, "\033[1;%sm%s:\033[m", colour, label);
  print_wrapped (
      stderr, text, (gint) strlen (label) + 1, LABEL_WIDTH, terminal_width ());
}

void
console_warning (const gchar *text)
{
  complain ("warning", "33", text);
}

void
console_error (const gchar *text)
{
  complain ("error", "31", text);
}

void
console_progress (gdouble done, guint64 rows, gdouble elapsed_seconds)
{
  g_autoptr (GString) line = g_string_new (NULL);
  g_autofree gchar *count = format_count (rows);

  if (quiet || !is_terminal ())
    return;
  if (done >= 0)
    g_string_printf (line, "%3d%% [%-*.*s] ", (gint) (100 * done), BAR_WIDTH,
        (gint) (BAR_WIDTH * done), BAR);
  g_string_append_printf (line, "%s rows", count);
  if (done > 0.01 && done < 1)
    g_string_append_printf (
        line, ", %d s left", 1 + (gint) (elapsed_seconds * (1 - done) / done));

  progress_shown = TRUE;
  /* A line that wrapped could not be erased. */
  fprintf (stderr, ERASE_LINE "%.*s", terminal_width () - 1, line->str);
}
