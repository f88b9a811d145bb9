/* SPDX-License-Identifier: MIT */
/* Reads an input only to learn about it. */
#ifndef TOOL_SURVEY_H
#define TOOL_SURVEY_H

#include "input.h"

/* Fills in the input's caps and typical rate, from its first mebibyte. */
gboolean survey_head (const Flags *flags, Input *input, GError **error);

/* Reads all of it, and prints what was found on stdout. */
gboolean survey_describe (const Flags *flags, Input *input, GError **error);

#endif
