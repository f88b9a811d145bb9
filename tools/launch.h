/* SPDX-License-Identifier: MIT */
/* Pipelines, as the arguments of gst-launch-1.0. One description serves both
 * to run and to print, so that the two cannot drift apart. */
#ifndef TOOL_LAUNCH_H
#define TOOL_LAUNCH_H

#include "job.h"

typedef enum {
  /* Elements get the names below; the sources are yet to be told where to read,
   * and the sinks write to the job's open files. */
  LAUNCH_TO_RUN,
  LAUNCH_TO_PRINT,
} LaunchPurpose;

/* The first two are followed by the input's index. */
#define LAUNCH_SOURCE "source"
#define LAUNCH_PARSER "parser"
#define LAUNCH_RESAMPLER "resampler"
#define LAUNCH_ALIGNER "align"
#define LAUNCH_INSTANTS "instants" /* its pad */
#define LAUNCH_ENCODER "encoder"
#define LAUNCH_OUTPUT "output"
#define LAUNCH_PLOT "plot"
#define LAUNCH_SAMPLES "samples"

GStrv launch_for_job (const Job *job, LaunchPurpose purpose);

/* Reads @input through a resampler that only counts and measures. */
GStrv launch_for_survey (const Flags *flags, const Input *input);

/* Takes @input, as timed samples, to the sink LAUNCH_SAMPLES. */
GStrv launch_for_samples (const Flags *flags, const Input *input);

/* A line for a shell. @plugin_folder may be NULL. */
gchar *launch_to_shell (GStrv words, const gchar *plugin_folder);

#endif
