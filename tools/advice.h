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

/* A line to say if so many @rows of the default grid miss the wall clock of the
 * first input; else NULL. */
const gchar *advice_on_grid (const Advice *advice, Rate rate, guint64 rows);

#endif
