/* SPDX-License-Identifier: MIT */
/* Takes the caller's frames, through any decimators, into the history that the filter reads. */
#ifndef NATSPLINE_AUDIO_INTAKE_H
#define NATSPLINE_AUDIO_INTAKE_H

#include "audio/decimator.h"
#include "audio/formats.h"

/* Enough for the widest ratio, 2^31 frames a second to one in 2^31 seconds. */
#define NS_MOST_DECIMATORS 28

typedef struct ns_intake {
    ns_layout layout;
    void (*kernel)(const ns_audio_job *job);
    ns_audio_table decimator;
    int decimators;
    size_t reach; /* the most frames that the filter reads to either side */
    ns_history histories[NS_MOST_DECIMATORS + 1];
} ns_intake;

/* The caller has set all but `decimator` and `histories`, which start zeroed. */
bool ns_intake_init(ns_intake *intake, double attenuation);
void ns_intake_clear(ns_intake *intake);

static inline ns_history *ns_intake_history(ns_intake *intake)
{
    return &intake->histories[intake->decimators];
}

/* Silence lies before a record and after it. */
void ns_intake_restart(ns_intake *intake);
bool ns_intake_finish(ns_intake *intake);

/* Makes room for `count` more frames; false if memory ran out. */
bool ns_intake_reserve(ns_intake *intake, size_t count);

/* Into reserved room. NULL planes are silence. */
void ns_intake_append(ns_intake *intake, const void *const *planes, size_t count);

/* The input frames held back when the filter reads `reach` of its own ahead. */
double ns_intake_delay(const ns_intake *intake, size_t reach);

#endif
