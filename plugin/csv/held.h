/* SPDX-License-Identifier: MIT */
/* Copies of the lines that wait for their layout to be known. */
#ifndef CSV_HELD_H
#define CSV_HELD_H

#include "lines.h"

typedef struct {
  GArray *lines; /* of CsvLine */
  GStringChunk *text;
  gsize bytes;     /* of memory */
  guint rows;      /* lines that are not comments */
  gsize row_bytes; /* of their text */
} CsvHeld;

void csv_held_init (CsvHeld *held);
void csv_held_clear (CsvHeld *held);
void csv_held_add (CsvHeld *held, const CsvLine *line);

static inline const CsvLine *
csv_held_lines (const CsvHeld *held)
{
  return (const CsvLine *) held->lines->data;
}

#endif
