/* SPDX-License-Identifier: MIT */
#include "minute.h"

#include "number.h"

gboolean
text_minute_keep (TextMinute *minute, TextSlice stamp, TextSlice second)
{
  const gsize size = text_slice_size (stamp), own = text_slice_size (second);

  minute->size = 0;
  if (size > sizeof minute->text || own > strlen ("00.000000000") ||
      text_slice_digits (second) != 2)
    return FALSE;
  memcpy (minute->text, stamp.start, size);
  minute->size = size;
  minute->second_at = second.start - stamp.start;
  minute->fraction_digits = own > 2 ? own - 3 : 0;
  minute->rest_at = second.end - stamp.start;
  return TRUE;
}

static inline gboolean
read_digits (const gchar *text, guint count, guint *value)
{
  guint sum = 0;

  for (guint i = 0; i < count; i++) {
    const guint digit = (guchar) (text[i] - '0');

    if (digit > 9)
      return FALSE;
    sum = sum * 10 + digit;
  }
  *value = sum;
  return TRUE;
}

gboolean
text_minute_read (const TextMinute *minute, TextSlice stamp, guint *second,
    gint32 *nanoseconds)
{
  static const guint last_digit[] = {
      0, 100000000, 10000000, 1000000, 100000, 10000, 1000, 100, 10, 1};
  const guint at = minute->second_at, digits = minute->fraction_digits;
  guint fraction = 0;

  if (minute->size == 0 || text_slice_size (stamp) != minute->size ||
      memcmp (stamp.start, minute->text, at) != 0 ||
      !read_digits (stamp.start + at, 2, second) || *second > 59)
    return FALSE;
  if (digits > 0 &&
      (stamp.start[at + 2] != minute->text[at + 2] ||
          !read_digits (stamp.start + at + 3, digits, &fraction)))
    return FALSE;
  for (guint i = minute->rest_at; i < minute->size; i++) {
    if (stamp.start[i] != minute->text[i])
      return FALSE;
  }
  *nanoseconds = (gint32) (fraction * last_digit[digits]);
  return TRUE;
}

gchar *
text_minute_print (
    const TextMinute *minute, gchar *to, guint second, guint32 nanoseconds)
{
  gchar *own = to + minute->second_at;

  memcpy (to, minute->text, sizeof minute->text);
  own[0] = (gchar) ('0' + second / 10);
  own[1] = (gchar) ('0' + second % 10);
  if (minute->fraction_digits > 0) {
    text_number_print_nanoseconds (own + 3, nanoseconds);
    for (guint i = minute->rest_at; i < minute->size; i++)
      to[i] = minute->text[i];
  }
  return to + minute->size;
}
