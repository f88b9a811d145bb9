/* SPDX-License-Identifier: MIT */
/* Finds the columns that may say which source a row is from. */
#ifndef CSV_SHAPE_CANDIDATES_H
#define CSV_SHAPE_CANDIDATES_H

#include "csv/layout/layout.h"
#include "csv/layout/table.h"
#include "verdict.h"

/* In the order of the columns, or as "key-column" gives them. Returns how many.
 */
guint csv_candidates_find (const CsvLayout *layout, const TextLine *lines,
    guint count, const CsvOptions *options,
    CsvCandidate found[CSV_MAX_KEY_COLUMNS]);

#endif
