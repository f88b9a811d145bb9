/* SPDX-License-Identifier: MIT */
/* The streamed natural cubic beside GSL at its best, and beside a copy of the input. */
#include <gsl/gsl_interp.h>
#include <gsl/gsl_version.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "random.h"
#include "timing.h"
#include "workload.h"

#define KNOTS 1000000
#define ROUNDS 25
#define GSL_WINDOW 1024
/* Knots on each side of a window that only serve to bring it within 1e-9 of the whole record. */
#define GSL_MARGIN 20

/* GSL gets its input as it likes it, untimed: doubles, one array per channel. */
typedef struct peer {
    const workload *work;
    double *times, *channels, *rows;
    gsl_interp *spline;
    gsl_interp_accel *cache;
} peer;

static peer peer_new(const workload *const w)
{
    const size_t bytes = w->count * sizeof(double);
    peer p = {w,
              allocate(bytes),
              allocate(bytes * w->columns),
              allocate(bytes * w->columns),
              gsl_interp_alloc(gsl_interp_cspline, GSL_WINDOW),
              gsl_interp_accel_alloc()};
    for (size_t i = 0; i < w->count; i++) {
        p.times[i] = (double)w->times[i];
        for (size_t c = 0; c < w->columns; c++)
            p.channels[c * w->count + i] = w->values[i * w->columns + c];
    }
    return p;
}

static void peer_free(const peer *const p)
{
    free(p->times);
    free(p->channels);
    free(p->rows);
    gsl_interp_free(p->spline);
    gsl_interp_accel_free(p->cache);
}

static void run_gsl(void *const context)
{
    const peer *const p = context;
    const size_t count = p->work->count;
    for (size_t first = 0, row = 0; row < count; first += GSL_WINDOW - 2 * GSL_MARGIN - 1) {
        const bool is_last = first + GSL_WINDOW >= count;
        first = is_last ? count - GSL_WINDOW : first;
        const int64_t until = p->work->times[first + GSL_WINDOW - 1 - (is_last ? 0 : GSL_MARGIN)];
        const size_t end = (size_t)(until / WORKLOAD_PERIOD) + 1;
        for (size_t c = 0; c < p->work->columns; c++) {
            const double *const x = p->times + first, *const y = p->channels + c * count + first;
            gsl_interp_init(p->spline, x, y, GSL_WINDOW);
            gsl_interp_accel_reset(p->cache);
            for (size_t i = row; i < end; i++)
                p->rows[c * count + i] = gsl_interp_eval(
                    p->spline, x, y, (double)((int64_t)i * WORKLOAD_PERIOD), p->cache);
        }
        row = end;
    }
}

static void run_memcpy(void *const context)
{
    const workload *const w = context;
    memcpy(w->row_times, w->times, w->count * sizeof(int64_t));
    memcpy(w->rows, w->values, w->count * w->columns * sizeof(double));
}

static void beside_gsl(const size_t channels)
{
    workload w = workload_new(KNOTS, channels, NULL);
    peer p = peer_new(&w);
    contender runs[] = {{run_memcpy, &w, 0}, {run_gsl, &p, 0}, {workload_run, &w, 0}};
    race(runs, 3, ROUNDS);
    for (size_t i = 0; i < KNOTS * channels; i++)
        require(fabs(w.rows[i] - p.rows[i % channels * KNOTS + i / channels]) < 1e-9,
                "same values");
    printf("%zu ch: natspline %.2f, GSL %.1f, memcpy %.2f ns a frame: %.1fx GSL's speed, %.1fx "
           "memcpy's time\n",
           channels, runs[2].seconds * 1e3, runs[1].seconds * 1e3, runs[0].seconds * 1e3,
           runs[1].seconds / runs[2].seconds, runs[2].seconds / runs[0].seconds);
    peer_free(&p);
    workload_free(&w);
}

static void awkward_input(const size_t channels)
{
    enum {
        ORDINARY,
        SILENCE,
        DENORMALS,
        NAN_ROWS,
        NAN_CELLS,
        KINDS
    };
    static const char *const names[] = {"", "silence", "denormals", "30 % NaN rows",
                                        "30 % NaN cells"};
    workload w[KINDS];
    contender runs[KINDS];
    uint64_t seed = 2;
    for (int kind = 0; kind < KINDS; kind++) {
        w[kind] = workload_new(KNOTS, channels, NULL);
        runs[kind] = (contender){workload_run, &w[kind], 0};
    }
    for (size_t i = 0; i < KNOTS * channels; i++) {
        w[SILENCE].values[i] = 0;
        w[DENORMALS].values[i] *= 1e-310;
        if (i % channels ? isnan(w[NAN_ROWS].values[i - 1]) : random_between(&seed, 0, 1) < 0.3)
            w[NAN_ROWS].values[i] = NAN;
        if (random_between(&seed, 0, 1) < 0.3)
            w[NAN_CELLS].values[i] = NAN;
    }
    race(runs, KINDS, ROUNDS);
    printf("%zu ch, time beside ordinary input:", channels);
    for (int kind = SILENCE; kind < KINDS; kind++)
        printf(" %s %.1fx%s", names[kind], runs[kind].seconds / runs[ORDINARY].seconds,
               kind + 1 < KINDS ? "," : "\n");
    for (int kind = 0; kind < KINDS; kind++)
        workload_free(&w[kind]);
}

int main(void)
{
    printf("Natural cubic, %d jittered knots to as many rows; %s kernels, GSL %s\n", KNOTS,
           natspline_cpu_name(), gsl_version);
    beside_gsl(1);
    beside_gsl(6);
    awkward_input(1);
    awkward_input(6);
    return EXIT_SUCCESS;
}
