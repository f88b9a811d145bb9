/* SPDX-License-Identifier: MIT */
/* A table in which each channel, or each group of them, has a time column of
 * its own. Each such clock is a source. */
#ifndef CSV_SHAPE_CLOCKS_H
#define CSV_SHAPE_CLOCKS_H

#include "csv/layout/options.h"
#include "csv/layout/row.h"
#include "spool.h"

typedef struct CsvClocks CsvClocks;

/* From the first @count lines. NULL if the table has one clock. */
CsvClocks *csv_clocks_new (CsvLayout *layout, const TextLine *lines,
    guint count, const CsvOptions *options);
void csv_clocks_free (CsvClocks *clocks);

/* As csv_row_read(). Gives @func a reading for each clock that has a stamp,
 * with the values of that clock's channels. */
CsvRowResult csv_clocks_read (CsvClocks *clocks, CsvRowReader *reader,
    const TextLine *line, CsvReadingFunc func, gpointer user_data);

guint csv_clocks_count (const CsvClocks *clocks);
gboolean csv_clocks_use_column (const CsvClocks *clocks, guint column);

/* The clock that times @column and the place among its values, unless the
 * column is no channel. */
gboolean csv_clocks_find (
    const CsvClocks *clocks, guint column, guint *clock, guint *place);

/* A title above the header tells apart channels that have one name. */
gchar *csv_clocks_name (const CsvClocks *clocks, guint column);

#endif
