/* SPDX-License-Identifier: MIT */
#include "start.h"

#include "input.h"

#define NO_TIME NATSPLINE_NO_TIME

static const AlignItem *
first_data (const GPtrArray *inputs, guint index)
{
  return align_backlog_peek_data (
      align_input_get_backlog (inputs->pdata[index]));
}

static const AlignItem *
first_records (const GPtrArray *inputs, guint index)
{
  const AlignItem *item = first_data (inputs, index);

  return item && item->kind == ALIGN_ITEM_RECORDS ? item : NULL;
}

gint64
align_first_arrival (const GPtrArray *inputs)
{
  gint64 first = G_MAXINT64;

  for (guint i = 0; i < inputs->len; i++)
    if (first_records (inputs, i))
      first = MIN (first, first_records (inputs, i)->times.running);
  return first == G_MAXINT64 ? NO_TIME : first;
}

/* The index of the first input with records; their number if there is none. */
static guint
find_reference (const GPtrArray *inputs)
{
  guint i = 0;

  while (i < inputs->len && !first_records (inputs, i))
    i++;
  return i;
}

static gboolean
have_all_begun (const GPtrArray *inputs)
{
  for (guint i = 0; i < inputs->len; i++)
    if (!first_data (inputs, i))
      return FALSE;
  return TRUE;
}

gboolean
align_can_start (
    const GPtrArray *inputs, const AlignSchedule *schedule, gboolean live)
{
  /* Until there is a stamp to count from, a gap's time means nothing. */
  if (live ||
      (have_all_begun (inputs) && find_reference (inputs) == inputs->len))
    for (guint i = 0; i < inputs->len; i++)
      align_backlog_drop_leading_gaps (
          align_input_get_backlog (inputs->pdata[i]));
  return have_all_begun (inputs) ||
      (find_reference (inputs) < inputs->len &&
          align_schedule_is_overdue (schedule, align_first_arrival (inputs)));
}

static gint64
with_offset (const GPtrArray *inputs, guint index, gint64 stamp)
{
  return spline_add (stamp,
      gst_spline_align_pad_get_offset (
          align_input_get_pad (inputs->pdata[index])));
}

/* The stamp at the start of a file's segment. */
static gint64
zero_of_file (const GPtrArray *inputs, guint index)
{
  const AlignItem *item = first_records (inputs, index);

  return spline_subtract (with_offset (inputs, index, item->records[0]),
      item->times.elapsed == NO_TIME ? 0 : item->times.elapsed);
}

/* Each input's PTS counts from its own start; ours from the earliest. */
static void
place_files (const GPtrArray *inputs, AlignStart *start)
{
  for (guint i = 0; i < inputs->len; i++) {
    if (first_records (inputs, i)) {
      start->stamp = MIN (start->stamp,
          with_offset (inputs, i, first_records (inputs, i)->records[0]));
      start->zero = MIN (start->zero, zero_of_file (inputs, i));
    }
  }
  /* Frames start with the first input, so that its offset moves it along them.
   */
  if (align_port_takes_frames (align_input_get_port (inputs->pdata[0]))) {
    const guint first = find_reference (inputs);

    start->zero = spline_subtract (
        zero_of_file (inputs, first), with_offset (inputs, first, 0));
    gst_spline_align_pad_set_start (align_input_get_pad (inputs->pdata[0]), 0);
  }
  for (guint i = 0; i < inputs->len; i++)
    if (first_records (inputs, i))
      gst_spline_align_pad_set_start (align_input_get_pad (inputs->pdata[i]),
          spline_subtract (zero_of_file (inputs, i), start->zero));
}

/* Of live inputs, the first gives the output its clock. */
static void
place_live (const GPtrArray *inputs, const AlignItem *reference,
    AlignSchedule *schedule, AlignStart *start)
{
  start->zero =
      spline_subtract (reference->records[0], reference->times.running);
  for (guint i = 0; i < inputs->len; i++) {
    const AlignItem *item = first_records (inputs, i);

    if (item)
      start->stamp = MIN (start->stamp,
          with_offset (inputs, i,
              schedule->shares_clock
                  ? item->records[0]
                  : spline_add (start->zero, item->times.running)));
  }
  if (schedule->shares_clock)
    align_schedule_observe (
        schedule, reference->records[0], reference->times.running, 0);
}

AlignStart
align_find_start (
    const GPtrArray *inputs, AlignSchedule *schedule, gboolean live)
{
  const guint reference = find_reference (inputs);
  AlignStart start = {G_MAXINT64, G_MAXINT64, NULL};

  if (reference == inputs->len)
    return (AlignStart){0};
  start.caps = align_input_get_caps (inputs->pdata[reference]);
  if (live)
    place_live (inputs, first_records (inputs, reference), schedule, &start);
  else
    place_files (inputs, &start);
  return start;
}
