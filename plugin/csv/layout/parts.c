/* SPDX-License-Identifier: MIT */
#include "parts.h"

#define MINUTE (60 * TEXT_SECOND)
#define HOUR (60 * MINUTE)
#define WEEK (7 * TEXT_DAY)
/* In the year 2171. */
#define LAST_GPS_WEEK 9999

static const struct {
  TextUnit unit;
  gint64 most; /* of a later part; the end of a day and leap seconds count */
} kinds[] = {
    [CSV_PART_YEAR] = {TEXT_UNIT_NONE, 366 * TEXT_DAY},
    [CSV_PART_DAY] = {TEXT_UNIT_NONE, TEXT_DAY},
    [CSV_PART_GPS_WEEK] = {TEXT_UNIT_NS, WEEK},
    [CSV_PART_DAY_OF_YEAR] = {TEXT_UNIT_D, TEXT_DAY},
    [CSV_PART_CLOCK] = {TEXT_UNIT_NONE, MINUTE},
    [CSV_PART_HHMM] = {TEXT_UNIT_S, MINUTE + TEXT_SECOND - 1},
    [CSV_PART_HHMMSS] = {TEXT_UNIT_S, TEXT_SECOND - 1},
    [CSV_PART_HOUR] = {TEXT_UNIT_H, HOUR - 1},
    [CSV_PART_MINUTE] = {TEXT_UNIT_MIN, MINUTE + TEXT_SECOND - 1},
    [CSV_PART_SECOND] = {TEXT_UNIT_S, TEXT_SECOND - 1},
    [CSV_PART_MILLISECOND] = {TEXT_UNIT_MS, TEXT_SECOND / 1000 - 1},
    [CSV_PART_MICROSECOND] = {TEXT_UNIT_US, 999},
    [CSV_PART_NANOSECOND] = {TEXT_UNIT_NS, 0},
};

static gboolean
counts_on (CsvPartKind kind)
{
  return kind >= CSV_PART_GPS_WEEK;
}

/* A column with gaps comes out of a data frame as 2024.0. */
static TextSlice
without_point_zero (TextSlice cell)
{
  const gchar *mark = cell.start + text_slice_digits (cell), *p = mark + 1;

  if (mark == cell.end || (*mark != '.' && *mark != ','))
    return cell;
  while (p < cell.end && *p == '0')
    p++;
  return p == cell.end ? (TextSlice){cell.start, mark} : cell;
}

TextSlice
csv_parts_text (
    const CsvParts *parts, const TextSlice *cells, gchar room[TEXT_CELL_ROOM])
{
  const CsvPartKind first = parts->of[0].kind;
  gchar *to = room;

  if (counts_on (first))
    return text_slice (first == CSV_PART_GPS_WEEK ? "1980-01-06" : "00:00:00");
  if (parts->count == 1)
    return cells[0];
  for (guint i = 0; i < parts->count && !counts_on (parts->of[i].kind); i++) {
    const gboolean is_text = parts->of[i].kind == CSV_PART_TEXT;
    const TextSlice cell = is_text ? cells[i] : without_point_zero (cells[i]);
    const gsize size = text_slice_size (cell);

    if (to - room + 1 + size > TEXT_CELL_ROOM)
      return text_slice ("");
    if (i > 0)
      *to++ = is_text ? ' ' : '-';
    memcpy (to, cell.start, size);
    to += size;
  }
  return (TextSlice){room, to};
}

/* @digits is hhmmss.fff, read as seconds. */
static gboolean
unpack_clock (gint64 digits, gint64 *count)
{
  const gint64 whole = digits / TEXT_SECOND;
  const gint64 minute = whole / 100 % 100, second = whole % 100;

  *count = whole / 10000 * HOUR + minute * MINUTE + second * TEXT_SECOND +
      digits % TEXT_SECOND;
  return minute < 60 && second <= 60;
}

static gboolean
read_clock (TextSlice cell, gint64 *count)
{
  gchar pattern[TEXT_PATTERN_ROOM];
  TextCivilTime civil;

  if (!text_pattern_infer (cell, TEXT_ORDER_UNKNOWN, pattern) ||
      text_pattern_has (pattern, "YyzZ") ||
      !text_calendar_parse (cell, pattern, &civil))
    return FALSE;
  *count = civil.seconds * TEXT_SECOND + civil.nanoseconds;
  return TRUE;
}

static gboolean
read_count (const CsvPart *part, TextSlice cell, gint64 *count)
{
  if (part->kind == CSV_PART_CLOCK)
    return read_clock (cell, count);
  if (text_stamp_read_count (cell, part->notation, kinds[part->kind].unit,
          count) != TEXT_STAMP_OK ||
      *count < 0)
    return FALSE;

  switch (part->kind) {
    case CSV_PART_GPS_WEEK:
      return *count <= LAST_GPS_WEEK &&
          !__builtin_mul_overflow (*count, WEEK, count);
    case CSV_PART_DAY_OF_YEAR:
      *count -= TEXT_DAY;
      return *count >= 0;
    case CSV_PART_HHMM:
      return *count % TEXT_SECOND == 0 && *count <= 2400 * TEXT_SECOND &&
          unpack_clock (*count * 100, count);
    case CSV_PART_HHMMSS:
      return *count <= 240000 * TEXT_SECOND && unpack_clock (*count, count);
    default:
      return TRUE;
  }
}

/* Hours or seconds may run on from a date or a start for any time. */
static gint64
most_of (const CsvParts *parts, guint index)
{
  if (index > 0 && parts->of[index - 1].kind != CSV_PART_TEXT)
    return kinds[parts->of[index - 1].kind].most;
  return parts->of[index].kind > CSV_PART_SECOND ? TEXT_SECOND - 1 : G_MAXINT64;
}

gboolean
csv_parts_count (
    const CsvParts *parts, guint index, TextSlice cell, gint64 *count)
{
  const CsvPart *part = &parts->of[index];

  *count = 0;
  return !counts_on (part->kind) ||
      (read_count (part, cell, count) && *count <= most_of (parts, index));
}

TextStampResult
csv_parts_read (const CsvParts *parts, const TextSlice *cells,
    TextStampReader *stamps, gint64 *time, guint *fault)
{
  gchar room[TEXT_CELL_ROOM];
  gint64 sum = 0, count;

  for (*fault = 0; *fault < parts->count; ++*fault) {
    if (!csv_parts_count (parts, *fault, cells[*fault], &count))
      return TEXT_STAMP_MALFORMED;
    if (__builtin_add_overflow (sum, count, &sum))
      return TEXT_STAMP_OUT_OF_RANGE;
  }
  *fault = 0;
  return text_stamp_read_later (
      stamps, csv_parts_text (parts, cells, room), sum, time);
}
