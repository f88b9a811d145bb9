/* SPDX-License-Identifier: MIT */
#include "layout.h"

#define NAMES_IN_MESSAGE 8

void
csv_layout_free (CsvLayout *layout)
{
  for (guint i = 0; i < layout->width; i++)
    g_free (layout->columns[i].name);
  g_free (layout->columns);
  g_free (layout->channel_names);
  g_ptr_array_unref (layout->left_out);
  g_ptr_array_unref (layout->booleans);
  g_free (layout->columns_with_booleans);
  g_array_unref (layout->warnings);
  g_free (layout->time_name);
  g_free (layout->zone_name);
  g_free (layout->stated_zone);
  text_zone_clear (&layout->stamps.zone);
  g_free (layout);
}

gchar *
csv_layout_list_names (const GPtrArray *names)
{
  GString *list = g_string_new (NULL);

  for (guint i = 0; i < MIN (names->len, NAMES_IN_MESSAGE); i++)
    g_string_append_printf (
        list, "%s\"%s\"", i ? ", " : "", (gchar *) names->pdata[i]);
  if (names->len > NAMES_IN_MESSAGE)
    g_string_append_printf (
        list, " and %u more", names->len - NAMES_IN_MESSAGE);
  return g_string_free (list, FALSE);
}
