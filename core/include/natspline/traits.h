/* SPDX-License-Identifier: MIT */
/*
 * Tells which channels do not look like smooth quantities. The answer is a guess to put before a
 * person, and later releases may guess better. Include <natspline.h> rather than this file.
 */
#ifndef NATSPLINE_TRAITS_H
#define NATSPLINE_TRAITS_H

#include "base.h"

typedef enum natspline_trait {
    NATSPLINE_TRAIT_NONE,    /* a smooth quantity, a constant, a clock, or too few samples to say */
    NATSPLINE_TRAIT_STATE,   /* a flag, a code, a setting, or a value reported only on change */
    NATSPLINE_TRAIT_COUNTER, /* a running total that grows in fits and starts, or wraps */
    NATSPLINE_TRAIT_HELD,    /* a slow sensor's reading, repeated in faster rows */
    NATSPLINE_TRAIT_ANGLE,   /* degrees or radians that have been seen to wrap */
} natspline_trait;

typedef struct natspline_traits natspline_traits;

/* For 1 to NATSPLINE_MAX_COLUMNS channels. The caller frees *traits, which is NULL on failure. */
NATSPLINE_API natspline_status natspline_traits_new(natspline_traits **traits, size_t channels);
NATSPLINE_API void natspline_traits_free(natspline_traits *traits);

/*
 * Looks at `count` records, each an int64 stamp and a double for each channel. It passes over
 * values that are not finite, and those that repeat a stamp. Returns false once it has seen enough,
 * which is half a million values and at least 1024 records; later ones are ignored.
 */
NATSPLINE_API bool natspline_traits_push_records(natspline_traits *traits, const void *records,
                                                 size_t count);

/*
 * What a channel looks like so far, however the pushes were cut. *period, unless NULL, gets an
 * angle's full turn or the value at which a counter wraps, and otherwise 0.
 */
NATSPLINE_API natspline_trait natspline_traits_judge(const natspline_traits *traits, size_t channel,
                                                     double *period);

#endif
