/* SPDX-License-Identifier: MIT */
/* When an array of AlignInput has begun, and at which stamp. */
#ifndef ALIGN_START_H
#define ALIGN_START_H

#include "schedule.h"

typedef struct {
  gint64 stamp; /* the earliest */
  gint64 zero;  /* the stamp at which the output's stream time starts */
  GstCaps
      *caps; /* of the input whose clock that is; NULL if none has samples */
} AlignStart;

/* The running time of the earliest sample that waits, or NATSPLINE_NO_TIME. */
gint64 align_first_arrival (const GPtrArray *inputs);

gboolean align_can_start (
    const GPtrArray *inputs, const AlignSchedule *schedule, gboolean live);
AlignStart align_find_start (
    const GPtrArray *inputs, AlignSchedule *schedule, gboolean live);

#endif
