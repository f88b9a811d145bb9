/* SPDX-License-Identifier: MIT */
/* Time written as a count of some unit, to and from exact nanoseconds. */
#ifndef TEXT_TIME_UNIT_H
#define TEXT_TIME_UNIT_H

#include "slice.h"

#define TEXT_SECOND G_GINT64_CONSTANT (1000000000)
#define TEXT_DAY (86400 * TEXT_SECOND)

typedef enum {
  TEXT_UNIT_NONE,
  TEXT_UNIT_NS,
  TEXT_UNIT_US,
  TEXT_UNIT_MS,
  TEXT_UNIT_S,
  TEXT_UNIT_MIN,
  TEXT_UNIT_H,
  TEXT_UNIT_D,

  /* These count from a date of their own. */
  TEXT_UNIT_MJD,
  TEXT_UNIT_JD,
  TEXT_UNIT_YEAR,
  TEXT_UNIT_EXCEL
} TextUnit;

typedef enum {
  TEXT_STAMP_OK,
  TEXT_STAMP_MALFORMED,
  TEXT_STAMP_OUT_OF_RANGE
} TextStampResult;

/* The day since 1970 on which @year starts, from the year 1 on. */
static inline gint64
text_year_start (gint64 year)
{
  const guint64 past = year - 1;

  return (gint64) (past * 365 + past / 4 - past / 100 + past / 400) - 719162;
}

static inline guint
text_year_days (gint64 year)
{
  return 365 + (year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
}

const gchar *text_unit_name (TextUnit unit);

/* The unit that @word names or abbreviates, if any. */
TextUnit text_unit_from_word (TextSlice word);

/* Of a year, the common one. */
gdouble text_unit_nanoseconds (TextUnit unit);

/* The unit in which @count is a Unix time of our days, if any. */
TextUnit text_unit_from_epoch (gdouble count);

/* Reads a decimal number, rounding only what is finer than a nanosecond. */
TextStampResult text_unit_parse (
    TextSlice text, gchar decimal, TextUnit unit, gint64 *time);

/* The same from the double nearest to a number with that many @decimals.
 * Returns FALSE if that does not tell the time exactly, or is NaN. */
gboolean text_unit_from_number (
    gdouble number, guint decimals, TextUnit unit, gint64 *time);

/* As text_unit_parse(), for a unit of 10^@power. */
TextStampResult text_unit_parse_scaled (
    TextSlice text, gchar decimal, gint power, gint64 *time);

/* Writes what reads back as @time, in TEXT_UNIT_ROOM. Returns the end. */
gchar *text_unit_print (gchar *to, gint64 time, gchar decimal, TextUnit unit);

#define TEXT_UNIT_ROOM 80

#endif
