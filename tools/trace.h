/* SPDX-License-Identifier: MIT */
/* One channel of an input, read into memory for --sync. */
#ifndef TOOL_TRACE_H
#define TOOL_TRACE_H

#include "job.h"

typedef struct {
  gint64 time;
  gdouble value;
} Sample;

typedef struct {
  Input *input;
  const gchar *name; /* as it was typed */
  GStrv names;       /* that the input has */
  gint column;       /* or -1 */
  GArray *samples;
  gint64 first; /* the stamp that was read first, from which a drift counts */
} Trace;

void trace_clear (Trace *trace);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Trace, trace_clear)

/* Fills in all but the input and the name. */
gboolean trace_read (Trace *trace, const Job *job, GError **error);

/* Gives the samples the times that splinealign will: in order, carried over
 * wraps, and under timing=smooth on the sensor's own clock. */
gboolean trace_settle_clock (Trace *trace, const Job *job, GError **error);

#endif
