/* SPDX-License-Identifier: MIT */
/* What the command itself reads of a WAV header. */
#ifndef TOOL_WAV_H
#define TOOL_WAV_H

#include <glib.h>

/* Says no as early as it can, so as not to wait for a slow stream. */
gboolean wav_may_start_with (const GByteArray *head);

/* Compares @size with the length in the header, since wavparse stops at
 * whichever ends first and says nothing. The text follows the file's name. */
gchar *wav_find_fault (const GByteArray *head, guint64 size);

#endif
