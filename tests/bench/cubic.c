/* SPDX-License-Identifier: MIT */
/* The streamed natural cubic on awkward input, beside its time on noise. */
#include <stdio.h>
#include <stdlib.h>

#include "random.h"
#include "timing.h"
#include "workload.h"

#define KNOTS 1000000
#define ROUNDS 25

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
    printf("Natural cubic, %d jittered knots to as many rows; %s kernels\n", KNOTS,
           natspline_cpu_name());
    awkward_input(1);
    awkward_input(6);
    return EXIT_SUCCESS;
}
