/* SPDX-License-Identifier: MIT */
/* Carries stamps on across the wraps of the counter that they were read from, such as millis(). */
#ifndef NATSPLINE_CLOCK_WRAPS_H
#define NATSPLINE_CLOCK_WRAPS_H

#include "base/rows.h"

#define NAT_PACE_STEPS 16

/* A ring of the latest steps from one stamp to a later one. Starts zeroed. */
typedef struct nat_pace {
    uint64_t steps[NAT_PACE_STEPS];
    size_t count;
} nat_pace;

static inline void nat_pace_note(nat_pace *const pace, const int64_t from, const int64_t to)
{
    if (from != INT64_MIN && to > from)
        pace->steps[pace->count++ % NAT_PACE_STEPS] = nat_span(from, to);
}

/* Their mean, but for the longest, which may be a hole; 0 if there is none. */
double nat_pace_mean(const nat_pace *pace);

/* Starts zeroed. Nanoseconds. */
typedef struct nat_wraps {
    int64_t turn;    /* of the counter; 0 until it has wrapped */
    int64_t carried; /* all its turns so far */
    int bits;
} nat_wraps;

/*
 * The time of a stamp that follows the time `newest`, where stamps come about `pace` apart. A fall
 * is a wrap only from the top of a counter to its bottom, in about the usual interval.
 */
int64_t nat_wraps_carry(nat_wraps *wraps, int64_t stamp, int64_t newest, double pace);

/* Of the notice "clock-wrap"; it takes the bits. */
#define NAT_WRAP_WORDING                                                                           \
    "the clock wraps from {.time} to {.until} at sample {.count}, as a counter of %d "             \
    "bits does, so the stamps were carried on as one clock"

#endif
