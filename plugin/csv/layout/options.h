/* SPDX-License-Identifier: MIT */
/* The properties of the two elements, checked. */
#ifndef CSV_OPTIONS_H
#define CSV_OPTIONS_H

#include "text/pattern.h"

typedef enum {
  CSV_SORT_AUTO,
  CSV_SORT_YES,
  CSV_SORT_NO
} CsvSort;

/* As the user set them. */
typedef struct {
  gchar *time_column;
  gchar *columns;
  TextUnit time_unit;
  gchar *time_format;
  gchar *time_zone;
  gint input_rate[2];
  gboolean time_intervals;
  gchar *separator;
  gchar *decimal;
  gchar *encoding;
  gchar *missing;
  gchar *key_column, *keys;
  CsvSort sort;
  gboolean fail_on_error;
} CsvSettings;

gboolean csv_settings_by_arrival (const CsvSettings *settings);

/* NULL and 0 mean "detect". */
typedef struct {
  gboolean by_arrival;
  gchar *time_column;
  gchar **time_columns; /* the same, taken for a list */
  gchar **columns;
  TextUnit unit;
  gchar *pattern;
  TextDateOrder order;
  gchar *zone;
  gint rate[2];
  gboolean intervals;
  gchar separator, decimal;
  gchar *encoding;
  gchar **missing;
  gchar **key_columns, **keys;
  gboolean no_keys;
  CsvSort sort;
  gboolean fail_on_error;
  gboolean names_first; /* the first line is the header, whatever it holds */
} CsvOptions;

/* @options needs clearing even if this fails. */
gboolean csv_options_init (
    CsvOptions *options, const CsvSettings *settings, natspline_notice *error);
void csv_options_clear (CsvOptions *options);

/* Reads the properties "separator" and "decimal"; 0 stands for auto. */
gboolean csv_options_parse_marks (const gchar *separator_name,
    const gchar *decimal_name, gchar *separator, gchar *decimal,
    natspline_notice *error);

/* "comma" for ",", and so on. */
const gchar *csv_options_mark_name (const gchar *mark);

#endif
