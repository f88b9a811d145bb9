/* SPDX-License-Identifier: MIT */
/* Turns stamps and requests for a speed into the playhead's changes of pace. */
#ifndef NATSPLINE_AUDIO_PACING_H
#define NATSPLINE_AUDIO_PACING_H

#include "audio/drift.h"
#include "audio/playhead.h"
#include "natspline/audio.h"

typedef struct ns_pacing {
    natspline_timing timing;
    double rate; /* of the input, nominal */
    double wanted_speed;
    int64_t frames;     /* taken so far */
    int64_t next_glide; /* the frame before which the speed may not change again */

    int64_t first_stamp, last_stamp;
    int64_t stamped_frame; /* that bears last_stamp */
    double excess;         /* nanoseconds by which that frame's time passes its stamp */
    ns_drift drift;
} ns_pacing;

/* Starts a record whose first frame is at `time`. */
void ns_pacing_start(ns_pacing *pacing, int64_t time);

/* The most changes that one call of ns_pacing_take() makes. */
size_t ns_pacing_most_changes(const ns_pacing *pacing, const ns_playhead *playhead);

/* Takes `count` frames, at least one, the first stamped `time`. The playhead has room. */
void ns_pacing_take(ns_pacing *pacing, ns_playhead *playhead, int64_t time, size_t count);

/* Ends the record. */
void ns_pacing_finish(const ns_pacing *pacing, ns_playhead *playhead);

/* The frame up to which the pace is final, while the record goes on. */
static inline int64_t ns_pacing_horizon(const ns_pacing *pacing)
{
    return pacing->timing == NATSPLINE_TIMING_STAMPS ? pacing->stamped_frame : pacing->frames;
}

#endif
