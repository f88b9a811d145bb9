/* SPDX-License-Identifier: MIT */
/* Slices of text, and the errors of the text code. */
#ifndef TEXT_SLICE_H
#define TEXT_SLICE_H

#include <string.h>

#include "common/notice.h"

/* Not terminated, and not owned. */
typedef struct {
  const gchar *start, *end;
} TextSlice;

/* The input cannot be read as text of its format. */
#define TEXT_FAIL(error, ...)                                                  \
  SPLINE_FAIL (error, SPLINE_FACTS ("bad-text"), __VA_ARGS__)

static inline TextSlice
text_slice (const gchar *string)
{
  return (TextSlice){string, string + strlen (string)};
}

static inline gsize
text_slice_size (TextSlice text)
{
  return text.end - text.start;
}

static inline gboolean
text_slice_has (TextSlice text, gchar c)
{
  return memchr (text.start, c, text_slice_size (text)) != NULL;
}

static inline gboolean
text_slice_equal (TextSlice a, TextSlice b)
{
  return text_slice_size (a) == text_slice_size (b) &&
      memcmp (a.start, b.start, text_slice_size (a)) == 0;
}

/* Steps over @prefix if @text starts with it. */
static inline gboolean
text_slice_skip (TextSlice *text, const gchar *prefix)
{
  gsize size = strlen (prefix);

  if (text_slice_size (*text) < size || memcmp (text->start, prefix, size) != 0)
    return FALSE;
  text->start += size;
  return TRUE;
}

/* The first byte, or NUL. */
static inline gchar
text_slice_peek (TextSlice text)
{
  return (gchar) (text.start < text.end ? *text.start : 0);
}

/* How many digits @text starts with. */
static inline gsize
text_slice_digits (TextSlice text)
{
  const gchar *p = text.start;

  while (p < text.end && (guchar) (*p - '0') < 10)
    p++;
  return p - text.start;
}

static inline gchar *
text_slice_copy (TextSlice text)
{
  return g_strndup (text.start, text_slice_size (text));
}

TextSlice text_slice_trim (TextSlice text);

/* Whether @text is one of the @words, which '|' separates, in any case. */
gboolean text_slice_is_one_of (TextSlice text, const gchar *words);

/* A copy in UTF-8. Text that is not UTF-8 is taken for Windows-1252. */
gchar *text_slice_to_utf8 (TextSlice text);

/* The same, cut short for a message. */
gchar *text_slice_excerpt (TextSlice text);

#endif
