/* SPDX-License-Identifier: MIT */
#include "stampreader.h"

TextStampResult
text_stamp_read_count (
    TextSlice stamp, TextNotation notation, TextUnit unit, gint64 *time)
{
  gchar room[TEXT_CELL_ROOM];
  TextStampResult result =
      text_unit_parse (stamp, notation.decimal, unit, time);

  if (result == TEXT_STAMP_MALFORMED &&
      text_cell_normalise (&stamp, notation, room))
    result = text_unit_parse (stamp, '.', unit, time);
  return result;
}

/* Spreadsheets drop ":00" and midnight, and zones come and go. */
static gboolean
read_respelled (
    const TextStampReader *reader, TextSlice stamp, TextCivilTime *civil)
{
  gchar pattern[TEXT_PATTERN_ROOM];

  return !reader->only_pattern &&
      (reader->order || !text_pattern_needs_order (stamp)) &&
      text_pattern_infer (stamp, reader->order, pattern) &&
      text_pattern_has (pattern, "Yy") && text_pattern_has (pattern, "d") &&
      text_pattern_has (reader->pattern, "Yy") &&
      text_calendar_parse (stamp, pattern, civil);
}

static gboolean
to_nanoseconds (gint64 seconds, gint64 nanoseconds, gint64 *time)
{
  /* The earliest instants lie after a whole second that is out of range. */
  if (seconds < 0) {
    seconds++;
    nanoseconds -= TEXT_SECOND;
  }
  return !__builtin_mul_overflow (seconds, TEXT_SECOND, time) &&
      !__builtin_add_overflow (*time, nanoseconds, time);
}

/* Adds the turns of a dial that shows @seconds and goes round in @turn. */
static gint64
unwrap (const TextStampReader *reader, gint64 seconds, gint64 turn)
{
  const gint64 previous = reader->previous[0] / TEXT_SECOND;
  const gint64 earlier = reader->previous[1] / TEXT_SECOND;
  const gint64 moment = turn / 24;

  if (reader->count == 0 || seconds >= turn)
    return seconds;
  seconds += previous / turn * turn;
  if (previous - seconds >= turn / 2)
    seconds += turn;

  /* A late row from before midnight, or the row after a wild one. */
  if (seconds >= turn && seconds - previous > moment &&
      (seconds - previous > turn - moment ||
          (seconds - turn >= earlier && seconds - turn < earlier + moment &&
              seconds - previous != turn / 2)))
    seconds -= turn;
  return seconds;
}

static gboolean
find_offset (const TextStampReader *reader, TextCivilTime *civil)
{
  const gboolean ambiguous =
      civil->abbreviation && civil->abbreviation->ambiguous;

  if (civil->zone.start < civil->zone.end && !ambiguous)
    return TRUE;
  return (!ambiguous || reader->zone.rules || reader->zone.offset) &&
      text_zone_offset_of_local (&reader->zone, civil->seconds,
          reader->count ? reader->previous[0] / TEXT_SECOND : G_MININT64,
          &civil->offset);
}

/* Clocks changed at some time between two stamps. If those are far apart, they
 * are not taken to have shown the later one's reading twice. */
static SplineShift
shift_between (SplineShift early, SplineShift late)
{
  const gint64 back = early.offset - late.offset;

  if (back > 0 && late.second - early.second > 2 * back)
    late.second -= back;
  late.before = early.offset;
  return late;
}

static void
follow_offset (TextStampReader *reader, const TextCivilTime *civil)
{
  if (civil->offset != reader->offset && reader->count &&
      civil->zone.start < civil->zone.end) {
    const SplineShift last = {
        .second = reader->previous[0] / TEXT_SECOND, .offset = reader->offset};
    const SplineShift now = {
        .second = civil->seconds - civil->offset, .offset = civil->offset};

    reader->shifted = now.second != last.second;
    reader->shift = now.second > last.second ? shift_between (last, now)
                                             : shift_between (now, last);
    reader->shift.is_read_backwards = now.second < last.second;
  }
  reader->offset = civil->offset;
}

static void
keep_minute (
    TextStampReader *reader, TextSlice stamp, const TextCivilTime *civil)
{
  const gchar *second = civil->second.start;

  if (!text_minute_keep (&reader->minute, stamp, civil->second))
    return;
  reader->minute_start = *civil;
  reader->minute_start.seconds -= (second[0] - '0') * 10 + second[1] - '0';
}

/* Of the slices in @civil, only the sizes are to be used. */
static inline gboolean
read_civil (TextStampReader *reader, TextSlice stamp, TextCivilTime *civil)
{
  gchar room[TEXT_CELL_ROOM];
  gint32 nanoseconds;
  guint second;

  if (text_minute_read (&reader->minute, stamp, &second, &nanoseconds)) {
    *civil = reader->minute_start;
    civil->seconds += second;
    civil->nanoseconds = nanoseconds;
    return TRUE;
  }
  reader->has_year = text_pattern_has (reader->pattern, "Yy");
  if (!text_calendar_parse (stamp, reader->pattern, civil))
    return read_respelled (reader, text_cell_narrow (stamp, room), civil);
  keep_minute (reader, stamp, civil);
  return TRUE;
}

static TextStampResult
read_calendar (
    TextStampReader *reader, TextSlice stamp, gint64 later, gint64 *time)
{
  TextCivilTime civil;
  gint64 seconds;

  if (!read_civil (reader, stamp, &civil))
    return TEXT_STAMP_MALFORMED;
  civil.seconds += later / TEXT_SECOND;
  civil.nanoseconds += (gint32) (later % TEXT_SECOND);

  if (!reader->has_year) {
    seconds = unwrap (reader, civil.seconds,
        text_pattern_has (reader->pattern, "HI") ? 86400 : 3600);
  } else if (find_offset (reader, &civil)) {
    seconds = civil.seconds - civil.offset;
    follow_offset (reader, &civil);
  } else {
    return TEXT_STAMP_MALFORMED;
  }
  if (!to_nanoseconds (seconds, civil.nanoseconds, time))
    return TEXT_STAMP_OUT_OF_RANGE;

  reader->previous[1] = reader->count++ ? reader->previous[0] : *time;
  reader->previous[0] = *time;
  return TEXT_STAMP_OK;
}

TextStampResult
text_stamp_read_later (
    TextStampReader *reader, TextSlice stamp, gint64 later, gint64 *time)
{
  TextStampResult result;

  if (!reader->unit)
    return read_calendar (reader, stamp, later, time);
  result = text_stamp_read_count (stamp, reader->notation, reader->unit, time);
  return result == TEXT_STAMP_OK && __builtin_add_overflow (*time, later, time)
      ? TEXT_STAMP_OUT_OF_RANGE
      : result;
}
