/* SPDX-License-Identifier: MIT */
/* The text of --help. GOption's own neither wraps lines nor heads sections. */
#ifndef TOOL_HELP_H
#define TOOL_HELP_H

#include "flags.h"

void help_print (const GOptionEntry *entries, const Flags *flags);

#endif
