/* SPDX-License-Identifier: MIT */
/* A CsvLayout as caps and statistics. */
#ifndef CSV_DESCRIBE_H
#define CSV_DESCRIBE_H

#include "common/gsttimedsamples.h"

GstCaps *csv_describe_caps (gconstpointer csv_layout);
void csv_describe_stats (gconstpointer csv_layout, GstStructure *stats);

#endif
