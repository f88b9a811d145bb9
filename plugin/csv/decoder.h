/* SPDX-License-Identifier: MIT */
/* Bytes in any encoding to text in which ASCII is itself. */
#ifndef CSV_DECODER_H
#define CSV_DECODER_H

#include "text.h"

/* UTF-16, UTF-32 and a stated encoding become UTF-8. Other bytes pass as they
 * are, since only names depend on the code page. NULs are dropped. */
typedef struct {
  gchar *encoding;  /* NULL until it is known */
  GIConv converter; /* NULL where bytes pass */
  gsize unit;       /* bytes to step over after an invalid one */
  GString *pending;
} CsvDecoder;

/* Detects the encoding if @encoding is NULL. */
void csv_decoder_init (CsvDecoder *decoder, const gchar *encoding);
void csv_decoder_clear (CsvDecoder *decoder);

gboolean csv_decoder_knows (const gchar *encoding);

/* Appends to @text. @last says that no more bytes follow. */
gboolean csv_decoder_push (CsvDecoder *decoder, CsvText bytes, gboolean last,
    GString *text, GError **error);

#endif
