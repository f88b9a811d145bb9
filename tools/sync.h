/* SPDX-License-Identifier: MIT */
/* --sync: finds the values of --offset and --drift. */
#ifndef TOOL_SYNC_H
#define TOOL_SYNC_H

#include "job.h"

/* Reads the inputs once for that. Channels that do not settle it are warned of,
 * and are no failure. */
gboolean sync_inputs (const Job *job, GError **error);

#endif
