/* SPDX-License-Identifier: MIT */
/*
 * Follows a source's clock through jittery stamps. A line is fitted to the stamps, and the period
 * is steered towards it so gently that the pitch does not waver. It reads no stamp ahead and never
 * steps, which sets it apart from the stream's smoothing.
 */
#ifndef NATSPLINE_AUDIO_DRIFT_H
#define NATSPLINE_AUDIO_DRIFT_H

/* Seconds throughout. A lag is how much later than the count of frames says. Starts zeroed. */
typedef struct nat_drift {
    double time; /* of the newest stamp, by the count of frames */
    double lag;  /* of the output, there */
    double rate; /* at which that lag grows */

    /* Least squares of the stamps' lag over time, the older ones fading. */
    double since, prior_slope;
    double weight, mean_time, mean_lag, time_spread, lag_spread, covariance;

    /* Of the latest stamps about the line. */
    double bias, variance;
} nat_drift;

/* Takes a stamp, and returns the period from there on, over the nominal one. */
double nat_drift_follow(nat_drift *drift, double time, double lag);

#endif
