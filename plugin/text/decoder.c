/* SPDX-License-Identifier: MIT */
#include "decoder.h"

#include <errno.h>

#include "foreign.h"

#define REPLACEMENT "\xef\xbf\xbd"

#define MAX_ADRIFT ((gsize) 4 * 1024 * 1024)

/* How files start, '?' standing for any byte but NUL. The first match wins. */
static const struct {
  gchar start[5];
  gsize size;
  const gchar *encoding;
} signatures[] = {
    {"\xff\xfe\0\0", 4, "UTF-32LE"},
    {"\0\0\xfe\xff", 4, "UTF-32BE"},
    {"\xff\xfe", 2, "UTF-16LE"},
    {"\xfe\xff", 2, "UTF-16BE"},
    {"?\0?\0", 4, "UTF-16LE"},
    {"\0?\0?", 4, "UTF-16BE"},
    {"", 0, "UTF-8"},
};

static GIConv
open_converter (const gchar *encoding)
{
  GIConv converter = g_iconv_open ("UTF-8", encoding);

  return converter == (GIConv) -1 ? NULL : converter;
}

gboolean
text_decoder_knows (const gchar *encoding)
{
  GIConv converter = open_converter (encoding);

  if (converter)
    g_iconv_close (converter);
  return converter != NULL;
}

static void
set_encoding (TextDecoder *decoder, const gchar *encoding)
{
  decoder->encoding = g_ascii_strup (encoding, -1);
  decoder->unit = g_str_has_prefix (decoder->encoding, "UTF-32") ? 4
      : g_str_has_prefix (decoder->encoding, "UTF-16")           ? 2
                                                                 : 1;
  if (!g_str_equal (decoder->encoding, "UTF-8"))
    decoder->converter = open_converter (encoding);
}

void
text_decoder_init (TextDecoder *decoder, const gchar *encoding)
{
  *decoder = (TextDecoder){.pending = g_string_new (NULL)};
  if (encoding)
    set_encoding (decoder, encoding);
}

void
text_decoder_clear (TextDecoder *decoder)
{
  g_free (decoder->encoding);
  if (decoder->converter)
    g_iconv_close (decoder->converter);
  g_string_free (decoder->pending, TRUE);
}

static gboolean
matches (const gchar *bytes, const gchar *signature, gsize size)
{
  for (gsize i = 0; i < size; i++) {
    if (signature[i] == '?' ? bytes[i] == 0 : bytes[i] != signature[i])
      return FALSE;
  }
  return TRUE;
}

/* Leaves the encoding unknown while more bytes could change the answer. */
static gboolean
detect (TextDecoder *decoder, gboolean last, natspline_notice *error)
{
  const GString *bytes = decoder->pending;
  gboolean unsure;

  if (!text_foreign_check_head (
          (TextSlice){bytes->str, bytes->str + bytes->len}, last, &unsure,
          error))
    return FALSE;
  for (gsize i = 0; i < G_N_ELEMENTS (signatures) && !unsure; i++) {
    gboolean whole = bytes->len >= signatures[i].size;

    if ((last && !whole) ||
        !matches (bytes->str, signatures[i].start,
            MIN (bytes->len, signatures[i].size)))
      continue;
    if (whole)
      set_encoding (decoder, signatures[i].encoding);
    break;
  }
  return TRUE;
}

static void
append_without_nuls (GString *text, const gchar *p, const gchar *end)
{
  while (p < end) {
    const gchar *nul = memchr (p, 0, end - p);

    g_string_append_len (text, p, (nul ? nul : end) - p);
    for (p = nul ? nul : end; p < end && *p == 0;)
      p++;
  }
}

static void
convert_pending (TextDecoder *decoder, gboolean last, GString *text)
{
  gchar *in = decoder->pending->str;
  gsize in_left = decoder->pending->len;

  while (in_left > 0) {
    gchar chunk[4096], *out = chunk;
    gsize out_left = sizeof chunk;
    gsize result = g_iconv (decoder->converter, &in, &in_left, &out, &out_left);
    gint problem = result == (gsize) -1 ? errno : 0;
    gsize step = MIN (decoder->unit, in_left);

    append_without_nuls (text, chunk, out);
    if (problem == EINVAL && !last)
      break;
    if (problem != 0 && problem != E2BIG) {
      g_string_append (text, REPLACEMENT);
      in += step;
      in_left -= step;
    }
  }
  g_string_erase (decoder->pending, 0, in - decoder->pending->str);
}

void
text_decoder_lose (TextDecoder *decoder)
{
  g_string_truncate (decoder->pending, 0);
  decoder->adrift = decoder->unit > 1;
}

/* The first line break shows where units start. */
static void
realign (TextDecoder *decoder, gboolean last)
{
  GString *bytes = decoder->pending;
  const gsize after = g_str_has_suffix (decoder->encoding, "BE");
  gsize at = 0;

  while (at < bytes->len && bytes->str[at] != '\n' && bytes->str[at] != '\r')
    at++;
  if (at < bytes->len)
    g_string_erase (bytes, 0, (gssize) ((at + after) % decoder->unit));
  decoder->adrift = at == bytes->len && !last && at < MAX_ADRIFT;
}

gboolean
text_decoder_push (TextDecoder *decoder, TextSlice bytes, gboolean last,
    GString *text, natspline_notice *error)
{
  GString *pending = decoder->pending;

  if (decoder->encoding && !decoder->converter) {
    append_without_nuls (text, bytes.start, bytes.end);
    return TRUE;
  }

  g_string_append_len (pending, bytes.start, bytes.end - bytes.start);
  if (!decoder->encoding && !detect (decoder, last, error))
    return FALSE;

  if (decoder->adrift)
    realign (decoder, last);
  if (decoder->converter) {
    if (!decoder->adrift)
      convert_pending (decoder, last, text);
  } else if (decoder->encoding) {
    append_without_nuls (text, pending->str, pending->str + pending->len);
    g_string_truncate (pending, 0);
  }
  return TRUE;
}
