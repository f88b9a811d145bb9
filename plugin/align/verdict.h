/* SPDX-License-Identifier: MIT */
/* What the merge does next: the table under "Files" in docs/splinealign.md. */
#ifndef ALIGN_VERDICT_H
#define ALIGN_VERDICT_H

#include <glib.h>
#include <natspline.h>

/* Where the inputs stand, in grid time. G_MAXINT64 is "never". */
typedef struct {
  gboolean live;
  gint64 first;     /* the earliest row that an input has */
  gint64 known;     /* no input without rows can have any up to here */
  gboolean rewinds; /* an input has rows for instants that are past */
  gint64 expected;  /* the next instant, or NATSPLINE_NO_TIME */
  gint64 due;
} AlignFront;

typedef enum {
  ALIGN_WAIT,
  ALIGN_JOIN_ROWS,
  ALIGN_FILL_HOLE, /* instants that no input has come first */
  ALIGN_DROP_PAST_ROWS,
  ALIGN_START_SECTION,
} AlignVerdict;

static inline gint64
align_end_of_hole (AlignFront front)
{
  if (front.first < G_MAXINT64)
    return MIN (front.first - 1, front.known);
  return front.known < G_MAXINT64 ? front.due : NATSPLINE_NO_TIME;
}

static inline AlignVerdict
align_judge (AlignFront front)
{
  const gboolean decided = front.first <= front.known;

  /* Live time cannot go back. */
  if (front.rewinds && front.live)
    return ALIGN_DROP_PAST_ROWS;
  /* In files, a hole is only judged once its end is known. */
  if ((front.live || decided) && front.expected != NATSPLINE_NO_TIME &&
      front.expected <= align_end_of_hole (front))
    return ALIGN_FILL_HOLE;
  if (front.first < G_MAXINT64)
    return decided ? ALIGN_JOIN_ROWS : ALIGN_WAIT;
  /* A clock that stepped back waits for the others to do so too, or to end. */
  return front.rewinds && front.known == G_MAXINT64 ? ALIGN_START_SECTION
                                                    : ALIGN_WAIT;
}

#endif
