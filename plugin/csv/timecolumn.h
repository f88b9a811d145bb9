/* SPDX-License-Identifier: MIT */
/* Finds the column that holds time. */
#ifndef CSV_TIMECOLUMN_H
#define CSV_TIMECOLUMN_H

#include "layout.h"

gboolean csv_time_column_detect (CsvLayout *layout, const CsvTable *table,
    const CsvHeader *header, GError **error);

#endif
