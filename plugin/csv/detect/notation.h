/* SPDX-License-Identifier: MIT */
/* Tells decimal marks from thousands marks. */
#ifndef CSV_NOTATION_H
#define CSV_NOTATION_H

#include "csv/layout/layout.h"
#include "header.h"

void csv_notation_detect (CsvLayout *layout, const CsvTable *table);

/* Speaks up about a column in use whose "1,234" could be either. */
gboolean csv_notation_check (
    CsvLayout *layout, const CsvTable *table, natspline_notice *error);

/* Whether a column that has the number @whole would not have @marked too, were
 * its mark the decimal one: as with 990 and 1.010. */
gboolean csv_notation_is_drop (gdouble whole, gdouble marked);

#endif
