/* SPDX-License-Identifier: MIT */
/*
 * Lines up two clocks, from a channel of each that saw the same thing. Include <natspline.h> rather
 * than this file.
 */
#ifndef NATSPLINE_SYNC_H
#define NATSPLINE_SYNC_H

#include "notice.h"

/* One channel. Times never fall, and NaN, infinity and anything beyond 1e301 mean missing. */
typedef struct natspline_signal {
    const int64_t *times;
    const double *values;
    size_t count;
} natspline_signal;

typedef enum natspline_agreement {
    NATSPLINE_AGREEMENT_NONE,    /* no better than chance, at any offset */
    NATSPLINE_AGREEMENT_ONE,     /* at one offset */
    NATSPLINE_AGREEMENT_SEVERAL, /* about as well at several, as a periodic motion does */
} natspline_agreement;

/* Unless the agreement is NATSPLINE_AGREEMENT_ONE, the offset and the drift are 0. */
typedef struct natspline_sync {
    natspline_agreement agreement;
    int64_t offset;
    double drift;        /* parts per million; 0 unless the signals show one */
    double offset_error; /* standard errors: nanoseconds, at the first stamp that was used, */
    double drift_error;  /* and parts per million, or infinity if it cannot be measured */
    double correlation;  /* in the band that was used; negative if one is upside down */
    int64_t rivals[2];   /* with NATSPLINE_AGREEMENT_SEVERAL: two of the offsets */
} natspline_sync;

/* time + offset + drift * 1e-6 * (time - first), held within int64. */
NATSPLINE_API int64_t natspline_sync_apply(int64_t time, int64_t first, int64_t offset,
                                           double drift);

/*
 * Carries stamps on across the wraps of their counter, as a stream does. Stamps that are to be
 * moved need it first, since a wrap shows only in the counter's own readings.
 */
typedef struct natspline_unwrapper natspline_unwrapper;

/* NULL if memory runs out. */
NATSPLINE_API natspline_unwrapper *natspline_unwrapper_new(void);
NATSPLINE_API void natspline_unwrapper_free(natspline_unwrapper *unwrapper);

/*
 * Changes the next `count` stamps, which lie `step` int64 apart. If the first wrap is among them it
 * returns a notice, which lasts as long as the unwrapper; otherwise NULL.
 */
NATSPLINE_API const natspline_notice *natspline_unwrapper_carry(natspline_unwrapper *unwrapper,
                                                                int64_t *times, size_t count,
                                                                size_t step);

/* What is added to the stamps by now. */
NATSPLINE_API int64_t natspline_unwrapper_carried(const natspline_unwrapper *unwrapper);

/*
 * Finds the offset and the drift, from its first stamp, that put `other` on the clock of
 * `reference`. The two may differ in epoch, rate, scale, sign and noise, and have holes. They must
 * have about half of the shorter one in common. A few samples that lie far before or after the rest
 * are not used. That the two do not agree is a result, not a failure.
 */
NATSPLINE_API natspline_status natspline_sync_find(const natspline_signal *reference,
                                                   const natspline_signal *other,
                                                   natspline_sync *result, natspline_error *error);

#endif
