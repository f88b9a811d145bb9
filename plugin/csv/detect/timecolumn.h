/* SPDX-License-Identifier: MIT */
/* Finds the column that holds time. */
#ifndef CSV_TIMECOLUMN_H
#define CSV_TIMECOLUMN_H

#include "csv/layout/layout.h"
#include "header.h"

gboolean csv_time_column_detect (CsvLayout *layout, const CsvTable *table,
    const CsvHeader *header, natspline_notice *error);

#endif
