/* SPDX-License-Identifier: MIT */
/* Time zones, which never default to that of the machine. */
#ifndef TEXT_ZONE_H
#define TEXT_ZONE_H

#include "calendar.h"

/* A fixed offset or a zone of the tz database. Zeroed, it is UTC. */
typedef struct {
  GTimeZone *rules; /* NULL for a fixed offset */
  gint32 offset;
  GTimeZone *modern_rules; /* in place of those since 1972, or NULL */
  const GArray *shifts; /* SplineShifts of a fixed offset; borrowed, or NULL */
} TextZone;

/* @name is "UTC", "+05:30", "GMT-6", "Europe/Berlin", "PDT", "CET+1",
 * "CET/CEST" or the like. */
gboolean text_zone_init (TextZone *zone, const gchar *name);
void text_zone_clear (TextZone *zone);

gboolean text_zone_is_known (const gchar *name);

/* Why a name is not known: it stands for several zones, or may be one that the
 * machine's database lacks. */
gboolean text_zone_is_ambiguous (const gchar *name);
gboolean text_zone_may_be_missing (const gchar *name);

#define TEXT_ZONE_PACKAGES                                                     \
  "Names need the package tzdata, and old ones such as US/Eastern may need "   \
  "tzdata-legacy."

/* "+01:00", for g_free(). */
gchar *text_zone_name_of_offset (gint32 offset);

/* The abbreviation that reads back as the zone's offset at @utc, or "". */
const gchar *text_zone_abbreviation_at (const TextZone *zone, gint64 utc);

/* Seconds east of UTC at @utc, in seconds since 1970. */
gint32 text_zone_offset_at (const TextZone *zone, gint64 utc);

/* The offset under which clocks showed @local; FALSE if they skipped it. Where
 * they showed it twice, takes the first that follows on from @previous_utc. */
gboolean text_zone_offset_of_local (
    const TextZone *zone, gint64 local, gint64 previous_utc, gint32 *offset);

#endif
