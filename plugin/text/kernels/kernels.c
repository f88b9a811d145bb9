/* SPDX-License-Identifier: MIT */
#include "kernels.h"

#include <math.h>
#include <natspline.h>

static void
cut (const char *text, size_t size, char separator, TextCuts *cuts)
{
  const char *quote = memchr (text, '"', size);
  const char *end = quote ? quote : text + size, *lf;
  uint32_t *to = cuts->ends;

  cuts->n_breaks = 0;
  for (const char *p = text; (lf = memchr (p, '\n', end - p)); p = lf + 1) {
    const char *cr = memchr (p, '\r', lf - p);

    if (cr && cr + 1 < lf)
      break;
    while ((p = memchr (p, separator, lf - p)))
      *to++ = (uint32_t) (p++ - text);
    if (cr)
      *to++ = (uint32_t) (cr - text);
    *to++ = cuts->breaks[cuts->n_breaks++] = (uint32_t) (lf - text);
  }
  cuts->n_ends = to - cuts->ends;
}

static void
parse_none (const char *text, const uint32_t *ends, size_t count, char decimal,
    double *values, uint8_t *decimals)
{
  for (size_t i = 0; i < count; i++) {
    values[i] = NAN;
    decimals[i] = 0;
  }
}

static void
print_none (
    const double *values, size_t count, char separator, TextDigits *digits)
{
  memset (digits->shapes, 0, count * sizeof *digits->shapes);
}

static const struct {
  const char *name;
  TextKernels kernels;
} sets[] = {
    {"c", {cut, parse_none, print_none}},
#if defined(__x86_64__)
    {"avx2", {text_cut_avx2, text_parse_avx2, text_print_avx2}},
    {"avx512", {text_cut_avx512, text_parse_avx512, text_print_avx512}},
#elif defined(__AARCH64EL__)
    {"neon", {text_cut_neon, text_parse_neon, text_print_neon}},
#endif
};

const TextKernels *
text_kernels (void)
{
  const char *name = natspline_cpu_name ();
  size_t i = sizeof sets / sizeof *sets - 1;

  while (i > 0 && strcmp (sets[i].name, name) != 0)
    i--;
  return &sets[i].kernels;
}
