/* SPDX-License-Identifier: MIT */
/* A filter between two rates whose ratio is fixed, and the order in which its output is made. */
#ifndef NATSPLINE_AUDIO_CONVERSION_H
#define NATSPLINE_AUDIO_CONVERSION_H

#include "audio/design.h"

typedef struct nat_conversion {
    nat_design design;
    double scale;
    uint64_t numerator, denominator; /* input frames to an output frame, in lowest terms */
} nat_conversion;

static inline double nat_conversion_step(const nat_conversion *conversion)
{
    return (double)conversion->numerator / (double)conversion->denominator;
}

/*
 * Output comes in units, at frames that depend on nothing but their count; that is why cuts change
 * no bit. A unit *starts* at the last input frame that is not after its first output frame.
 */
typedef struct nat_rhythm {
    size_t unit;   /* output frames; a period's last unit may have fewer */
    size_t period; /* output frames, after which the units repeat */
    size_t input_period;
    size_t behind, ahead; /* the input frames that a unit reads before its start, and after it */
    double cost; /* roughly the cycles an output frame takes; infinite if it cannot be done */
} nat_rhythm;

#endif
