/* SPDX-License-Identifier: MIT */
/* The pad's side of an input: it takes buffers and events, and puts what they
 * hold into a backlog. */
#ifndef ALIGN_PORT_H
#define ALIGN_PORT_H

#include "backlog.h"
#include "instants.h"
#include "schedule.h"

/* Whether buffers are taken from its pad. */
typedef enum {
  ALIGN_INTAKE_OPEN,
  ALIGN_INTAKE_STALE, /* dropped: until a segment, they are from before a flush
                       */
  ALIGN_INTAKE_SEGMENT_DONE,
  ALIGN_INTAKE_FAILED_UPSTREAM, /* which waits for the rows to be delivered */
  ALIGN_INTAKE_LET_GO,          /* and may now post its error */
  ALIGN_INTAKE_ABORTED, /* by EOS after that error: no more rows go out */
  ALIGN_INTAKE_RELEASED,
} AlignIntake;

typedef struct {
  gint64 heard; /* the running time of its latest buffer, once there is one */
  gint64 stamp; /* its latest */
} AlignPipe;

typedef struct AlignPort AlignPort;

/* @instants are those that the pad feeds, or NULL. */
AlignPort *align_port_new (GstElement *element, GstPad *pad,
    const AlignSchedule *schedule, const AlignInstants *instants);
void align_port_free (AlignPort *port);

void align_port_take_event (AlignPort *port, GstEvent *event);
gboolean align_port_can_take (const AlignPort *port);

/* Returns whether there were any. */
gboolean align_port_take_buffers (AlignPort *port);

/* The next item of the backlog, or NULL. */
AlignItem *align_port_pop (AlignPort *port);

/* These two discard all but the caps: if the pad has been flushed, and because
 * the element has. A demuxer that was sought by way of another sink ignores the
 * same seek from us, so frames that come between the two are kept for after. */
gboolean align_port_take_flush (AlignPort *port);
void align_port_flush (AlignPort *port);

void align_port_release (AlignPort *port);

/* After its end: waits for its next segment. One at EOS stays there. */
void align_port_resume (AlignPort *port);

/* Lets an upstream that has failed post its error. */
void align_port_let_go (AlignPort *port);

/* Whether it is a branch of the stream of @failed that has yet to hear so. */
gboolean align_port_will_fail_too (
    const AlignPort *port, const AlignPort *failed);

AlignIntake align_port_get_intake (const AlignPort *port);
SplineInlet *align_port_get_inlet (const AlignPort *port);
AlignBacklog *align_port_get_backlog (const AlignPort *port);
gboolean align_port_takes_frames (const AlignPort *port);

/* NULL unless it is one that is not to be waited for long; see stall.h. */
const AlignPipe *align_port_get_pipe (const AlignPort *port);

/* For ALIGN_ITEM_FAILURE. */
const natspline_notice *align_port_get_failure (const AlignPort *port);

#endif
