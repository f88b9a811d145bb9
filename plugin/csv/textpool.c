/* SPDX-License-Identifier: MIT */
#include "textpool.h"

#define LEAST_POOLED (32 * 1024)
#define MOST_POOLED (4 * 1024 * 1024)

void
csv_text_pool_clear (CsvTextPool *texts)
{
  if (texts->pool)
    gst_buffer_pool_set_active (texts->pool, FALSE);
  gst_clear_object (&texts->pool);
  texts->size = 0;
}

static void
grow (CsvTextPool *texts, gsize room)
{
  GstStructure *config;

  csv_text_pool_clear (texts);
  texts->pool = gst_buffer_pool_new ();
  texts->size = room + room / 4;
  config = gst_buffer_pool_get_config (texts->pool);
  gst_buffer_pool_config_set_params (config, NULL, texts->size, 0, 0);
  gst_buffer_pool_set_config (texts->pool, config);
  gst_buffer_pool_set_active (texts->pool, TRUE);
}

GstBuffer *
csv_text_pool_take (CsvTextPool *texts, gsize room)
{
  GstBuffer *buffer;

  if (room >= LEAST_POOLED && room <= MOST_POOLED) {
    if (room > texts->size)
      grow (texts, room);
    if (gst_buffer_pool_acquire_buffer (texts->pool, &buffer, NULL) ==
        GST_FLOW_OK)
      return buffer;
  }
  return gst_buffer_new_wrapped (g_malloc (room), room);
}
