/* SPDX-License-Identifier: MIT */
#include "workload.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "random.h"

void require(const bool holds, const char *const what)
{
    if (holds)
        return;
    fprintf(stderr, "failed: %s\n", what);
    exit(EXIT_FAILURE);
}

/* Touched, so that no contender pays for page faults. */
void *allocate(const size_t bytes)
{
    void *const memory = malloc(bytes);
    require(memory, "allocation");
    return memset(memory, 1, bytes);
}

workload workload_new(const size_t count, const size_t columns,
                      const natspline_fit_options *const fit)
{
    workload w = {.count = count, .columns = columns, .row_count = count};
    w.times = allocate(count * sizeof(int64_t));
    w.row_times = allocate(count * sizeof(int64_t));
    w.values = allocate(count * columns * sizeof(double));
    w.rows = allocate(count * columns * sizeof(double));

    uint64_t seed = 1;
    double position = 0;
    for (size_t i = 0; i < count; i++) {
        w.rows[i] = position;
        position += random_between(&seed, 0.7, 1.3);
    }
    const double stretch = (double)(count - 1) * 1e9 / WORKLOAD_RATE / w.rows[count - 1];
    for (size_t i = 0; i < count; i++)
        w.times[i] = llround(w.rows[i] * stretch);
    w.times[count - 1] = (int64_t)(count - 1) * WORKLOAD_PERIOD;
    for (size_t i = 0; i < count * columns; i++)
        w.values[i] = random_between(&seed, -1, 1);
    memcpy(w.values + (count - 1) * columns, w.values, columns * sizeof(double));

    natspline_stream_options options = NATSPLINE_STREAM_OPTIONS_INIT;
    options.rate_numerator = WORKLOAD_RATE;
    require(!natspline_stream_new(&w.stream, columns, fit, &options, NULL), "options");
    return w;
}

void workload_free(workload *const w)
{
    natspline_stream_free(w->stream);
    free(w->times);
    free(w->values);
    free(w->row_times);
    free(w->rows);
}

void workload_configure(workload *const w, const workload_settings *const settings)
{
    natspline_fit_options fit = NATSPLINE_FIT_OPTIONS_INIT;
    fit.method = (natspline_method)settings->method;
    fit.degree = (int)settings->degree;
    fit.input_derivatives = (int)settings->input_derivatives;
    fit.cutoff = (double)settings->cutoff;
    natspline_stream_options options = NATSPLINE_STREAM_OPTIONS_INIT;
    options.rate_numerator = (int32_t)settings->rate;
    options.derivative = (int)settings->derivative;
    options.max_latency = settings->max_latency;
    options.timing = (natspline_timing)settings->timing;
    options.anti_alias = settings->anti_alias;
    options.aggregate = &(natspline_statistic){NATSPLINE_STATISTIC_MEAN};
    options.aggregate_count = (size_t)settings->mean;
    natspline_stream_free(w->stream);
    require(!natspline_stream_new(&w->stream, w->columns, &fit, &options, NULL), "options");
}

static size_t pull_from(const workload *const w, size_t row)
{
    const size_t channels = natspline_stream_channels(w->stream);
    for (size_t pulled = 1; pulled; row += pulled)
        pulled = natspline_stream_pull(w->stream, w->row_times + row, w->rows + row * channels,
                                       w->count - row, NULL);
    return row;
}

size_t workload_stream(const workload *const w)
{
    natspline_stream_reset(w->stream);
    size_t row = 0;
    for (size_t i = 0; i < w->count; i += WORKLOAD_CHUNK) {
        const size_t count = w->count - i < WORKLOAD_CHUNK ? w->count - i : WORKLOAD_CHUNK;
        require(!natspline_stream_push(w->stream, w->times + i, w->values + i * w->columns, count,
                                       NULL),
                "push");
        row = pull_from(w, row);
    }
    require(!natspline_stream_drain(w->stream, NULL), "drain");
    return pull_from(w, row);
}

void workload_run(void *const context)
{
    const workload *const w = context;
    require(workload_stream(w) == w->row_count, "the number of rows");
}
