/* SPDX-License-Identifier: MIT */
#include "merge.h"

#include <math.h>

#include "common/rows.h"
#include "input.h"
#include "verdict.h"

#define NO_TIME NATSPLINE_NO_TIME
#define MAX_FILLED_ROWS 1000000
#define HOLE_ROWS 4096

struct AlignMerge {
  GstElement *element;
  const GPtrArray *inputs;
  AlignSchedule *schedule;
  SplineOutlet *outlet;
  SplineRows *rows;
  gboolean overlapped, warned_of_hole;
  GstSegment frames; /* the segment of the latest that had a row */
  gboolean rewound;  /* the next row starts a section */
};

AlignMerge *
align_merge_new (GstElement *element, const GPtrArray *inputs,
    AlignSchedule *schedule, SplineOutlet *outlet)
{
  const AlignMerge merge = {element, inputs, schedule, .outlet = outlet};

  return g_memdup2 (&merge, sizeof merge);
}

void
align_merge_free (AlignMerge *self)
{
  g_clear_pointer (&self->rows, spline_rows_free);
  g_free (self);
}

void
align_merge_follow_caps (AlignMerge *self)
{
  g_clear_pointer (&self->rows, spline_rows_free);
  self->rows =
      spline_rows_new (self->outlet, spline_outlet_get_format (self->outlet));
}

gboolean
align_merge_has_overlap (const AlignMerge *self)
{
  return self->overlapped;
}

static const AlignRows *
rows_of (const AlignMerge *self, guint index)
{
  return align_input_get_rows (self->inputs->pdata[index]);
}

static gboolean
starts_at (const AlignRows *rows, gint64 time)
{
  return rows->count && align_rows_at (rows, 0)->time == time;
}

/* Also finds the rows that come next, and when another input joins in. */
static AlignFront
survey (const AlignMerge *self, AlignRows *next, gint64 *others)
{
  const AlignSchedule *schedule = self->schedule;
  AlignFront front = {schedule->live, G_MAXINT64, G_MAXINT64, FALSE,
      schedule->by_instants ? NO_TIME : schedule->expected, schedule->due};

  *others = G_MAXINT64;
  for (guint i = 0; i < self->inputs->len; i++) {
    const AlignInput *input = self->inputs->pdata[i];
    const AlignRows *rows = rows_of (self, i);
    const gint64 head = rows->count ? align_rows_at (rows, 0)->time : NO_TIME;

    if (!rows->count) {
      if (align_input_get_state (input) != ALIGN_INPUT_FINISHED)
        front.known = MIN (
            front.known, MAX (schedule->due, align_input_absent_until (input)));
    } else if (head <= schedule->last) {
      front.rewinds = TRUE;
    } else if (head < front.first) {
      *others = front.first;
      front.first = head;
      *next = *rows;
    } else if (head > front.first) {
      *others = MIN (*others, head);
    }
  }
  return front;
}

/* The one that the next row is for, or NULL. */
static const AlignFrame *
next_frame (const AlignMerge *self)
{
  const AlignInstants *instants =
      align_input_get_instants (self->inputs->pdata[0]);

  return instants ? align_instants_get_frame (instants) : NULL;
}

static GstFlowReturn
push_for_frame (
    AlignMerge *self, const AlignFrame *frame, gint64 stamp, gint64 next)
{
  if (!self->schedule->live &&
      !gst_segment_is_equal (&self->frames, &frame->segment)) {
    self->frames = frame->segment;
    spline_outlet_set_segment (self->outlet,
        &(SplineSegment){frame->segment, GST_SEQNUM_INVALID, FALSE});
  }
  return spline_rows_push (self->rows, SPLINE_BATCH_GRID, 1,
      spline_anchor (stamp, frame->pts),
      frame->duration <= G_MAXINT64
          ? spline_add (stamp, (gint64) frame->duration)
          : next);
}

/* How many of the first @most rows lie at or before @time. */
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

static void
join_rows (const AlignMerge *self, const AlignRows *instants, gsize count,
    guint8 *records)
{
  const guint width = spline_outlet_get_format (self->outlet)->channels;
  gsize column = 0;

  for (gsize row = 0; row < count; row++)
    gst_timed_record_at (records, width, row)->time = spline_add (
        align_rows_at (instants, row)->time, self->schedule->origin);
  for (guint i = 0; i < self->inputs->len; i++) {
    const AlignRows rows = *rows_of (self, i);
    const gboolean present =
        starts_at (&rows, align_rows_at (instants, 0)->time);

    g_assert (column + rows.channels <= width);
    for (gsize row = 0; row < count; row++) {
      gdouble *values =
          gst_timed_record_at (records, width, row)->values + column;

      for (gsize c = 0; c < rows.channels; c++)
        values[c] = present ? align_rows_at (&rows, row)->values[c] : NAN;
    }
    column += rows.channels;
  }
}

/* Whether gap-fill=skip on an input without it leaves this instant out. */
static gboolean
is_skipped (const AlignMerge *self, gint64 time)
{
  for (guint i = 0; i < self->inputs->len; i++)
    if (align_input_skips_gaps (self->inputs->pdata[i]) &&
        !starts_at (rows_of (self, i), time))
      return TRUE;
  return FALSE;
}

static void
consume (AlignMerge *self, gint64 time, gsize count)
{
  gboolean all = TRUE;

  for (guint i = 0; i < self->inputs->len; i++) {
    if (starts_at (rows_of (self, i), time))
      align_input_drop_rows (self->inputs->pdata[i], count);
    else if (align_input_has_samples (self->inputs->pdata[i]))
      all = FALSE;
  }
  self->overlapped |= all;
}

/* Deals with as many of @instants, up to @until, as the same inputs have. */
static GstFlowReturn
output (AlignMerge *self, const AlignRows *instants, gint64 until)
{
  const AlignSchedule *schedule = self->schedule;
  const gint64 time = align_rows_at (instants, 0)->time;
  const gboolean skipped = is_skipped (self, time);
  const AlignFrame *frame = next_frame (self);
  GstFlowReturn flow = GST_FLOW_OK;
  gsize count;
  guint8 *records = spline_rows_room (self->rows, &count);
  gint64 next;

  count = frame ? 1 : MIN (count, instants->count);
  for (guint i = 0; i < self->inputs->len; i++)
    if (starts_at (rows_of (self, i), time))
      count = MIN (count, rows_of (self, i)->count);
  count = count_until (instants, count, until);
  g_assert (count > 0 && count <= instants->count);
  next = count < instants->count ? align_rows_at (instants, count)->time
                                 : instants->next_time;

  if (skipped || (time != schedule->expected && !schedule->by_instants))
    spline_outlet_mark_discont (self->outlet);
  if (!skipped) {
    join_rows (self, instants, count, records);
    /* A shared clock that is being slewed can take the zero a little ahead. */
    flow = frame
        ? push_for_frame (self, frame, spline_add (time, schedule->origin),
              spline_add (next, schedule->origin))
        : spline_rows_push (self->rows, SPLINE_BATCH_STEADY_GRID, count,
              (SplineAnchor){spline_add (time, schedule->origin),
                  spline_subtract (time, schedule->zero)},
              spline_add (next, schedule->origin));
  }
  align_schedule_advance (
      self->schedule, align_rows_at (instants, count - 1)->time, next);
  consume (self, time, count);
  /* A segment is done when the inputs say so. */
  return flow == GST_FLOW_EOS &&
          spline_outlet_get_segment (self->outlet)->flags &
              GST_SEGMENT_FLAG_SEGMENT
      ? GST_FLOW_OK
      : flow;
}

static gboolean
can_fill (AlignMerge *self, gint64 until)
{
  const gint64 from = self->schedule->expected, origin = self->schedule->origin;

  if (is_skipped (self, from))
    return FALSE;
  if ((guint64) spline_subtract (until, from) / MAX_FILLED_ROWS <
      text_periods_longest (self->schedule->periods, self->schedule->rate))
    return TRUE;
  if (!self->warned_of_hole)
    SPLINE_WARN (self->element, NULL,
        SPLINE_FACTS ("huge-gap", .time = spline_add (from, origin),
            .until = spline_add (spline_add (until, 1), origin)),
        "No input has samples from {.time} to {.until}, which is over a "
        "million rows at this rate, so they were skipped whatever {gap-fill} "
        "says");
  self->warned_of_hole = TRUE;
  return FALSE;
}

static GstFlowReturn
fill_hole (AlignMerge *self, const natspline_grid *grid, gint64 until)
{
  const gint64 first = natspline_grid_index (grid, self->schedule->expected);
  const gsize count =
      CLAMP (natspline_grid_index (grid, until) - first + 1, 1, HOLE_ROWS);
  gint64 times[HOLE_ROWS];

  natspline_grid_list (grid, first, count, times, 1);
  return output (self,
      &(AlignRows){(const guint8 *) times, count, 0,
          natspline_grid_instant (grid, first + (gint64) count)},
      until);
}

static GstFlowReturn
fill_period (AlignMerge *self, gint64 until)
{
  const gint64 time = self->schedule->expected;

  return output (self,
      &(AlignRows){(const guint8 *) &time, 1, 0,
          text_periods_around (self->schedule->periods, time).end},
      until);
}

static void
drop_past_rows (AlignMerge *self)
{
  for (guint i = 0; i < self->inputs->len; i++)
    if (rows_of (self, i)->count)
      align_input_drop_rows (self->inputs->pdata[i],
          count_until (rows_of (self, i), rows_of (self, i)->count,
              self->schedule->last));
}

/* Where a file's stamps start afresh, PTS carries on. Its first row may also
 * precede its first sample in the file. */
static void
anchor_pts (AlignMerge *self, gint64 time)
{
  AlignSchedule *schedule = self->schedule;

  if (self->rewound)
    align_schedule_set_zero (schedule,
        spline_subtract (
            time, (gint64) spline_outlet_get_reached (self->outlet)));
  else if (!schedule->live && !spline_outlet_get_segment (self->outlet)->start)
    align_schedule_set_zero (schedule, MIN (schedule->zero, time));
  self->rewound = FALSE;
}

GstFlowReturn
align_merge_step (AlignMerge *self)
{
  const natspline_grid grid = {
      0, self->schedule->rate[0], self->schedule->rate[1]};
  AlignRows next = {0};
  gint64 others;
  AlignFront front = survey (self, &next, &others);

  if (align_judge (front) == ALIGN_FILL_HOLE &&
      !can_fill (self, align_end_of_hole (front)))
    front.expected = NO_TIME;
  switch (align_judge (front)) {
    case ALIGN_JOIN_ROWS:
      if (!next_frame (self))
        anchor_pts (self, front.first);
      return output (self, &next, MIN (others - 1, front.known));
    case ALIGN_FILL_HOLE:
      return self->schedule->periods
          ? fill_period (self, align_end_of_hole (front))
          : fill_hole (self, &grid, align_end_of_hole (front));
    case ALIGN_DROP_PAST_ROWS:
      drop_past_rows (self);
      return GST_FLOW_OK;
    case ALIGN_START_SECTION:
      align_schedule_rewind (self->schedule);
      self->rewound = TRUE;
      return GST_FLOW_OK;
    default:
      return GST_AGGREGATOR_FLOW_NEED_DATA;
  }
}
