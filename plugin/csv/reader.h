/* SPDX-License-Identifier: MIT */
/* Delimited text, or names with values, to records. Its layout is a CsvLayout.
 */
#ifndef CSV_READER_H
#define CSV_READER_H

#include "csv/layout/options.h"
#include "named/cells.h"

/* @live input never waits for the end of a quoted cell or for more dates. */
TextReader *csv_reader_new (const CsvSettings *settings, gboolean live,
    const TextOutput *output, natspline_notice *error);

/* Another syntax, whose rows name their cells. */
typedef struct CsvSyntax CsvSyntax;
struct CsvSyntax {
  /* Takes the whole rows of @lines, and with @last the rest too. */
  gboolean (*read) (CsvSyntax *syntax, TextLines *lines, gboolean last,
      gint64 arrival, CsvCells *cells, natspline_notice *error);
  void (*free) (CsvSyntax *syntax);
};

/* Takes @syntax. */
TextReader *csv_reader_new_for (CsvSyntax *syntax, const CsvSettings *settings,
    gboolean live, const TextOutput *output, natspline_notice *error);

#endif
