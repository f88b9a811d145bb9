/* SPDX-License-Identifier: MIT */
/* Lines of names and values that have a grammar: InfluxDB's and Teleplot's. */
#ifndef CSV_PROTOCOLS_H
#define CSV_PROTOCOLS_H

#include "list.h"

/* Fills the empty @list, or returns FALSE if @line is of neither. */
gboolean csv_protocols_split (TextSlice line, CsvList *list);

#endif
