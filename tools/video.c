/* SPDX-License-Identifier: MIT */
#include "video.h"

#include <string.h>

static const Format mp4 = {.label = "MP4", .parser = "qtdemux"};
static const Format matroska = {.label = "Matroska", .parser = "matroskademux"};
static const Format avi = {.label = "AVI", .parser = "avidemux"};

/* QuickTime files may start with any box. */
static const struct {
  const Format *format;
  gsize offset;
  const gchar *magic;
} marks[] = {{&mp4, 4, "ftyp"}, {&mp4, 4, "moov"}, {&mp4, 4, "mdat"},
    {&mp4, 4, "wide"}, {&matroska, 0, "\x1a\x45\xdf\xa3"}, {&avi, 8, "AVI "}};

#define MAGIC_BYTES 4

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
  return NULL;
}
