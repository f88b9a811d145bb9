/* SPDX-License-Identifier: MIT */
#include "pattern.h"

/* Text is taken from the front as the pattern grows. No shape that is accepted
 * comes near TEXT_PATTERN_ROOM. */
typedef struct {
  TextSlice rest;
  gchar *to;
} Inference;

static void
emit (Inference *in, const gchar *code)
{
  in->to = g_stpcpy (in->to, code);
}

static gboolean
digits (Inference *in, gsize fewest, gsize most, const gchar *code)
{
  gsize count = text_slice_digits (in->rest);

  if (count < fewest || count > most)
    return FALSE;
  in->rest.start += count;
  emit (in, code);
  return TRUE;
}

static gboolean
mark (Inference *in, const gchar *marks)
{
  gchar c = text_slice_peek (in->rest);

  if (!c || !strchr (marks, c))
    return FALSE;
  in->rest.start++;
  *in->to++ = c;
  return TRUE;
}

static gboolean
spaces (Inference *in)
{
  const gchar *before = in->rest.start;

  while (text_slice_skip (&in->rest, " ") ||
      text_slice_skip (&in->rest, "\xc2\xa0") ||
      text_slice_skip (&in->rest, "\xe2\x80\xaf"))
    ;
  if (in->rest.start > before)
    emit (in, " ");
  return in->rest.start > before;
}

static gboolean
mark_or_spaces (Inference *in, const gchar *marks)
{
  gboolean marked = mark (in, marks);

  return spaces (in) || marked;
}

static gboolean
month_name (Inference *in)
{
  const gchar *before = in->rest.start;

  if (!text_calendar_take_month (&in->rest))
    return FALSE;
  emit (in, in->rest.start - before > 3 ? "%B" : "%b");
  return TRUE;
}

static gboolean
year (Inference *in)
{
  return digits (in, 4, 4, "%Y") || digits (in, 2, 2, "%y");
}

static void
fraction (Inference *in, const gchar *marks)
{
  Inference tried = *in;

  if (mark (&tried, marks) && digits (&tried, 1, G_MAXSIZE, "%f"))
    *in = tried;
}

static gboolean
packed_date (Inference *in, TextDateOrder order)
{
  if (!digits (in, 14, 14, "%Y%m%d%H%M%S"))
    return digits (in, 12, 12, "%Y%m%d%H%M") || digits (in, 8, 8, "%Y%m%d");
  fraction (in, ".,");
  return TRUE;
}

static gboolean
year_first_date (Inference *in, TextDateOrder order)
{
  return (digits (in, 4, 4, "%Y") ||
             (order == TEXT_ORDER_YMD && digits (in, 2, 2, "%y"))) &&
      mark (in, "-/.") && (digits (in, 1, 2, "%m") || month_name (in)) &&
      mark (in, "-/.") && digits (in, 1, 2, "%d");
}

static gboolean
year_last_date (Inference *in, TextDateOrder order)
{
  gboolean month_first = order == TEXT_ORDER_MDY;

  return order != TEXT_ORDER_YMD &&
      digits (in, 1, 2, month_first ? "%m" : "%d") && mark (in, "-/.") &&
      digits (in, 1, 2, month_first ? "%d" : "%m") && mark (in, "-/.") &&
      year (in);
}

static gboolean
day_and_month_name (Inference *in, TextDateOrder order)
{
  return digits (in, 1, 2, "%d") && mark_or_spaces (in, "-/.") &&
      month_name (in) && mark_or_spaces (in, "-/.,") && year (in);
}

static gboolean
month_name_and_day (Inference *in, TextDateOrder order)
{
  return month_name (in) && mark_or_spaces (in, "-/.") &&
      digits (in, 1, 2, "%d") && mark_or_spaces (in, "-/,") &&
      digits (in, 4, 4, "%Y");
}

/* With a point, 2024.03 would be a number. */
static gboolean
year_and_month (Inference *in, TextDateOrder order)
{
  return digits (in, 4, 4, "%Y") && mark_or_spaces (in, "-/M") &&
      ((in->to[-1] != ' ' && digits (in, 2, 2, "%m")) || month_name (in)) &&
      in->rest.start == in->rest.end;
}

static gboolean
month_and_year (Inference *in, TextDateOrder order)
{
  return (month_name (in) ? mark_or_spaces (in, "-/.") && year (in)
                          : digits (in, 1, 2, "%m") && mark (in, "-/") &&
                     digits (in, 4, 4, "%Y")) &&
      in->rest.start == in->rest.end;
}

static gboolean
date (Inference *in, TextDateOrder order)
{
  static gboolean (*const shapes[]) (Inference *, TextDateOrder) = {packed_date,
      day_and_month_name, year_first_date, year_last_date, month_name_and_day,
      year_and_month, month_and_year};

  for (gsize i = 0; i < G_N_ELEMENTS (shapes); i++) {
    Inference tried = *in;

    if (shapes[i](&tried, order)) {
      *in = tried;
      return TRUE;
    }
  }
  return FALSE;
}

static gboolean
half_of_day (Inference *in)
{
  Inference tried = *in;

  spaces (&tried);
  if (text_slice_size (tried.rest) < 2 ||
      !text_slice_is_one_of (
          (TextSlice){tried.rest.start, tried.rest.start + 2}, "AM|PM"))
    return FALSE;
  tried.rest.start += 2;
  emit (&tried, "%p");
  *in = tried;
  return TRUE;
}

static gboolean
time_of_day (Inference *in, gboolean dated)
{
  gchar *first = in->to;

  if (dated && digits (in, 6, 6, "%H%M%S")) {
    fraction (in, ".,");
    return TRUE;
  }
  if (dated && digits (in, 4, 4, "%H%M"))
    return TRUE;
  if (!digits (in, 1, dated ? 2 : 4, "%H") || !mark (in, ":") ||
      !digits (in, 1, 2, "%M"))
    return FALSE;

  if (mark (in, ":")) {
    if (!digits (in, 1, 2, "%S"))
      return FALSE;
    fraction (in, ".,:");
  } else if (!dated && in->rest.start < in->rest.end &&
      strchr (".,", *in->rest.start)) {
    /* A stopwatch's 12:34.5 */
    in->to = first;
    emit (in, "%M:%S");
    fraction (in, ".,");
    return TRUE;
  }
  if (half_of_day (in))
    first[1] = 'I';
  return TRUE;
}

static gboolean
zone (Inference *in)
{
  gint32 offset;

  spaces (in);
  if (text_abbreviation_take (&in->rest)) {
    emit (in, "%Z");
    return TRUE;
  }
  emit (in, "%z");
  return text_calendar_take_offset (&in->rest, &offset);
}

gboolean
text_pattern_infer (
    TextSlice text, TextDateOrder order, gchar pattern[TEXT_PATTERN_ROOM])
{
  Inference in = {text, pattern};
  gboolean dated, found;

  *pattern = 0;
  dated = date (&in, order);
  found = dated && in.rest.start == in.rest.end;

  if (!found)
    found = (!dated || mark_or_spaces (&in, "Tt_,-")) &&
        time_of_day (&in, dated) &&
        (in.rest.start == in.rest.end || zone (&in));
  *in.to = 0;
  return found && in.rest.start == in.rest.end;
}

gboolean
text_pattern_needs_order (TextSlice text)
{
  gchar pattern[TEXT_PATTERN_ROOM];
  Inference in = {text, pattern};

  return year_last_date (&in, TEXT_ORDER_DMY);
}
