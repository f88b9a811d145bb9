/* SPDX-License-Identifier: MIT */
#include "sensorclock.h"

#include <gst/gst.h>

#define WINDOW (2 * (gint64) GST_SECOND)
#define SETTLING_TIME ((gint64) GST_SECOND)

/* One part in this many: twice the error of a ceramic resonator. */
#define MAX_SLEW 100

#define STRAYS_FOR_A_JUMP 3

static void
tie (AlignSensorClock *clock, gint64 stamp, gint64 arrival)
{
  const gint64 lead = align_subtract (arrival, stamp);

  *clock = (AlignSensorClock){.tied = TRUE,
      .lead = lead,
      .stamp = stamp,
      .least = {lead, lead},
      .window_start = arrival};
}

static gboolean
agree (gint64 a, gint64 b, gint64 tolerance)
{
  return align_subtract (MAX (a, b), MIN (a, b)) <= tolerance;
}

/* The backlog after a stall strays too, but arrives all at once. */
static gboolean
confirms_jump (
    AlignSensorClock *clock, gint64 lead, gint64 arrival, gint64 tolerance)
{
  if (!clock->strays || !agree (lead, clock->stray_lead, tolerance)) {
    clock->strays = 0;
    clock->stray_lead = lead;
    clock->strays_start = arrival;
  }
  return ++clock->strays >= STRAYS_FOR_A_JUMP &&
      arrival - clock->strays_start >= tolerance;
}

AlignArrival
align_sensor_clock_observe (
    AlignSensorClock *clock, gint64 stamp, gint64 arrival, gint64 tolerance)
{
  const gint64 lead = align_subtract (arrival, stamp);

  if (!clock->tied)
    tie (clock, stamp, arrival);
  if (!agree (lead, clock->lead, tolerance)) {
    if (!confirms_jump (clock, lead, arrival, tolerance))
      return ALIGN_ARRIVAL_STRAY;
    tie (clock, stamp, arrival);
    return ALIGN_ARRIVAL_JUMPED;
  }

  clock->strays = 0;
  if (arrival - clock->window_start >= WINDOW) {
    clock->least[1] = clock->least[0];
    clock->least[0] = lead;
    clock->window_start = arrival;
  }
  clock->least[0] = MIN (clock->least[0], lead);
  return ALIGN_ARRIVAL_PLAUSIBLE;
}

void
align_sensor_clock_slew (AlignSensorClock *clock, gint64 stamp)
{
  const gint64 elapsed = align_subtract (stamp, clock->stamp);
  const gint64 error =
      align_subtract (MIN (clock->least[0], clock->least[1]), clock->lead);
  gint64 step = error;

  if (elapsed <= 0)
    return;
  if (elapsed < SETTLING_TIME)
    step = (gint64) ((gdouble) error * (gdouble) elapsed / SETTLING_TIME);
  clock->lead += CLAMP (step, -elapsed / MAX_SLEW, elapsed / MAX_SLEW);
  clock->stamp = stamp;
}
