/* SPDX-License-Identifier: MIT */
/* Reads an input only to learn about it. */
#ifndef TOOL_SURVEY_H
#define TOOL_SURVEY_H

#include "job.h"

/* Fills in the input's caps and typical rate, from its first mebibyte. */
gboolean survey_head (const Flags *flags, Input *input, GError **error);

/* Reads all of each input, and prints what was found on stdout. */
gboolean survey_describe (const Job *job, GError **error);

#endif
