/* SPDX-License-Identifier: MIT */
/* Puts the inputs' rows side by side, and pushes them. */
#include "aligner.h"

#include <math.h>

/* At least one record of the most channels. */
#define BUFFER_BYTES ((gsize) 64 * 1024)

#define MAX_FILLED_ROWS 1000000

/* Where the inputs stand. */
typedef struct {
  const AlignRows *first; /* the rows that come next, or NULL */
  gint64 time;            /* of their head */
  gint64 others;          /* the next time at which another input joins in */
  gint64 known;           /* no input without rows can have any up to here */
  gboolean rewinds;       /* some input's clock has stepped back */
} Front;

static gint64
head_time (const AlignRows *rows)
{
  return align_rows_at (rows, 0)->time;
}

static gboolean
has_row_at (const AlignInput *input, gint64 time)
{
  return align_rows_left (&input->rows) && head_time (&input->rows) == time;
}

static Front
survey (const Aligner *self)
{
  const AlignTimeline *timeline = &self->timeline;
  Front front = {.time = G_MAXINT64, .others = G_MAXINT64, .known = G_MAXINT64};

  for (guint i = 0; i < self->inputs->len; i++) {
    const AlignInput *input = aligner_input (self, i);
    const AlignProgress *progress = &input->progress;
    const AlignRows *rows = &input->rows;

    if (!align_rows_left (rows)) {
      if (!progress->finished)
        front.known =
            MIN (front.known, MAX (timeline->due, progress->absent_until));
    } else if (head_time (rows) <= timeline->last) {
      front.rewinds = TRUE;
    } else if (head_time (rows) < front.time) {
      front.others = front.time;
      front.time = head_time (rows);
      front.first = rows;
    } else if (head_time (rows) > front.time) {
      front.others = MIN (front.others, head_time (rows));
    }
  }
  return front;
}

/* How many of the rows lie at or before @time. */
static gsize
count_until (const AlignRows *rows, gsize most, gint64 time)
{
  gsize count = 0;

  if (most && align_rows_at (rows, most - 1)->time <= time)
    return most;
  while (count < most && align_rows_at (rows, count)->time <= time)
    count++;
  return count;
}

static gint64
time_after (const AlignRows *rows, gsize count)
{
  return count < align_rows_left (rows) ? align_rows_at (rows, count)->time
                                        : rows->next_time;
}

static GstBuffer *
join_rows (const Aligner *self, const AlignRows *instants, gsize count)
{
  const gsize record_size = gst_timed_record_size (self->timeline.channels);
  const AlignRows out = {g_malloc (count * record_size), record_size, 0, 0, 0};
  gsize column = 0;

  for (gsize row = 0; row < count; row++)
    align_rows_at (&out, row)->time =
        align_add (align_rows_at (instants, row)->time, self->timeline.origin);
  for (guint i = 0; i < self->inputs->len; i++) {
    const AlignInput *input = aligner_input (self, i);
    const gboolean present = has_row_at (input, head_time (instants));
    const gsize channels = input->names ? g_strv_length (input->names) : 0;

    for (gsize row = 0; row < count; row++) {
      gdouble *values = align_rows_at (&out, row)->values + column;

      for (gsize c = 0; c < channels; c++)
        values[c] =
            present ? align_rows_at (&input->rows, row)->values[c] : NAN;
    }
    column += channels;
  }
  return gst_buffer_new_wrapped (out.records, count * record_size);
}

static GstFlowReturn
push_rows (Aligner *self, const AlignRows *instants, gsize count)
{
  AlignTimeline *timeline = &self->timeline;
  GstBuffer *buffer = join_rows (self, instants, count);
  /* A shared clock that is being slewed can take the zero a little ahead. */
  const gint64 pts = MAX (align_subtract (head_time (instants), timeline->zero),
      (gint64) timeline->segment.position);
  const gint64 end =
      MAX (align_subtract (time_after (instants, count), timeline->zero), pts);

  GST_BUFFER_PTS (buffer) = pts;
  GST_BUFFER_DURATION (buffer) = end - pts;
  GST_BUFFER_OFFSET (buffer) = timeline->rows_out;
  GST_BUFFER_OFFSET_END (buffer) = timeline->rows_out += count;
  if (!timeline->continuous || head_time (instants) != timeline->expected)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  timeline->continuous = TRUE;
  timeline->segment.position = end;

  GST_OBJECT_LOCK (self->element);
  GST_AGGREGATOR_PAD (self->element->srcpad)->segment.position = end;
  GST_OBJECT_UNLOCK (self->element);
  gst_aggregator_selected_samples (
      self->element, pts, GST_CLOCK_TIME_NONE, end - pts, NULL);
  return gst_aggregator_finish_buffer (self->element, buffer);
}

/* Whether gap-fill=skip on an input without it leaves this instant out. */
static gboolean
is_skipped (const Aligner *self, gint64 time)
{
  for (guint i = 0; i < self->inputs->len; i++)
    if (aligner_input (self, i)->skips_gaps &&
        !has_row_at (aligner_input (self, i), time))
      return TRUE;
  return FALSE;
}

static void
consume (Aligner *self, const AlignRows *instants, gsize count)
{
  AlignTimeline *timeline = &self->timeline;
  const gint64 time = head_time (instants);
  gboolean all = TRUE;

  timeline->last = align_rows_at (instants, count - 1)->time;
  timeline->expected = time_after (instants, count);
  for (guint i = 0; i < self->inputs->len; i++) {
    AlignInput *input = aligner_input (self, i);

    if (has_row_at (input, time))
      input->rows.head += count;
    else if (input->progress.has_samples)
      all = FALSE;
  }
  timeline->overlapped |= all;
}

/* Deals with as many of @instants, up to @until, as the same inputs have. */
static GstFlowReturn
output (Aligner *self, const AlignRows *instants, gint64 until)
{
  AlignTimeline *timeline = &self->timeline;
  const GstSegment *segment = &timeline->segment;
  const gint64 time = head_time (instants);
  const gint64 start = align_add (timeline->zero, (gint64) segment->start);
  const gint64 stop = segment->stop > G_MAXINT64
      ? G_MAXINT64
      : align_add (timeline->zero, (gint64) segment->stop);
  gsize count = MIN (align_rows_left (instants),
      BUFFER_BYTES / gst_timed_record_size (timeline->channels));
  GstFlowReturn flow = GST_FLOW_OK;

  if (time >= stop && !(segment->flags & GST_SEGMENT_FLAG_SEGMENT))
    return GST_FLOW_EOS;
  if (time < stop)
    until = MIN (until, (time < start ? start : stop) - 1);
  for (guint i = 0; i < self->inputs->len; i++)
    if (has_row_at (aligner_input (self, i), time))
      count = MIN (count, align_rows_left (&aligner_input (self, i)->rows));
  count = count_until (instants, count, until);

  if (time < start || time >= stop || is_skipped (self, time))
    timeline->continuous = FALSE;
  else
    flow = push_rows (self, instants, count);
  consume (self, instants, count);
  return flow;
}

static gboolean
is_too_long_to_fill (Aligner *self, gint64 until)
{
  AlignTimeline *timeline = &self->timeline;
  const guint64 span = (guint64) until - (guint64) timeline->expected;

  if (gst_util_uint64_scale (span, timeline->rate[0],
          timeline->rate[1] * GST_SECOND) < MAX_FILLED_ROWS)
    return FALSE;
  if (!timeline->warned_of_hole)
    GST_ELEMENT_WARNING (self->element, STREAM, FAILED,
        ("No input has samples for %" G_GUINT64_FORMAT " s, which is over a "
         "million rows at this rate, so they were skipped whatever gap-fill "
         "says",
            span / GST_SECOND),
        (NULL));
  timeline->warned_of_hole = TRUE;
  return TRUE;
}

/* Lists the instants from the expected one up to @until, which no input has. */
static gboolean
list_hole (Aligner *self, gint64 until)
{
  AlignTimeline *timeline = &self->timeline;
  natspline_stream_options options = NATSPLINE_STREAM_OPTIONS_INIT;

  if (timeline->expected == ALIGN_NO_TIME || timeline->expected > until ||
      is_skipped (self, timeline->expected) ||
      is_too_long_to_fill (self, until))
    return FALSE;
  options.rate_numerator = timeline->rate[0];
  options.rate_denominator = timeline->rate[1];
  if (!timeline->filler) {
    if (natspline_stream_new (&timeline->filler, 1, NULL, &options, NULL))
      return FALSE;
    align_rows_init (&timeline->filler_rows, 1);
  }
  natspline_stream_reset (timeline->filler);
  natspline_stream_advance (timeline->filler, timeline->expected, NULL);
  natspline_stream_advance (timeline->filler, until, NULL);
  return align_rows_pull (&timeline->filler_rows, timeline->filler);
}

/* Live time cannot go back, so rows for instants that are past are dropped. */
static void
drop_past_rows (Aligner *self)
{
  for (guint i = 0; i < self->inputs->len; i++) {
    AlignRows *rows = &aligner_input (self, i)->rows;

    rows->head +=
        count_until (rows, align_rows_left (rows), self->timeline.last);
  }
}

/* Where a file's stamps start afresh, PTS carries on. Its first row may also
 * precede its first sample in the file. */
static void
anchor_pts (AlignTimeline *timeline, gint64 time)
{
  if (timeline->rewound)
    timeline->zero = align_subtract (time, (gint64) timeline->segment.position);
  else if (!timeline->live && !timeline->segment.start)
    timeline->zero = MIN (timeline->zero, time);
  timeline->rewound = FALSE;
}

GstFlowReturn
aligner_merge (Aligner *self)
{
  AlignTimeline *timeline = &self->timeline;
  const Front front = survey (self);
  const gint64 hole_end = front.first ? MIN (front.time - 1, front.known)
      : front.known < G_MAXINT64      ? timeline->due
                                      : ALIGN_NO_TIME;

  if (!timeline->channels)
    return GST_AGGREGATOR_FLOW_NEED_DATA;
  if (front.rewinds && timeline->live) {
    drop_past_rows (self);
    return GST_FLOW_OK;
  }
  /* In files, a hole is only judged once its end is known. */
  if ((timeline->live || front.time <= front.known) &&
      list_hole (self, hole_end))
    return output (self, &timeline->filler_rows, hole_end);
  if (front.first && front.time <= front.known) {
    anchor_pts (timeline, front.time);
    return output (self, front.first, MIN (front.others - 1, front.known));
  }
  /* A clock that stepped back waits for the others to do so too, or to end. */
  if (!front.rewinds || front.first || front.known < G_MAXINT64)
    return GST_AGGREGATOR_FLOW_NEED_DATA;
  timeline->last = timeline->expected = ALIGN_NO_TIME;
  timeline->rewound = TRUE;
  return GST_FLOW_OK;
}
