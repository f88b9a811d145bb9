/* SPDX-License-Identifier: MIT */
/* Reads numbers of up to 23 characters. Their digits make a whole number that
 * two doubles hold exactly. With 0 to 22 decimals, counting in the exponent,
 * one holds the power of ten. What is left is to round one quotient correctly.
 */
#include "lanes.h"

#include <math.h>

#define LONGEST 23
/* Up to this size, two words of text and one double do. */
#define SHORT 15
#define MOST_DECIMALS 22
#define BATCH 128

typedef uint32_t Offsets __attribute__ ((vector_size (VECTOR_BYTES / 2)));
typedef uint8_t Counts __attribute__ ((vector_size (LANES)));

/* Each byte becomes the union of all in its lane. */
static inline Words
spread (Words bytes)
{
  bytes |= bytes << 32 | bytes >> 32;
  bytes |= bytes << 16 | bytes >> 48;
  return bytes | bytes << 8 | bytes >> 56;
}

static inline Reals
value_of_digits (Words digits)
{
  const Pairs twos = (Pairs) digits * (10 << 8 | 1) >> 8;
  const Words fours = (Words) ((Quads) twos * (100 << 16 | 1) >> 16);
  const Words eights =
      (Words) ((Quads) (fours & 0xffff) * 10000) + (fours >> 32);

  return (Reals) (eights | (Words) reals (0x1p52)) - 0x1p52;
}

/* A vector of cells on its way through the steps. */
typedef struct {
  size_t first;
  Words digits[3]; /* at first, the 24 characters up to its end */
  Words size;
  Words first_place; /* in each byte */
  Words mark;        /* in each byte, the decimals + 1; 0 if there is no mark */
  Words negative, doubt, decimals;
  Reals parts[3], power;
} Cells;

/* Takes the usual exponent, as in "e-05", off the cells that have one, and
 * starts their decimals from it. Returns the sizes that remain. */
static inline Words
take_exponent (Cells *cells, Words size, int words)
{
  const Words last = cells->digits[2] >> 32;
  const Words start = (last & 0xffff) | ('e' ^ 'E');
  const Words minus = (Words) (start == ('e' | '-' << 8));
  Words has = minus | (Words) (start == ('e' | '+' << 8)), tens, ones;

  cells->decimals = (Words){0};
  if (!any_of (has))
    return size;
  tens = (last >> 16 & 0xff) - '0';
  ones = (last >> 24) - '0';
  has &= (Words) ((tens < 10) & (ones < 10) & (size > 4));
  cells->decimals = has & choose (minus, tens * 10 + ones, -(tens * 10 + ones));
  for (int w = 2; w >= 3 - words; w--)
    cells->digits[w] = choose (has,
        cells->digits[w] << 32 |
            (w > 3 - words ? cells->digits[w - 1] >> 32 : (Words){0}),
        cells->digits[w]);
  return size - (has & 4);
}

static inline void
measure (Cells *cells, Words size, int words)
{
  cells->doubt = (Words) (size > (words < 3 ? SHORT : LONGEST));
  cells->size = take_exponent (cells, size, words);
  cells->first_place = spread ((cells->size - 1) & 0xff);
}

static inline void
find_sign_and_mark (Cells *cells, char decimal, int words)
{
  const Words size = cells->size;
  const Bytes first = (Bytes) cells->first_place;
  Words sign = {0}, mark = {0};

  for (int w = 3 - words; w < 3; w++) {
    const Bytes c = (Bytes) cells->digits[w], place = places_in (w);
    const Bytes is_sign = (c == '-') & (place == first);
    const Bytes inside = (place <= first) & ~is_sign;

    sign |= (Words) is_sign;
    mark |= (Words) ((c == (int8_t) decimal) & inside & (place + 1));
    cells->digits[w] = (Words) ((c ^ '0') & inside);
  }
  cells->mark = spread (mark);
  cells->negative = (Words) (sign != 0);
  cells->doubt |= (Words) (size + cells->negative + (Words) (mark != 0) == 0);
}

static inline void
find_power (Cells *cells)
{
  cells->decimals += (cells->mark & 0xff) + (Words) (cells->mark != 0);
  cells->doubt |= (Words) (cells->decimals > MOST_DECIMALS);
  cells->power = power_of_ten (cells->decimals);
}

/* The digits before the mark close up. A second mark stays, as a stray. */
static inline void
add_up_digits (Cells *cells, int words)
{
  const Words has_mark = (Words) (cells->mark != 0);
  Words carried = {0}, strays = {0};

  for (int w = 3 - words; w < 3; w++) {
    const Words digits = cells->digits[w];
    const Words moves = (Words) (places_in (w) + 1 >= (Bytes) cells->mark);
    const Words closed =
        choose (moves & has_mark, digits << 8 | carried, digits);

    carried = digits >> 56;
    strays |= closed | (closed + 0x0606060606060606);
    cells->parts[w] = value_of_digits (closed);
  }
  cells->doubt |= (Words) ((strays & 0xf0f0f0f0f0f0f0f0) != 0);
}

/* The correction to a rough quotient is good to 50 bits, so it decides unless
 * the number lies as good as halfway between two doubles. */
static inline Reals
divide_long (Cells *cells)
{
  const Reals high = cells->parts[0] * 1e8 + cells->parts[1];
  const Reals product = high * 1e8, inverse = 1 / cells->power;
  const Reals small = fused (high, reals (1e8), -product) + cells->parts[2];
  const Reals sum = product + small, lost = product - sum + small;
  const Reals quotient = sum * inverse;
  const Reals rest = fused (-quotient, cells->power, sum) + lost;
  const Reals above = fused (rest, inverse * (1 + 0x1p-40), quotient);
  const Reals below = fused (rest, inverse * (1 - 0x1p-40), quotient);

  cells->doubt |= (Words) (above != below);
  return above;
}

static inline Words
find_values (Cells *cells, int words)
{
  const Reals size = words == 3
      ? divide_long (cells)
      : (cells->parts[1] * 1e8 + cells->parts[2]) / cells->power;

  return choose (cells->doubt, (Words) reals (NAN),
      (Words) size | (cells->negative & SIGN_BIT));
}

static inline Words
sizes_of (const uint32_t *ends)
{
  Offsets these, before;

  memcpy (&these, ends, sizeof these);
  memcpy (&before, ends - 1, sizeof before);
  return __builtin_convertvector(these - before - 1, Words);
}

static inline void
gather (Cells *cells, const char *text, const uint32_t *ends, int words)
{
  for (size_t i = 0; i < LANES; i++) {
    const char *start = text + ends[i] - 24;

    for (int w = 3 - words; w < 3; w++)
      memcpy ((char *) &cells->digits[w] + 8 * i, start + 8 * w, 8);
  }
}

/* Each step has a loop of its own, for the reason given in print.c. */
__attribute__ ((always_inline)) static inline void
parse_by_words (const char *text, const uint32_t *ends, size_t count,
    char decimal, double *values, uint8_t *decimals, int words)
{
  Cells batch[BATCH / LANES];

  for (size_t i = 0; i < count;) {
    Cells *end = batch;

    for (; i < count && end < batch + BATCH / LANES; i += LANES) {
      const uint32_t *own = ends + i;

      /* Sparse tables are mostly runs of empty cells. */
      if (count - i >= LANES && own[LANES - 1] - own[-1] == LANES) {
        store (values + i, (Words) reals (NAN));
        continue;
      }
      gather (end, text, own, words);
      end++->first = i;
    }
    for (Cells *cells = batch; cells < end; cells++)
      measure (cells, sizes_of (ends + cells->first), words);
    for (Cells *cells = batch; cells < end; cells++)
      find_sign_and_mark (cells, decimal, words);
    for (Cells *cells = batch; cells < end; cells++)
      find_power (cells);
    for (Cells *cells = batch; cells < end; cells++)
      add_up_digits (cells, words);
    for (Cells *cells = batch; cells < end; cells++) {
      const Counts counts = __builtin_convertvector(cells->decimals, Counts);

      store (values + cells->first, find_values (cells, words));
      memcpy (decimals + cells->first, &counts, sizeof counts);
    }
  }
}

void
KERNEL (parse) (const char *text, const uint32_t *ends, size_t count,
    char decimal, double *values, uint8_t *decimals)
{
  uint32_t has_long = 0;

  for (const uint32_t *end = ends; end < ends + count; end++) {
    const uint32_t size = end[0] - end[-1] - 1;

    has_long |= (size > SHORT) & (size <= LONGEST);
  }
  if (has_long)
    parse_by_words (text, ends, count, decimal, values, decimals, 3);
  else
    parse_by_words (text, ends, count, decimal, values, decimals, 2);
}
