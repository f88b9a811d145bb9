/* SPDX-License-Identifier: MIT */
/* Carries stamps on across the wraps of the counter that they were read from, such as millis(). */
#ifndef NATSPLINE_CLOCK_WRAPS_H
#define NATSPLINE_CLOCK_WRAPS_H

#include <stdint.h>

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

#endif
