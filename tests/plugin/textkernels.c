/* SPDX-License-Identifier: MIT */
/* Each set of text kernels against the C library. It needs nothing else, so
 * that it can be built for another processor. */
#include "random.h"
#include "text/kernels/kernels.h"

#include <math.h>
#include <natspline.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#ifndef ROUNDS
#define ROUNDS 600
#endif
#define MOST_CELLS 300
#define CELL_ROOM 64

static void
fail (const char *expected, const char *got)
{
  printf (
      "%s: \"%s\" came out as \"%s\"\n", natspline_cpu_name (), expected, got);
  exit (EXIT_FAILURE);
}

/* Any bits; short decimals; few bits, whose roundings are ties; the neighbours
 * of powers of two and ten; and ordinary sizes. */
static double
random_value (uint64_t *seed)
{
  const uint64_t bits = random_bits (seed);
  const int power = (int) (random_bits (seed) % 64) - 18;
  double value;

  switch (random_bits (seed) % 6) {
    case 0:
      memcpy (&value, &bits, sizeof value);
      return value;
    case 1:
      return (double) (bits >> (29 + power) % 64) / pow (10, power & 15);
    case 2:
      return ldexp (1 + ldexp ((double) (bits >> 44), -20), power);
    case 3:
      value = bits & 1 ? ldexp (1, power) : pow (10, floor (power / 3.0));
      return bits & 2 ? value : nextafter (value, bits & 4 ? 0 : INFINITY);
    default:
      return ldexp (random_between (seed, -1, 1), power);
  }
}

static void
print_shortest (char text[CELL_ROOM], double value)
{
  for (int digits = 15; digits <= 17; digits++) {
    snprintf (text, CELL_ROOM, ";%.*g", digits, value);
    if (strtod (text + 1, NULL) == value)
      return;
  }
}

static void
check_printing (uint64_t *seed, size_t count, bool takes_any)
{
  double *values = malloc (count * sizeof *values);
  TextDigits digits;

  for (size_t i = 0; i < count; i++)
    values[i] = i / 16 % 4 == 1 ? NAN : random_value (seed);
  text_kernels ()->print (values, count, ';', &digits);
  for (size_t i = 0; i < count; i++) {
    char text[CELL_ROOM] = "", expected[CELL_ROOM] = "";

    if (digits.shapes[i].size)
      *text_digits_put (text, &digits, i, '.') = 0;
    if (takes_any && fabs (values[i]) >= 1e-4 && fabs (values[i]) < 1e12)
      print_shortest (expected, values[i]);
    if (strcmp (text, expected) != 0)
      fail (expected, text);
  }
  free (values);
}

/* Numbers, some as near as can be to halfway between doubles, and some damaged.
 * Returns whether it is one that no vector kernel should leave. */
static bool
make_cell (char cell[CELL_ROOM], uint64_t *seed)
{
  static const char strays[] = "..--+eE /:09\xb0\xff\x7f";
  const double value = ldexp (
      random_between (seed, -1, 1), (int) (random_bits (seed) % 100) - 30);
  const int decimals = (int) (random_bits (seed) % 24);
  const unsigned kind = random_bits (seed) % 4, form = random_bits (seed) % 4;
  const size_t size = snprintf (cell, CELL_ROOM,
      form == 0       ? "%.*Le"
          : form == 1 ? "%#.*LE"
                      : "%#.*Lf",
      decimals,
      kind ? value : ((long double) value + nextafter (value, 0)) / 2);

  for (int i = 0; kind == 1 && i < 1 + decimals % 2; i++)
    cell[random_bits (seed) % size] =
        strays[random_bits (seed) % strlen (strays)];
  if (kind == 2)
    memmove (cell, cell + size - size % 7, size % 7 + 1);
  return kind == 3 && size <= 15 &&
      (form > 1 || (fabs (value) > 1e-9 && fabs (value) < 9));
}

static void
check_cell (const char *cell, double value, unsigned decimals, bool is_easy)
{
  const char *mark = strchr (cell, '.'), *e = cell + strcspn (cell, "eE");
  char got[CELL_ROOM], *end;
  const double expected = strtod (cell, &end);

  if (isnan (value) ? !is_easy
                    : *cell && !*end && value == expected &&
              signbit (value) == signbit (expected) &&
              decimals ==
                  (mark ? e - mark - 1 : 0) -
                      (*e ? strtol (e + 1, NULL, 10) : 0))
    return;
  snprintf (got, sizeof got, "%.17g, with %u decimals", value, decimals);
  fail (cell, got);
}

/* Two lines, and then one that stops the cutting. */
static void
check_reading (uint64_t *seed, size_t count, bool takes_any)
{
  enum {
    ROOM = (MOST_CELLS + 2) * CELL_ROOM + 2 * TEXT_KERNEL_MARGIN
  };
  static char room[ROOM], cells[MOST_CELLS][CELL_ROOM];
  static uint32_t ends[ROOM] = {UINT32_MAX}, breaks[ROOM];
  static double values[ROOM];
  static uint8_t decimals[ROOM];
  char *text = room + TEXT_KERNEL_MARGIN, *end = text;
  TextCuts cuts = {.ends = ends + 1, .breaks = breaks};
  bool is_easy[MOST_CELLS];

  for (size_t i = 0; i < count; i++) {
    *cells[i] = 0;
    is_easy[i] = i / 16 % 4 != 1 && make_cell (cells[i], seed) && takes_any;
    /* Kernels have another way with texts whose numbers are all short. */
    if (count % 3 == 0)
      cells[i][15] = 0;
    end += sprintf (end, "%s%c", cells[i], i + 1 < count ? ',' : '\n');
  }
  text_kernels ()->cut (text,
      end - text + sprintf (end, "\r\n%c,\n", count % 2 ? '"' : '\r'), ',',
      &cuts);
  if (cuts.n_ends != count + 2 || cuts.n_breaks != 2 ||
      text + breaks[0] != end - 1 || text + breaks[1] != end + 1)
    fail (text, "other lines");
  text_kernels ()->parse (text, cuts.ends, count, '.', values, decimals);
  for (size_t i = 0; i < count; i++)
    check_cell (cells[i], values[i], decimals[i], is_easy[i]);
}

int
main (void)
{
  static const char *const cpus[] = {"c", "avx2", "avx512", "neon"};

  for (size_t cpu = 0; cpu < sizeof cpus / sizeof *cpus; cpu++) {
    uint64_t seed = 1;

    setenv ("NATSPLINE_CPU", cpus[cpu], 1);
    if (strcmp (natspline_cpu_name (), cpus[cpu]) != 0)
      continue;
    for (size_t round = 0; round < ROUNDS; round++) {
      check_printing (&seed, 1 + round % TEXT_DIGITS_BATCH, cpu > 0);
      check_reading (&seed, 1 + round % MOST_CELLS, cpu > 0);
    }
    printf ("%s text kernels agree with the C library\n", cpus[cpu]);
  }
  return EXIT_SUCCESS;
}
