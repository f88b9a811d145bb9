/* SPDX-License-Identifier: MIT */
/* Where among the input frames each output frame falls. */
#ifndef NATSPLINE_AUDIO_PLAYHEAD_H
#define NATSPLINE_AUDIO_PLAYHEAD_H

#include "kernels/audio.h"

/* How fast the input goes by, from one of its frames on. */
typedef struct ns_pace {
    int64_t frame;
    double speed;
    double period; /* of the source's clock, over the nominal one */
} ns_pace;

/* A position or a step, in input frames: whole + part / the playhead's modulus. */
typedef struct ns_position {
    int64_t whole;
    uint64_t part;
} ns_position;

typedef struct ns_playhead {
    uint64_t numerator; /* the nominal step, in lowest terms */
    uint64_t denominator;

    ns_position next; /* of the next output frame */
    ns_position step;
    uint64_t modulus; /* the denominator while `exact`, then a power of two */
    bool exact;       /* every step so far was the nominal one */
    double factor;    /* the step over the nominal one */

    ns_pace newest;
    ns_pace *changes; /* those from `first` to `end` lie ahead */
    size_t first, end, capacity;
} ns_playhead;

/* `playhead` starts zeroed. */
void ns_playhead_init(ns_playhead *playhead, uint64_t numerator, uint64_t denominator);
void ns_playhead_clear(ns_playhead *playhead);

/* The first output frame comes `offset` input frames after the first input frame. */
void ns_playhead_restart(ns_playhead *playhead, double offset);

/* Makes room for `count` more changes; false if memory ran out. */
bool ns_playhead_reserve(ns_playhead *playhead, size_t count);

/* Each takes room for a change. `frame` is not before any earlier change. */
void ns_playhead_set_speed(ns_playhead *playhead, int64_t frame, double speed);
void ns_playhead_set_period(ns_playhead *playhead, int64_t frame, double period);

/* Corrects the period from `frame` on, where it was set before, and where no output has been. */
void ns_playhead_revise_period(ns_playhead *playhead, int64_t frame, double period);

/* Takes up the changes reached before `horizon`, and returns the frame up to which `step` holds. */
int64_t ns_playhead_settle(ns_playhead *playhead, int64_t horizon);

/* Whether the next position is `end` but for rounding, and so outside a record that ends there. */
bool ns_playhead_is_at(const ns_playhead *playhead, int64_t end);

/* While exact: steps over up to `capacity` positions before frame `limit`; returns how many. */
size_t ns_playhead_skip(ns_playhead *playhead, int64_t limit, size_t capacity);

/*
 * The same at any time, noting the places. `table` reads frames 2^shift input frames apart, and
 * `first` counts from frame `base` of those.
 */
size_t ns_playhead_place(ns_playhead *playhead, int64_t limit, const ns_audio_table *table,
                         int shift, int64_t base, ns_audio_place *places, size_t capacity);

#endif
