/* SPDX-License-Identifier: MIT */
/* Text to numbers and back, many at a time. The kernels take the numbers that
 * logs mostly have, and leave the others to number.h, with equal results. */
#ifndef TEXT_KERNELS_H
#define TEXT_KERNELS_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Kernels may read this many bytes on either side of a text, and write this
 * many items behind a result. */
#define TEXT_KERNEL_MARGIN 64

/* Offsets into a text, which has room for as many of each as it has bytes. */
typedef struct {
  uint32_t *ends;   /* of cells: each separator, CR and LF */
  uint32_t *breaks; /* each LF */
  size_t n_ends, n_breaks;
} TextCuts;

#define TEXT_DIGITS_BATCH 256

/* Numbers as text, each behind a separator. The text is the start of its head,
 * then its middle and its tail, with a zero in place of the decimal mark. */
typedef struct {
  uint64_t heads[TEXT_DIGITS_BATCH];
  uint64_t middles[TEXT_DIGITS_BATCH];
  uint64_t tails[TEXT_DIGITS_BATCH];
  struct {
    uint8_t size; /* 0 for a number that was left */
    uint8_t head_size, mark_at, unused[5];
  } shapes[TEXT_DIGITS_BATCH];
} TextDigits;

typedef struct {
  /* Cuts at least the whole lines before the first quote or lone CR, and
   * nothing beyond that. */
  void (*cut) (const char *text, size_t size, char separator, TextCuts *cuts);

  /* Cell i lies between @ends[i - 1] and @ends[i]. One that is left is NaN, and
   * has no count of @decimals. Eight more @ends must lie within the text. */
  void (*parse) (const char *text, const uint32_t *ends, size_t count,
      char decimal, double *values, uint8_t *decimals);

  /* The fewest digits that read back exactly, for up to a batch of values. */
  void (*print) (
      const double *values, size_t count, char separator, TextDigits *digits);
} TextKernels;

/* The set that natspline_cpu_name() names. */
const TextKernels *text_kernels (void);

/* Writes up to 24 bytes, and returns the end. */
static inline char *
text_digits_put (char *to, const TextDigits *digits, size_t i, char decimal)
{
  const size_t size = digits->shapes[i].size;
  const size_t mark_at = digits->shapes[i].mark_at;
  char *middle = to + digits->shapes[i].head_size;

  memcpy (to, &digits->heads[i], 8);
  memcpy (middle, &digits->middles[i], 8);
  memcpy (middle + 8, &digits->tails[i], 8);
  to[mark_at] = decimal;
  return to + size;
}

/* The vector sources are built once for each instruction set. */
#define TEXT_DECLARE_KERNELS(isa)                                              \
  void text_cut_##isa (const char *, size_t, char, TextCuts *);                \
  void text_parse_##isa (                                                      \
      const char *, const uint32_t *, size_t, char, double *, uint8_t *);      \
  void text_print_##isa (const double *, size_t, char, TextDigits *)

TEXT_DECLARE_KERNELS (avx2);
TEXT_DECLARE_KERNELS (avx512);
TEXT_DECLARE_KERNELS (neon);

#endif
