/* SPDX-License-Identifier: MIT */
/* One conversion, with all that has been settled about it. */
#ifndef TOOL_JOB_H
#define TOOL_JOB_H

#include "output.h"

typedef struct {
  const Flags *flags;
  Input *inputs;
  guint n_inputs;
  Input *at; /* whose instants take the place of a rate, or NULL */
  GStrv sync;
  Rate rate;
  const Format *format; /* of the output */
  Output output;
  gboolean has_plot;
  Output plot;
} Job;

/* @job starts zeroed, and needs clearing even after a failure. */
gboolean job_init (Job *job, const Arguments *arguments, GError **error);
void job_clear (Job *job);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Job, job_clear)

static inline gboolean
job_aligns (const Job *job)
{
  return job->n_inputs > 1 || job->at;
}

/* Refuses a job that could not work, or would do harm. */
gboolean job_check (const Job *job, GError **error);

#endif
