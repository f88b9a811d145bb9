/* SPDX-License-Identifier: MIT */
#include "audio/drift.h"

#include <math.h>
#include <stdbool.h>

/* Seconds: long enough to average jitter, short enough to follow a crystal as it warms. */
#define MEMORY 100.0

/* (jitter / drift)^2 to be expected; keeps the first few stamps from giving a wild slope. */
#define PRIOR_SPREAD 0.1

/* The output closes in on the line over a share of the line's age, within these seconds. */
#define FASTEST_PULL 0.5
#define SLOWEST_PULL 60.0

/* Stamps that stay this far to one side for this long show that the clock has changed. */
#define BIAS_LIMIT 4e-4
#define BIAS_MEMORY 1.0

/* The most that the pace departs from the source's to close in: 2.4 cents, which is not heard. */
#define MOST_BEND 1.4e-3

/* Seconds by which some stamp may be off, however well the first few agree. */
#define STRAY_STAMP 0.015

static double slope(const nat_drift *drift)
{
    return (drift->covariance + PRIOR_SPREAD * drift->prior_slope) /
           (drift->time_spread + PRIOR_SPREAD);
}

/* As much of the slope as the scatter of the stamps cannot explain. */
static double sure_slope(const nat_drift *drift)
{
    const double fitted = slope(drift), change = fitted - drift->prior_slope, sigmas = 4;
    const double squares =
        drift->lag_spread - fitted * (2 * drift->covariance - fitted * drift->time_spread);
    const double variance = (fmax(squares, 0) + STRAY_STAMP * STRAY_STAMP) / drift->weight;
    const double doubt = sigmas * sqrt(variance / (drift->time_spread + PRIOR_SPREAD));
    return drift->prior_slope + copysign(fmax(fabs(change) - doubt, 0), change);
}

static double line_at(const nat_drift *drift, double time)
{
    return drift->mean_lag + slope(drift) * (time - drift->mean_time);
}

static void add_to_line(nat_drift *drift, double time, double lag, double elapsed)
{
    const double kept = exp(-elapsed / MEMORY), ahead = time - drift->mean_time;
    const double above = lag - drift->mean_lag;
    drift->weight = drift->weight * kept + 1;
    drift->mean_time += ahead / drift->weight;
    drift->mean_lag += above / drift->weight;
    drift->lag_spread = drift->lag_spread * kept + above * (lag - drift->mean_lag);
    drift->time_spread = drift->time_spread * kept + ahead * (time - drift->mean_time);
    drift->covariance = drift->covariance * kept + ahead * (lag - drift->mean_lag);
}

static bool has_changed(nat_drift *drift, double time, double lag, double elapsed)
{
    const double share = fmin(elapsed / BIAS_MEMORY, 0.1), sigmas = 5;
    const double surprise = lag - line_at(drift, time) - drift->bias;
    drift->bias += share * surprise;
    drift->variance += share * (surprise * surprise - drift->variance);
    const double by_chance = sigmas * sqrt(drift->variance * share / 2);
    return time - drift->since > 2 * BIAS_MEMORY && fabs(drift->bias) > fmax(BIAS_LIMIT, by_chance);
}

static void forget_line(nat_drift *drift, double time)
{
    drift->prior_slope = sure_slope(drift);
    drift->since = time;
    drift->weight = drift->time_spread = drift->lag_spread = drift->covariance = drift->bias = 0;
}

double nat_drift_follow(nat_drift *drift, double time, double lag)
{
    const double elapsed = time - drift->time;
    drift->time = time;
    drift->lag += drift->rate * elapsed;
    if (has_changed(drift, time, lag, elapsed))
        forget_line(drift, time);
    add_to_line(drift, time, lag, elapsed);

    /* A critically damped pull, never so fast that the wait for the next stamp upsets it. */
    const double settled = fmin(fmax((time - drift->since) / 3, FASTEST_PULL), SLOWEST_PULL);
    const double pull = fmax(settled, 4 * elapsed);
    const double wanted = slope(drift) + (line_at(drift, time) - drift->lag) / pull;
    /* A source that is far off its nominal rate is worth a larger bend. */
    const double sure = sure_slope(drift), bend = fmax(MOST_BEND, fabs(sure) / 2);
    drift->rate +=
        (fmin(fmax(wanted, sure - bend), sure + bend) - drift->rate) * 4 * elapsed / pull;
    drift->rate = fmin(fmax(drift->rate, -0.5), 1);
    return 1 + drift->rate;
}
