/* SPDX-License-Identifier: MIT */
/* Turns the stamps of successive rows into nanoseconds. */
#ifndef TEXT_STAMP_READER_H
#define TEXT_STAMP_READER_H

#include "cell.h"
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
} TextStampReader;

TextStampResult text_stamp_read (
    TextStampReader *reader, TextSlice stamp, gint64 *time);

#endif
