/* SPDX-License-Identifier: MIT */
/* Sums of signed times. They stop at the ends of int64, which the core rejects
 * as stamps. */
#ifndef ALIGN_TIMES_H
#define ALIGN_TIMES_H

#include <glib.h>

#define ALIGN_NO_TIME G_MININT64

static inline gint64
align_add (gint64 a, gint64 b)
{
  gint64 sum;

  if (__builtin_add_overflow (a, b, &sum))
    return b < 0 ? G_MININT64 : G_MAXINT64;
  return sum;
}

static inline gint64
align_subtract (gint64 a, gint64 b)
{
  gint64 difference;

  if (__builtin_sub_overflow (a, b, &difference))
    return b > 0 ? G_MININT64 : G_MAXINT64;
  return difference;
}

#endif
