/* SPDX-License-Identifier: MIT */
/* Finds how the time column spells its stamps. */
#ifndef CSV_STAMPS_H
#define CSV_STAMPS_H

#include "csv/layout/layout.h"
#include "header.h"

/* Sets up the layout's stamps. */
gboolean csv_stamps_detect (CsvLayout *layout, const CsvTable *table,
    const CsvHeader *header, natspline_notice *error);

/* Whether the dates look like 01/02/2024, with nothing to give their order. */
gboolean csv_stamps_need_order (const CsvLayout *layout);
void csv_stamps_set_order (CsvLayout *layout, TextDateOrder order);

#endif
