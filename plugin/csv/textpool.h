/* SPDX-License-Identifier: MIT */
/* Buffers for text. Large ones are reused: freed in bursts, as a file sink
 * does, they would go back to the system and be faulted in again. */
#ifndef CSV_TEXTPOOL_H
#define CSV_TEXTPOOL_H

#include <gst/gst.h>

/* Starts out zeroed. */
typedef struct {
  GstBufferPool *pool;
  gsize size;
} CsvTextPool;

/* Returns a writable buffer of at least @room bytes. */
GstBuffer *csv_text_pool_take (CsvTextPool *texts, gsize room);

/* Buffers that are still in use stay valid. */
void csv_text_pool_clear (CsvTextPool *texts);

#endif
