/* SPDX-License-Identifier: MIT */
#include "unit.h"

#include <math.h>

#include "number.h"

/* From 1989 to 2039. Any wider, and counters since boot would pass. */
#define EARLIEST_EPOCH 6e8
#define LATEST_EPOCH 2.2e9

/* Beyond the digits that a line can hold. */
#define MAX_EXPONENT 10000000

/* Those of a double, behind a spreadsheet's day. */
#define MOST_SNAPPED_DECIMALS 12

/* Below this, two roundings leave a whole number within 0.35 of itself. */
#define MOST_EXACT_DIGITS 2e15

/* A unit is factor * 10^power nanoseconds. */
static const struct {
  const gchar *name, *words;
  guint factor;
  gint power;
  gint64 epoch; /* the count at the start of 1970, in halves */
} units[] = {
    [TEXT_UNIT_NONE] = {"auto", "", 1, 9, 0},
    [TEXT_UNIT_NS] = {"ns",
        "ns|nsec|nsecs|nano|nanos|nanosec|nanosecond|nanoseconds", 1, 0, 0},
    [TEXT_UNIT_US] = {"us",
        "us|\xc2\xb5s|\xce\xbcs|usec|usecs|\xc2\xb5sec|micro|micros|microsec|"
        "microsecond|microseconds",
        1, 3, 0},
    [TEXT_UNIT_MS] = {"ms",
        "ms|msec|msecs|milli|millis|millisec|millisecond|milliseconds", 1, 6,
        0},
    [TEXT_UNIT_S] = {"s", "s|sec|secs|second|seconds|sek|sekunden", 1, 9, 0},
    [TEXT_UNIT_MIN] = {"min", "min|mins|minute|minutes|minuten", 6, 10, 0},
    [TEXT_UNIT_H] = {"h", "h|hr|hrs|hour|hours|stunden", 36, 11, 0},
    [TEXT_UNIT_D] = {"d", "d|day|days", 864, 11, 0},
    [TEXT_UNIT_MJD] = {"mjd", "mjd", 864, 11, 81174},
    [TEXT_UNIT_JD] = {"jd", "jd", 864, 11, 4881175},
    [TEXT_UNIT_YEAR] = {"year", "year", 365 * 864, 11, 0},
    [TEXT_UNIT_EXCEL] = {"excel", "excel", 864, 11, 51138},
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
  for (TextUnit unit = TEXT_UNIT_NS; unit <= TEXT_UNIT_EXCEL; unit++) {
    if (text_slice_is_one_of (word, units[unit].words))
      return unit;
  }
  return TEXT_UNIT_NONE;
}

gdouble
text_unit_nanoseconds (TextUnit unit)
{
  return (gdouble) (units[unit].factor * powers_of_ten[units[unit].power]);
}

TextUnit
text_unit_from_epoch (gdouble count)
{
  for (TextUnit unit = TEXT_UNIT_NS; unit <= TEXT_UNIT_S; unit++) {
    gdouble seconds = count * text_unit_nanoseconds (unit) / 1e9;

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

static TextStampResult
scale (const Decimal *d, guint factor, gint power, gint64 *time)
{
  const gssize point = d->whole_count + d->exponent + power;
  guint64 size;

  if (!leading_digits (d, point, &size) ||
      __builtin_mul_overflow (size, factor, &size) ||
      __builtin_add_overflow (
          size, scaled_fraction (d, point, factor), &size) ||
      (d->negative ? __builtin_sub_overflow (0, size, time)
                   : __builtin_add_overflow (0, size, time)))
    return TEXT_STAMP_OUT_OF_RANGE;
  return TEXT_STAMP_OK;
}

/* A spreadsheet cannot write a second exactly. With 7 to 12 @decimals, @rest is
 * the whole second from which those cannot tell it. */
static gint64
snap_to_second (gint64 rest, gssize decimals)
{
  const gint64 second = (rest + TEXT_SECOND / 2) / TEXT_SECOND * TEXT_SECOND;

  return decimals >= 7 && decimals <= MOST_SNAPPED_DECIMALS &&
          ABS (rest - second) <=
              TEXT_DAY / 2 / (gint64) powers_of_ten[MIN (decimals, 11)]
      ? second
      : rest;
}

/* Whole days or years go apart from their fraction, since the nanoseconds from
 * their own start would be too many. */
static TextStampResult
place_in_calendar (const Decimal *d, TextUnit unit, gint64 *time)
{
  const gssize point = d->whole_count + d->exponent;
  const gboolean is_year = unit == TEXT_UNIT_YEAR;
  const gint64 sign = d->negative ? -1 : 1;
  guint64 whole, fraction = 0;
  gint64 halves, rest;
  guint factor;

  if (!leading_digits (d, point, &whole) || whole > G_MAXINT32 ||
      (is_year && (d->negative || whole == 0)))
    return TEXT_STAMP_OUT_OF_RANGE;
  factor = units[TEXT_UNIT_D].factor *
      (is_year ? text_year_days ((gint64) whole) : 1);
  for (gssize i = point; i < point + units[unit].power; i++)
    fraction = fraction * 10 + (i >= 0 && i < d->count ? digit_at (d, i) : 0);
  rest = (gint64) (fraction * factor +
      scaled_fraction (d, point + units[unit].power, factor));
  if (unit == TEXT_UNIT_EXCEL)
    rest = snap_to_second (rest, d->count - point);
  rest *= sign;
  halves = is_year ? 2 * text_year_start ((gint64) whole)
                   : 2 * sign * (gint64) whole - units[unit].epoch;
  return __builtin_mul_overflow (halves, TEXT_DAY / 2, time) ||
          __builtin_add_overflow (*time, rest, time)
      ? TEXT_STAMP_OUT_OF_RANGE
      : TEXT_STAMP_OK;
}

TextStampResult
text_unit_parse (TextSlice text, gchar decimal, TextUnit unit, gint64 *time)
{
  const guint factor = units[unit].factor;
  Decimal d;

  if (factor == 1 && parse_plain (text, decimal, units[unit].power, time))
    return TEXT_STAMP_OK;
  if (!split_decimal (text, decimal, &d))
    return TEXT_STAMP_MALFORMED;
  return unit > TEXT_UNIT_D ? place_in_calendar (&d, unit, time)
                            : scale (&d, factor, units[unit].power, time);
}

gboolean
text_unit_from_number (
    gdouble number, guint decimals, TextUnit unit, gint64 *time)
{
  const guint power = units[unit].power;
  gdouble digits;

  if (isnan (number) || units[unit].factor != 1 || decimals > power)
    return FALSE;
  digits = number * (gdouble) (gint64) powers_of_ten[decimals];
  return fabs (digits) < MOST_EXACT_DIGITS &&
      !__builtin_mul_overflow ((gint64) (digits + copysign (0.5, digits)),
          (gint64) powers_of_ten[power - decimals], time);
}

TextStampResult
text_unit_parse_scaled (TextSlice text, gchar decimal, gint power, gint64 *time)
{
  Decimal d;

  return split_decimal (text, decimal, &d) ? scale (&d, 1, power, time)
                                           : TEXT_STAMP_MALFORMED;
}

/* A count as it is written: whole units, and @rest of @one nanoseconds. */
typedef struct {
  gboolean negative;
  guint64 whole, rest, one;
} Count;

static Count
count_in_calendar (gint64 time, TextUnit unit)
{
  gint64 rest = time % TEXT_DAY + units[unit].epoch % 2 * (TEXT_DAY / 2);
  const gint64 carry = (rest >= TEXT_DAY) - (rest < 0);
  const gint64 day = time / TEXT_DAY + units[unit].epoch / 2 + carry;
  gint64 year = 1971 + day / 365;

  rest -= carry * TEXT_DAY;
  if (unit != TEXT_UNIT_YEAR && day < 0)
    return (Count){
        TRUE, -day - (rest > 0), rest ? TEXT_DAY - rest : 0, TEXT_DAY};
  if (unit != TEXT_UNIT_YEAR)
    return (Count){FALSE, day, rest, TEXT_DAY};
  while (text_year_start (year) > day)
    year--;
  return (Count){FALSE, year, (day - text_year_start (year)) * TEXT_DAY + rest,
      text_year_days (year) * TEXT_DAY};
}

static inline Count
count_from_zero (gint64 time, TextUnit unit)
{
  const guint64 one = units[unit].factor * powers_of_ten[units[unit].power];
  const guint64 size = time < 0 ? -(guint64) time : (guint64) time;

  /* Dividing by a constant is several times as fast. */
  if (unit == TEXT_UNIT_S)
    return (Count){time < 0, size / TEXT_SECOND, size % TEXT_SECOND, one};
  return (Count){time < 0, size / one, size % one, one};
}

static gchar *
print_quotient (gchar *to, guint64 rest, guint64 one, guint digits)
{
  while (digits-- > 0) {
    rest *= 10;
    *to++ = (gchar) ('0' + rest / one);
    rest %= one;
  }
  return to;
}

gchar *
text_unit_print (gchar *to, gint64 time, gchar decimal, TextUnit unit)
{
  const Count count = unit > TEXT_UNIT_D ? count_in_calendar (time, unit)
                                         : count_from_zero (time, unit);
  gchar *fraction;

  if (count.negative)
    *to++ = '-';
  to = text_number_print_whole (to, count.whole, 1);
  if (count.rest == 0)
    return to;

  *to++ = decimal;
  if (units[unit].factor == 1)
    return text_number_print_nanoseconds (
        to, count.rest * powers_of_ten[9 - units[unit].power]);
  fraction = to;
  /* The further digits leave less than a tenth of a nanosecond out. */
  to = print_quotient (to, count.rest, count.one,
      units[unit].power + (unit == TEXT_UNIT_YEAR ? 7 : 4));
  while (to[-1] == '0')
    to--;
  /* Zeros show that it is not the whole second nearby. */
  if (unit == TEXT_UNIT_EXCEL &&
      snap_to_second ((gint64) count.rest, to - fraction) !=
          (gint64) count.rest)
    return fraction + MOST_SNAPPED_DECIMALS + 1;
  return to;
}
