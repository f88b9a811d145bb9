/* SPDX-License-Identifier: MIT */
/* JSON Lines, or an array of objects, to records. Its layout is a CsvLayout. */
#ifndef JSON_READER_H
#define JSON_READER_H

#include "csv/reader.h"

TextReader *json_reader_new (const CsvSettings *settings, gboolean live,
    const TextOutput *output, natspline_notice *error);

#endif
