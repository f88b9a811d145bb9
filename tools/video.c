/* SPDX-License-Identifier: MIT */
#include "video.h"

#include <string.h>

static const Format mp4 = {.label = "MP4", .parser = "qtdemux"};
static const Format matroska = {.label = "Matroska", .parser = "matroskademux"};
static const Format avi = {.label = "AVI", .parser = "avidemux"};
static const Format ogg = {.label = "Ogg"};
static const Format flv = {.label = "FLV"};
static const Format asf = {.label = "ASF"};
static const Format program_stream = {.label = "MPEG-PS"};
static const Format transport_stream = {.label = "MPEG-TS"};

#define MAGIC_BYTES 4

/* QuickTime files may start with any box. */
static const struct {
  const Format *format;
  gsize offset;
  const gchar *magic;
} marks[] = {{&mp4, 4, "ftyp"}, {&mp4, 4, "moov"}, {&mp4, 4, "mdat"},
    {&mp4, 4, "wide"}, {&matroska, 0, "\x1a\x45\xdf\xa3"}, {&avi, 8, "AVI "},
    {&ogg, 0, "OggS"}, {&flv, 0, "FLV\x01"}, {&asf, 0, "\x30\x26\xb2\x75"},
    {&program_stream, 0, "\0\0\x01\xba"}};

/* Each packet of a transport stream starts with a G, after @lead bytes. */
static gboolean
has_packets (const GByteArray *head, gsize lead)
{
  const gsize size = lead + 188;

  for (gsize at = lead; at < 5 * size; at += size)
    if (at >= head->len || head->data[at] != 'G')
      return FALSE;
  return TRUE;
}

const Format *
video_format_by_head (const GByteArray *head)
{
  /* Text may have the same letters there, but no zero byte. */
  if (!memchr (head->data, 0, head->len))
    return NULL;
  for (gsize i = 0; i < G_N_ELEMENTS (marks); i++)
    if (head->len >= marks[i].offset + MAGIC_BYTES &&
        memcmp (head->data + marks[i].offset, marks[i].magic, MAGIC_BYTES) == 0)
      return marks[i].format;
  /* Camcorders put a stamp before each. */
  return has_packets (head, 0) || has_packets (head, 4) ? &transport_stream
                                                        : NULL;
}
