/* SPDX-License-Identifier: MIT */
/* Time zones, which never default to that of the machine. */
#ifndef CSV_ZONE_H
#define CSV_ZONE_H

#include "calendar.h"

/* A fixed offset or a zone of the tz database. Zeroed, it is UTC. */
typedef struct {
  GTimeZone *rules; /* NULL for a fixed offset */
  gint32 offset;
} CsvZone;

/* @name is "UTC", "+05:30", "GMT-6", "Europe/Berlin" or the like. */
gboolean csv_zone_init (CsvZone *zone, const gchar *name);
void csv_zone_clear (CsvZone *zone);

gboolean csv_zone_is_known (const gchar *name);

/* Seconds east of UTC at @utc, in seconds since 1970. */
gint32 csv_zone_offset_at (const CsvZone *zone, gint64 utc);

/* The offset under which clocks showed @local; FALSE if they skipped it. Where
 * they showed it twice, takes the first that follows on from @previous_utc. */
gboolean csv_zone_offset_of_local (
    const CsvZone *zone, gint64 local, gint64 previous_utc, gint32 *offset);

#endif
