/* SPDX-License-Identifier: MIT */
/* Time zones, which never default to that of the machine. */
#ifndef TEXT_ZONE_H
#define TEXT_ZONE_H

#include "calendar.h"

/* A fixed offset or a zone of the tz database. Zeroed, it is UTC. */
typedef struct {
  GTimeZone *rules; /* NULL for a fixed offset */
  gint32 offset;
} TextZone;

/* @name is "UTC", "+05:30", "GMT-6", "Europe/Berlin" or the like. */
gboolean text_zone_init (TextZone *zone, const gchar *name);
void text_zone_clear (TextZone *zone);

gboolean text_zone_is_known (const gchar *name);

/* Seconds east of UTC at @utc, in seconds since 1970. */
gint32 text_zone_offset_at (const TextZone *zone, gint64 utc);

/* The offset under which clocks showed @local; FALSE if they skipped it. Where
 * they showed it twice, takes the first that follows on from @previous_utc. */
gboolean text_zone_offset_of_local (
    const TextZone *zone, gint64 local, gint64 previous_utc, gint32 *offset);

#endif
