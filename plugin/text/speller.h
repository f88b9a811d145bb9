/* SPDX-License-Identifier: MIT */
/* Writes instants the way the input did, and finer where they need it. */
#ifndef TEXT_SPELLER_H
#define TEXT_SPELLER_H

#include "minute.h"
#include "zone.h"

/* How time was spelled. Any string may be NULL. */
typedef struct {
  const gchar *name;
  const gchar *format; /* a unit's name or a pattern */
  const gchar *zone;
  guint digits; /* of the second, in a pattern */
  gboolean elapsed;
} TextSpelling;

/* From the "time-*" fields. The strings belong to @caps. */
TextSpelling text_spelling_from_caps (const GstStructure *caps);

typedef struct {
  TextUnit unit; /* TEXT_UNIT_NONE if there is a pattern */
  gchar decimal;
  gchar pattern[TEXT_PATTERN_ROOM];
  guint digits;
  gint64 resolution; /* of the pattern and the digits, in nanoseconds */
  gboolean monthly, elapsed;
  TextZone zone;
  gchar *zone_name;
  gchar *name;

  TextMinute minute;   /* of the latest stamp */
  gint64 minute_start; /* in seconds since 1970 */
  gint32 minute_offset;
} TextSpeller;

/* What @spelling leaves out or gets wrong falls back to seconds and UTC. */
void text_speller_init (
    TextSpeller *speller, const TextSpelling *spelling, gchar decimal);
void text_speller_clear (TextSpeller *speller);

/* Makes the spelling fine enough for multiples of @step, so that the rows of a
 * grid all look alike. */
void text_speller_refine (TextSpeller *speller, gint64 step);

/* A name under which the column reads back as it is written. */
gchar *text_speller_name (const TextSpeller *speller, gint64 first_time);

/* No field of a pattern prints more than six times its own length. */
#define TEXT_SPELLER_ROOM (6 * TEXT_PATTERN_ROOM + TEXT_UNIT_ROOM)

/* Writes at most TEXT_SPELLER_ROOM bytes, and returns the end. */
gchar *text_speller_print (TextSpeller *speller, gchar *to, gint64 time);

#endif
