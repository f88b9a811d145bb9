/* SPDX-License-Identifier: MIT */
#include "list.h"

typedef struct {
  gsize name, context, value, end;
} Place;

void
csv_list_init (CsvList *list)
{
  *list = (CsvList){
      g_string_new (NULL), g_array_new (FALSE, FALSE, sizeof (Place))};
}

void
csv_list_clear (CsvList *list)
{
  g_string_free (list->text, TRUE);
  g_array_unref (list->places);
}

void
csv_list_empty (CsvList *list)
{
  g_string_truncate (list->text, 0);
  g_array_set_size (list->places, 0);
}

void
csv_list_add (CsvList *list, CsvNamedCell cell)
{
  GString *text = list->text;
  Place place = {.name = text->len, .context = cell.context};

  g_string_append_len (text, cell.name.start, cell.name.end - cell.name.start);
  place.value = g_string_append_c (text, 0)->len;
  g_string_append_len (
      text, cell.value.start, cell.value.end - cell.value.start);
  place.end = text->len;
  g_array_append_val (list->places, place);
}

CsvNamedCell
csv_list_get (const CsvList *list, guint index)
{
  const Place *place = &g_array_index (list->places, Place, index);
  const gchar *text = list->text->str;

  return (CsvNamedCell){{text + place->name, text + place->value - 1},
      place->context, {text + place->value, text + place->end}};
}
