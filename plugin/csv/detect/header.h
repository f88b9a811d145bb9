/* SPDX-License-Identifier: MIT */
/* Finds the names of the columns, and where the data starts. */
#ifndef CSV_HEADER_H
#define CSV_HEADER_H

#include "csv/layout/table.h"

typedef struct {
  const TextLine *line;      /* NULL if there is no header */
  GPtrArray *names;          /* UTF-8 */
  GPtrArray *short_names;    /* without their groups', if they have any */
  GPtrArray *units;          /* from the row under the names, if there is one */
  guint start;               /* the index of the first line of data */
  const TextLine *too_short; /* what would be a header, but for its width */
  guint rows_above;          /* rows of numbers that the header comes after */
} CsvHeader;

void csv_header_init (CsvHeader *header, const CsvTable *table);
void csv_header_clear (CsvHeader *header);

/* Both are "" where the file gives none. */
const gchar *csv_header_name (const CsvHeader *header, guint column);
const gchar *csv_header_unit (const CsvHeader *header, guint column);

/* The two with a space between, for g_free(). */
gchar *csv_header_label (const CsvHeader *header, guint column);

/* Finds the column that a property gives by index or by name. */
gboolean csv_header_find (const CsvHeader *header, guint width,
    const gchar *property, const gchar *wanted, guint *column,
    natspline_notice *error);

#endif
