/* SPDX-License-Identifier: MIT */
/* The summary of a conversion, and the description of an input. */
#ifndef TOOL_REPORT_H
#define TOOL_REPORT_H

#include "run.h"

typedef struct {
  Input *input;
  GstStructure *parser, *stream; /* their stats */
  GArray *intervals; /* of gdouble seconds between the first stamps */
  gint64 earliest, latest, previous; /* in ns */
} Findings;

void report_summary (const Job *job, const Run *run);
void report_description (const Findings *findings);

#endif
