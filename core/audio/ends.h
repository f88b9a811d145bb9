/* SPDX-License-Identifier: MIT */
/* Natural ends for a plain spline that is applied as a filter. */
#ifndef NATSPLINE_AUDIO_ENDS_H
#define NATSPLINE_AUDIO_ENDS_H

#include "audio/history.h"

/*
 * Beyond its end a natural spline goes on as a polynomial of half its degree. This writes that
 * over the `reach` frames past frame `last`, in `direction` 1 or -1, from the `known` frames up to
 * it. A channel that cannot be fitted is left as it is.
 */
void nat_continue_naturally(nat_history *history, int degree, int64_t last, int direction,
                            size_t known, size_t reach);

#endif
