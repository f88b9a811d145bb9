/* SPDX-License-Identifier: MIT */
/* Bytes in any encoding to text in which ASCII is itself. */
#ifndef TEXT_DECODER_H
#define TEXT_DECODER_H

#include "slice.h"

/* UTF-16, UTF-32 and a stated encoding become UTF-8. Other bytes pass as they
 * are, since only names depend on the code page. NULs are dropped. */
typedef struct {
  gchar *encoding;  /* NULL until it is known */
  GIConv converter; /* NULL where bytes pass */
  gsize unit;       /* bytes to step over after an invalid one */
  GString *pending;
  gboolean adrift; /* `pending` may start inside a unit */
} TextDecoder;

/* Detects the encoding if @encoding is NULL. */
void text_decoder_init (TextDecoder *decoder, const gchar *encoding);
void text_decoder_clear (TextDecoder *decoder);

gboolean text_decoder_knows (const gchar *encoding);

/* Any number of bytes are missing here. */
void text_decoder_lose (TextDecoder *decoder);

/* Appends to @text. @last says that no more bytes follow. */
gboolean text_decoder_push (TextDecoder *decoder, TextSlice bytes,
    gboolean last, GString *text, natspline_notice *error);

#endif
