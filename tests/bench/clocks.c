/* SPDX-License-Identifier: MIT */
/* The cost of timing=smooth beside the plain cubic, on one channel and on six. */
#include <stdio.h>
#include <stdlib.h>

#include "random.h"
#include "timing.h"
#include "workload.h"

#define COUNT 1000000

static void run(void *const context)
{
    const workload *const w = context;
    natspline_stream_reset(w->stream);
    for (size_t i = 0; i < w->count; i += WORKLOAD_CHUNK) {
        const size_t count = w->count - i < WORKLOAD_CHUNK ? w->count - i : WORKLOAD_CHUNK;
        require(!natspline_stream_push(w->stream, w->times + i, w->values + i * w->columns, count,
                                       NULL),
                "push");
        if (i + count == w->count)
            require(!natspline_stream_drain(w->stream, NULL), "drain");
        while (natspline_stream_pull(w->stream, w->row_times, w->rows, w->count, NULL))
            continue;
    }
    require(natspline_stream_count(w->stream, NATSPLINE_COUNT_USED) == w->count,
            "all samples used");
}

static void compare(const char *const name, workload *const plain)
{
    natspline_stream_options options = NATSPLINE_STREAM_OPTIONS_INIT;
    options.rate_numerator = WORKLOAD_RATE;
    options.timing = NATSPLINE_TIMING_SMOOTH;
    workload smooth = *plain;
    require(!natspline_stream_new(&smooth.stream, plain->columns, NULL, &options, NULL), "options");
    contender both[] = {{run, plain, 0}, {run, &smooth, 0}};
    race(both, 2, 15);
    printf("%-40s %8zu %8.1f %8.1f %6.2f\n", name, plain->columns, both[0].seconds * 1e9 / COUNT,
           both[1].seconds * 1e9 / COUNT, both[1].seconds / both[0].seconds);
    natspline_stream_free(smooth.stream);
}

int main(void)
{
    printf("%-40s %8s %8s %8s %6s\n", "ns a sample", "channels", "stamps", "smooth", "ratio");
    for (size_t channels = 1; channels <= 6; channels += 5) {
        workload w = workload_new(COUNT, channels, NULL);
        compare("each period off by up to 30 %", &w);
        uint64_t seed = 1;
        for (size_t i = 0; i < w.count; i++)
            w.times[i] = llround(((double)i + random_between(&seed, 0, 0.6)) * WORKLOAD_PERIOD);
        compare("a steady clock, delayed by up to 60 %", &w);
        workload_free(&w);
    }
    return EXIT_SUCCESS;
}
