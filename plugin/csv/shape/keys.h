/* SPDX-License-Identifier: MIT */
/* Tells the rows of a table apart by their source.
 *
 * Until the key is settled, each combination of the candidates' cells is a
 * source of its own. Settling then makes some of them the same. */
#ifndef CSV_SHAPE_KEYS_H
#define CSV_SHAPE_KEYS_H

#include "csv/layout/options.h"
#include "csv/layout/row.h"
#include "spool.h"
#include "text/grid.h"
#include "text/reader.h"

#define CSV_MAX_SOURCES CSV_MAX_CHANNELS
#define CSV_MAX_KEY_BYTES 1024

typedef struct CsvKeys CsvKeys;

/* From the first @count lines. */
CsvKeys *csv_keys_new (CsvLayout *layout, const TextLine *lines, guint count,
    const CsvOptions *options, const TextOutput *output);
void csv_keys_free (CsvKeys *keys);

/* If not, all rows are from source 0 and need not be read here. */
gboolean csv_keys_have_candidates (const CsvKeys *keys);

/* As csv_row_read(), but a source may have its own number of cells, for which
 * the layout grows if it @may_widen. @reading lasts until the next call. */
CsvRowResult csv_keys_read (CsvKeys *keys, CsvRowReader *reader,
    const TextLine *line, gboolean may_widen, CsvReading *reading);

/* For rows read in bulk: the source of @line, or -1 if it is new or has its own
 * number of cells. A row that is then taken has to be counted. */
gint csv_keys_recognise (CsvKeys *keys, const TextGridLine *line);
void csv_keys_count_row (CsvKeys *keys);

/* Readings are shown here until it returns FALSE. */
gboolean csv_keys_witness (CsvKeys *keys, const CsvReading *reading);

/* How many of the first @count @records may go unshown, if their stamps rise.
 */
gsize csv_keys_count_quiet (
    const CsvKeys *keys, gconstpointer records, gsize count);

/* Whether there is or may yet be a key; and whether the rows so far show one.
 */
gboolean csv_keys_are_likely (const CsvKeys *keys);
gboolean csv_keys_are_evident (const CsvKeys *keys);

/* Whether the sources have been coming round for long enough to be all. */
gboolean csv_keys_seem_complete (const CsvKeys *keys);

/* Chooses the key for good, and returns whether there is one. */
gboolean csv_keys_settle (CsvKeys *keys);

/* Warns, once, if the rows look like those of more sources than are read. */
void csv_keys_review (CsvKeys *keys);

/* The same, once there are no more rows. */
void csv_keys_finish (CsvKeys *keys);

/* Warns if a column that could have been a channel was chosen for the key. */
void csv_keys_tell_of_guess (const CsvKeys *keys);

/* Fails if the last row went beyond a limit. */
gboolean csv_keys_check (CsvKeys *keys, natspline_notice *error);
gboolean csv_keys_check_name (const gchar *name, natspline_notice *error);

/* Once settled */
guint csv_keys_first_alike (const CsvKeys *keys, guint source);
gchar *csv_keys_name (const CsvKeys *keys, guint source);
gboolean csv_keys_use_column (const CsvKeys *keys, guint column);
gchar *csv_keys_spell_columns (const CsvKeys *keys);

#endif
