/* SPDX-License-Identifier: MIT */
/* The streaming state of splinealign. Only the output thread touches it.
 *
 * Buffers wait in each input's backlog (backlog.c) until start.c has fixed the
 * grid. From then on input.c feeds each spline just enough to have rows, live.c
 * places live stamps and keeps the deadline, and merge.c puts the rows side by
 * side. "Grid time" is an output stamp minus the origin, so that every spline
 * can use the grid through 0. */
#ifndef ALIGN_ALIGNER_H
#define ALIGN_ALIGNER_H

#include "backlog.h"
#include "common/livepace.h"
#include "gstsplinealignpad.h"
#include "sensorclock.h"

/* Consecutive grid rows, of which those from @head on are yet to be output. */
typedef struct {
  guint8 *records;
  gsize record_size, head, count;
  gint64 next_time; /* the instant after the last */
} AlignRows;

/* What lasts from an input's first sample to its next flush. */
typedef struct {
  gboolean has_samples;
  gboolean ended;
  gboolean finished;   /* it has ended, and its rows are out */
  gint64 zero;         /* grid time at the start of its segment */
  gint64 absent_until; /* GAP events before its first sample reach this far */
  gint64 advanced;     /* its spline has been forced out this far */

  gboolean live;
  AlignSensorClock clock;
  gint64 arrival, last_stamp; /* of its latest buffer */
  SplineLivePace pace;
} AlignProgress;

typedef struct {
  GstSplineAlignPad *pad;
  gboolean released, segment_done;
  gboolean awaits_segment; /* until then, a buffer is from before the flush */
  AlignBacklog backlog;
  AlignProgress progress;

  GstCaps *caps; /* of the stream, or of the one to replace it */
  natspline_stream *stream;
  gboolean closing; /* the stream is drained, to be replaced after its rows */
  AlignRows rows;
  GStrv names; /* of the rows' channels */
  gint64 offset;
  gboolean skips_gaps;

  natspline_status failure; /* to be reported after the rows */
  natspline_error error;
  GstSplineStats stats; /* all but the stream's */
  guint warned;         /* a bit for each of those counts */
} AlignInput;

/* What lasts from the first samples to the next flush. */
typedef struct {
  gboolean started, live;
  gint rate[2];
  gint64 origin;
  GstCaps *spelling; /* the caps of the input whose clock the output has */
  GstSegment segment;
  gint64 zero;         /* grid time at PTS 0 */
  gint64 segment_zero; /* and at the start of the inputs' segments */

  gint64 last;     /* the latest instant dealt with, or ALIGN_NO_TIME */
  gint64 expected; /* the one after it, or ALIGN_NO_TIME */
  gint64 due;      /* rows up to here wait for no input */
  AlignSensorClock shared_clock;

  guint channels; /* 0 until the caps are known to be current */
  guint64 rows_out;
  gboolean continuous, rewound, overlapped, warned_of_hole;
  natspline_stream *filler; /* gives the instants that no input has */
  AlignRows filler_rows;
} AlignTimeline;

typedef struct {
  GstAggregator *element;
  GstSplineSettings settings; /* rate, origin and max-latency */
  gboolean shares_clock;

  GPtrArray *inputs; /* in the order of their channels */
  guint32 pads_cookie;
  gboolean has_news; /* an event has come since the last step */
  AlignTimeline timeline;

  gint64 now;              /* running time, or ALIGN_NO_TIME unless playing */
  gint64 upstream_latency; /* ALIGN_NO_TIME unless live */
  gint64 latency;          /* our own */

  gint64 seek_start; /* as asked for, where the inputs were sent further back */
  gint64 next_base;  /* the running time at which the last segment was done */
  gint64 spread;     /* from the earliest input's start to the latest's */
} Aligner;

static inline AlignInput *
aligner_input (const Aligner *self, guint index)
{
  return g_ptr_array_index (self->inputs, index);
}

static inline GstTimedRecord *
align_rows_at (const AlignRows *rows, gsize index)
{
  return (GstTimedRecord *) (rows->records +
      (rows->head + index) * rows->record_size);
}

static inline gsize
align_rows_left (const AlignRows *rows)
{
  return rows->count - rows->head;
}

/* aligner.c */
void aligner_init (Aligner *self, GstAggregator *element);
void aligner_clear (Aligner *self);
void aligner_restart (Aligner *self);
void aligner_follow_pads (Aligner *self);
void aligner_take_event (Aligner *self, GstPad *pad, GstEvent *event);
gboolean aligner_has_work (Aligner *self);
/* Returns GST_FLOW_OK as long as another step can do more. */
GstFlowReturn aligner_step (Aligner *self);

/* start.c */
GstFlowReturn aligner_start (Aligner *self);
/* The running time of the earliest sample that waits for the start. */
gint64 aligner_first_arrival (const Aligner *self);

/* caps.c. Both post an error if they fail. */
gboolean aligner_choose_rate (Aligner *self);
gboolean aligner_negotiate (Aligner *self);

/* input.c */
AlignInput *align_input_new (GstSplineAlignPad *pad);
void align_input_free (AlignInput *input);
void align_input_flush (AlignInput *input);
/* Discards what its spline holds, and carries on with the backlog. */
void align_input_forget (AlignInput *input);
/* Sees to it that the input has rows, if what it has delivered allows. */
GstFlowReturn align_input_refill (AlignInput *input, Aligner *aligner);
void align_rows_init (AlignRows *rows, guint channels);
gboolean align_rows_pull (AlignRows *rows, natspline_stream *stream);

/* live.c */
gint64 align_initial_latency (const GstSplineSettings *settings);
gboolean aligner_allow_for_input (
    Aligner *self, AlignInput *input, natspline_error *error);
/* Turns stamps into grid times, and leaves out the samples that cannot be. */
void aligner_place_live (Aligner *self, AlignInput *input, AlignItem *item);
void aligner_keep_deadline (Aligner *self);
/* The running time, less upstream's latency, by which a step must be taken. */
GstClockTime aligner_next_deadline (const Aligner *self);
gboolean aligner_is_due (const Aligner *self, gint64 running_time);

/* merge.c */
GstFlowReturn aligner_merge (Aligner *self);

#endif
