/* SPDX-License-Identifier: MIT */
/* Makes rows of lines of names and values: one of each line, or, where a device
 * prints a line for each value, one of each round of them. */
#ifndef CSV_ROUNDS_H
#define CSV_ROUNDS_H

#include "cells.h"

typedef struct CsvRounds CsvRounds;

/* Goes by the @opening lines, which are yet to be read. @options and @output
 * must outlive it. */
CsvRounds *csv_rounds_new (
    const GArray *opening, const CsvOptions *options, const TextOutput *output);
void csv_rounds_free (CsvRounds *rounds);

gboolean csv_rounds_read (CsvRounds *rounds, const TextLine *line,
    CsvCells *cells, natspline_notice *error);

/* Ends the round under way, or forgets it. */
gboolean csv_rounds_end (
    CsvRounds *rounds, CsvCells *cells, natspline_notice *error);
void csv_rounds_discard (CsvRounds *rounds);

#endif
