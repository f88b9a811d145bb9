/* SPDX-License-Identifier: MIT */
#include "tie.h"

#include <gst/gst.h>

#define WINDOW (2 * (gint64) GST_SECOND)
#define SETTLING_TIME ((gint64) GST_SECOND)

/* One part in this many: twice the error of a ceramic resonator. */
#define MAX_SLEW 100

#define STRAYS_FOR_A_JUMP 3

static void
tie_afresh (AlignTie *tie, gint64 stamp, gint64 arrival)
{
  const gint64 lead = spline_subtract (arrival, stamp);

  *tie = (AlignTie){.tied = TRUE,
      .lead = lead,
      .stamp = stamp,
      .least = {lead, lead},
      .window_start = arrival};
}

static gboolean
agree (gint64 a, gint64 b, gint64 tolerance)
{
  return spline_subtract (MAX (a, b), MIN (a, b)) <= tolerance;
}

/* The backlog after a stall strays too, but arrives all at once. */
static gboolean
confirms_jump (AlignTie *tie, gint64 lead, gint64 arrival, gint64 tolerance)
{
  if (!tie->strays || !agree (lead, tie->stray_lead, tolerance)) {
    tie->strays = 0;
    tie->stray_lead = lead;
    tie->strays_start = arrival;
  }
  return ++tie->strays >= STRAYS_FOR_A_JUMP &&
      arrival - tie->strays_start >= tolerance;
}

AlignArrival
align_tie_observe (
    AlignTie *tie, gint64 stamp, gint64 arrival, gint64 tolerance)
{
  const gint64 lead = spline_subtract (arrival, stamp);

  if (!tie->tied)
    tie_afresh (tie, stamp, arrival);
  if (!agree (lead, tie->lead, tolerance)) {
    if (!confirms_jump (tie, lead, arrival, tolerance))
      return ALIGN_ARRIVAL_STRAY;
    tie_afresh (tie, stamp, arrival);
    return ALIGN_ARRIVAL_JUMPED;
  }

  tie->strays = 0;
  if (arrival - tie->window_start >= WINDOW) {
    tie->least[1] = tie->least[0];
    tie->least[0] = lead;
    tie->window_start = arrival;
  }
  tie->least[0] = MIN (tie->least[0], lead);
  return ALIGN_ARRIVAL_PLAUSIBLE;
}

void
align_tie_slew (AlignTie *tie, gint64 stamp)
{
  const gint64 elapsed = spline_subtract (stamp, tie->stamp);
  const gint64 error =
      spline_subtract (MIN (tie->least[0], tie->least[1]), tie->lead);
  gint64 step = error;

  if (elapsed <= 0)
    return;
  if (elapsed < SETTLING_TIME)
    step = (gint64) ((gdouble) error * (gdouble) elapsed / SETTLING_TIME);
  tie->lead += CLAMP (step, -elapsed / MAX_SLEW, elapsed / MAX_SLEW);
  tie->stamp = stamp;
}
