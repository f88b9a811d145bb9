/* SPDX-License-Identifier: MIT */
/* Writes numbers from 0.0001 to below 1e12 with the fewest digits that read
 * back exactly.
 *
 * The rule is that of R. Giulietti, "The Schubfach way to render doubles"
 * (2020): scale the number by the power of ten that puts the spacing of doubles
 * between 1 and 10. What reads back then includes the nearest whole number and
 * at most one multiple of ten, which is shorter if it is there.
 *
 * In this range the power is a double, and the product is exactly the sum of
 * two. No multiple of ten lies halfway between two doubles, and a power of two,
 * whose lower neighbour is nearer, is itself such a multiple. */
#include "lanes.h"

/* Added to a number of under 51 bits, it leaves no room for a fraction. */
#define ROUNDER 0x1.8p52

static inline Reals
nearest (Reals x)
{
  return x + ROUNDER - ROUNDER;
}

static inline Reals
where (Words mask, Reals x)
{
  return (Reals) (mask & (Words) x);
}

/* Divides a whole number, and leaves the remainder in it. Beyond 1e15, that may
 * be a little out of range. */
static inline Reals
take_quotient (Reals *x, double divisor)
{
  const Reals quotient = nearest ((*x - (divisor - 1) / 2) * (1 / divisor));

  *x = fused (quotient, reals (-divisor), *x);
  return quotient;
}

/* A vector of numbers on its way through the steps. */
typedef struct {
  size_t first;
  Words negative, taken;
  Reals size, power;
  Words decimals;
  Reals high, low; /* of the scaled number, cut at 1e8 */
  Reals fraction;
  Reals groups[3]; /* of eight digits, with a zero before the decimals */
  Words digits[3];
  Words end; /* of those that are written */
} Numbers;

static inline Words
in_range (Words bits)
{
  const Reals size = (Reals) (bits & ~SIGN_BIT);

  return (Words) ((size >= 1e-4) & (size < 1e12));
}

static inline void
find_scale (Numbers *n, Words bits)
{
  Words exponent;

  n->negative = bits >> 63;
  n->taken = in_range (bits);
  n->size = (Reals) choose (n->taken, bits & ~SIGN_BIT, (Words) reals (1));
  exponent = (Words) n->size >> 52;
  /* 1233 / 4096 is just under log10(2). */
  n->decimals = ((Words) ((Quads) (1075 - exponent) * 1233) >> 12) + 1;
  n->power = power_of_ten (n->decimals);
}

static inline void
scale (Numbers *n)
{
  Reals product = n->size * n->power;
  const Reals rest = fused (n->size, n->power, -product);

  n->high = take_quotient (&product, 1e8);
  n->low = product + nearest (rest);
  n->fraction = rest - nearest (rest);
}

static inline void
shorten (Numbers *n)
{
  const Reals half_spacing = (Reals) ((((Words) n->size >> 52) - 53) << 52);
  const Reals reach = half_spacing * n->power;
  Reals last = n->low;
  Words down, up;

  take_quotient (&last, 10);
  down = (Words) (n->fraction < reach - last);
  up = (Words) (n->fraction > 10 - last - reach);
  n->low += where (up, reals (10)) - where (down | up, last);
}

/* Nine times more of the whole part moves it one place to the left. */
static inline void
make_room_for_mark (Numbers *n)
{
  Reals whole = nearest (n->size);

  whole = (whole - where ((Words) (whole > n->size), reals (1))) * n->power;
  n->high += 9 * take_quotient (&whole, 1e8);
  n->low += 9 * whole;
}

static inline void
find_groups (Numbers *n)
{
  Reals low = n->low, high = n->high + take_quotient (&low, 1e8);

  n->groups[0] = take_quotient (&high, 1e8);
  n->groups[1] = high;
  n->groups[2] = low;
}

/* Each pair of bytes is a number under 100. */
static inline Words
digits_of_pairs (Pairs twos)
{
  const Pairs tens = twos / 10;

  return (Words) (tens | (twos - tens * 10) << 8);
}

static inline Words
eight_digits (Reals value)
{
  const Reals first = take_quotient (&value, 1e4);
  const Pairs fours = (Pairs) (((Words) (first + ROUNDER) & 0xffff) |
      (Words) (value + ROUNDER) << 32);
  const Pairs hundreds = fours / 100;

  return digits_of_pairs (
      hundreds | (Pairs) ((Quads) (fours - hundreds * 100) << 16));
}

static inline void
find_digits (Numbers *n)
{
  n->digits[0] =
      digits_of_pairs ((Pairs) ((Words) (n->groups[0] + ROUNDER) << 48));
  n->digits[1] = eight_digits (n->groups[1]);
  n->digits[2] = eight_digits (n->groups[2]);
}

/* How many of the 24 @digits there are up to the last that is not zero. */
static inline Words
count_to_last (const Words digits[3])
{
  Words count = {0};

  for (int w = 0; w < 3; w++)
    count = greater_bytes (
        count, (Words) (((Bytes) digits[w] != 0) & (24 - places_in (w))));
  for (int bits = 32; bits >= 8; bits /= 2)
    count = greater_bytes (count, count >> bits);
  return count & 0xff;
}

/* Of the leading zeros, only one before the mark is written. */
static inline void
lay_out (const Numbers *n, char separator, TextDigits *to)
{
  const size_t i = n->first;
  const Words mark_at = 23 - n->decimals;
  const Words zeros =
      24 - greater_bytes (n->decimals + 2, 17 - (Words) (n->groups[0] >= 10));
  const Words shift = 1 + n->negative - zeros;
  const Words head = (n->digits[0] | ASCII_ZEROS) >> 8 * zeros;

  store (to->heads + i,
      choose (-n->negative, head << 8 | '-', head) << 8 | (uint8_t) separator);
  store (to->middles + i, n->digits[1] | ASCII_ZEROS);
  store (to->tails + i, n->digits[2] | ASCII_ZEROS);
  store (to->shapes + i,
      n->taken &
          ((n->end + shift) | (8 + shift) << 8 | (mark_at + shift) << 16));
}

static inline Words
load_up_to (const double *values, size_t count)
{
  Words some = {0};

  if (count >= LANES)
    return load (values);
  for (size_t i = 0; i < count; i++)
    some[i] = ((Words) reals (values[i]))[0];
  return some;
}

/* Each step waits for the one before, so each has a loop of its own, in which
 * the processor can overlap several vectors. */
void
KERNEL (print) (
    const double *values, size_t count, char separator, TextDigits *digits)
{
  Numbers batch[TEXT_DIGITS_BATCH / LANES], *end = batch;

  for (size_t i = 0; i < count; i += LANES) {
    const Words bits = load_up_to (values + i, count - i);

    if (any_of (in_range (bits))) {
      end->first = i;
      find_scale (end++, bits);
    } else {
      store (digits->shapes + i, (Words){0});
    }
  }
  for (Numbers *n = batch; n < end; n++)
    scale (n);
  for (Numbers *n = batch; n < end; n++) {
    shorten (n);
    make_room_for_mark (n);
  }
  for (Numbers *n = batch; n < end; n++)
    find_groups (n);
  for (Numbers *n = batch; n < end; n++)
    find_digits (n);
  for (Numbers *n = batch; n < end; n++)
    n->end = greater_bytes (count_to_last (n->digits), 23 - n->decimals);
  for (Numbers *n = batch; n < end; n++)
    lay_out (n, separator, digits);
}
