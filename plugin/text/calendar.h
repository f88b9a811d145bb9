/* SPDX-License-Identifier: MIT */
/* Dates and times of day, read and written by a pattern. */
#ifndef TEXT_CALENDAR_H
#define TEXT_CALENDAR_H

#include "abbreviation.h"
#include "unit.h"

/* A pattern has strftime's %Y %y %m %b %B %d %j %a %H %I %M %S %p %z %Z and
 * %%, and %f for the fraction of a second. Names are English. */

#define TEXT_PATTERN_ROOM 96

/* A reading of a wall clock. */
typedef struct {
  gint64 seconds; /* since 1970, or since midnight where there is no date */
  gint32 nanoseconds;
  guint fraction_digits;
  gint32 offset;  /* seconds east of UTC */
  TextSlice zone; /* the offset as written; empty if there was none */
  const TextAbbreviation *abbreviation; /* if that is how; else NULL */
  TextSlice second; /* as written, with its fraction; as below */
  gboolean elapsed; /* without a date, hours or minutes are written on end */
} TextCivilTime;

gboolean text_pattern_is_valid (const gchar *pattern);

/* Whether @pattern has any of the @codes. */
gboolean text_pattern_has (const gchar *pattern, const gchar *codes);

gboolean text_calendar_parse (
    TextSlice text, const gchar *pattern, TextCivilTime *civil);

/* Writes @civil->fraction_digits of the second wherever there is a %S.
 * Returns the end. */
gchar *text_calendar_print (
    gchar *to, const gchar *pattern, const TextCivilTime *civil);

/* The same. @second gets the text of the second with its fraction, where the
 * rest would stay as it is throughout the minute; else it is empty. */
gchar *text_calendar_print_marked (gchar *to, const gchar *pattern,
    const TextCivilTime *civil, TextSlice *second);

/* Takes "Z", "+05:30", "UTC", "GMT-6" and the like off @text. */
gboolean text_calendar_take_offset (TextSlice *text, gint32 *offset);

/* The same for what follows a name: "+1", "-03:30". */
gboolean text_calendar_take_short_offset (TextSlice *text, gint32 *offset);

/* Takes a month's name off @text. Returns its number, or 0. */
guint text_calendar_take_month (TextSlice *text);

#endif
