/* SPDX-License-Identifier: MIT */
/* Where the first rows show no decimal mark, watches for a column that goes on
 * from 999 to 1.001, and warns once. */
#ifndef CSV_THOUSANDS_H
#define CSV_THOUSANDS_H

#include "csv/layout/layout.h"
#include "text/reader.h"

typedef struct CsvThousands CsvThousands;

/* May be NULL, if there is nothing to watch. Both must outlive it. */
CsvThousands *csv_thousands_new (
    const CsvLayout *layout, const TextOutput *output);
void csv_thousands_free (CsvThousands *thousands);

/* Takes the values of a row. Returns whether later rows may still matter. */
gboolean csv_thousands_watch (CsvThousands *thousands, const gdouble *values);

#endif
