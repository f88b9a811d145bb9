/* SPDX-License-Identifier: MIT */
/* fast_float and Dragonbox give the same results as <charconv>, sooner. */
#include "number.h"

#include <array>
#include <charconv>
#include <cmath>
#include <cstring>

#ifndef TEXT_CHARCONV_ONLY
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
  gchar text[TEXT_NUMBER_ROOM];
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

inline Decimal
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
__attribute__ ((noinline)) Decimal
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

/* The digits of 0 to 9999, one to a byte, the first in the lowest. */
constexpr auto four_digits = [] {
  std::array<guint32, 10000> table{};

  for (guint32 i = 0; i < table.size (); i++)
    table[i] = i / 1000 | i / 100 % 10 << 8 | i / 10 % 10 << 16 | i % 10 << 24;
  return table;
}();

guint64
eight_digits (guint32 value)
{
  return four_digits[value / 10000] | guint64{four_digits[value % 10000]} << 32;
}

void
store_bytes (gchar *to, guint64 bytes)
{
  bytes = GUINT64_TO_LE (bytes);
  std::memcpy (to, &bytes, sizeof bytes);
}

/* Writes all 17 digits, and keeps the first eight in @head. Returns how many
 * there are without trailing zeros. */
inline int
store_significand (gchar *to, guint64 digits, guint64 *head)
{
  const auto top = static_cast<guint32> (digits / 100000000);
  const guint64 middle = eight_digits (top % 100000000);
  const guint64 low = eight_digits (digits % 100000000);

  *head = top / 100000000 | middle << 8 | ascii_zeros;
  *to = static_cast<gchar> (*head);
  store_bytes (to + 1, middle | ascii_zeros);
  store_bytes (to + 9, low | ascii_zeros);
  if (low)
    return max_digits - __builtin_clzll (low) / 8;
  return middle ? 9 - __builtin_clzll (middle) / 8 : 1;
}

/* Writes the digits with @whole of them, at least one, before the mark. */
inline gchar *
store_with_mark (gchar *to, guint64 digits, int whole, gchar mark)
{
  guint64 head;
  const int count = store_significand (to + 1, digits, &head);

  if (whole < 8) {
    const guint64 after = ~guint64{0} << 8 * whole;

    store_bytes (to, (head & ~after) | (head << 8 & after));
  } else {
    std::memmove (to, to + 1, whole);
  }
  to[whole] = mark;
  return to + (count > whole ? count + 1 : whole);
}

/* Plain from 0.0001 to below 1e16, as Python does it. */
inline gchar *
lay_out (gchar *to, Decimal number, gchar mark)
{
  if (number.point > 0 && number.point < max_digits)
    return store_with_mark (to, number.digits, number.point, mark);

  if (number.point <= 0 && number.point > -4) {
    guint64 head;

    store_bytes (to, ascii_zeros);
    to[1] = mark;
    to += 2 - number.point;
    return to + store_significand (to, number.digits, &head);
  }

  to = store_with_mark (to, number.digits, 1, mark);
  *to++ = 'e';
  *to++ = number.point > 0 ? '+' : '-';
  return text_number_print_whole (to, std::abs (number.point - 1), 2);
}

__attribute__ ((noinline)) gchar *
print_special (gchar *to, gdouble value, gchar separator)
{
  /* Between spaces, an empty cell would not be seen. */
  if (std::isnan (value))
    return separator == ' ' ? g_stpcpy (to, "NaN") : to;
  if (std::signbit (value))
    *to++ = '-';
  return g_stpcpy (to, value == 0 ? "0" : "inf");
}

__attribute__ ((noinline)) const gchar *
parse_by_charconv (
    const gchar *start, const gchar *end, gchar decimal, gdouble *value)
{
  gchar copy[64];
  const gchar *from = start;
  gsize size = end - start;

  if (decimal != '.') {
    size = MIN (size, sizeof copy);
    for (gsize i = 0; i < size; i++)
      copy[i] = start[i] == decimal ? '.' : start[i] == '.' ? '?' : start[i];
    from = copy;
  }
  const auto result = std::from_chars (from, from + size, *value);
  /* Too small for a double is zero, but too large is no number. */
  const bool underflow = result.ec == std::errc::result_out_of_range &&
      std::memchr (from + 1, '-', result.ptr - from - 1);

  if (underflow)
    *value = *start == '-' ? -0.0 : 0.0;
  return result.ec == std::errc () || underflow ? start + (result.ptr - from)
                                                : nullptr;
}

inline const gchar *
parse (const gchar *start, const gchar *end, gchar decimal, gdouble *value)
{
#ifdef HAVE_FAST_FLOAT
  const auto result = fast_float::from_chars_advanced (start, end, *value,
      fast_float::parse_options (fast_float::chars_format::general, decimal));

  /* Versions differ in what they say of a number that no double can hold. */
  if (G_LIKELY (result.ec == std::errc () && std::isfinite (*value)))
    return result.ptr;
  if (result.ec == std::errc::invalid_argument)
    return nullptr;
#endif
  return parse_by_charconv (start, end, decimal, value);
}

} // namespace

/* Finding digits is full of branches and laying them out is not: each runs
 * faster in a loop of its own. */
gchar *
text_number_print_cells (
    gchar *to, const gdouble *values, guint count, const TextNumberStyle *style)
{
  constexpr guint most = 32;
  const TextNumberStyle s = *style;
  Decimal decimals[most];

  for (guint n; count > 0; count -= n, values += n) {
    n = MIN (count, most);
    for (guint i = 0; i < n; i++) {
      const gdouble size = std::fabs (values[i]);

      if (G_UNLIKELY (size == 0 || !std::isfinite (size)))
        decimals[i] = {};
      else
        decimals[i] = s.precision
            ? rounded_decimal (size, static_cast<int> (s.precision))
            : shortest_decimal (size);
    }
    for (guint i = 0; i < n; i++) {
      *to++ = s.separator;
      *to = '-';
      to = G_LIKELY (decimals[i].digits)
          ? lay_out (to + std::signbit (values[i]), decimals[i], s.decimal)
          : print_special (to, values[i], s.separator);
    }
  }
  return to;
}

gchar *
text_number_print_whole (gchar *to, guint64 value, guint width)
{
  guint count = MAX (width, static_cast<guint> (count_digits (value)));

  if (count > 8) {
    to = text_number_print_whole (to, value / 100000000, count - 8);
    value %= 100000000;
    count = 8;
  }
  store_bytes (to, (eight_digits (value) | ascii_zeros) >> 8 * (8 - count));
  return to + count;
}

gchar *
text_number_print_nanoseconds (gchar *to, guint32 nanoseconds)
{
  const guint64 low = eight_digits (nanoseconds % 100000000);

  *to = static_cast<gchar> ('0' + nanoseconds / 100000000);
  store_bytes (to + 1, low | ascii_zeros);
  return to + (low ? 9 - __builtin_clzll (low) / 8 : nanoseconds > 0);
}

const gchar *
text_number_parse (
    const gchar *start, const gchar *end, gchar decimal, gdouble *value)
{
  return parse (start, end, decimal, value);
}

__attribute__ ((flatten)) guint
text_number_parse_cells (const gchar **start, const gchar *end, gchar separator,
    gchar decimal, gdouble *values, guint count)
{
  const gchar *p = *start;
  guint taken = 0;

  while (taken < count && p < end) {
    const gchar *stop = p;
    gdouble value;

    if (G_UNLIKELY (*p == separator) && separator != ' ') {
      values[taken++] = NAN;
      p++;
      continue;
    }
    while (G_UNLIKELY (*stop == ' ') && stop + 1 < end)
      stop++;
    stop = parse (stop, end, decimal, &value);
    if (!stop || (stop < end && *stop != separator))
      break;
    values[taken++] = value;
    p = stop + 1;
  }
  *start = p;
  return taken;
}
