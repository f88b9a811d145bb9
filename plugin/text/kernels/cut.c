/* SPDX-License-Identifier: MIT */
/* Finds where cells and lines end. */
#include "lanes.h"

#define STEP 64

/* Writes @group at a time, needed or not: a loop that ends with the last bit
 * is mispredicted at nearly every step. */
static inline uint32_t *
list_bits (uint32_t *to, uint64_t bits, uint32_t offset, int group)
{
  uint32_t *end = to + __builtin_popcountll (bits);

  do {
    for (int i = 0; i < group; i++, bits &= bits - 1)
      *to++ = offset + __builtin_ctzll (bits | SIGN_BIT);
  } while (bits);
  return end;
}

void
KERNEL (cut) (const char *text, size_t size, char separator, TextCuts *cuts)
{
  uint32_t *end = cuts->ends, *line_end = cuts->breaks;
  uint64_t stops = 0;

  for (size_t at = 0; at < size && !stops; at += STEP) {
    uint64_t ends = 0, breaks = 0, before_stop;

    for (int i = 0; i < STEP; i += VECTOR_BYTES) {
      const Bytes c = (Bytes) load (text + at + i);
      const Bytes next = (Bytes) load (text + at + i + 1);
      const uint64_t cr = bits_of (c == '\r'), lf = bits_of (c == '\n');

      ends |= (bits_of (c == (int8_t) separator) | cr | lf) << i;
      breaks |= lf << i;
      stops |= (bits_of (c == '"') | (cr & ~bits_of (next == '\n'))) << i;
    }
    if (size - at < STEP)
      stops |= (uint64_t) 1 << (size - at);
    before_stop = ~stops & (stops - 1);
    end = list_bits (end, ends & before_stop, (uint32_t) at, 8);
    line_end = list_bits (line_end, breaks & before_stop, (uint32_t) at, 4);
  }
  cuts->n_ends = end - cuts->ends;
  cuts->n_breaks = line_end - cuts->breaks;
}
