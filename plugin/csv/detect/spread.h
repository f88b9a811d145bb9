/* SPDX-License-Identifier: MIT */
/* Finds the columns that together are one stamp, and what each of them is. */
#ifndef CSV_SPREAD_H
#define CSV_SPREAD_H

#include "csv/layout/layout.h"
#include "header.h"

typedef struct {
  const CsvLayout *layout;
  const CsvTable *table;
  const CsvHeader *header;
  CsvParts parts; /* what has been found so far */
} CsvSpread;

/* Starts afresh from the time column @column, and adds its other half: a date's
 * time of day, or a second's fraction. With @widely, also looks for hours and
 * the like, and beyond the next column. */
void csv_spread_around (CsvSpread *spread, guint column, gboolean widely);

/* Looks for columns named year, month, day and so on, or a GPS week. */
gboolean csv_spread_by_names (CsvSpread *spread);

/* Looks for the same by the numbers at the start of the rows. */
gboolean csv_spread_by_values (CsvSpread *spread);

/* Takes the columns that "time-column" lists. */
gboolean csv_spread_as_listed (
    CsvSpread *spread, gchar *const *names, natspline_notice *error);

/* Whether most rows have another stamp than the row before. */
gboolean csv_spread_is_fine (const CsvSpread *spread);

gboolean csv_spread_has (const CsvSpread *spread, guint column);

/* Whether the column's first stamp has any of @codes, and none of @others. */
gboolean csv_is_spelled_with (const CsvTable *table, guint column,
    const gchar *codes, const gchar *others);

#endif
