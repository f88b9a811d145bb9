/* SPDX-License-Identifier: MIT */
#include "text.h"

#define EXCERPT_LENGTH 40
#define NO_BREAK_SPACE "\xc2\xa0"

static gboolean
is_blank (gchar c)
{
  /* DOS ends a file with Ctrl-Z. */
  return c == ' ' || c == '\t' || c == '\f' || c == '\x1a';
}

CsvText
csv_text_trim (CsvText text)
{
  do {
    while (text.start < text.end && is_blank (*text.start))
      text.start++;
  } while (csv_text_skip (&text, NO_BREAK_SPACE));

  for (;;) {
    while (text.start < text.end && is_blank (text.end[-1]))
      text.end--;
    if (csv_text_size (text) < 2 ||
        memcmp (text.end - 2, NO_BREAK_SPACE, 2) != 0)
      return text;
    text.end -= 2;
  }
}

gboolean
csv_text_is_one_of (CsvText text, const gchar *words)
{
  while (*words) {
    gsize size = strcspn (words, "|");

    if (size == csv_text_size (text) &&
        g_ascii_strncasecmp (text.start, words, size) == 0)
      return TRUE;
    words += size + (words[size] == '|');
  }
  return FALSE;
}

gchar *
csv_text_to_utf8 (CsvText text)
{
  gssize size = (gssize) csv_text_size (text);
  gchar *converted = NULL;

  if (!g_utf8_validate (text.start, size, NULL))
    converted =
        g_convert (text.start, size, "UTF-8", "WINDOWS-1252", NULL, NULL, NULL);
  return converted ? converted : g_utf8_make_valid (text.start, size);
}

gchar *
csv_text_excerpt (CsvText text)
{
  g_autofree gchar *whole = csv_text_to_utf8 (text);
  g_autofree gchar *start = NULL;

  for (gchar *p = whole; *p; p++) {
    if (g_ascii_iscntrl (*p))
      *p = ' ';
  }
  if (g_utf8_strlen (whole, -1) <= EXCERPT_LENGTH)
    return g_steal_pointer (&whole);
  start = g_utf8_substring (whole, 0, EXCERPT_LENGTH);
  return g_strconcat (start, "...", NULL);
}
