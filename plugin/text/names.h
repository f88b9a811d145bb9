/* SPDX-License-Identifier: MIT */
/* What the name of a column says about it. Names are UTF-8. */
#ifndef TEXT_NAMES_H
#define TEXT_NAMES_H

#include "pattern.h"

typedef enum {
  TEXT_NAME_OTHER,
  TEXT_NAME_COUNTER,    /* "index", "#" */
  TEXT_NAME_MAYBE_TIME, /* "t", "x (ms)" */
  TEXT_NAME_TIME        /* "Timestamp", "seconds_elapsed" */
} TextNameKind;

TextNameKind text_name_kind (const gchar *name);

gboolean text_name_says_date (const gchar *name);

/* From "Time (ms)", "time_ms", "timeMs" or "millis". */
TextUnit text_name_unit (const gchar *name);

/* The dates that "BJD" or "decimal year" would be, if their size agrees. */
TextUnit text_name_calendar (const gchar *name);

/* Of a column like 12:34: whether it runs on past a day, and whether it is
 * minutes and seconds. */
gboolean text_name_says_elapsed (const gchar *name);
gboolean text_name_says_minutes (const gchar *name);

/* For a name without a known unit: whether it speaks against seconds, as
 * "Time (ps)", "Time (10 ms)" and "decimal date" do. */
gboolean text_name_doubts_seconds (const gchar *name);

/* The unit of @rest if the names are halves of one stamp, as "stamp.sec" and
 * "stamp.nanosec" are. */
TextUnit text_names_split_seconds (const gchar *whole, const gchar *rest);

/* Whether the letters of @name are one of @names, which '|' separates. What is
 * in brackets or names a clock does not count: "UTC_Hour [h]" is "hour". */
gboolean text_name_is (const gchar *name, const gchar *names);

/* From "Date (dd/mm/yyyy)". */
TextDateOrder text_name_date_order (const gchar *name);

/* From "Time, GMT-06:00", "Time (Europe/Berlin)" or "Time (CET)", as it is
 * written; NULL if it names none. */
gchar *text_name_zone (const gchar *name);

/* The zone that this stands for: an abbreviation for its offset all the year.
 * NULL also if it is unknown or ambiguous. */
gchar *text_name_zone_in_effect (const gchar *name);

/* Whether a cell of a row under the header looks like a unit. */
gboolean text_name_is_unit (const gchar *cell);

/* Whether @word, behind a number, is its unit. */
gboolean text_name_is_symbol (const gchar *word);

#endif
