/* SPDX-License-Identifier: MIT */
/* Signals that end the command, and the unfinished files they must not leave.
 */
#ifndef TOOL_INTERRUPT_H
#define TOOL_INTERRUPT_H

#include <glib.h>

void interrupt_install (void);

/* Has @path removed if a signal ends the command, until it is forgotten. */
void interrupt_remove_file (const gchar *path);
void interrupt_forget_file (const gchar *path);

/* From now on a first request to stop is only noted, to let the work wind up.
 */
void interrupt_defer (void);
gboolean interrupt_pending (void);

/* Ends the command by the signal that was noted, if any. */
void interrupt_resume (void);

#endif
