/* SPDX-License-Identifier: MIT */
/* Lines of name:value or name=value, as small devices print them. */
#ifndef CSV_PAIRS_H
#define CSV_PAIRS_H

#include "list.h"

typedef struct CsvPairs CsvPairs;

/* @decimal is the stated mark, or 0. With @by_arrival, no cell is time. */
CsvPairs *csv_pairs_new (gchar decimal, gboolean by_arrival);
void csv_pairs_free (CsvPairs *pairs);

/* If most numbers of @line have names, the first name; else an empty slice. */
TextSlice csv_pairs_recognise (CsvPairs *pairs, TextSlice line);

/* The cells of @line until the next call, or NULL if it has none. With
 * @takes_stamp, a date or a time of day alone is a cell. */
const CsvList *csv_pairs_split (
    CsvPairs *pairs, TextSlice line, gboolean takes_stamp);

/* Makes @line plain, until the next call, and returns what follows its stamp.
 */
TextSlice csv_pairs_skip_stamp (CsvPairs *pairs, TextSlice *line);

/* A rule such as "-----", or, if it is @early, a greeting in words. */
gboolean csv_pairs_is_decoration (
    CsvPairs *pairs, TextSlice line, gboolean early);

#endif
