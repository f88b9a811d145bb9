/* SPDX-License-Identifier: MIT */
/* The work that the timed benchmarks share: jittered knots resampled to as many rows. */
#ifndef TESTS_BENCH_WORKLOAD_H
#define TESTS_BENCH_WORKLOAD_H

#include <natspline.h>

#define WORKLOAD_RATE 1000
#define WORKLOAD_PERIOD (NATSPLINE_SECOND / WORKLOAD_RATE)
#define WORKLOAD_CHUNK 1024

typedef struct workload {
    size_t count, columns;
    int64_t *times; /* the first and last lie on the grid, so there are `count` rows */
    double *values;
    int64_t *row_times;
    double *rows;
    natspline_stream *stream;
    size_t row_count; /* `count`, unless the stream is replaced */
} workload;

/* White noise, its spacing jittered by 30 %. Any failure ends the program. */
workload workload_new(size_t count, size_t columns, const natspline_fit_options *fit);
void workload_free(workload *w);

/* What paths.py varies, laid out simply enough for it to mirror. */
typedef struct workload_settings {
    int64_t method, degree, input_derivatives, cutoff;
    int64_t rate, derivative, max_latency, timing, anti_alias, mean;
} workload_settings;

/* Replaces the stream. */
void workload_configure(workload *w, const workload_settings *settings);

/* Streams a workload into its rows, and returns how many there are. */
size_t workload_stream(const workload *w);

/* The same, for `row_count` rows. */
void workload_run(void *w);

void *allocate(size_t bytes);
void require(bool holds, const char *what);

#endif
