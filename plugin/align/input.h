/* SPDX-License-Identifier: MIT */
/* One input: its buffers wait in a backlog, and its spline is fed from there
 * only as far as rows are wanted. */
#ifndef ALIGN_INPUT_H
#define ALIGN_INPUT_H

#include "backlog.h"
#include "gstsplinealignpad.h"
#include "schedule.h"

typedef enum {
  ALIGN_INPUT_RUNNING,
  ALIGN_INPUT_CHANGING, /* its spline is drained, to be replaced after its rows
                         */
  ALIGN_INPUT_ENDING,   /* no more samples will come, but it has rows */
  ALIGN_INPUT_FINISHED,
  ALIGN_INPUT_FAILED, /* the error is to follow its rows */
} AlignInputState;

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

/* Consecutive grid rows. */
typedef struct {
  const guint8 *records;
  gsize count;
  guint channels;
  gint64 next_time; /* the instant after the last */
} AlignRows;

static inline const GstTimedRecord *
align_rows_at (const AlignRows *rows, gsize index)
{
  return gst_timed_record_at (rows->records, rows->channels, index);
}

typedef struct AlignInput AlignInput;

AlignInput *align_input_new (
    GstElement *element, GstSplineAlignPad *pad, AlignSchedule *schedule);
void align_input_free (AlignInput *input);

GstSplineAlignPad *align_input_get_pad (const AlignInput *input);
AlignInputState align_input_get_state (const AlignInput *input);
AlignIntake align_input_get_intake (const AlignInput *input);

/* The pad's side. */

/* Notes a flush of its pad, and whether that has been @released. */
void align_input_follow_pad (AlignInput *input, gboolean released);
void align_input_take_event (AlignInput *input, GstEvent *event);
gboolean align_input_can_take (const AlignInput *input);

/* Returns whether there were any. */
gboolean align_input_take_buffers (AlignInput *input);

/* Discards all but the caps. */
void align_input_flush (AlignInput *input);

/* For a finished input: waits for its next segment. One at EOS stays there. */
void align_input_resume (AlignInput *input);

/* Lets an upstream that has failed post its error. */
void align_input_let_go (AlignInput *input);

/* Whether it is a branch of the stream of @failed that has yet to hear so. */
gboolean align_input_will_fail_too (
    const AlignInput *input, const AlignInput *failed);

/* The latest caps, or NULL. */
GstCaps *align_input_get_caps (const AlignInput *input);
AlignBacklog *align_input_get_backlog (const AlignInput *input);

/* The spline's side. */

typedef enum {
  ALIGN_NEWS_CHANNELS = 1 << 0, /* they may have changed */
  ALIGN_NEWS_JUMP = 1 << 1,     /* the shared clock has jumped */
} AlignNews;

/* Sees to it that the input has rows, if what it has delivered allows. */
AlignNews align_input_refill (AlignInput *input);

/* Those that are yet to be output. */
const AlignRows *align_input_get_rows (const AlignInput *input);
void align_input_drop_rows (AlignInput *input, gsize count);

/* Discards what its spline holds, and carries on with the backlog. */
void align_input_forget (AlignInput *input);

/* Of the rows' channels; NULL until there is a spline. */
GStrv align_input_get_names (const AlignInput *input);
gboolean align_input_has_samples (const AlignInput *input);
gboolean align_input_skips_gaps (const AlignInput *input);

/* GAP events before its first sample reach this far. */
gint64 align_input_absent_until (const AlignInput *input);

/* NULL until it has failed and its rows are out. */
const natspline_notice *align_input_get_error (const AlignInput *input);

#endif
