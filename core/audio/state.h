/* SPDX-License-Identifier: MIT */
/*
 * The audio resampler: intake -> filter, at the positions that pacing gives the playhead. As long
 * as those are evenly spaced at the nominal ratio, a cascade of faster stages stands in.
 */
#ifndef NATSPLINE_AUDIO_STATE_H
#define NATSPLINE_AUDIO_STATE_H

#include <math.h>

#include "audio/cascade.h"
#include "audio/intake.h"
#include "audio/pacing.h"
#include "kernels/timed.h"

/* The filter follows the speed in steps this fine, so that a drifting clock never retunes it. */
#define NAT_TUNINGS_PER_OCTAVE 48

/* Output frames that are made together where the filter goes frame by frame. */
#define NAT_AUDIO_BATCH 256

struct natspline_audio {
    natspline_audio_options options;
    nat_intake intake;
    nat_pacing pacing;
    nat_playhead playhead;
    nat_filter filter;
    nat_cascade *cascade; /* serves while the playhead is exact; NULL if it would not pay */
    double ratio;         /* of the rate that the filter reads to the output's */
    double tuned_factor;  /* the playhead's, when the filter was last tuned */
    double first_speed;   /* of the series */
    nat_layout output;
    nat_audio_span scratch; /* a batch of output, before it is converted */
    nat_grid grid;          /* stays at the first output frame */
    bool started, drained;  /* the frames before the series, and after it, are in place */
};

/* The filter reads frames that lie 2^shift input frames apart. */
static inline int nat_audio_shift(const natspline_audio *audio)
{
    return audio->intake.decimators * NAT_DECIMATOR_SHIFT;
}

/* The filter's scale when the input goes by `factor` times as fast as its rate says. */
static inline double nat_audio_scale(const natspline_audio *audio, double factor)
{
    if (!audio->options.anti_alias)
        return 1;
    const double steps = round(log2(fmin(factor, NATSPLINE_MAX_SPEED)) * NAT_TUNINGS_PER_OCTAVE);
    return fmax(audio->ratio * exp2(steps / NAT_TUNINGS_PER_OCTAVE), 1);
}

#endif
