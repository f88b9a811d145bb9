/* SPDX-License-Identifier: MIT */
#include "stall.h"

#include "input.h"

#define NO_TIME NATSPLINE_NO_TIME

gboolean
align_has_pipes (const GPtrArray *inputs)
{
  for (guint i = 0; i < inputs->len; i++)
    if (align_port_get_pipe (align_input_get_port (inputs->pdata[i])))
      return TRUE;
  return FALSE;
}

static gint64
stalls_at (const AlignPipe *pipe, const AlignSchedule *schedule)
{
  return spline_add (pipe->heard, schedule->latency);
}

static gboolean
has_stalled (const AlignPipe *pipe, const AlignSchedule *schedule)
{
  return stalls_at (pipe, schedule) <= schedule->moment.now;
}

/* Up to the stamps that pipes gave the latency ago. Rows bound that, since a
 * stamp may be wild. */
static gint64
find_due (const GPtrArray *inputs, const AlignSchedule *schedule)
{
  gint64 reached = NO_TIME, last_row = NO_TIME;

  for (guint i = 0; i < inputs->len; i++) {
    const AlignPipe *pipe =
        align_port_get_pipe (align_input_get_port (inputs->pdata[i]));
    const AlignRows *rows = align_input_get_rows (inputs->pdata[i]);

    if (rows->count)
      last_row = MAX (last_row, align_rows_at (rows, rows->count - 1)->time);
    if (pipe)
      reached = MAX (reached,
          spline_subtract (align_input_get_newest (inputs->pdata[i]),
              has_stalled (pipe, schedule) ? 0 : schedule->latency));
  }
  return MIN (reached, last_row);
}

gboolean
align_pass_stalls (const GPtrArray *inputs, const AlignSchedule *schedule)
{
  const gint64 due = find_due (inputs, schedule);
  gboolean any = FALSE;

  for (guint i = 0; i < inputs->len; i++) {
    const AlignPipe *pipe =
        align_port_get_pipe (align_input_get_port (inputs->pdata[i]));

    if (pipe && has_stalled (pipe, schedule))
      any |= align_input_give_up (inputs->pdata[i], due);
  }
  return any;
}

GstClockTime
align_next_stall (const GPtrArray *inputs, const AlignSchedule *schedule)
{
  GstClockTime next = GST_CLOCK_TIME_NONE;

  for (guint i = 0; i < inputs->len; i++) {
    const AlignPipe *pipe =
        align_port_get_pipe (align_input_get_port (inputs->pdata[i]));

    if (pipe && !has_stalled (pipe, schedule))
      next = MIN (next,
          (GstClockTime) CLAMP (stalls_at (pipe, schedule), 0, G_MAXINT64 / 2));
  }
  return next;
}
