/* SPDX-License-Identifier: MIT */
/* Where one stream of audio may follow another without a gap. The last frames
 * of the first must go out before the events of the second, and yet are shaped
 * by its first frames. So those events wait here until the frames have come. */
#ifndef RESAMPLE_SEAM_H
#define RESAMPLE_SEAM_H

#include "common/inlet.h"

/* The end of the input so far. */
typedef struct {
  GstClockTime pts;
  gsize wanted; /* frames beyond it, to finish with; 0 if none are of use */
} SplineEdge;

/* It starts zeroed, and is open while it has events. */
typedef struct {
  GQueue events, buffers;
  SplineFormat format; /* of the buffers */
  GstSegment segment;
  GstClockTime due; /* the running time at which they would join */
  gsize lacking;    /* frames */
} SplineSeam;

static inline gboolean
spline_seam_is_open (const SplineSeam *seam)
{
  return seam->events.length > 0;
}

/* Takes @event, which is serialized, if it is to wait. */
gboolean spline_seam_hold_event (SplineSeam *seam, GstEvent *event,
    const SplineInlet *inlet, SplineEdge edge);

/* Takes @buffer. Returns whether to wait for more. */
gboolean spline_seam_hold_buffer (
    SplineSeam *seam, GstBuffer *buffer, const SplineInlet *inlet);

/* Whether the buffers go on from the edge. */
gboolean spline_seam_joins (const SplineSeam *seam, const SplineInlet *inlet);

/* Leaves the events that outlast a flush. */
void spline_seam_flush (SplineSeam *seam);
void spline_seam_clear (SplineSeam *seam);

#endif
