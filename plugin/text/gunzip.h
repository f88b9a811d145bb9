/* SPDX-License-Identifier: MIT */
/* Unpacks bytes that start as gzip does, and passes any others. */
#ifndef TEXT_GUNZIP_H
#define TEXT_GUNZIP_H

#include "slice.h"

#define TEXT_GZIP_MAGIC "\x1f\x8b\x08"

typedef struct TextGunzip TextGunzip;

TextGunzip *text_gunzip_new (void);
void text_gunzip_free (TextGunzip *gunzip);

/* Takes from @input, and sets @piece to at most 64 KiB that last until the next
 * call. It is empty once all of @input is out. @last says that none follows. */
gboolean text_gunzip_next (TextGunzip *gunzip, TextSlice *input, gboolean last,
    TextSlice *piece, natspline_notice *error);

/* Bytes are missing here, after which nothing can be unpacked. */
void text_gunzip_lose (TextGunzip *gunzip);

#endif
