/* SPDX-License-Identifier: MIT */
/* A layout as caps and statistics, and the way back to its spelling of time. */
#ifndef CSV_DESCRIBE_H
#define CSV_DESCRIBE_H

#include "common/gsttimedsamples.h"
#include "layout.h"
#include "speller.h"

GstCaps *csv_describe_caps (const CsvLayout *layout);

/* Adds what was detected to @stats. */
void csv_describe_stats (const CsvLayout *layout, GstStructure *stats);

/* The strings belong to @caps. */
CsvSpelling csv_spelling_from_caps (const GstStructure *caps);

/* Posts the message of @error, and frees it. */
void csv_post_error (GstElement *element, GError *error);

#endif
