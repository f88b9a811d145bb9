/* SPDX-License-Identifier: MIT */
/* Where among the input frames each output frame falls. */
#ifndef NATSPLINE_AUDIO_PLAYHEAD_H
#define NATSPLINE_AUDIO_PLAYHEAD_H

#include "kernels/audio.h"

/* How fast the input goes by, from one of its frames on. */
typedef struct nat_tempo {
    int64_t frame;
    double speed;
    double period; /* of the source's clock, over the nominal one */
} nat_tempo;

/* A position or a step, in input frames: whole + part / the playhead's modulus. */
typedef struct nat_position {
    int64_t whole;
    uint64_t part;
} nat_position;

typedef struct nat_playhead {
    uint64_t numerator; /* the nominal step, in lowest terms */
    uint64_t denominator;

    nat_position next; /* of the next output frame */
    nat_position step;
    uint64_t modulus; /* the denominator while `exact`, then a power of two */
    bool exact;       /* every step so far was the nominal one */
    double factor;    /* the step over the nominal one */

    nat_tempo newest;
    nat_tempo *changes; /* those from `first` to `end` lie ahead */
    size_t first, end, capacity;
} nat_playhead;

/* `playhead` starts zeroed. */
void nat_playhead_init(nat_playhead *playhead, uint64_t numerator, uint64_t denominator);
void nat_playhead_clear(nat_playhead *playhead);

/* The first output frame comes `offset` input frames after the first input frame. */
void nat_playhead_restart(nat_playhead *playhead, double offset);

/* Makes room for `count` more changes; false if memory ran out. */
bool nat_playhead_reserve(nat_playhead *playhead, size_t count);

/* Each takes room for a change. `frame` is not before any earlier change. */
void nat_playhead_set_speed(nat_playhead *playhead, int64_t frame, double speed);
void nat_playhead_set_period(nat_playhead *playhead, int64_t frame, double period);

/* Corrects the period from `frame` on, where it was set before, and where no output has been. */
void nat_playhead_revise_period(nat_playhead *playhead, int64_t frame, double period);

/* Takes up the changes reached before `horizon`, and returns the frame up to which `step` holds. */
int64_t nat_playhead_settle(nat_playhead *playhead, int64_t horizon);

/* Whether the next position is `end` but for rounding, and so outside a series that ends there. */
bool nat_playhead_is_at(const nat_playhead *playhead, int64_t end);

/* While exact: steps over up to `capacity` positions before frame `limit`; returns how many. */
size_t nat_playhead_skip(nat_playhead *playhead, int64_t limit, size_t capacity);

/*
 * The same at any time, noting the places. `table` reads frames 2^shift input frames apart, and
 * `first` counts from frame `base` of those.
 */
size_t nat_playhead_place(nat_playhead *playhead, int64_t limit, const nat_audio_table *table,
                          int shift, int64_t base, nat_audio_place *places, size_t capacity);

#endif
