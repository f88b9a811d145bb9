/* SPDX-License-Identifier: MIT */
/* GStreamer only logs that a thread could not be made, and then waits for it
 * for ever. */
#ifndef TOOL_THREADS_H
#define TOOL_THREADS_H

#include <glib.h>

/* Has the threads for a pipeline of @n_inputs made and waiting, or fails. */
gboolean threads_reserve (guint n_inputs, GError **error);

#endif
