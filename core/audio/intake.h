/* SPDX-License-Identifier: MIT */
/* Takes the caller's frames, through any decimators, into the history that the filter reads. */
#ifndef NATSPLINE_AUDIO_INTAKE_H
#define NATSPLINE_AUDIO_INTAKE_H

#include "audio/decimator.h"
#include "audio/formats.h"

/* Enough for the widest ratio, 2^31 frames a second to one in 2^31 seconds. */
#define NAT_MOST_DECIMATORS 28

typedef struct nat_intake {
    nat_layout layout;
    void (*kernel)(const nat_audio_job *job);
    nat_audio_table decimator;
    int decimators;
    size_t reach; /* the most frames that the filter reads to either side */
    size_t ahead; /* the most that anything reads ahead, which is at least that */
    nat_history histories[NAT_MOST_DECIMATORS + 1];
} nat_intake;

/* The caller has set all but `decimator` and `histories`, which start zeroed. */
bool nat_intake_init(nat_intake *intake, double attenuation);
void nat_intake_clear(nat_intake *intake);

static inline nat_history *nat_intake_history(nat_intake *intake)
{
    return &intake->histories[intake->decimators];
}

/* Silence lies before a series and after it. */
void nat_intake_restart(nat_intake *intake);
bool nat_intake_finish(nat_intake *intake);

/* Makes room for `count` more frames; false if memory ran out. */
bool nat_intake_reserve(nat_intake *intake, size_t count);

/* Into reserved room. NULL planes are silence. */
void nat_intake_append(nat_intake *intake, const void *const *planes, size_t count);

/* The input frames held back when the filter reads `reach` of its own ahead. */
double nat_intake_delay(const nat_intake *intake, double reach);

#endif
