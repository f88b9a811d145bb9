/* SPDX-License-Identifier: MIT */
#include "layout.h"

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
  text_zone_clear (&layout->stamps.zone);
  g_free (layout);
}
