/* SPDX-License-Identifier: MIT */
#include "clock.h"

static CsvStampResult
read_count (const CsvClock *clock, CsvText stamp, gint64 *time)
{
  gchar room[CSV_CELL_ROOM];
  CsvStampResult result =
      csv_unit_parse (stamp, clock->notation.decimal, clock->unit, time);

  if (result == CSV_STAMP_MALFORMED &&
      csv_cell_normalise (&stamp, clock->notation, room))
    result = csv_unit_parse (stamp, '.', clock->unit, time);
  return result;
}

/* Spreadsheets drop ":00" and midnight, and zones come and go. */
static gboolean
read_respelled (const CsvClock *clock, CsvText stamp, CsvCivilTime *civil)
{
  gchar pattern[CSV_PATTERN_ROOM];

  return !clock->only_pattern &&
      (clock->order || !csv_pattern_needs_order (stamp)) &&
      csv_pattern_infer (stamp, clock->order, pattern) &&
      csv_pattern_has (pattern, "Yy") && csv_pattern_has (pattern, "d") &&
      csv_pattern_has (clock->pattern, "Yy") &&
      csv_calendar_parse (stamp, pattern, civil);
}

static gboolean
to_nanoseconds (gint64 seconds, gint64 nanoseconds, gint64 *time)
{
  /* The earliest instants lie after a whole second that is out of range. */
  if (seconds < 0) {
    seconds++;
    nanoseconds -= CSV_SECOND;
  }
  return !__builtin_mul_overflow (seconds, CSV_SECOND, time) &&
      !__builtin_add_overflow (*time, nanoseconds, time);
}

/* Adds the turns of a dial that shows @seconds and goes round in @turn. */
static gint64
unwrap (const CsvClock *clock, gint64 seconds, gint64 turn)
{
  const gint64 previous = clock->previous[0] / CSV_SECOND;
  const gint64 earlier = clock->previous[1] / CSV_SECOND;
  const gint64 moment = turn / 24;

  if (clock->count == 0 || seconds >= turn)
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

static CsvStampResult
read_calendar (CsvClock *clock, CsvText stamp, gint64 *time)
{
  CsvCivilTime civil;
  gint64 seconds;

  if (!csv_calendar_parse (stamp, clock->pattern, &civil) &&
      !read_respelled (clock, stamp, &civil))
    return CSV_STAMP_MALFORMED;

  if (!csv_pattern_has (clock->pattern, "Yy")) {
    seconds = unwrap (clock, civil.seconds,
        csv_pattern_has (clock->pattern, "HI") ? 86400 : 3600);
  } else if (civil.zone.start < civil.zone.end ||
      csv_zone_offset_of_local (&clock->zone, civil.seconds,
          clock->count ? clock->previous[0] / CSV_SECOND : G_MININT64,
          &civil.offset)) {
    seconds = civil.seconds - civil.offset;
  } else {
    return CSV_STAMP_MALFORMED;
  }
  if (!to_nanoseconds (seconds, civil.nanoseconds, time))
    return CSV_STAMP_OUT_OF_RANGE;

  clock->previous[1] = clock->count++ ? clock->previous[0] : *time;
  clock->previous[0] = *time;
  return CSV_STAMP_OK;
}

CsvStampResult
csv_clock_read (CsvClock *clock, CsvText stamp, gint64 *time)
{
  return clock->unit ? read_count (clock, stamp, time)
                     : read_calendar (clock, stamp, time);
}
