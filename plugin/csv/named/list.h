/* SPDX-License-Identifier: MIT */
/* Cells with their names, as some lines gave them. */
#ifndef CSV_LIST_H
#define CSV_LIST_H

#include "text/slice.h"

typedef struct {
  TextSlice name;
  gsize context; /* so much of its start is shown only to tell it from others */
  TextSlice value;
} CsvNamedCell;

typedef struct {
  GString *text;
  GArray *places;
} CsvList;

void csv_list_init (CsvList *list);
void csv_list_clear (CsvList *list);
void csv_list_empty (CsvList *list);

/* Copies @cell. */
void csv_list_add (CsvList *list, CsvNamedCell cell);

/* It lasts until the list changes. A NUL follows its name. */
CsvNamedCell csv_list_get (const CsvList *list, guint index);

static inline guint
csv_list_count (const CsvList *list)
{
  return list->places->len;
}

#endif
