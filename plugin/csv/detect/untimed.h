/* SPDX-License-Identifier: MIT */
/* Tables that have no stamps. */
#ifndef CSV_UNTIMED_H
#define CSV_UNTIMED_H

#include "csv/layout/layout.h"
#include "header.h"

/* Sets up the layout's counter, for "input-rate" or "time-intervals". */
gboolean csv_untimed_detect (CsvLayout *layout, const CsvTable *table,
    const CsvHeader *header, natspline_notice *error);

/* Fails, with the properties that give such a table its time. With
 * @time_alone, its only column was taken for time. */
gboolean csv_untimed_refuse (const CsvTable *table, const CsvHeader *header,
    gboolean time_alone, natspline_notice *error);

/* Whether the first two rows are a Unix time and a rate, and not samples. */
gboolean csv_untimed_has_start (const CsvTable *table, const CsvHeader *header);

#endif
