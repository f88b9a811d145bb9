/* SPDX-License-Identifier: MIT */
#include "sync/match.h"

#include <math.h>
#include <stdlib.h>

#define MAX_STEPS 12
#define LEAST_CELLS 16
#define MAX_DRIFT 0.02

/* A match that is worse than this is not followed further. */
#define HOPELESS 0.25

/* What interpolating the samples may leave unexplained, even of a perfect match. */
#define UNEXPLAINED 2e-3

/* How many cells of smoothed white noise are worth one independent value. */
#define CELLS_PER_VALUE 4

/* A drift shows only if what the two have in common is spread this far, and is this much of all. */
#define LEAST_SPREAD 16
#define LEAST_SHARE 0.2

typedef struct point {
    double value, slope;
} point;

/* The cubic through the four nearest cells. */
static inline point point_at(const nat_band *const band, const double position)
{
    if (!(position >= 1 && position + 2 < (double)band->count))
        return (point){NAN, NAN};
    const ptrdiff_t cell = (ptrdiff_t)position;
    const double *const y = band->cells + cell, u = position - (double)cell;
    const double square = (y[-1] + y[1]) / 2 - y[0];
    const double cube = (y[2] - y[-1] + 3 * (y[0] - y[1])) * (1.0 / 6);
    const double linear = y[1] - y[0] - square - cube;
    return (point){y[0] + u * (linear + u * (square + u * cube)),
                   linear + u * (2 * square + 3 * u * cube)};
}

/* Sums of a weight times the distance from the pivot to the powers 0, 1 and 2. */
typedef double moments[3];

static inline void add_moments(moments sums, const double weight, const double distance)
{
    sums[0] += weight;
    sums[1] += weight * distance;
    sums[2] += weight * distance * distance;
}

static double second_moment_about(const moments sums, const double centre)
{
    return sums[2] - 2 * centre * sums[1] + centre * centre * sums[0];
}

/* x is the longer band times the gain, and y the shorter. */
typedef struct sums {
    double count, x, y, xx, yy, xy;
    moments pull;   /* their difference times their mean slope */
    moments shared; /* the product of the slopes, in which noise cancels */
    moments power;  /* the square of their mean */
} sums;

static sums sum_over(const nat_match *const match, const nat_pair *const pair, const double reach)
{
    const double *const y = pair->shorter.cells, gain = match->gain;
    const ptrdiff_t end = (ptrdiff_t)fmin(match->pivot + reach, (double)pair->shorter.count - 2);
    sums s = {0};

    for (ptrdiff_t i = (ptrdiff_t)fmax(match->pivot - reach, 2); i < end; i++) {
        const point p = point_at(&pair->longer, (double)i + nat_match_lag_at(match, (double)i));
        const double x = gain * p.value, dx = gain * p.slope, distance = (double)i - match->pivot;
        const double dy = (8 * (y[i + 1] - y[i - 1]) - (y[i + 2] - y[i - 2])) * (1.0 / 12);
        if (isnan(x + dy + y[i]))
            continue;
        s.count++;
        s.x += x;
        s.y += y[i];
        s.xx += x * x;
        s.yy += y[i] * y[i];
        s.xy += x * y[i];
        add_moments(s.pull, (y[i] - x) * (dx + dy) / 2, distance);
        add_moments(s.shared, dx * dy, distance);
        add_moments(s.power, (dx + dy) * (dx + dy) / 4, distance);
    }
    return s;
}

static double correlation_of(const sums *const s)
{
    const double r = (s->xy - s->x * s->y / s->count) /
                     sqrt((s->xx - s->x * s->x / s->count) * (s->yy - s->y * s->y / s->count));
    return s->count >= LEAST_CELLS && s->shared[0] > 0 && r > 0 ? fmin(r, 1) : 0;
}

/* One step of Newton's method. Returns how far it moved the cells that count. */
static double step(nat_match *const match, const nat_pair *const pair, const double reach,
                   const bool with_drift)
{
    const sums s = sum_over(match, pair, reach);
    const double r = correlation_of(&s);

    match->correlation = copysign(r, match->gain);
    match->lag_error = match->drift_error = INFINITY;
    if (r < HOPELESS / 2)
        return 0;
    const double centre = s.shared[1] / s.shared[0];
    const double shared = second_moment_about(s.shared, centre);
    const double power = second_moment_about(s.power, centre);
    const double noise = CELLS_PER_VALUE * (1 - r + UNEXPLAINED / 4) * (s.xx + s.yy) / s.count;
    const double spread = sqrt(fmax(shared, 0) / s.shared[0]);
    double moved = fmax(-1, fmin(s.pull[0] / s.shared[0], 1));

    match->lag = nat_match_lag_at(match, match->pivot + centre) + moved;
    match->pivot += centre;
    match->gain *= sqrt(s.yy / s.xx);
    match->lag_error = sqrt(noise * s.power[0]) / s.shared[0];
    moved = fabs(moved) + fabs(log(s.yy / s.xx)) / 16;
    if (with_drift && spread > LEAST_SPREAD && shared > LEAST_SHARE * power) {
        const double turn = fmax(-1, fmin((s.pull[1] - centre * s.pull[0]) / shared * spread, 1));
        match->drift = fmax(-MAX_DRIFT, fmin(match->drift + turn / spread, MAX_DRIFT));
        match->drift_error = sqrt(noise * power) / shared;
        moved += fabs(turn);
    }
    return moved;
}

void nat_match_refine(nat_match *const match, const nat_pair *const pair, double reach,
                      const bool with_drift)
{
    for (bool whole = false; !whole; reach *= 3) {
        whole = reach >= (double)pair->shorter.count;
        if (whole)
            reach = INFINITY;
        for (int n = 0; n < MAX_STEPS; n++)
            if (step(match, pair, reach, with_drift) <
                    (whole ? fmax(match->lag_error / 4, 1e-5) : 0.05) ||
                fabs(match->correlation) < HOPELESS)
                break;
        if (fabs(match->correlation) < HOPELESS)
            return;
    }
}

double nat_match_score(const nat_match *const match)
{
    return -log((1 - match->correlation * match->correlation + UNEXPLAINED) / (1 + UNEXPLAINED));
}

/* Bartlett's sum of squared autocorrelations, taken at ever wider steps. */
static double cells_per_value(const double *const cells, const size_t count, const double energy)
{
    double sum = 1;

    for (size_t lag = 1, width = 1; lag < count / 4; lag += width, width = 1 + lag / 3) {
        double product = 0;
        for (size_t i = lag; i < count; i++)
            product += cells[i] * cells[i - lag];
        sum += 2 * (double)width * (product / energy) * (product / energy);
    }
    return fmax(sum, CELLS_PER_VALUE);
}

/* Writes the shorter band less `gain` times the longer, where both are known. Returns how many. */
static size_t subtract(const nat_match *const match, const nat_pair *const pair, const double gain,
                       double *const rest)
{
    size_t count = 0;

    for (size_t i = 0; i < pair->shorter.count; i++) {
        const point p = point_at(&pair->longer, (double)i + nat_match_lag_at(match, (double)i));
        rest[count] = pair->shorter.cells[i] - gain * p.value;
        count += !isnan(rest[count]);
    }
    return count;
}

bool nat_match_freedom(const nat_match *const match, const nat_pair *const pair,
                       nat_freedom *const freedom)
{
    double *const cells = calloc(pair->shorter.count, sizeof(double));
    double whole = 0, rest = 0, fourth = 0;

    if (!cells)
        return false;
    const size_t count = subtract(match, pair, 0, cells);
    for (size_t i = 0; i < count; i++)
        whole += cells[i] * cells[i];
    freedom->signal = (double)count / cells_per_value(cells, count, whole);

    subtract(match, pair, match->gain * fabs(match->correlation), cells);
    for (size_t i = 0; i < count; i++) {
        rest += cells[i] * cells[i];
        fourth += cells[i] * cells[i] * cells[i] * cells[i];
    }
    rest += UNEXPLAINED * whole;
    /* What comes in bursts is worth only the cells of those. */
    freedom->rest =
        fmin((double)count, 3 * rest * rest / fourth) / cells_per_value(cells, count, rest);
    free(cells);
    return true;
}
