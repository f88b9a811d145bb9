/* SPDX-License-Identifier: MIT */
/* The text of --help. GOption's own neither wraps lines nor heads sections. */
#ifndef TOOL_HELP_H
#define TOOL_HELP_H

#include "flags.h"

/* One screen, with the flags that most people need. */
void help_print_brief (void);

void help_print_all (const GOptionEntry *entries, const Flags *flags);

/* A line for each flag, with tabs between its name, letter, placeholder,
 * choices, heading and description. Completion and the man page come from it.
 */
void help_print_table (const GOptionEntry *entries, const Flags *flags);

#endif
