/* SPDX-License-Identifier: MIT */
/* Gives the sources of a keyed table their channels, and accounts for the rows
 * and values that get none. */
#ifndef CSV_SHAPE_ROSTER_H
#define CSV_SHAPE_ROSTER_H

#include "keys.h"
#include "wide.h"

typedef struct CsvRoster CsvRoster;

CsvRoster *csv_roster_new (const CsvLayout *layout, const CsvOptions *options,
    CsvKeys *keys, const TextOutput *output);
void csv_roster_free (CsvRoster *roster);

/* Every reading comes here first. Fails if there are too many channels. */
gboolean csv_roster_note (
    CsvRoster *roster, const CsvReading *reading, natspline_notice *error);

/* Adds the channels to @wide, and the sources' names to @names. @is_whole says
 * that no more rows will come. */
gboolean csv_roster_close (CsvRoster *roster, gboolean is_whole, CsvWide *wide,
    GPtrArray *names, natspline_notice *error);

/* The number that @wide knows the reading's source by, or -1 to drop it. */
gint csv_roster_seat (CsvRoster *roster, const CsvReading *reading);

void csv_roster_finish (CsvRoster *roster);

#endif
