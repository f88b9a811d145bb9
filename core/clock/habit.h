/* SPDX-License-Identifier: MIT */
/* How a sensor's samples arrive, as a first look at a stretch of their stamps shows it. */
#ifndef NATSPLINE_CLOCK_HABIT_H
#define NATSPLINE_CLOCK_HABIT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Enough stamps to show several of the longest bursts. */
#define NAT_HABIT_STAMPS 8192

/* A run of more samples, or of more nanoseconds, is no packet but a recording of its own. */
#define NAT_MAX_PACKET 1500
#define NAT_SLOWEST_PACKET 2e9

/* Times are nanoseconds. A sample that arrives alone is a burst of one. */
typedef struct nat_habit {
    double period; /* between samples; at least 1 */
    double pause;  /* a longer interval ends a burst */
    double burst;  /* the mean of the samples in one */
    double jitter; /* the mean change in delay from the end of one burst to the end of the next */
    double grain;  /* to which the stamps seem rounded; at most the period */
    double beat; /* the samples in which the period gains a grain, if it is just over one; else 0 */
} nat_habit;

static inline bool nat_habit_is_bursty(const nat_habit *const habit)
{
    return habit->burst >= 1.5;
}

/* The stamps never fall, and there is at least one. */
nat_habit nat_habit_of(const int64_t *stamps, size_t count);

#endif
