/* SPDX-License-Identifier: MIT */
/* The summary of a conversion, and the description of an input. */
#ifndef TOOL_REPORT_H
#define TOOL_REPORT_H

#include "advice.h"

typedef struct {
  Input *input;
  GstStructure *parser, *stream; /* their stats */
  GPtrArray *own_stamps;         /* the first few of each channel */
  GArray *stamps;                /* the first ones, in gint64 ns */
  gint64 earliest, latest;       /* in ns */
} Findings;

/* The first part of the summary. */
void report_reading (const Job *job, const Playback *playback);
void report_summary (
    const Job *job, const Playback *playback, const Advice *advice);
void report_description (const Findings *findings);
void report_described_advice (const Advice *advice);

#endif
