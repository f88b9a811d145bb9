/* SPDX-License-Identifier: MIT */
#include "sniff.h"

#include "text/decoder.h"
#include "text/foreign.h"
#include "text/gunzip.h"

#define TEXT_BYTES ((gsize) 64 * 1024)
#define SPACES " \t\r\n\x1e\xef\xbb\xbf"

/* As far as it can be unpacked and decoded. */
static gchar *
text_of (const GByteArray *head)
{
  TextSlice bytes = {(gchar *) head->data, (gchar *) head->data + head->len};
  TextGunzip *gunzip = text_gunzip_new ();
  GString *text = g_string_new (NULL);
  TextDecoder decoder;
  TextSlice piece;

  text_decoder_init (&decoder, NULL);
  while (text->len < TEXT_BYTES &&
      text_gunzip_next (gunzip, &bytes, FALSE, &piece, NULL) &&
      piece.start < piece.end &&
      text_decoder_push (&decoder, piece, FALSE, text, NULL))
    ;
  text_decoder_clear (&decoder);
  text_gunzip_free (gunzip);
  return g_string_free (text, FALSE);
}

static const gchar *
skip_spaces (const gchar *text)
{
  return text + strspn (text, SPACES);
}

/* An array of rows, or an object that is spread over lines. */
static gboolean
opens_document (const gchar *text)
{
  const gchar *next = skip_spaces (text + 1);

  if (*text == '[')
    return (*next && strchr ("{[]", *next)) ||
        (memchr (text, '\n', next - text) &&
            text_foreign_starts_list (text_slice (text), NULL));
  return *text == '{' && memchr (text, '\n', next - text);
}

/* The head may end inside it. */
static gboolean
is_list (const gchar *line, gsize size)
{
  const TextSlice text = text_slice_trim ((TextSlice){line, line + size});

  return text_foreign_starts_list (text, NULL) &&
      (text.end[-1] == ']' || !line[size]);
}

/* JSON Lines may follow a device's greeting or a torn line, and a table may
 * follow its settings in JSON. */
FormatMatch
sniff_json (const GByteArray *head)
{
  g_autofree gchar *text = text_of (head);
  const gchar *line = skip_spaces (text);
  guint objects = 0, rows = 0, others = 0;

  if (*line && opens_document (line))
    return FORMAT_YES;
  for (gsize size; *line; line = skip_spaces (line + size)) {
    size = strcspn (line, "\r\n");
    if ((*line == '{' && *skip_spaces (line + 1) == '"') ||
        is_list (line, size))
      objects++;
    else if (line[size] && strchr (G_CSET_DIGITS "+-", *line) &&
        !g_strstr_len (line, (gssize) size, "\":"))
      rows++;
    else
      others += line[size] != 0;
  }
  if (objects > rows)
    return objects > 1 ? FORMAT_YES : FORMAT_LIKELY;
  return rows || others > 1 ? FORMAT_NO : FORMAT_UNLIKELY;
}
