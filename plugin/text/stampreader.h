/* SPDX-License-Identifier: MIT */
/* Turns the stamps of successive rows into nanoseconds. */
#ifndef TEXT_STAMP_READER_H
#define TEXT_STAMP_READER_H

#include "cell.h"
#include "common/format.h"
#include "minute.h"
#include "pattern.h"
#include "zone.h"

typedef struct {
  TextUnit unit; /* for numbers; TEXT_UNIT_NONE for dates and times of day */
  TextNotation notation;

  gchar pattern[TEXT_PATTERN_ROOM];
  gboolean only_pattern; /* else a row may spell its date another way */
  TextDateOrder order;
  TextZone zone; /* of stamps that carry no offset */

  gint64 previous[2]; /* the latest first */
  guint64 count;
  gint32 offset; /* of the latest stamp */
  SplineShift shift;
  gboolean shifted; /* it is news; for the caller to clear */

  /* Of the latest stamp that fitted the pattern, which is fixed by then. */
  TextMinute minute;
  TextCivilTime minute_start;
  gboolean has_year;
} TextStampReader;

/* The instant at which the stamp's own clock shows @later nanoseconds more. */
TextStampResult text_stamp_read_later (
    TextStampReader *reader, TextSlice stamp, gint64 later, gint64 *time);

static inline TextStampResult
text_stamp_read (TextStampReader *reader, TextSlice stamp, gint64 *time)
{
  return text_stamp_read_later (reader, stamp, 0, time);
}

TextStampResult text_stamp_read_count (
    TextSlice stamp, TextNotation notation, TextUnit unit, gint64 *time);

#endif
