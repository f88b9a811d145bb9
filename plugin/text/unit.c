/* SPDX-License-Identifier: MIT */
#include "unit.h"

#include "number.h"

/* 1970-01-01 as a Modified Julian Date. */
#define MJD_OF_EPOCH (40587 * TEXT_DAY)

/* From 1989 to 2039. Any wider, and counters since boot would pass. */
#define EARLIEST_EPOCH 6e8
#define LATEST_EPOCH 2.2e9

/* Beyond the digits that a line can hold. */
#define MAX_EXPONENT 10000000

/* A unit is factor * 10^power nanoseconds. */
static const struct {
  const gchar *name, *words;
  guint factor;
  gint power;
} units[] = {
    [TEXT_UNIT_NONE] = {"auto", "", 1, 9},
    [TEXT_UNIT_NS] = {"ns",
        "ns|nsec|nsecs|nano|nanos|nanosec|nanosecond|nanoseconds", 1, 0},
    [TEXT_UNIT_US] = {"us",
        "us|\xc2\xb5s|\xce\xbcs|usec|usecs|\xc2\xb5sec|micro|micros|microsec|"
        "microsecond|microseconds",
        1, 3},
    [TEXT_UNIT_MS] = {"ms",
        "ms|msec|msecs|milli|millis|millisec|millisecond|milliseconds", 1, 6},
    [TEXT_UNIT_S] = {"s", "s|sec|secs|second|seconds", 1, 9},
    [TEXT_UNIT_MIN] = {"min", "min|mins|minute|minutes", 6, 10},
    [TEXT_UNIT_H] = {"h", "h|hr|hrs|hour|hours", 36, 11},
    [TEXT_UNIT_D] = {"d", "d|day|days", 864, 11},
    [TEXT_UNIT_MJD] = {"mjd", "mjd", 864, 11},
};

static const guint64 powers_of_ten[] = {1, 10, 100, 1000, 10000, 100000,
    1000000, 10000000, 100000000, 1000000000, 10000000000, 100000000000};

const gchar *
text_unit_name (TextUnit unit)
{
  return units[unit].name;
}

TextUnit
text_unit_from_word (TextSlice word)
{
  for (TextUnit unit = TEXT_UNIT_NS; unit <= TEXT_UNIT_MJD; unit++) {
    if (text_slice_is_one_of (word, units[unit].words))
      return unit;
  }
  return TEXT_UNIT_NONE;
}

TextUnit
text_unit_from_epoch (gdouble count)
{
  for (TextUnit unit = TEXT_UNIT_NS; unit <= TEXT_UNIT_S; unit++) {
    gdouble seconds = count * (gdouble) powers_of_ten[units[unit].power] / 1e9;

    if (seconds >= EARLIEST_EPOCH && seconds < LATEST_EPOCH)
      return unit;
  }
  return TEXT_UNIT_NONE;
}

/* The digits on both sides of the decimal mark, as one row. */
typedef struct {
  const gchar *whole, *fraction;
  gssize whole_count, count;
  gssize exponent;
  gboolean negative;
} Decimal;

static inline guint
digit_at (const Decimal *d, gssize i)
{
  return (i < d->whole_count ? d->whole[i] : d->fraction[i - d->whole_count]) -
      '0';
}

static inline gboolean
take_sign (TextSlice *text)
{
  gchar sign = text_slice_peek (*text);

  text->start += sign == '-' || sign == '+';
  return sign == '-';
}

static gboolean
split_decimal (TextSlice text, gchar decimal, Decimal *d)
{
  gboolean negative_exponent;

  d->negative = take_sign (&text);
  d->whole = text.start;
  d->whole_count = (gssize) text_slice_digits (text);
  text.start += d->whole_count;
  text.start += text_slice_peek (text) == decimal;
  d->fraction = text.start;
  text.start += text_slice_digits (text);
  d->count = d->whole_count + (text.start - d->fraction);
  d->exponent = 0;
  if (d->count == 0 || text.start == text.end)
    return d->count > 0;

  if (!text_slice_skip (&text, "e") && !text_slice_skip (&text, "E"))
    return FALSE;
  negative_exponent = take_sign (&text);
  if (text.start == text.end ||
      text_slice_digits (text) < text_slice_size (text))
    return FALSE;
  for (; text.start < text.end; text.start++)
    d->exponent = MIN (d->exponent * 10 + (*text.start - '0'), MAX_EXPONENT);
  if (negative_exponent)
    d->exponent = -d->exponent;
  return TRUE;
}

/* The number that the first @count digits make, zeros following the last. */
static gboolean
leading_digits (const Decimal *d, gssize count, guint64 *value)
{
  *value = 0;
  for (gssize i = 0; i < count && (i < d->count || *value > 0); i++) {
    if (*value > (G_MAXUINT64 - 9) / 10)
      return FALSE;
    *value = *value * 10 + (i < d->count ? digit_at (d, i) : 0);
  }
  return TRUE;
}

/* @factor times the fraction that starts at digit @first, rounded. Long
 * multiplication from the right carries out twice that, rounded down. */
static guint
scaled_fraction (const Decimal *d, gssize first, guint factor)
{
  guint carry = 0;

  for (gssize i = d->count - 1; i >= first && (i >= 0 || carry > 0); i--)
    carry = ((i >= 0 ? digit_at (d, i) : 0) * 2 * factor + carry) / 10;
  return (carry + 1) / 2;
}

/* The common case, in one pass: few digits, none finer than a nanosecond. */
static inline gboolean
parse_plain (TextSlice text, gchar decimal, gint power, gint64 *time)
{
  const gchar *p = text.start, *mark = text.end - 1;
  guint64 digits = 0;

  if (text_slice_size (text) < 2 || text_slice_size (text) > 19)
    return FALSE;
  for (; p < text.end && (guchar) (*p - '0') < 10; p++)
    digits = digits * 10 + (*p - '0');
  if (p < text.end && *p == decimal) {
    for (mark = p++; p < text.end && (guchar) (*p - '0') < 10; p++)
      digits = digits * 10 + (*p - '0');
  }
  power -= (gint) (text.end - 1 - mark);
  return p == text.end && power >= 0 &&
      !__builtin_mul_overflow (digits, powers_of_ten[power], time);
}

TextStampResult
text_unit_parse (TextSlice text, gchar decimal, TextUnit unit, gint64 *time)
{
  const gint64 zero = unit == TEXT_UNIT_MJD ? -MJD_OF_EPOCH : 0;
  const guint factor = units[unit].factor;
  guint64 size;
  gssize point;
  Decimal d;

  if (factor == 1 && parse_plain (text, decimal, units[unit].power, time))
    return TEXT_STAMP_OK;
  if (!split_decimal (text, decimal, &d))
    return TEXT_STAMP_MALFORMED;

  point = d.whole_count + d.exponent + units[unit].power;
  if (!leading_digits (&d, point, &size) ||
      __builtin_mul_overflow (size, factor, &size) ||
      __builtin_add_overflow (size, scaled_fraction (&d, point, factor), &size))
    return TEXT_STAMP_OUT_OF_RANGE;
  if (d.negative ? __builtin_sub_overflow (zero, size, time)
                 : __builtin_add_overflow (zero, size, time))
    return TEXT_STAMP_OUT_OF_RANGE;
  return TEXT_STAMP_OK;
}

gchar *
text_unit_print (gchar *to, gint64 time, gchar decimal, TextUnit unit)
{
  const gint64 zero = unit == TEXT_UNIT_MJD ? -MJD_OF_EPOCH : 0;
  const guint factor = units[unit].factor;
  const guint64 one = factor * powers_of_ten[units[unit].power];
  guint digits = units[unit].power;
  guint64 size = (guint64) time - (guint64) zero;
  guint64 fraction;

  if (time < zero) {
    *to++ = '-';
    size = -size;
  }
  to = text_number_print_whole (to, size / one, 1);
  fraction = size % one;
  if (fraction == 0)
    return to;

  if (factor > 1) {
    /* Four more digits leave less than a tenth of a nanosecond out. */
    fraction = fraction * 10000 / factor;
    digits += 4;
  }
  *to++ = decimal;
  to = text_number_print_whole (to, fraction, digits);
  while (to[-1] == '0')
    to--;
  return to;
}
