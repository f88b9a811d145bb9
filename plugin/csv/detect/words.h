/* SPDX-License-Identifier: MIT */
/* What the words in a column amount to. */
#ifndef CSV_WORDS_H
#define CSV_WORDS_H

#include "csv/layout/table.h"

/* Whether it is no column of numbers, even with some missing. */
gboolean csv_column_holds_text (const CsvTable *table, guint column);

/* Whether most of its cells are words such as on and off. */
gboolean csv_column_is_boolean (const CsvTable *table, guint column);

gboolean csv_cell_is_hex (TextSlice cell);

#endif
