/* SPDX-License-Identifier: MIT */
/* Holds any number of readings in bounded memory, and gives them back as they
 * came or by time: an external merge sort over a temporary file. */
#ifndef CSV_SHAPE_SPOOL_H
#define CSV_SHAPE_SPOOL_H

#include "common/notice.h"

/* What one source gave at one instant. */
typedef struct {
  gint64 time;
  guint32 source, count;
  const gdouble *values;
} CsvReading;

typedef void (*CsvReadingFunc) (const CsvReading *reading, gpointer user_data);

typedef enum {
  CSV_ORDER_AS_ADDED,
  CSV_ORDER_BY_TIME,         /* equal stamps as they were added */
  CSV_ORDER_BY_TIME_FROM_END /* equal stamps the other way round */
} CsvOrder;

typedef struct CsvSpool CsvSpool;

/* Up to @chunk_bytes of readings stay in memory. Sorting takes about three
 * times that. */
CsvSpool *csv_spool_new (gsize chunk_bytes);
void csv_spool_free (CsvSpool *spool);

/* After a failure, and after draining, the spool can only be freed. */
gboolean csv_spool_add (
    CsvSpool *spool, const CsvReading *reading, natspline_notice *error);
gboolean csv_spool_drain (CsvSpool *spool, CsvOrder order, CsvReadingFunc func,
    gpointer user_data, natspline_notice *error);

#endif
