/* SPDX-License-Identifier: MIT */
/* Times contenders in turns, so that a noisy moment does not favour one of them. */
#ifndef TESTS_BENCH_TIMING_H
#define TESTS_BENCH_TIMING_H

#include <math.h>
#include <stddef.h>
#include <time.h>

typedef struct contender {
    void (*run)(void *context);
    void *context;
    double seconds; /* the best round */
} contender;

static inline double seconds_now(void)
{
    struct timespec now;
    timespec_get(&now, TIME_UTC);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static inline void race(contender *contenders, size_t count, int rounds)
{
    for (int round = 0; round < rounds; round++) {
        for (contender *c = contenders; c < contenders + count; c++) {
            const double start = seconds_now();
            c->run(c->context);
            const double taken = seconds_now() - start;
            c->seconds = round ? fmin(c->seconds, taken) : taken;
        }
    }
}

#endif
