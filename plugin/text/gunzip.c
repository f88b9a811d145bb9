/* SPDX-License-Identifier: MIT */
#include "gunzip.h"

#define ZLIB_CONST
#include <zlib.h>

#define PIECE_BYTES ((gsize) 64 * 1024)
#define GZIP_WINDOW_BITS (16 + MAX_WBITS)
#define MAGIC_BYTES (sizeof TEXT_GZIP_MAGIC - 1)

typedef enum {
  UNKNOWN,
  PLAIN,
  IN_MEMBER,
  AFTER_MEMBER, /* files joined end to end are one file */
  DAMAGED,
} State;

struct TextGunzip {
  State state;
  TextSlice magic; /* what has come of it, and is not yet passed on */
  z_stream stream;
  gchar *room;
  gboolean room_was_filled;
  guint64 unpacked;
};

TextGunzip *
text_gunzip_new (void)
{
  TextGunzip *gunzip = g_new0 (TextGunzip, 1);

  gunzip->magic.start = gunzip->magic.end = TEXT_GZIP_MAGIC;
  return gunzip;
}

void
text_gunzip_free (TextGunzip *gunzip)
{
  if (gunzip->room)
    inflateEnd (&gunzip->stream);
  g_free (gunzip->room);
  g_free (gunzip);
}

static void
detect (TextGunzip *gunzip, TextSlice *input, gboolean last)
{
  TextSlice *magic = &gunzip->magic;

  for (; *magic->end && text_slice_peek (*input) == *magic->end; input->start++)
    magic->end++;
  if (text_slice_size (*magic) == MAGIC_BYTES) {
    if (inflateInit2 (&gunzip->stream, GZIP_WINDOW_BITS) != Z_OK)
      g_error ("zlib has no memory");
    gunzip->state = IN_MEMBER;
    gunzip->room = g_malloc (PIECE_BYTES);
  } else if (last || input->start < input->end) {
    gunzip->state = PLAIN;
  }
}

/* By zlib itself, since GIO withholds what a call has made before it fails. */
static gsize
inflate_some (TextGunzip *gunzip, TextSlice *input)
{
  z_stream *stream = &gunzip->stream;
  gsize made;
  gint result;

  stream->next_in = (const Bytef *) input->start;
  stream->avail_in = (uInt) MIN (text_slice_size (*input), PIECE_BYTES);
  stream->next_out = (Bytef *) gunzip->room;
  stream->avail_out = PIECE_BYTES;
  result = inflate (stream, Z_NO_FLUSH);
  input->start = (const gchar *) stream->next_in;
  made = PIECE_BYTES - stream->avail_out;
  if (result == Z_STREAM_END) {
    gunzip->state = AFTER_MEMBER;
    inflateReset (stream);
  } else if (result != Z_OK && result != Z_BUF_ERROR) {
    gunzip->state = DAMAGED;
  }
  gunzip->unpacked += made;
  gunzip->room_was_filled = made == PIECE_BYTES && gunzip->state == IN_MEMBER;
  return made;
}

static gsize
unpack (TextGunzip *gunzip, TextSlice *input)
{
  gsize made = 0;

  while (!made && gunzip->state != DAMAGED &&
      (input->start < input->end || gunzip->room_was_filled)) {
    if (gunzip->state == AFTER_MEMBER && !*input->start) {
      input->start++; /* padding */
    } else {
      gunzip->state = IN_MEMBER;
      made = inflate_some (gunzip, input);
    }
  }
  return made;
}

gboolean
text_gunzip_next (TextGunzip *gunzip, TextSlice *input, gboolean last,
    TextSlice *piece, natspline_notice *error)
{
  if (gunzip->state == UNKNOWN)
    detect (gunzip, input, last);
  if (gunzip->state <= PLAIN) {
    TextSlice *from = gunzip->state == PLAIN && text_slice_size (gunzip->magic)
        ? &gunzip->magic
        : input;

    piece->start = from->start;
    piece->end = from->start += MIN (text_slice_size (*from), PIECE_BYTES);
    return TRUE;
  }

  if (text_slice_size (gunzip->magic))
    unpack (gunzip, &gunzip->magic);
  *piece = (TextSlice){gunzip->room, gunzip->room + unpack (gunzip, input)};
  if (piece->start < piece->end)
    return TRUE;
  if (gunzip->state == DAMAGED)
    return TEXT_FAIL (error,
        "The gzip data is damaged. The rows before the fault are read, but "
        "some may be wrong.");
  return !last || gunzip->state == AFTER_MEMBER ||
      SPLINE_FAIL (error, SPLINE_FACTS ("torn"),
          "The gzip data is cut off after %" G_GUINT64_FORMAT
          " bytes of text. The rows up to there are read.",
          gunzip->unpacked);
}

void
text_gunzip_lose (TextGunzip *gunzip)
{
  if (gunzip->state > PLAIN)
    gunzip->state = DAMAGED;
}
