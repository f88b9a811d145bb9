/* SPDX-License-Identifier: MIT */
/* All that leaves a source pad. It alone knows the order of sticky events, PTS,
 * duration, offsets, clipping and buffer size, how a sink gets to preroll, and
 * how an error follows the last row. */
#ifndef SPLINE_OUTLET_H
#define SPLINE_OUTLET_H

#include "inlet.h"
#include "properties.h"

/* What fits a UDP datagram, and at least one record of the most channels. */
#define SPLINE_BUFFER_BYTES ((gsize) 65504)

/* The property "buffer-time", in a gint64. */
extern const SplineProperty spline_outlet_table[];

/* For a source pad that a base class drives. Each takes its argument. */
typedef struct {
  GstFlowReturn (*buffer) (GstElement *element, GstBuffer *buffer);
  gboolean (*event) (GstElement *element, GstEvent *event);
} SplineTransport;

typedef struct SplineOutlet SplineOutlet;

/* Every call needs @lock, unless it says otherwise. @buffer_time is under the
 * object lock, and is read at each segment. @transport may be NULL. */
SplineOutlet *spline_outlet_new (GstElement *element, GstPad *pad,
    GRecMutex *lock, const gint64 *buffer_time,
    const SplineTransport *transport);
void spline_outlet_free (SplineOutlet *outlet);

/* A flush keeps the caps and the latency; a reset does not. */
void spline_outlet_flush (SplineOutlet *outlet);
void spline_outlet_reset (SplineOutlet *outlet);

/* Events */

/* FALSE if downstream does not take them; they are then offered again before
 * the next buffer. NULL says that there are none for now. */
gboolean spline_outlet_set_caps (SplineOutlet *outlet, GstCaps *caps);

/* It goes out once there are caps. */
void spline_outlet_set_segment (
    SplineOutlet *outlet, const SplineSegment *segment);

/* Takes any other serialized event, and passes it on in its turn. */
gboolean spline_outlet_event (SplineOutlet *outlet, GstEvent *event);

/* Has the flags and the seqnum of the gap's event, if it has one. */
GstFlowReturn spline_outlet_gap (SplineOutlet *outlet, const SplineGap *gap);

/* Buffers */

typedef enum {
  /* Rows with rising PTS, clipped to the segment. */
  SPLINE_BATCH_GRID,
  /* The same, but never before the end of the last buffer. */
  SPLINE_BATCH_STEADY_GRID,
  /* Samples, in any order. Those outside the segment are flagged DECODE_ONLY
   * rather than dropped, since they shape the curve inside it. */
  SPLINE_BATCH_SAMPLES,
  /* Samples whose PTS is when they arrived, so they have no duration. */
  SPLINE_BATCH_ARRIVALS,
} SplineBatchKind;

/* Rows or frames, to be made into buffers. */
typedef struct SplineBatch SplineBatch;
struct SplineBatch {
  SplineBatchKind kind;
  gsize count;
  /* Of a row, or at `count` of the end. NULL if they have no time. */
  gint64 (*pts_of) (const SplineBatch *batch, gsize row);
  /* A buffer of the rows from @first to @end, which it may lower. NULL after a
   * failure. */
  GstBuffer *(*wrap) (SplineBatch *batch, gsize first, gsize *end);
};

/* GST_FLOW_EOS once a grid has passed the segment's stop. */
GstFlowReturn spline_outlet_push_batch (
    SplineOutlet *outlet, SplineBatch *batch);

/* Takes @buffer, which has its times and holds @count of what offsets count. */
GstFlowReturn spline_outlet_push (
    SplineOutlet *outlet, GstBuffer *buffer, gsize count);

/* Takes @buffer, which ends at the PTS @end, and pushes it as it is. */
GstFlowReturn spline_outlet_pass (
    SplineOutlet *outlet, GstBuffer *buffer, GstClockTime end);

/* These three are for the next buffer. An offset of NONE stays. */
void spline_outlet_mark_discont (SplineOutlet *outlet);
void spline_outlet_set_offset (SplineOutlet *outlet, guint64 offset);
void spline_outlet_copy_metas (SplineOutlet *outlet, GstBuffer *input);

/* Follows each input buffer, with the @flow that upstream is given for it. */
void spline_outlet_after_input (SplineOutlet *outlet, GstFlowReturn flow);

/* Failures */

/* Has all that was pushed reach the sink, also through elements that hold it.
 */
void spline_outlet_deliver (SplineOutlet *outlet);

/* Delivers, and then posts @error about @input, which may be NULL. Returns
 * GST_FLOW_ERROR; the outlet has failed until a flush, new caps or a new
 * stream. */
GstFlowReturn spline_outlet_fail (
    SplineOutlet *outlet, const gchar *input, const natspline_notice *error);
gboolean spline_outlet_has_failed (const SplineOutlet *outlet);

/* Likewise for caps or settings that cannot work, which another try may mend.
 * Returns GST_FLOW_NOT_NEGOTIATED, or quietly GST_FLOW_FLUSHING. */
GstFlowReturn spline_outlet_refuse (
    SplineOutlet *outlet, const natspline_notice *error);

/* Posts a failed push that upstream has not been told of, and so never will. */
void spline_outlet_report_flow (SplineOutlet *outlet);

/* Likewise, and an output that is not linked. For an EOS that a base class
 * sends. */
void spline_outlet_end (SplineOutlet *outlet);

/* State. Other threads need the object lock, in place of the outlet's. */

GstCaps *spline_outlet_get_caps (const SplineOutlet *outlet);
const SplineFormat *spline_outlet_get_format (const SplineOutlet *outlet);

/* Its position is where the last buffer ended, or NONE. */
const GstSegment *spline_outlet_get_segment (const SplineOutlet *outlet);

/* Where the next row goes if nothing says: after the last, clipped or not. */
GstClockTime spline_outlet_get_reached (const SplineOutlet *outlet);

gboolean spline_outlet_is_flushing (const SplineOutlet *outlet);

/* Of the element's clock, or NONE. */
GstClockTime spline_outlet_get_clock_time (const SplineOutlet *outlet);

/* Whether buffer-time is set. */
gboolean spline_outlet_limits_time (const SplineOutlet *outlet);

/* NONE until it is set. A change is announced on the bus. */
GstClockTime spline_outlet_get_latency (const SplineOutlet *outlet);
void spline_outlet_set_latency (SplineOutlet *outlet, GstClockTime latency);

/* The stream time that the output has come to, or -1. Takes the object lock. */
gint64 spline_outlet_get_position (const SplineOutlet *outlet);

#endif
