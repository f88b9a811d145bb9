/* SPDX-License-Identifier: MIT */
/* Copies of the lines that wait for their layout to be known. */
#ifndef TEXT_HELD_H
#define TEXT_HELD_H

#include "lines.h"

typedef struct {
  GArray *lines; /* of TextLine */
  GStringChunk *text;
  gsize bytes;     /* of memory */
  guint rows;      /* lines that are not comments */
  gsize row_bytes; /* of their text */
} TextHeld;

void text_held_init (TextHeld *held);
void text_held_clear (TextHeld *held);
void text_held_add (TextHeld *held, const TextLine *line);

static inline const TextLine *
text_held_lines (const TextHeld *held)
{
  return (const TextLine *) held->lines->data;
}

#endif
