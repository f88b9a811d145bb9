/* SPDX-License-Identifier: MIT */
/* Finds what the numbers of a time column count. */
#ifndef CSV_NUMBERS_H
#define CSV_NUMBERS_H

#include "csv/layout/layout.h"
#include "csv/layout/table.h"

/* The wording of a notice, with a place for the column's name. */
#define CSV_READ_AS_SECONDS                                                    \
  "Column \"%s\" gives no known unit, and is read as seconds. If that is "     \
  "wrong, set {time-unit}."

/* In all of these, @label is the column's name and its unit. */

/* Whether they are dates without marks, such as 20240315. If their shape does
 * not show how to read them, gives the stamps their pattern. */
gboolean csv_numbers_are_dates (
    CsvLayout *layout, const CsvTable *table, const gchar *label);

/* Takes the unit that text_name_calendar() gives, if their size agrees; a
 * spreadsheet's dates may have any. */
gboolean csv_numbers_take_named_calendar (
    CsvLayout *layout, const CsvTable *table, const gchar *label);

/* For a column whose name gives no unit. */
gboolean csv_numbers_guess_unit (CsvLayout *layout, const CsvTable *table,
    const gchar *label, natspline_notice *error);

/* Objects if rounding to nanoseconds merges rows, or moves them visibly. */
gboolean csv_numbers_check_fineness (
    CsvLayout *layout, const CsvTable *table, natspline_notice *error);

#endif
