/* SPDX-License-Identifier: MIT */
#include "slice.h"

#define EXCERPT_LENGTH 40
#define NO_BREAK_SPACE "\xc2\xa0"

static gboolean
is_blank (gchar c)
{
  /* DOS ends a file with Ctrl-Z. */
  return c == ' ' || c == '\t' || c == '\f' || c == '\x1a';
}

TextSlice
text_slice_trim (TextSlice text)
{
  do {
    while (text.start < text.end && is_blank (*text.start))
      text.start++;
  } while (text_slice_skip (&text, NO_BREAK_SPACE));

  for (;;) {
    while (text.start < text.end && is_blank (text.end[-1]))
      text.end--;
    if (text_slice_size (text) < 2 ||
        memcmp (text.end - 2, NO_BREAK_SPACE, 2) != 0)
      return text;
    text.end -= 2;
  }
}

gboolean
text_slice_is_one_of (TextSlice text, const gchar *words)
{
  while (*words) {
    gsize size = strcspn (words, "|");

    if (size == text_slice_size (text) &&
        g_ascii_strncasecmp (text.start, words, size) == 0)
      return TRUE;
    words += size + (words[size] == '|');
  }
  return FALSE;
}

gchar *
text_slice_to_utf8 (TextSlice text)
{
  gssize size = (gssize) text_slice_size (text);
  gchar *converted = NULL;

  if (!g_utf8_validate (text.start, size, NULL))
    converted =
        g_convert (text.start, size, "UTF-8", "WINDOWS-1252", NULL, NULL, NULL);
  return converted ? converted : g_utf8_make_valid (text.start, size);
}

gchar *
text_slice_excerpt (TextSlice text)
{
  g_autofree gchar *whole = text_slice_to_utf8 (text);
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
