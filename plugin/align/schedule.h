/* SPDX-License-Identifier: MIT */
/* Where the output stands in time, and how long its rows wait for live input.
 * "Grid time" is an output stamp minus the origin, so that every spline can use
 * the grid through 0. Any time may be NATSPLINE_NO_TIME. */
#ifndef ALIGN_SCHEDULE_H
#define ALIGN_SCHEDULE_H

#include "gstsplineaggregator.h"
#include "text/periods.h"
#include "tie.h"

/* For all to read; only schedule.c writes it. */
typedef struct {
  gint64 max_latency; /* as it is set */
  gboolean shares_clock;
  AlignMoment moment;
  gint64 latency; /* our own */
  gint64 summing; /* and on top of it, the longest period that a row sums up */

  /* From the first samples on. */
  gboolean live;
  gint rate[2];         /* 0/1 on a calendar, or by instants */
  TextPeriods *periods; /* if rows follow the wall clock; the aligner's */
  gboolean by_instants; /* with neither: rows follow the instants pad */
  gint64 origin;
  gint64 zero;         /* grid time at PTS 0 */
  gint64 segment_zero; /* and at the start of the inputs' segments */
  AlignTie shared_tie;

  gint64 last;     /* the latest instant dealt with */
  gint64 expected; /* the one after it */
  gint64 due;      /* rows up to here wait for no input */
} AlignSchedule;

void align_schedule_init (
    AlignSchedule *schedule, gint64 max_latency, gboolean shares_clock);
void align_schedule_set_moment (AlignSchedule *schedule, AlignMoment moment);

/* The inputs' segments start at the stamp @zero, and the output's at @start. */
void align_schedule_start (AlignSchedule *schedule, const gint rate[2],
    TextPeriods *periods, gint64 origin, gint64 zero, GstClockTime start);

/* An input's rows sum up their periods. FALSE if there is no telling how long
 * they must be awaited. */
gboolean align_schedule_await_periods (AlignSchedule *schedule);

/* Rows up to @last have been dealt with. */
void align_schedule_advance (
    AlignSchedule *schedule, gint64 last, gint64 expected);

/* The next row may be at any instant. */
void align_schedule_rewind (AlignSchedule *schedule);
void align_schedule_set_zero (AlignSchedule *schedule, gint64 zero);

/* Automatic latency grows to at least @latency. */
void align_schedule_wait_for (AlignSchedule *schedule, gint64 latency);

/* These two are for a clock that all inputs share: the output follows it,
 * wherever it jumps. The second returns the grid time of @stamp. */
AlignArrival align_schedule_observe (
    AlignSchedule *schedule, gint64 stamp, gint64 arrival, gint64 tolerance);
gint64 align_schedule_follow (AlignSchedule *schedule, gint64 stamp);

/* Whether the rows of that running time can wait no longer. */
gboolean align_schedule_is_overdue (
    const AlignSchedule *schedule, gint64 running_time);
void align_schedule_keep_deadline (AlignSchedule *schedule);

/* The running time, less upstream's latency, by which a step must be taken: for
 * what came at @running_time, and for the next row. */
GstClockTime align_schedule_deadline_of (
    const AlignSchedule *schedule, gint64 running_time);
GstClockTime align_schedule_next_deadline (const AlignSchedule *schedule);

#endif
