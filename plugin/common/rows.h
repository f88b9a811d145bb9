/* SPDX-License-Identifier: MIT */
/* Records on their way to an outlet: as they are, or as audio. */
#ifndef SPLINE_ROWS_H
#define SPLINE_ROWS_H

#include "outlet.h"

typedef struct SplineRows SplineRows;

SplineRows *spline_rows_new (SplineOutlet *outlet, const SplineFormat *format);
void spline_rows_free (SplineRows *rows);

/* Where the next records are to be written, and how many fit. It moves with
 * each push. */
guint8 *spline_rows_room (SplineRows *rows, gsize *capacity);

/* Pushes the first @count of them. On a grid, @next_time is the instant after
 * the last. */
GstFlowReturn spline_rows_push (SplineRows *rows, SplineBatchKind kind,
    gsize count, SplineAnchor anchor, gint64 next_time);

/* Gives a buffer that holds no stamps that of its first row, as a meta. */
void spline_rows_add_stamp (GstBuffer *buffer, SplineDates dates, gint64 time);

#endif
