/* SPDX-License-Identifier: MIT */
/* Stands between a table's rows and the output, and gives them the shape that
 * the output has: a channel for each value of each source, oldest first.
 *
 *   rows -> keys | clocks -> readings -> spool -> wide -> records
 *
 * The readings are held in the spool for as long as the channels or the order
 * may still change; the layout goes out only then. Rows of one source, oldest
 * first, are held no longer than the sample. */
#ifndef CSV_SHAPE_ARRANGER_H
#define CSV_SHAPE_ARRANGER_H

#include "csv/layout/bulk.h"
#include "csv/layout/options.h"
#include "text/reader.h"

typedef struct CsvArranger CsvArranger;

/* The first @count lines are the sample that @layout is from. */
CsvArranger *csv_arranger_new (CsvLayout *layout, const TextLine *lines,
    guint count, const CsvOptions *options, gboolean live,
    const TextOutput *output);
void csv_arranger_free (CsvArranger *arranger);

/* Takes records, cuts and warnings. */
const TextOutput *csv_arranger_input (CsvArranger *arranger);

/* If it reads rows, lines go to it in place of csv_row_read(). */
gboolean csv_arranger_reads_rows (const CsvArranger *arranger);
CsvRowResult csv_arranger_read (
    CsvArranger *arranger, CsvRowReader *reader, const TextLine *line);

/* The same in place of csv_bulk_read(). @room is for one record. */
gsize csv_arranger_read_bulk (CsvArranger *arranger, CsvBulk *bulk,
    TextSlice *text, gint64 arrival, gint64 *room);

/* Whether all has gone well. After a failure nothing more comes out. */
gboolean csv_arranger_check (
    const CsvArranger *arranger, natspline_notice *error);

void csv_arranger_end_sample (CsvArranger *arranger);

/* These keep the terms of their namesakes in sheet.h. */
void csv_arranger_release (CsvArranger *arranger);
void csv_arranger_flush (CsvArranger *arranger);
gboolean csv_arranger_is_waiting (const CsvArranger *arranger);
void csv_arranger_hurry (CsvArranger *arranger, gboolean silent);
void csv_arranger_discard (CsvArranger *arranger);

/* After the release: reports what only the end can show. */
void csv_arranger_finish (CsvArranger *arranger);

#endif
