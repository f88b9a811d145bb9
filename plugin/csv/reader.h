/* SPDX-License-Identifier: MIT */
/* Delimited text to records. Its layout is a CsvLayout. */
#ifndef CSV_READER_H
#define CSV_READER_H

#include "csv/layout/options.h"
#include "text/reader.h"

/* @live input never waits for the end of a quoted cell or for more dates. */
TextReader *csv_reader_new (const CsvSettings *settings, gboolean live,
    const TextOutput *output, natspline_notice *error);

#endif
