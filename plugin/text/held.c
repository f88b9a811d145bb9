/* SPDX-License-Identifier: MIT */
#include "held.h"

void
text_held_init (TextHeld *held)
{
  *held = (TextHeld){.lines = g_array_new (FALSE, FALSE, sizeof (TextLine)),
      .text = g_string_chunk_new (4096)};
}

void
text_held_clear (TextHeld *held)
{
  g_clear_pointer (&held->lines, g_array_unref);
  g_clear_pointer (&held->text, g_string_chunk_free);
}

void
text_held_add (TextHeld *held, const TextLine *line)
{
  const gsize size = text_slice_size (line->text);
  TextLine copy = *line;
  TextSlice comment;

  copy.text.start =
      g_string_chunk_insert_len (held->text, line->text.start, (gssize) size);
  copy.text.end = copy.text.start + size;
  g_array_append_val (held->lines, copy);

  held->bytes += size + sizeof copy;
  if (!text_line_is_comment (line->text, &comment)) {
    held->rows++;
    held->row_bytes += size;
  }
}
