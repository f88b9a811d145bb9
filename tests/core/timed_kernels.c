/* SPDX-License-Identifier: MIT */
/* Checks each vector kernel of the timed path against the portable one, on many shapes. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "against_c.h"
#include "random.h"
#include "stream/grid.h"

#define MAX_KNOTS 1200
#define MAX_CHANNELS 24

/* The two differ in rounding only; this is relative to the largest number in the result. */
#define TOLERANCE 1e-13

typedef struct trial {
    const nat_timed_kernels *kernels[2];
    nat_knots knots[2];
    uint64_t seed;
    size_t count, channels;
    int64_t records[MAX_KNOTS * (MAX_CHANNELS + 1)];
    int failures;
} trial;

static void expect(trial *const t, const bool holds, const char *const kernel)
{
    if (!holds && t->failures++ < 20)
        printf("%s differs on %zu knots of %zu channels\n", kernel, t->count, t->channels);
}

static bool are_close(const double *const a, const double *const b, const size_t count)
{
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        largest = fmax(largest, fabs(a[i]));
    for (size_t i = 0; i < count; i++)
        if (!(fabs(a[i] - b[i]) <= TOLERANCE * largest))
            return false;
    return true;
}

static nat_rows make_rows(trial *const t, const bool as_records)
{
    const size_t words = t->channels + 1;
    double *const values = (double *)t->records + (as_records ? 1 : t->count);
    const nat_rows rows = {t->records, values, as_records ? words : 1, words - !as_records,
                           t->count};
    int64_t time = -(int64_t)(random_bits(&t->seed) >> 2);
    for (size_t i = 0; i < t->count; i++) {
        time += (int64_t)pow(10, random_between(&t->seed, 5, 8) +
                                     (t->count < 30 && t->count % 3 == 0 ? 9 : 0));
        t->records[i * rows.time_step] = time;
        for (size_t c = 0; c < t->channels; c++)
            values[i * rows.value_step + c] = random_between(&t->seed, -1, 1);
    }
    return rows;
}

static void check_intake(trial *const t, const nat_rows *const rows)
{
    const size_t flawed = (size_t)random_between(&t->seed, 1, (double)t->count);
    const size_t channel = (size_t)random_between(&t->seed, 0, (double)t->channels);
    int64_t *const time = t->records + flawed * rows->time_step;
    double *const value = (double *)nat_row_values(rows, flawed) + channel;
    const int64_t good_time = *time;
    const double good_value = *value;
    double spacing[2][2];
    for (int k = 0; k < 2; k++) {
        const nat_timed_kernels *const kernels = t->kernels[k];
        nat_knots *const knots = &t->knots[k];
        *time = nat_row_time(rows, flawed - 1);
        *value = (double[]){NAN, -INFINITY, 1e305}[flawed % 3];
        expect(t, !kernels->increasing(rows), "increasing");
        expect(t, !kernels->copy_values(knots->planes[0], knots->stride, t->channels, rows),
               "copy_values");
        *time = good_time;
        *value = 1e200;
        expect(t, kernels->copy_values(knots->planes[0], knots->stride, t->channels, rows),
               "copy_values");
        *value = good_value;
        expect(t, kernels->increasing(rows), "increasing");
        expect(t, kernels->copy_values(knots->planes[0], knots->stride, t->channels, rows),
               "copy_values");
        kernels->copy_times(knots->times, rows);
        kernels->spacing(knots->times, t->count - 1, &spacing[k][0], &spacing[k][1]);
    }
    expect(t, !memcmp(t->knots[0].times, t->knots[1].times, t->count * 8), "copy_times");
    expect(t,
           are_close(t->knots[0].planes[0], t->knots[1].planes[0], t->count * t->knots[0].stride),
           "copy_values");
    expect(t, spacing[0][0] == spacing[1][0] && spacing[0][1] == spacing[1][1], "spacing");
}

static void check_widen(trial *const t)
{
    const double *const plane = t->knots[0].planes[0];
    const size_t count = NAT_MIN(t->count * t->knots[0].stride / 32 * 8, 64);
    const double *const rows[4] = {plane, plane + count, plane + 2 * count, plane + 3 * count};
    double ranges[2][2][64] = {0};
    for (int k = 0; k < 2; k++)
        t->kernels[k]->widen(ranges[k][0], ranges[k][1], rows, count);
    expect(t,
           are_close(ranges[0][0], ranges[1][0], 64) && are_close(ranges[0][1], ranges[1][1], 64),
           "widen");
}

static void check_solve(trial *const t)
{
    double upper[2][MAX_KNOTS], scratch[2 * MAX_KNOTS];
    double *const slopes[2] = {t->knots[0].planes[1], t->knots[1].planes[1]};
    const size_t stride = t->knots[0].stride, last = (t->count - 1) * stride;
    const size_t wanted = (t->count - 2) - t->seed % NAT_MIN(t->count - 1, 40);
    nat_cubic_system systems[2];
    for (int k = 0; k < 2; k++) {
        systems[k] = (nat_cubic_system){t->knots[k].times,
                                        t->knots[k].planes[0],
                                        slopes[k],
                                        upper[k],
                                        t->count,
                                        stride,
                                        wanted,
                                        scratch};
        upper[k][0] = 0.5;
        slopes[k][0] = 30;
        t->kernels[k]->eliminate(&systems[k]);
    }
    const size_t from = wanted * stride;
    expect(t, are_close(upper[0] + wanted, upper[1] + wanted, t->count - 1 - wanted), "eliminate");
    expect(t, are_close(slopes[0] + from, slopes[1] + from, last - from), "eliminate");
    for (int k = 0; k < 2; k++) {
        for (size_t c = 0; c < stride; c++)
            slopes[k][last + c] = 7;
        t->kernels[k]->substitute(&systems[k]);
    }
    expect(t, are_close(slopes[0], slopes[1], last + stride), "substitute");
}

static void check_local_slopes(trial *const t)
{
    const nat_slope_rule rule = (nat_slope_rule)(random_bits(&t->seed) % 3);
    const size_t reach = nat_rule_reach(rule);
    if (t->count <= 2 * reach)
        return;
    bool same = true;
    for (int k = 0; k < 2; k++)
        t->kernels[k]->local_slopes(&t->knots[k], rule, 1e9, reach, t->count - reach);
    for (size_t knot = reach; knot < t->count - reach; knot++)
        same &= !memcmp(nat_knot(&t->knots[0], 1, knot), nat_knot(&t->knots[1], 1, knot),
                        t->channels * sizeof(double));
    expect(t, same, "local_slopes");
}

static int by_size(const void *const a, const void *const b)
{
    return (*(const size_t *)a > *(const size_t *)b) - (*(const size_t *)a < *(const size_t *)b);
}

static void check_screen(trial *const t)
{
    enum {
        ENTRIES = MAX_KNOTS / NAT_SCREEN_BLOCK * MAX_CHANNELS + 8
    };
    static double ranges[2][6][ENTRIES];
    static size_t doubts[2][NAT_SCREEN_PIECES * MAX_CHANNELS];
    const nat_knots *const knots = &t->knots[0];
    const size_t blocks = t->count / NAT_SCREEN_BLOCK, outer = (size_t)2 * NAT_SCREEN_REACH;
    if (blocks <= outer)
        return;
    const size_t pieces = (blocks - outer) * NAT_SCREEN_BLOCK - t->count % NAT_SCREEN_BLOCK;
    for (size_t at = knots->stride; at < t->count * knots->stride; at++)
        if (t->count % 2 && random_bits(&t->seed) % 3 == 0)
            knots->planes[0][at] = knots->planes[0][at - knots->stride];
    size_t counts[2];
    for (int k = 0; k < 2; k++) {
        const nat_survey all = {{ranges[k][0], ranges[k][1]}, {ranges[k][2], ranges[k][3]}};
        const nat_screen screen = {knots,
                                   (size_t)NAT_SCREEN_REACH * NAT_SCREEN_BLOCK,
                                   NAT_MIN(pieces, NAT_SCREEN_PIECES),
                                   {ranges[k][4], ranges[k][5]},
                                   0.05};
        t->kernels[k]->block_ranges(&all, knots->planes[0], knots->stride, blocks);
        t->kernels[k]->safe_ranges(screen.safe, &all, knots->stride, blocks - outer, 0.2, 1.1);
        counts[k] = t->kernels[k]->screen(&screen, doubts[k]);
        qsort(doubts[k], counts[k], sizeof(size_t), by_size);
    }
    for (int i = 0; i < 6; i++)
        expect(t, are_close(ranges[0][i], ranges[1][i], (blocks - i / 4 * outer) * knots->stride),
               i < 4 ? "block_ranges" : "safe_ranges");
    expect(t, counts[0] == counts[1] && !memcmp(doubts[0], doubts[1], counts[0] * sizeof(size_t)),
           "screen");
}

/* An order of -1 stands for the means between the places. */
static void check_evaluation(trial *const t, const size_t step, const int order)
{
    /* With this origin a knot lies on an instant, or 1 ns to either side. */
    int64_t *const times = t->knots[0].times;
    nat_grid grid =
        nat_grid_with_rate(1 + (int32_t)(random_bits(&t->seed) % 2000), 1 + (int32_t)(t->seed % 7));
    if (t->count % 4 == 0)
        grid = nat_grid_with_rate(t->count % 8 ? 50 : 1000, 1);
    /* Periods and pieces too long for a double to count their nanoseconds. */
    if (nat_span(times[0], times[t->count - 1]) >> 54)
        grid = nat_grid_with_rate(7, 70000000 + (int32_t)(t->seed % 70000000));
    nat_grid_seek(&grid, times[t->count / 2] + (int64_t)(t->seed % 3) - 1, times[0]);
    nat_places places[2] = {0};
    size_t rows = 0;
    static double values[2][NAT_MAX_PLACES * (MAX_CHANNELS + 1) + 4];
    for (int k = 0; k < 2; k++) {
        nat_grid_list(t->kernels[k], &grid, times[t->count - 1] - 1,
                      order < 0 ? NAT_MIN(t->count, NAT_MAX_PERIODS + 1) : t->count, &places[k]);
        if (places[k].count <= (order < 0))
            return;
        t->kernels[k]->locate(times, t->count - 1, &grid, &places[k]);
        rows = places[k].count - (order < 0);
        double *const end = values[k] + (rows - 1) * step + t->channels;
        *end = 12345;
        if (order < 0)
            t->kernels[k]->average(&t->knots[0], &places[k], values[k], step);
        else if (order)
            t->kernels[k]->differentiate(&t->knots[0], order, &places[k], values[k], step);
        else
            t->kernels[k]->evaluate(&t->knots[0], &places[k], values[k], step);
        expect(t, *end == 12345, "the end of evaluate");
        for (size_t i = 0; step > t->channels && i < rows; i++)
            values[k][i * step + t->channels] = 0;
    }
    expect(t, !memcmp(places[0].times, places[1].times, places[0].count * sizeof(int64_t)),
           "count_up");
    expect(t, !memcmp(places[0].pieces, places[1].pieces, places[0].count * sizeof(uint32_t)),
           "locate");
    expect(t, are_close(values[0], values[1], rows * step),
           order < 0 ? "average"
           : order   ? "differentiate"
                     : "evaluate");
}

static int count_differences(const nat_kernels *const vector)
{
    static trial t;
    t = (trial){.kernels = {nat_kernels_at(0)->timed, vector->timed}};
    for (t.channels = 1; t.channels <= MAX_CHANNELS; t.channels++) {
        for (t.count = 2; t.count <= MAX_KNOTS; t.count += t.count < 320 ? 1 : 13) {
            for (int k = 0; k < 2; k++) {
                t.knots[k] = nat_knots_empty(t.channels, 2);
                if (!nat_knots_reserve(&t.knots[k], t.count))
                    abort();
                t.knots[k].count = t.count;
            }
            const bool as_records = random_bits(&t.seed) % 2;
            const nat_rows rows = make_rows(&t, as_records);
            check_intake(&t, &rows);
            check_widen(&t);
            check_solve(&t);
            check_evaluation(&t, t.channels + as_records, 0);
            check_evaluation(&t, t.channels + as_records, -1);
            /* On a short piece of a spline, the terms of a third derivative would nearly cancel. */
            check_local_slopes(&t);
            check_evaluation(&t, t.channels + as_records, 1 + (int)(random_bits(&t.seed) % 3));
            check_screen(&t);
            nat_knots_free(&t.knots[0]);
            nat_knots_free(&t.knots[1]);
        }
    }
    return t.failures;
}

int main(void)
{
    return check_against_c(count_differences);
}
