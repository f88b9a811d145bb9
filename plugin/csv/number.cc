/* SPDX-License-Identifier: MIT */
#include "number.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>

const gchar *
csv_number_parse (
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
  return result.ec == std::errc () ? start + (result.ptr - from) : nullptr;
}

gchar *
csv_number_print (gchar *to, gdouble value, guint precision, gchar decimal)
{
  gchar *room = to + CSV_NUMBER_ROOM;
  gchar *end = precision ? std::to_chars (to, room, value,
                               std::chars_format::general, (int) precision)
                               .ptr
                         : std::to_chars (to, room, value).ptr;

  if (decimal != '.')
    std::replace (to, end, '.', decimal);
  return end;
}

gchar *
csv_number_print_whole (gchar *to, guint64 value, guint width)
{
  gchar *end = std::to_chars (to, to + CSV_NUMBER_ROOM, value).ptr;
  const gsize size = end - to;

  if (size >= width)
    return end;
  std::memmove (to + width - size, to, size);
  std::memset (to, '0', width - size);
  return to + width;
}
