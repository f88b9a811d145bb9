/* SPDX-License-Identifier: MIT */
/* Flags to suggest for channels that do not look like smooth quantities. */
#ifndef TOOL_ADVICE_H
#define TOOL_ADVICE_H

#include "playback.h"

typedef struct Advice Advice;

Advice *advice_new (const Flags *flags, const Input *inputs, guint n_inputs);
void advice_free (Advice *advice);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Advice, advice_free)

/* Before and after playing some or all of those inputs. */
void advice_watch (Advice *advice, const Playback *playback);
void advice_conclude (Advice *advice, const Playback *playback);

/* The flags as words for a shell, or NULL if there are none. Each takes the
 * place of any that was given under its name. */
gchar *advice_to_shell (const Advice *advice);

/* What of the first input's wall clock so many @rows of the default grid miss:
 * "hours", "midnights" or "Mondays". NULL if they miss nothing. */
const gchar *advice_find_missed (const Advice *advice, Rate rate, guint64 rows);

#endif
