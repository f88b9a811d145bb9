/* SPDX-License-Identifier: MIT */
/* Lines of name:value or name=value, as small devices print them. */
#ifndef CSV_PAIRS_H
#define CSV_PAIRS_H

#include "cells.h"

typedef struct CsvPairs CsvPairs;

/* @decimal is the stated mark, or 0. */
CsvPairs *csv_pairs_new (gchar decimal);
void csv_pairs_free (CsvPairs *pairs);

/* If most numbers of @line have names, the first name; else an empty slice. */
TextSlice csv_pairs_recognise (CsvPairs *pairs, TextSlice line);

gboolean csv_pairs_read (CsvPairs *pairs, const TextLine *line, CsvCells *cells,
    natspline_notice *error);

#endif
