/* SPDX-License-Identifier: MIT */
/* Slices of text, and the errors of the text code. */
#ifndef CSV_TEXT_H
#define CSV_TEXT_H

#include <glib.h>
#include <string.h>

/* Not terminated, and not owned. */
typedef struct {
  const gchar *start, *end;
} CsvText;

#define CSV_ERROR g_quark_from_static_string ("spline-csv-error")

typedef enum {
  CSV_ERROR_SETTINGS, /* a property cannot work */
  CSV_ERROR_DATA
} CsvError;

/* Sets @error, and is FALSE. */
#define CSV_FAIL(error, code, ...)                                             \
  (g_set_error (error, CSV_ERROR, CSV_ERROR_##code, __VA_ARGS__), FALSE)

static inline CsvText
csv_text (const gchar *string)
{
  return (CsvText){string, string + strlen (string)};
}

static inline gsize
csv_text_size (CsvText text)
{
  return text.end - text.start;
}

static inline gboolean
csv_text_has (CsvText text, gchar c)
{
  return memchr (text.start, c, csv_text_size (text)) != NULL;
}

/* Steps over @prefix if @text starts with it. */
static inline gboolean
csv_text_skip (CsvText *text, const gchar *prefix)
{
  gsize size = strlen (prefix);

  if (csv_text_size (*text) < size || memcmp (text->start, prefix, size) != 0)
    return FALSE;
  text->start += size;
  return TRUE;
}

/* The first byte, or NUL. */
static inline gchar
csv_text_peek (CsvText text)
{
  return (gchar) (text.start < text.end ? *text.start : 0);
}

/* How many digits @text starts with. */
static inline gsize
csv_text_digits (CsvText text)
{
  const gchar *p = text.start;

  while (p < text.end && (guchar) (*p - '0') < 10)
    p++;
  return p - text.start;
}

CsvText csv_text_trim (CsvText text);

/* Whether @text is one of the @words, which '|' separates, in any case. */
gboolean csv_text_is_one_of (CsvText text, const gchar *words);

/* A copy in UTF-8. Text that is not UTF-8 is taken for Windows-1252. */
gchar *csv_text_to_utf8 (CsvText text);

/* The same, cut short for a message. */
gchar *csv_text_excerpt (CsvText text);

#endif
