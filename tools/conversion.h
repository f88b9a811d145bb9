/* SPDX-License-Identifier: MIT */
/* Carries a job out. */
#ifndef TOOL_CONVERSION_H
#define TOOL_CONVERSION_H

#include "job.h"

/* Looks into the inputs as far as is needed to lay out the pipeline. */
gboolean conversion_prepare (Job *job, GError **error);

gboolean conversion_run (Job *job, GError **error);

#endif
