/* SPDX-License-Identifier: MIT */
#include "held.h"

void
csv_held_init (CsvHeld *held)
{
  *held = (CsvHeld){.lines = g_array_new (FALSE, FALSE, sizeof (CsvLine)),
      .text = g_string_chunk_new (4096)};
}

void
csv_held_clear (CsvHeld *held)
{
  g_clear_pointer (&held->lines, g_array_unref);
  g_clear_pointer (&held->text, g_string_chunk_free);
}

void
csv_held_add (CsvHeld *held, const CsvLine *line)
{
  const gsize size = csv_text_size (line->text);
  CsvLine copy = *line;
  CsvText comment;

  copy.text.start =
      g_string_chunk_insert_len (held->text, line->text.start, (gssize) size);
  copy.text.end = copy.text.start + size;
  g_array_append_val (held->lines, copy);

  held->bytes += size + sizeof copy;
  if (!csv_line_is_comment (line->text, &comment)) {
    held->rows++;
    held->row_bytes += size;
  }
}
