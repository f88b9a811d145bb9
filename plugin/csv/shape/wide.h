/* SPDX-License-Identifier: MIT */
/* Puts readings into records that have the channels of all sources. Readings of
 * different sources at one instant share a record. */
#ifndef CSV_SHAPE_WIDE_H
#define CSV_SHAPE_WIDE_H

#include "spool.h"
#include "text/reader.h"

typedef struct CsvWide CsvWide;

CsvWide *csv_wide_new (const TextOutput *output);
void csv_wide_free (CsvWide *wide);

/* The next channel is value @place of @source. Takes @name. All channels come
 * before the first reading. */
void csv_wide_add_channel (
    CsvWide *wide, guint source, guint place, gchar *name);
GPtrArray *csv_wide_names (const CsvWide *wide);
gboolean csv_wide_has_source (const CsvWide *wide, guint source);

void csv_wide_add (CsvWide *wide, const CsvReading *reading, gint64 arrival);

/* The last record stays open for more readings of its instant, unless @all. */
void csv_wide_flush (CsvWide *wide, gboolean all);
void csv_wide_discard (CsvWide *wide);

#endif
