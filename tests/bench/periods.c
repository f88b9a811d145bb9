/* SPDX-License-Identifier: MIT */
/* Mean, min and max together, beside the plain cubic. paths.py has the mean alone. */
#include <stdio.h>
#include <stdlib.h>

#include "timing.h"
#include "workload.h"

#define KNOTS 1000000
#define ROUNDS 15

static const natspline_statistic statistics[] = {NATSPLINE_STATISTIC_MEAN, NATSPLINE_STATISTIC_MIN,
                                                 NATSPLINE_STATISTIC_MAX};

static void measure(const size_t channels)
{
    const size_t statistic_count = sizeof(statistics) / sizeof(*statistics);
    enum {
        LENGTHS = 4
    };
    workload w[1 + LENGTHS] = {workload_new(KNOTS, channels, NULL)};
    contender runs[1 + LENGTHS] = {{workload_run, w, 0}};
    for (int i = 1, knots = 1; i <= LENGTHS; i++, knots *= 10) {
        natspline_stream_options options = NATSPLINE_STREAM_OPTIONS_INIT;
        options.rate_numerator = WORKLOAD_RATE / knots;
        options.aggregate = statistics;
        options.aggregate_count = statistic_count;
        w[i] = w[0];
        w[i].row_count = (KNOTS - 2) / knots + 1;
        w[i].rows = allocate(KNOTS / knots * channels * statistic_count * sizeof(double));
        require(!natspline_stream_new(&w[i].stream, channels, NULL, &options, NULL), "options");
        runs[i] = (contender){workload_run, w + i, 0};
    }
    race(runs, 1 + LENGTHS, ROUNDS);
    printf("%zu ch, mean, min, max", channels);
    for (int i = 1; i <= LENGTHS; i++) {
        printf(" %6.2f", runs[i].seconds / runs[0].seconds);
        natspline_stream_free(w[i].stream);
        free(w[i].rows);
    }
    printf("\n");
    workload_free(w);
}

int main(void)
{
    printf("Time beside the plain cubic, by knots in a period\n%20s %6d %6d %6d %6d\n", "", 1, 10,
           100, 1000);
    measure(1);
    measure(6);
    return EXIT_SUCCESS;
}
