/* SPDX-License-Identifier: MIT */
/* Where a parser's bytes come from: when they came, and whether buffers without
 * a line break are pieces of a line or messages of their own. */
#ifndef TEXT_SOURCE_H
#define TEXT_SOURCE_H

#include "common/inlet.h"
#include "reader.h"

typedef enum {
  TEXT_SOURCE_UNKNOWN,
  TEXT_SOURCE_FILE,    /* all its data is at hand, and can be read again */
  TEXT_SOURCE_TRICKLE, /* a pipe, a terminal or a socket that is not live */
  TEXT_SOURCE_LIVE,
} TextSourceKind;

/* Asks the peer of @sinkpad. From any thread. */
TextSourceKind text_source_ask (GstPad *sinkpad);

typedef struct TextSource TextSource;

/* With @timed, the reader is told when each buffer came. */
TextSource *text_source_new (GstElement *element, SplineInlet *inlet,
    TextReader *reader, TextSourceKind kind, gboolean timed);
void text_source_free (TextSource *source);

/* Gives @buffer to the reader, or holds it until its framing is known. */
gboolean text_source_push (
    TextSource *source, GstBuffer *buffer, natspline_notice *error);
gboolean text_source_is_holding (const TextSource *source);

/* Bytes are missing before the next buffer. */
void text_source_lose (TextSource *source);

/* The input has fallen silent, or with @last has ended. */
gboolean text_source_settle (
    TextSource *source, gboolean last, natspline_notice *error);
void text_source_discard (TextSource *source);

#endif
