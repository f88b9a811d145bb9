/* SPDX-License-Identifier: MIT */
#include "calendar.h"

#include "common/printable.h"
#include "number.h"

/* 1970-01-01 in GDate's count of days. */
#define EPOCH_DAY 719163

static const gchar *const month_names[] = {"January", "February", "March",
    "April", "May", "June", "July", "August", "September", "October",
    "November", "December", NULL};
static const gchar *const day_names[] = {"Monday", "Tuesday", "Wednesday",
    "Thursday", "Friday", "Saturday", "Sunday", NULL};

typedef struct {
  guint year, month, day, day_of_year;
  guint hour, minute, second;
  gboolean has_date, has_hour, twelve_hour, afternoon;
} Parts;

gboolean
text_pattern_has (const gchar *pattern, const gchar *codes)
{
  for (; (pattern = strchr (pattern, '%')) && pattern[1]; pattern += 2) {
    if (strchr (codes, pattern[1]))
      return TRUE;
  }
  return FALSE;
}

gboolean
text_pattern_is_valid (const gchar *pattern)
{
  /* The encoder needs room to add a time of day. */
  if (strlen (pattern) > TEXT_PATTERN_ROOM - 24 || strchr (pattern, '"') ||
      !spline_is_printable (pattern))
    return FALSE;
  for (const gchar *p = pattern; (p = strchr (p, '%')); p += 2) {
    if (!p[1] || !strchr ("YymbBdjaHIMSfpzZ%", p[1]))
      return FALSE;
  }
  return text_pattern_has (pattern, "I") == text_pattern_has (pattern, "p") &&
      (text_pattern_has (pattern, "S") || !text_pattern_has (pattern, "f")) &&
      (text_pattern_has (pattern, "Yy") ||
          (text_pattern_has (pattern, "M") &&
              !text_pattern_has (pattern, "mbBdj")));
}

static gboolean
take_number (TextSlice *text, guint fewest, guint most, guint *value)
{
  guint count = 0;

  for (*value = 0; count < most && g_ascii_isdigit (text_slice_peek (*text));
       count++)
    *value = *value * 10 + (*text->start++ - '0');
  return count >= fewest;
}

/* A name in full, or three or more of its letters. Counts from 1. */
static guint
take_name (TextSlice *text, const gchar *const *names)
{
  gsize size = 0;

  while (size < text_slice_size (*text) && g_ascii_isalpha (text->start[size]))
    size++;
  for (guint i = 0; size >= 3 && names[i]; i++) {
    if (g_ascii_strncasecmp (text->start, names[i], size) == 0) {
      text->start += size;
      return i + 1;
    }
  }
  return 0;
}

guint
text_calendar_take_month (TextSlice *text)
{
  return take_name (text, month_names);
}

static gboolean
take_signed_offset (TextSlice *text, guint fewest, gint32 *offset)
{
  const gboolean west = text_slice_skip (text, "-");
  guint hours, minutes = 0;

  if ((!west && !text_slice_skip (text, "+")) ||
      !take_number (text, fewest, 2, &hours))
    return FALSE;
  if ((text_slice_skip (text, ":") || text_slice_digits (*text)) &&
      !take_number (text, 2, 2, &minutes))
    return FALSE;
  *offset = (gint32) (hours * 3600 + minutes * 60) * (west ? -1 : 1);
  return hours < 24 && minutes < 60;
}

gboolean
text_calendar_take_short_offset (TextSlice *text, gint32 *offset)
{
  return take_signed_offset (text, 1, offset);
}

gboolean
text_calendar_take_offset (TextSlice *text, gint32 *offset)
{
  gchar sign;

  *offset = 0;
  if (text_slice_skip (text, "Z") || text_slice_skip (text, "z"))
    return TRUE;
  if (!text_slice_skip (text, "UTC") && !text_slice_skip (text, "GMT"))
    return take_signed_offset (text, 2, offset);
  sign = text_slice_peek (*text);
  return (sign != '+' && sign != '-') || take_signed_offset (text, 1, offset);
}

static gboolean
take_zone (TextSlice *text, TextCivilTime *civil)
{
  civil->zone.start = text->start;
  civil->abbreviation = text_abbreviation_take (text);
  if (civil->abbreviation)
    civil->offset = civil->abbreviation->offset;
  else if (!text_calendar_take_offset (text, &civil->offset))
    return FALSE;
  civil->zone.end = text->start;
  return TRUE;
}

static gboolean
take_fraction (TextSlice *text, TextCivilTime *civil)
{
  gsize count = text_slice_digits (*text);

  civil->fraction_digits = MIN (count, 9);
  civil->nanoseconds = 0;
  for (gsize i = 0; i < 9; i++)
    civil->nanoseconds =
        civil->nanoseconds * 10 + (i < count ? text->start[i] - '0' : 0);
  civil->nanoseconds += count > 9 && text->start[9] >= '5';
  text->start += count;
  return count > 0;
}

/* The mark of the fraction, where @pattern goes on from %S with one. */
static gchar
fraction_mark (const gchar *pattern)
{
  return (
      gchar) (*pattern && g_str_has_prefix (pattern + 1, "%f") ? *pattern : 0);
}

/* Any row may have a fraction or lack one. After a colon, fewer than three
 * digits could as well be frames or unpadded milliseconds. */
static gboolean
take_optional_fraction (
    TextSlice *text, const gchar **pattern, TextCivilTime *civil)
{
  gchar mark = fraction_mark (*pattern), next = text_slice_peek (*text);

  if (mark)
    *pattern += 3;
  else if (**pattern == next)
    return TRUE;
  if (next != '.' && next != ',' && (!mark || next != mark))
    return TRUE;
  text->start++;
  return take_fraction (text, civil) &&
      (next != ':' || civil->fraction_digits >= 3);
}

static gboolean
take_half_of_day (TextSlice *text, Parts *parts)
{
  TextSlice word = {
      text->start, text->start + MIN (text_slice_size (*text), 2)};

  text->start = word.end;
  parts->twelve_hour = TRUE;
  parts->afternoon = text_slice_is_one_of (word, "PM");
  return text_slice_is_one_of (word, "AM|PM");
}

static gboolean
take_year (TextSlice *text, guint digits, Parts *parts)
{
  parts->has_date = TRUE;
  if (!take_number (text, digits, digits, &parts->year))
    return FALSE;
  if (digits == 2)
    parts->year += parts->year < 69 ? 2000 : 1900;
  return TRUE;
}

/* Takes what the code at @pattern stands for, and steps over the code. */
static gboolean
take_part (TextSlice *text, const gchar **pattern, gboolean packed,
    Parts *parts, TextCivilTime *civil)
{
  /* Numbers with nothing between them must have all their digits. */
  const guint fewest = packed ? 2 : 1;

  switch (*(*pattern)++) {
    case 'Y':
      return take_year (text, 4, parts);
    case 'y':
      return take_year (text, 2, parts);
    case 'm':
      return take_number (text, fewest, 2, &parts->month);
    case 'b':
    case 'B':
      parts->month = text_calendar_take_month (text);
      return parts->month > 0;
    case 'd':
      return take_number (text, fewest, 2, &parts->day);
    case 'j':
      return take_number (text, 1, 3, &parts->day_of_year) &&
          parts->day_of_year > 0;
    case 'a':
      return take_name (text, day_names) > 0;
    case 'H':
    case 'I':
      parts->has_hour = TRUE;
      return take_number (text, fewest, packed ? 2 : 4, &parts->hour);
    case 'M':
      return take_number (
          text, fewest, packed || parts->has_hour ? 2 : 4, &parts->minute);
    case 'S':
      return take_number (text, fewest, 2, &parts->second) &&
          take_optional_fraction (text, pattern, civil);
    case 'f':
      return take_fraction (text, civil);
    case 'p':
      return take_half_of_day (text, parts);
    case 'z':
    case 'Z':
      return take_zone (text, civil);
    default:
      return text_slice_skip (text, "%");
  }
}

/* GDate would take a tenth of the time that a row of a plain log needs. */
static gboolean
count_days (const Parts *parts, gint64 *days)
{
  static const guint starts[2][13] = {
      {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365},
      {0, 31, 60, 91, 121, 152, 182, 213, 244, 274, 305, 335, 366}};
  const guint *start = starts[text_year_days (parts->year) - 365];

  if (parts->year == 0 || parts->month == 0 || parts->month > 12 ||
      parts->day == 0 ||
      parts->day > start[parts->month] - start[parts->month - 1] ||
      parts->day_of_year > start[12])
    return FALSE;
  *days = text_year_start (parts->year) + start[parts->month - 1] + parts->day -
      1 + (parts->day_of_year ? parts->day_of_year - 1 : 0);
  return TRUE;
}

static gboolean
count_seconds (const Parts *parts, gint64 *seconds)
{
  gint64 days = 0, hour = parts->hour, of_day;

  if (parts->twelve_hour && hour > 12)
    return FALSE;
  if (parts->twelve_hour)
    hour = hour % 12 + (parts->afternoon ? 12 : 0);
  /* A leap second runs into the next minute. */
  if (parts->second > 60 || (parts->has_hour && parts->minute > 59))
    return FALSE;

  of_day = (hour * 60 + parts->minute) * 60 + parts->second;
  if (parts->has_date && (of_day > 86400 || !count_days (parts, &days)))
    return FALSE;
  *seconds = days * 86400 + of_day;
  return TRUE;
}

static gboolean
is_number_code (const gchar *pattern)
{
  return pattern[0] == '%' && pattern[1] && strchr ("YymdjHIMSf", pattern[1]);
}

/* Only a %S that is alone in telling the second is marked. */
static void
mark_second (TextSlice *second, guint *seen, gchar code, TextSlice text)
{
  if (code == 'S' || code == 'f')
    *second = (TextSlice){
        text.start, (*seen)++ == 0 && code == 'S' ? text.end : text.start};
}

gboolean
text_calendar_parse (TextSlice text, const gchar *pattern, TextCivilTime *civil)
{
  Parts parts = {.month = 1, .day = 1};
  const TextSlice nothing = {text.start, text.start};
  guint seen = 0;

  *civil = (TextCivilTime){.zone = nothing, .second = nothing};
  for (const gchar *p = pattern; *p;) {
    if (*p == '%') {
      gboolean packed = is_number_code (p + 2) ||
          (p >= pattern + 2 && is_number_code (p - 2));
      const gchar code = *++p, *start = text.start;

      if (!take_part (&text, &p, packed, &parts, civil))
        return FALSE;
      mark_second (&civil->second, &seen, code, (TextSlice){start, text.start});
    } else if (*p++ == ' ') {
      const gchar *before = text.start;

      while (text_slice_skip (&text, " ") ||
          text_slice_skip (&text, "\xc2\xa0") ||
          text_slice_skip (&text, "\xe2\x80\xaf"))
        ;
      if (text.start == before)
        return FALSE;
    } else if (text.start == text.end || *text.start++ != p[-1]) {
      return FALSE;
    }
  }
  /* 24:00:00 is the only second of its minute. */
  if (parts.has_date && parts.hour > 23)
    civil->second = nothing;
  return text.start == text.end && count_seconds (&parts, &civil->seconds);
}

static gchar *
print_pair (gchar *to, guint value)
{
  to[0] = (gchar) ('0' + value / 10);
  to[1] = (gchar) ('0' + value % 10);
  return to + 2;
}

static gchar *
print_text (gchar *to, const gchar *text, gsize size)
{
  memcpy (to, text, size);
  return to + size;
}

static gchar *
print_offset (gchar *to, const TextCivilTime *civil)
{
  guint minutes = ABS (civil->offset) / 60;

  if (civil->zone.start < civil->zone.end)
    return print_text (to, civil->zone.start, text_slice_size (civil->zone));
  *to++ = civil->offset < 0 ? '-' : '+';
  to = print_pair (to, minutes / 60);
  *to++ = ':';
  return print_pair (to, minutes % 60);
}

static gchar *
print_fraction (gchar *to, const TextCivilTime *civil)
{
  text_number_print_nanoseconds (to, civil->nanoseconds);
  return to + MAX (civil->fraction_digits, 1);
}

static gchar *
print_optional_fraction (
    gchar *to, const gchar **pattern, const TextCivilTime *civil)
{
  gchar mark = fraction_mark (*pattern);

  if (mark)
    *pattern += 3;
  else if (text_pattern_has (*pattern, "f"))
    return to;
  if (civil->fraction_digits == 0)
    return to;
  *to++ = (gchar) (mark ? mark : '.');
  return print_fraction (to, civil);
}

/* Writes what the code at @pattern stands for, and steps over the code. */
static gchar *
print_part (gchar *to, const gchar **pattern, const GDate *date, guint of_day,
    const TextCivilTime *civil)
{
  const guint hour = of_day / 3600;

  switch (*(*pattern)++) {
    case 'Y':
      return text_number_print_whole (to, g_date_get_year (date), 4);
    case 'y':
      return print_pair (to, g_date_get_year (date) % 100);
    case 'm':
      return print_pair (to, g_date_get_month (date));
    case 'b':
      return print_text (to, month_names[g_date_get_month (date) - 1], 3);
    case 'B':
      return g_stpcpy (to, month_names[g_date_get_month (date) - 1]);
    case 'd':
      return print_pair (to, g_date_get_day (date));
    case 'j':
      return text_number_print_whole (to, g_date_get_day_of_year (date), 3);
    case 'a':
      return print_text (to, day_names[g_date_get_weekday (date) - 1], 3);
    case 'H':
      return print_pair (to, hour);
    case 'I':
      return print_pair (to, (hour + 11) % 12 + 1);
    case 'M':
      return print_pair (to, of_day / 60 % 60);
    case 'S':
      return print_optional_fraction (
          print_pair (to, of_day % 60), pattern, civil);
    case 'f':
      return print_fraction (to, civil);
    case 'p':
      return print_text (to, hour < 12 ? "AM" : "PM", 2);
    case 'z':
    case 'Z':
      return print_offset (to, civil);
    default:
      return print_text (to, "%", 1);
  }
}

/* The first field of a time that has elapsed, which never goes round. */
static gchar *
print_elapsed (gchar *to, const gchar **pattern, const TextCivilTime *civil)
{
  const gboolean hours = g_str_has_prefix (*pattern, "%H");

  if (!civil->elapsed || civil->seconds < 0 ||
      text_pattern_has (*pattern, "Yy") ||
      (!hours && !g_str_has_prefix (*pattern, "%M:%S")))
    return to;
  *pattern += 2;
  return text_number_print_whole (to, civil->seconds / (hours ? 3600 : 60), 2);
}

gchar *
text_calendar_print_marked (gchar *to, const gchar *pattern,
    const TextCivilTime *civil, TextSlice *second)
{
  const gint64 seconds = civil->seconds + (gint64) EPOCH_DAY * 86400;
  guint seen = 0;
  GDate date;

  *second = (TextSlice){to, to};
  g_date_clear (&date, 1);
  g_date_set_julian (&date, seconds / 86400);
  to = print_elapsed (to, &pattern, civil);
  while (*pattern) {
    const gchar code = pattern[1], *start = to;

    if (*pattern++ == '%') {
      to = print_part (to, &pattern, &date, seconds % 86400, civil);
      mark_second (second, &seen, code, (TextSlice){start, to});
    } else {
      *to++ = pattern[-1];
    }
  }
  return to;
}

gchar *
text_calendar_print (
    gchar *to, const gchar *pattern, const TextCivilTime *civil)
{
  TextSlice second;

  return text_calendar_print_marked (to, pattern, civil, &second);
}
