/* SPDX-License-Identifier: MIT */
/* fast_float and Dragonbox give the same results as <charconv>, sooner. */
#include "number.h"

#include <charconv>
#include <cmath>
#include <cstring>

#ifndef CSV_CHARCONV_ONLY
#if __has_include(<fast_float/fast_float.h>)
#include <fast_float/fast_float.h>
#define HAVE_FAST_FLOAT
#endif
#if __has_include(<dragonbox-1.1.3/dragonbox/dragonbox.h>)
#include <dragonbox-1.1.3/dragonbox/dragonbox.h>
#define HAVE_DRAGONBOX
#endif
#endif

namespace
{

constexpr int max_digits = 17;
constexpr guint64 ascii_zeros = 0x3030303030303030;

constexpr guint64 powers_of_ten[] = {1, 10, 100, 1000, 10000, 100000, 1000000,
    10000000, 100000000, 1000000000, 10000000000, 100000000000, 1000000000000,
    10000000000000, 100000000000000, 1000000000000000, 10000000000000000,
    100000000000000000, 1000000000000000000, 10000000000000000000U};

/* 0.ddd times ten to the @point, with 17 digits of which the first is not 0. */
struct Decimal {
  guint64 digits;
  int point;
};

int
count_digits (guint64 value)
{
  /* 1233 / 4096 is just under log10(2). */
  const int at_least = (64 - __builtin_clzll (value | 1)) * 1233 >> 12;

  return at_least + (value >= powers_of_ten[at_least]);
}

Decimal
make_decimal (guint64 significand, int exponent)
{
  const int count = count_digits (significand);

  return {significand * powers_of_ten[max_digits - count], exponent + count};
}

Decimal
decimal_by_charconv (gdouble size, int precision)
{
  constexpr auto format = std::chars_format::scientific;
  gchar text[CSV_NUMBER_ROOM];
  const gchar *p = text;
  const gchar *end = precision
      ? std::to_chars (text, text + sizeof text, size, format, precision - 1)
            .ptr
      : std::to_chars (text, text + sizeof text, size, format).ptr;
  guint64 significand = 0;
  int exponent = 0;

  for (; *p != 'e'; p++) {
    if (*p != '.')
      significand = significand * 10 + (*p - '0');
  }
  std::from_chars (p + 1 + (p[1] == '+'), end, exponent);
  return {make_decimal (significand, 0).digits, exponent + 1};
}

Decimal
shortest_decimal (gdouble size)
{
#ifdef HAVE_DRAGONBOX
  namespace policy = jkj::dragonbox::policy;
  const auto found = jkj::dragonbox::to_decimal (
      size, policy::sign::ignore, policy::trailing_zero::ignore);

  return make_decimal (found.significand, found.exponent);
#else
  return decimal_by_charconv (size, 0);
#endif
}

/* Up to 15 digits, the shortest decimal rounds as the exact value does, unless
 * it lies halfway: a halfway point between the two would be the shortest. */
Decimal
rounded_decimal (gdouble size, int precision)
{
  if (precision <= 15 && std::isnormal (size)) {
    const guint64 unit = powers_of_ten[max_digits - precision];
    const Decimal shortest = shortest_decimal (size);
    const guint64 rest = shortest.digits % unit;

    if (2 * rest != unit)
      return make_decimal (shortest.digits / unit + (2 * rest > unit),
          shortest.point - precision);
  }
  return decimal_by_charconv (size, precision);
}

/* Eight digits, one to a byte, the first in the lowest. Each step splits all
 * lanes at once, dividing by a multiplication and a shift. */
guint64
spread_digits (guint64 value)
{
  const guint64 fours = value / 10000 | value % 10000 << 32;
  const guint64 hundreds = (fours * 10486 >> 20) & 0x0000007f0000007f;
  const guint64 twos = hundreds | (fours - 100 * hundreds) << 16;
  const guint64 tens = (twos * 103 >> 10) & 0x000f000f000f000f;

  return tens | (twos - 10 * tens) << 8;
}

void
store_digits (gchar *to, guint64 spread)
{
  spread = GUINT64_TO_LE (spread | ascii_zeros);
  std::memcpy (to, &spread, sizeof spread);
}

/* Writes all 17 digits. Returns how many there are without trailing zeros. */
inline int
store_significand (gchar *to, guint64 digits)
{
  const guint64 top = digits / 100000000;
  const guint64 middle = spread_digits (top % 100000000);
  const guint64 low = spread_digits (digits % 100000000);

  *to = static_cast<gchar> ('0' + top / 100000000);
  store_digits (to + 1, middle);
  store_digits (to + 9, low);
  if (low)
    return max_digits - __builtin_clzll (low) / 8;
  return middle ? 9 - __builtin_clzll (middle) / 8 : 1;
}

/* Writes the digits with @whole of them, at least one, before the mark. */
inline gchar *
store_with_mark (gchar *to, guint64 digits, int whole, gchar mark)
{
  const int count = store_significand (to + 1, digits);

  for (int i = 0; i < whole; i++) {
    const gchar digit = to[i + 1];

    to[i + 1] = mark;
    to[i] = digit;
  }
  return to + (count > whole ? count + 1 : whole);
}

/* Plain from 0.0001 to below 1e16, as Python does it. */
gchar *
lay_out (gchar *to, Decimal number, gchar mark)
{
  if (number.point > 0 && number.point < max_digits)
    return store_with_mark (to, number.digits, number.point, mark);

  if (number.point <= 0 && number.point > -4) {
    store_digits (to, 0);
    to[1] = mark;
    to += 2 - number.point;
    return to + store_significand (to, number.digits);
  }

  to = store_with_mark (to, number.digits, 1, mark);
  *to++ = 'e';
  *to++ = number.point > 0 ? '+' : '-';
  return csv_number_print_whole (to, std::abs (number.point - 1), 2);
}

} // namespace

gchar *
csv_number_print (gchar *to, gdouble value, guint precision, gchar decimal)
{
  const gdouble size = std::fabs (value);

  *to = '-';
  to += std::signbit (value);
  if (G_UNLIKELY (size == 0 || !std::isfinite (size)))
    return g_stpcpy (to, size == 0 ? "0" : std::isinf (size) ? "inf" : "nan");
  return lay_out (to,
      precision ? rounded_decimal (size, static_cast<int> (precision))
                : shortest_decimal (size),
      decimal);
}

gchar *
csv_number_print_whole (gchar *to, guint64 value, guint width)
{
  const guint count = MAX (width, static_cast<guint> (count_digits (value)));

  if (count > 8) {
    to = csv_number_print_whole (to, value / 100000000, count - 8);
    store_digits (to, spread_digits (value % 100000000));
    return to + 8;
  }
  store_digits (to, spread_digits (value) >> 8 * (8 - count));
  return to + count;
}

const gchar *
csv_number_parse (
    const gchar *start, const gchar *end, gchar decimal, gdouble *value)
{
#ifdef HAVE_FAST_FLOAT
  const auto result = fast_float::from_chars_advanced (start, end, *value,
      fast_float::parse_options (fast_float::chars_format::general, decimal));

  /* Versions differ in what they say of a number that no double can hold. */
  if (G_LIKELY (result.ec == std::errc () && std::isnormal (*value)))
    return result.ptr;
  if (result.ec == std::errc::invalid_argument)
    return nullptr;
  end = result.ptr;
#endif
  gchar copy[64];
  const gchar *from = start;
  gsize size = end - start;

  if (decimal != '.') {
    size = MIN (size, sizeof copy);
    for (gsize i = 0; i < size; i++)
      copy[i] = start[i] == decimal ? '.' : start[i] == '.' ? '?' : start[i];
    from = copy;
  }
  const auto plain = std::from_chars (from, from + size, *value);
  return plain.ec == std::errc () ? start + (plain.ptr - from) : nullptr;
}
