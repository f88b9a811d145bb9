/* SPDX-License-Identifier: MIT */
/* Prints the table of docs/clocks.md: timing=smooth beside four simple estimators. */
#include <stdio.h>

#include "clock_scenes.h"

#define SEEDS 10
#define NOMINAL_PERIOD 0.01

/* Each gives a time in seconds to every sample. */
typedef void estimator(const take *t, double *times);

static double stamp(const take *const t, const size_t i)
{
    return 1e-9 * (double)t->stamps[i];
}

/* Least squares of the stamps' lag over their count, the older ones fading. Starts zeroed. */
typedef struct regression {
    double weight, count, lag, spread, covariance;
} regression;

static void regress(regression *const r, const take *const t, const size_t i, const double kept)
{
    const double lag = stamp(t, i) - NOMINAL_PERIOD * (double)i, ahead = (double)i - r->count;
    r->weight = r->weight * kept + 1;
    r->count += ahead / r->weight;
    r->lag += (lag - r->lag) / r->weight;
    r->spread = r->spread * kept + ahead * ((double)i - r->count);
    r->covariance = r->covariance * kept + ahead * (lag - r->lag);
}

static double predict(const regression *const r, const size_t i)
{
    const double slope = r->spread > 0 ? r->covariance / r->spread : 0;
    return NOMINAL_PERIOD * (double)i + r->lag + slope * ((double)i - r->count);
}

static void one_line(const take *const t, double *const times)
{
    regression r = {0};
    for (size_t i = 0; i < t->count; i++)
        regress(&r, t, i, 1);
    for (size_t i = 0; i < t->count; i++)
        times[i] = predict(&r, i);
}

static void recursive_line(const take *const t, double *const times)
{
    const double half_life = 90;
    regression r = {0};
    for (size_t i = 0; i < t->count; i++) {
        regress(&r, t, i, exp2(-NOMINAL_PERIOD / half_life));
        times[i] = predict(&r, i);
    }
}

static double slope_between(const take *const t, const size_t from, const size_t to)
{
    return (stamp(t, to) - stamp(t, from)) / (double)(to - from);
}

/* The edge of the lower convex hull that spans the middle of the record. */
static void lower_hull(const take *const t, double *const times)
{
    size_t from = 0, to = 0;
    while (to <= t->count / 2) {
        from = to++;
        for (size_t i = to; i < t->count; i++)
            to = slope_between(t, from, i) <= slope_between(t, from, to) ? i : to;
    }
    for (size_t i = 0; i < t->count; i++)
        times[i] = stamp(t, from) + slope_between(t, from, to) * ((double)i - (double)from);
}

/* Of the second order, with a bandwidth of 0.1 Hz. */
static void locked_loop(const take *const t, double *const times)
{
    const double gain = 6.283185307179586 * 0.1 * NOMINAL_PERIOD;
    double time = stamp(t, 0), period = NOMINAL_PERIOD;
    for (size_t i = 0; i < t->count; i++) {
        const double error = stamp(t, i) - time;
        times[i] = time;
        time += sqrt(2) * gain * error + period;
        period += gain * gain * error;
    }
}

/* RMS, in ms. With no estimator, that of timing=smooth. */
static double error_of(estimator *const estimate, const take *const t, const bool live)
{
    static double times[SCENE_SAMPLES];
    if (!estimate)
        return scene_recover(t, 1, live).error;
    estimate(t, times);
    scatter errors = {0};
    for (size_t i = 0; i < t->count; i++)
        if (t->truth[i] >= scene_judged_from(t, 1, live))
            scatter_add(&errors, times[i] - t->truth[i]);
    return 1e3 * sqrt(errors.squares / errors.count);
}

static void print_cell(const scene *const s, estimator *const estimate, const bool live)
{
    static take played;
    double squares = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        scene_play(&played, s, 5000 + seed, 1);
        squares += pow(error_of(estimate, &played, live), 2);
    }
    const double error = sqrt(squares / SEEDS);
    printf(" %.*f |", (error < 1) + (error < 10), error);
}

int main(void)
{
    estimator *const columns[] = {NULL, one_line, lower_hull, NULL, recursive_line, locked_loop};
    puts("| stamps | file: `smooth` | line | hull | live: `smooth` | recursive | loop |\n"
         "|---|--:|--:|--:|--:|--:|--:|");
    for (size_t i = 0; i < sizeof(scenes) / sizeof(*scenes); i++) {
        printf("| %s |", scenes[i].name);
        for (size_t column = 0; column < 6; column++)
            print_cell(&scenes[i], columns[column], column >= 3);
        puts("");
    }
    return EXIT_SUCCESS;
}
