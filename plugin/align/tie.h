/* SPDX-License-Identifier: MIT */
/* Ties a live input's stamps to running time. Transport only ever adds delay,
 * so the tie follows the samples that arrived soonest after their stamps. */
#ifndef ALIGN_TIE_H
#define ALIGN_TIE_H

#include "common/times.h"

/* Starts zeroed. */
typedef struct {
  gboolean tied;
  gint64 lead;  /* running time minus stamp */
  gint64 stamp; /* at which that holds */

  gint64 least[2]; /* lead seen in this window, and in the one before */
  gint64 window_start;

  guint strays; /* arrivals in a row that agree with each other only */
  gint64 stray_lead, strays_start;
} AlignTie;

typedef enum {
  ALIGN_ARRIVAL_PLAUSIBLE,
  ALIGN_ARRIVAL_STRAY,  /* delayed, wild, or the first sign of a jump */
  ALIGN_ARRIVAL_JUMPED, /* the clock has jumped, and is tied afresh */
} AlignArrival;

/* Notes that the sample with @stamp arrived at the running time @arrival. */
AlignArrival align_tie_observe (
    AlignTie *tie, gint64 stamp, gint64 arrival, gint64 tolerance);

/* Moves the lead on to @stamp, gently enough to keep stamps in order. */
void align_tie_slew (AlignTie *tie, gint64 stamp);

#endif
