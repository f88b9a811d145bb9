/* SPDX-License-Identifier: MIT */
/* Turns the records that a natspline_stream gives into output buffers. */
#ifndef SPLINE_ROW_WRITER_H
#define SPLINE_ROW_WRITER_H

#include "gstsplineresample.h"

G_BEGIN_DECLS

typedef struct {
  GstSplineResample *element;
  GstCaps *reference;
  gsize record_size;
  natspline_audio *converter; /* made for the first rows that become audio */

  /* Room for the next pull. */
  guint8 *records;
  gsize capacity;

  /* The PTS of one stamp fixes all the others. NONE until there is one. */
  gint64 anchor_time;
  GstClockTime anchor_pts;
} SplineRowWriter;

void spline_row_writer_init (
    SplineRowWriter *writer, GstSplineResample *element);
void spline_row_writer_clear (SplineRowWriter *writer);

/* Without a @pts, the stamp goes where the output has come to. */
void spline_row_writer_anchor (
    SplineRowWriter *writer, gint64 time, GstClockTime pts);

GstClockTime spline_row_writer_pts_at (
    const SplineRowWriter *writer, gint64 time);
gint64 spline_row_writer_time_at (
    const SplineRowWriter *writer, GstClockTime pts);

/* Pushes the first @count records, which one pull gave with these @flags.
 * @next_time is the grid instant after them. */
GstFlowReturn spline_row_writer_push (
    SplineRowWriter *writer, gsize count, guint flags, gint64 next_time);

G_END_DECLS

#endif
