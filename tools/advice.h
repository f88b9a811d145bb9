/* SPDX-License-Identifier: MIT */
/* Flags to suggest for channels that do not look like smooth quantities. */
#ifndef TOOL_ADVICE_H
#define TOOL_ADVICE_H

#include "playback.h"

typedef struct Advice Advice;

/* Watches what the parsers of @playback put out, so it must be made before
 * that plays, and kept until it has. */
Advice *advice_new (const Playback *playback);
void advice_free (Advice *advice);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Advice, advice_free)

/* After playing: the flags as words for a shell, or NULL if there are none.
 * Each takes the place of any that was given under its name. */
gchar *advice_to_shell (const Advice *advice);

#endif
