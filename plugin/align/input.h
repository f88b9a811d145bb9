/* SPDX-License-Identifier: MIT */
/* One input: its buffers wait in its port, and its spline is fed from there
 * only as far as rows are wanted. That of the instants pad has no spline: its
 * rows are its instants, with no channels. */
#ifndef ALIGN_INPUT_H
#define ALIGN_INPUT_H

#include "gstsplinealignpad.h"
#include "port.h"

typedef enum {
  ALIGN_INPUT_RUNNING,
  ALIGN_INPUT_CHANGING, /* its spline is drained, to be replaced after its rows
                         */
  ALIGN_INPUT_ENDING,   /* no more samples will come, but it has rows */
  ALIGN_INPUT_FINISHED,
  ALIGN_INPUT_FAILED, /* the error is to follow its rows */
} AlignInputState;

/* Consecutive rows. */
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
AlignPort *align_input_get_port (const AlignInput *input);

/* Notes a flush of its pad, and whether that has been @released. */
void align_input_follow_pad (AlignInput *input, gboolean released);

/* For a flush of the whole element. */
void align_input_flush (AlignInput *input);

/* For a finished input: waits for its next segment. One at EOS stays there. */
void align_input_resume (AlignInput *input);

/* The latest caps, or NULL. */
GstCaps *align_input_get_caps (const AlignInput *input);
AlignBacklog *align_input_get_backlog (const AlignInput *input);

/* The grid time of a pipe's latest sample, or NATSPLINE_NO_TIME. */
gint64 align_input_get_newest (const AlignInput *input);

/* NULL unless it is that of the instants pad. */
const AlignInstants *align_input_get_instants (const AlignInput *input);

typedef enum {
  ALIGN_NEWS_CHANNELS = 1 << 0, /* they may have changed */
  ALIGN_NEWS_JUMP = 1 << 1,     /* the shared clock has jumped */
} AlignNews;

/* Sees to it that the input has rows, if what it has delivered allows. */
AlignNews align_input_refill (AlignInput *input, const AlignInstants *instants);

/* For a pipe that has stalled: has it put out what it holds, and a gap up to
 * @due. Returns whether that is news. */
gboolean align_input_give_up (AlignInput *input, gint64 due);

/* Those that are yet to be output. */
const AlignRows *align_input_get_rows (const AlignInput *input);
void align_input_drop_rows (AlignInput *input, gsize count);

/* Discards what its spline holds, and carries on with the backlog. */
void align_input_forget (AlignInput *input);

/* Of the rows' channels; NULL until there is a spline. */
GStrv align_input_get_names (const AlignInput *input);
gboolean align_input_has_samples (const AlignInput *input);
gboolean align_input_skips_gaps (const AlignInput *input);

/* It has no more rows up to here. */
gint64 align_input_absent_until (const AlignInput *input);

/* NULL until it has failed and its rows are out. */
const natspline_notice *align_input_get_error (const AlignInput *input);

#endif
