/* SPDX-License-Identifier: MIT */
#include "printable.h"

#define REPLACEMENT 0xfffd

/* A carriage return alone would let what follows hide the line. */
static gboolean
is_layout (const gchar *p)
{
  return *p == '\t' || *p == '\n' || (*p == '\r' && p[1] == '\n');
}

gchar *
spline_printable (const gchar *text, gboolean keep_layout)
{
  g_autofree gchar *valid = g_utf8_make_valid (text, -1);
  GString *safe = g_string_new (NULL);

  for (const gchar *p = valid; *p; p = g_utf8_next_char (p)) {
    gunichar c = g_utf8_get_char (p);

    if (is_layout (p))
      c = keep_layout ? c : ' ';
    else if (g_unichar_iscntrl (c))
      c = REPLACEMENT;
    g_string_append_unichar (safe, c);
  }
  return g_string_free (safe, FALSE);
}

gboolean
spline_is_printable (const gchar *text)
{
  g_autofree gchar *safe = spline_printable (text, FALSE);

  return g_str_equal (safe, text);
}
