/* SPDX-License-Identifier: MIT */
#include "schedule.h"

#include "common/live.h"

#define NO_TIME NATSPLINE_NO_TIME

/* Rows are forced out this much early, so that a fast grid does not wake the
 * thread for each. */
#define MAX_BATCH (10 * (gint64) GST_MSECOND)
#define MIN_SLEEP ((gint64) GST_MSECOND)

void
align_schedule_init (
    AlignSchedule *self, gint64 max_latency, gboolean shares_clock)
{
  *self = (AlignSchedule){max_latency, shares_clock, self->moment,
      (gint64) spline_live_first_latency (max_latency, TRUE), .last = NO_TIME,
      .expected = NO_TIME, .due = NO_TIME};
}

void
align_schedule_set_moment (AlignSchedule *self, AlignMoment moment)
{
  self->moment = moment;
}

void
align_schedule_start (AlignSchedule *self, const gint rate[2],
    TextPeriods *periods, gint64 origin, gint64 zero, GstClockTime start)
{
  g_assert (self->last == NO_TIME);
  self->by_instants = !rate[0] && !periods;
  self->live = self->moment.upstream_latency != NO_TIME;
  self->rate[0] = rate[0];
  self->rate[1] = rate[1];
  self->periods = periods;
  self->origin = origin;
  self->segment_zero = spline_subtract (zero, origin);
  self->zero = spline_subtract (self->segment_zero, (gint64) start);
}

gboolean
align_schedule_await_periods (AlignSchedule *self)
{
  gint64 period;

  if (self->by_instants)
    return !self->live;
  period = (gint64) text_periods_longest (self->periods, self->rate);
  if (self->due != NO_TIME)
    self->due = spline_subtract (self->due, period - self->summing);
  self->summing = period;
  return TRUE;
}

void
align_schedule_advance (AlignSchedule *self, gint64 last, gint64 expected)
{
  g_assert (last >= self->last && expected >= last);
  self->last = last;
  self->expected = expected;
}

void
align_schedule_rewind (AlignSchedule *self)
{
  self->last = self->expected = self->due = NO_TIME;
}

void
align_schedule_set_zero (AlignSchedule *self, gint64 zero)
{
  self->zero = zero;
}

void
align_schedule_wait_for (AlignSchedule *self, gint64 latency)
{
  if (self->max_latency == NATSPLINE_AUTO)
    self->latency = MAX (self->latency, MIN (latency, G_MAXINT64 / 4));
}

AlignArrival
align_schedule_observe (
    AlignSchedule *self, gint64 stamp, gint64 arrival, gint64 tolerance)
{
  const AlignArrival verdict =
      align_tie_observe (&self->shared_tie, stamp, arrival, tolerance);

  if (verdict == ALIGN_ARRIVAL_JUMPED)
    align_schedule_rewind (self);
  return verdict;
}

gint64
align_schedule_follow (AlignSchedule *self, gint64 stamp)
{
  align_tie_slew (&self->shared_tie, stamp);
  self->zero = spline_subtract (
      spline_subtract (0, self->shared_tie.lead), self->origin);
  return spline_subtract (stamp, self->origin);
}

/* The latest running time whose rows can wait no longer. */
static gint64
overdue (const AlignSchedule *self)
{
  const AlignMoment *moment = &self->moment;

  if (moment->now == NO_TIME || moment->upstream_latency == NO_TIME)
    return NO_TIME;
  return spline_subtract (spline_subtract (moment->now, self->summing),
      spline_add (moment->upstream_latency, self->latency));
}

gboolean
align_schedule_is_overdue (const AlignSchedule *self, gint64 running_time)
{
  return overdue (self) != NO_TIME && running_time <= overdue (self);
}

/* The running time of the next row, as far as is known. */
static gint64
next_row (const AlignSchedule *self)
{
  if (self->expected == NO_TIME && self->due == NO_TIME)
    return NO_TIME;
  return spline_subtract (
      MAX (self->expected, spline_add (self->due, 1)), self->zero);
}

void
align_schedule_keep_deadline (AlignSchedule *self)
{
  if (self->live && align_schedule_is_overdue (self, next_row (self)))
    self->due = spline_add (
        overdue (self) + MIN (self->latency / 8, MAX_BATCH), self->zero);
}

GstClockTime
align_schedule_deadline_of (const AlignSchedule *self, gint64 running_time)
{
  return CLAMP (
      spline_add (spline_add (running_time, self->latency), self->summing), 0,
      G_MAXINT64 / 2);
}

GstClockTime
align_schedule_next_deadline (const AlignSchedule *self)
{
  gint64 next = next_row (self);

  if (!self->live)
    return GST_CLOCK_TIME_NONE;
  /* While no instant is known, look again after a pause. */
  if (self->expected <= self->due && overdue (self) != NO_TIME)
    next = MAX (next, overdue (self) + MIN_SLEEP);
  return align_schedule_deadline_of (self, next);
}
