/* SPDX-License-Identifier: MIT */
/* Turns stamps and requests for a speed into the playhead's changes of pace. */
#ifndef NATSPLINE_AUDIO_PACING_H
#define NATSPLINE_AUDIO_PACING_H

#include "audio/drift.h"
#include "audio/playhead.h"
#include "natspline/audio.h"

typedef struct nat_pacing {
    natspline_timing timing;
    double rate; /* of the input, nominal */
    double wanted_speed;
    int64_t frames;     /* taken so far */
    int64_t next_glide; /* the frame before which the speed may not change again */

    int64_t first_stamp, last_stamp;
    int64_t stamped_frame; /* that bears last_stamp */
    double excess;         /* nanoseconds by which that frame's time passes its stamp */
    nat_drift drift;
} nat_pacing;

/* Starts a series whose first frame is at `time`. */
void nat_pacing_start(nat_pacing *pacing, int64_t time);

/* The most changes that one call of nat_pacing_take() makes. */
size_t nat_pacing_most_changes(const nat_pacing *pacing, const nat_playhead *playhead);

/* Takes `count` frames, at least one, the first stamped `time`. The playhead has room. */
void nat_pacing_take(nat_pacing *pacing, nat_playhead *playhead, int64_t time, size_t count);

/* Ends the series. */
void nat_pacing_finish(const nat_pacing *pacing, nat_playhead *playhead);

/* The frame up to which the pace is final, while the series goes on. */
static inline int64_t nat_pacing_horizon(const nat_pacing *pacing)
{
    return pacing->timing == NATSPLINE_TIMING_STAMPS ? pacing->stamped_frame : pacing->frames;
}

#endif
