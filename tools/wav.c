/* SPDX-License-Identifier: MIT */
#include "wav.h"

#include <string.h>

#define RIFF_HEADER 12
#define CHUNK_HEADER 8
/* Writers that cannot seek put a length in this range. */
#define FIRST_PLACEHOLDER 0x7fff0000u
#define LAST_PLACEHOLDER 0x80000000u
/* Taggers append an ID3v1 block without telling the header. */
#define TAG_BYTES 128

typedef struct {
  guint64 riff_size, data_start, data_size;
} Lengths;

/* GST_READ_UINT64_LE() would make a misaligned load. */
static guint64
little_endian (const guint8 *bytes, gsize count)
{
  guint64 value = 0;

  memcpy (&value, bytes, count);
  return GUINT64_FROM_LE (value);
}

/* FALSE if the header is not all in @head, or gives no length. */
static gboolean
read_lengths (const GByteArray *head, Lengths *lengths)
{
  guint64 at = RIFF_HEADER, long_data_size = 0;

  lengths->riff_size = little_endian (head->data + 4, 4);
  while (at + CHUNK_HEADER <= head->len) {
    const guint8 *chunk = head->data + at;
    const guint64 size = little_endian (chunk + 4, 4);

    at += CHUNK_HEADER;
    if (memcmp (chunk, "data", 4) == 0) {
      lengths->data_start = at;
      lengths->data_size = size == G_MAXUINT32 ? long_data_size : size;
      return lengths->data_size > 0 && lengths->data_size < G_MAXINT64;
    }
    /* RF64 keeps its lengths here. */
    if (memcmp (chunk, "ds64", 4) == 0 && at + 16 <= head->len) {
      lengths->riff_size = little_endian (head->data + at, 8);
      long_data_size = little_endian (head->data + at + 8, 8);
    }
    at += size + size % 2;
  }
  return FALSE;
}

static gchar *
describe_mismatch (const Lengths *lengths, guint64 size)
{
  const guint64 data_end = lengths->data_start + lengths->data_size;
  const gboolean is_placeholder = lengths->data_size >= FIRST_PLACEHOLDER &&
      lengths->data_size <= LAST_PLACEHOLDER;

  if (size < data_end && !is_placeholder)
    return g_strdup_printf ("is cut off: it has %" G_GUINT64_FORMAT
                            " of the %" G_GUINT64_FORMAT
                            " bytes of samples that its header gives",
        size - lengths->data_start, lengths->data_size);
  if (size > MAX (data_end, CHUNK_HEADER + lengths->riff_size) + TAG_BYTES)
    return g_strdup (
        "goes on past the length in its header, and the rest is not read");
  return NULL;
}

gchar *
wav_find_fault (const GByteArray *head, guint64 size)
{
  Lengths lengths;

  return read_lengths (head, &lengths) ? describe_mismatch (&lengths, size)
                                       : NULL;
}

gboolean
wav_may_start_with (const GByteArray *head)
{
  const gsize length = MIN (head->len, 4);

  if (head->len >= RIFF_HEADER && memcmp (head->data + 8, "WAVE", 4) != 0)
    return FALSE;
  return !length || memcmp (head->data, "RIFF", length) == 0 ||
      memcmp (head->data, "RF64", length) == 0;
}
