/* SPDX-License-Identifier: MIT */
/* A file that is written under another name, and gets its own when complete.
 * Standard output, pipes and devices are written directly. */
#ifndef TOOL_OUTPUT_H
#define TOOL_OUTPUT_H

#include "input.h"

typedef struct {
  const gchar *path; /* NULL for stdout */
  const gchar *name; /* for messages */
  gboolean exists;
  struct stat status; /* if it exists */
  gchar *target;      /* the path, with links followed */
  gchar *partial;
  gint fd;
} Output;

/* Touches nothing yet. NULL and "-" are stdout. */
void output_init (Output *output, const gchar *path);

gboolean output_is_input (const Output *output, const Input *input);
gboolean output_is_same (const Output *a, const Output *b);

gboolean output_open (Output *output, GError **error);

/* Whether the open file is ours from its first byte, and can be sought in. */
gboolean output_can_rewind (const Output *output);

/* Says whether all that was written has been stored. */
gboolean output_close (Output *output, GError **error);
gboolean output_commit (Output *output, GError **error);

/* Leaves an unfinished file that is not empty in place, and says where. */
void output_keep_partial (Output *output);

/* Removes any other unfinished file. */
void output_clear (Output *output);

#endif
