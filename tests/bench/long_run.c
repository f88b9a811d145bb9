/* SPDX-License-Identifier: MIT */
/* A billion samples through one stream: time, memory and accuracy as it goes on. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "timing.h"
#include "workload.h"

/* One stretch of noise is repeated with shifted stamps, so its spline is the periodic one. */
#define PERIOD 10000
#define LAST_REPEAT 100000

/* These are not timed: they fault the stream's memory in. */
#define WARM_UPS 10

/* Not getrusage(), whose peak starts out as that of the parent process. */
static double peak_megabytes(void)
{
    FILE *const status = fopen("/proc/self/status", "r");
    require(status, "/proc/self/status");
    double kilobytes = NAN;
    for (char line[256]; fgets(line, sizeof(line), status);)
        if (!strncmp(line, "VmHWM:", 6))
            kilobytes = strtod(line + 6, NULL);
    fclose(status);
    return kilobytes / 1024;
}

static double *periodic_rows(const workload *const w)
{
    natspline_fit_options fit = NATSPLINE_FIT_OPTIONS_INIT;
    fit.ends = NATSPLINE_ENDS_PERIODIC;
    natspline_spline *spline;
    require(!natspline_spline_fit(&spline, w->times, w->values, w->count, 1, &fit, NULL), "fit");
    double *const rows = allocate(PERIOD * sizeof(double));
    for (int64_t i = 0; i < PERIOD; i++)
        natspline_spline_evaluate(spline, 0, (int64_t[]){i * WORKLOAD_PERIOD}, 1, rows + i);
    natspline_spline_free(spline);
    return rows;
}

/* Pulls all there is; the error is over those rows, and is only worked out if it is wanted. */
static int64_t pull(const workload *const w, int64_t rows, const double *const wanted,
                    double *const error)
{
    for (size_t count;
         (count = natspline_stream_pull(w->stream, w->row_times, w->rows, w->count, NULL));) {
        for (size_t i = 0; error && i < count; i++) {
            const int64_t row = rows + (int64_t)i;
            require(w->row_times[i] == row * WORKLOAD_PERIOD, "the instants");
            require(isfinite(w->rows[i]), "finite values");
            *error = fmax(*error, fabs(w->rows[i] - wanted[row % PERIOD]));
        }
        rows += (int64_t)count;
    }
    return rows;
}

int main(void)
{
    workload w = workload_new(PERIOD + 1, 1, NULL);
    double *const wanted = periodic_rows(&w), seconds = 0;
    int64_t rows = 0;
    printf("%10s %12s %8s %14s\n", "samples", "ns a sample", "peak MB", "latest error");
    for (int repeat = 1, report = 100; repeat <= LAST_REPEAT; repeat++) {
        double error = 0;
        const double start = seconds_now();
        require(!natspline_stream_push(w.stream, w.times, w.values, PERIOD, NULL), "push");
        rows = pull(&w, rows, wanted, repeat == report ? &error : NULL);
        seconds += repeat > WARM_UPS ? seconds_now() - start : 0;
        for (size_t i = 0; i < PERIOD; i++)
            w.times[i] += PERIOD * WORKLOAD_PERIOD;
        if (repeat < report)
            continue;
        const double each = seconds * 1e9 / (repeat - WARM_UPS) / PERIOD;
        printf("%10.0e %12.2f %8.1f %14.1e\n", (double)repeat * PERIOD, each, peak_megabytes(),
               error);
        require(error < 1e-9, "accuracy");
        report *= 10;
    }
    require(!natspline_stream_push(w.stream, w.times, w.values, 1, NULL), "push");
    require(!natspline_stream_drain(w.stream, NULL), "drain");
    rows = pull(&w, rows, wanted, NULL);
    printf("%lld rows\n", (long long)rows);
    require(rows == (int64_t)PERIOD * LAST_REPEAT + 1, "the exact count");
    free(wanted);
    workload_free(&w);
    return EXIT_SUCCESS;
}
