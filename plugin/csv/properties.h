/* SPDX-License-Identifier: MIT */
/* The properties of a parser of tables, kept in a CsvSettings. */
#ifndef CSV_PROPERTIES_H
#define CSV_PROPERTIES_H

#include "common/properties.h"
#include "csv/layout/options.h"

/* The group that only delimited text has. */
#define CSV_PROPERTIES_MARKS 1u

extern const SplineProperty csv_properties[];

#endif
