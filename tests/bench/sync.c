/* SPDX-License-Identifier: MIT */
/* Lines up two logs of an hour at 1 kHz, beside fitting a spline to each. */
#include <natspline.h>
#include <stdio.h>
#include <stdlib.h>

#include "random.h"
#include "timing.h"

#define COUNT ((size_t)3600000)
#define OFFSET 137e6
#define DRIFT 100.0

typedef struct logs {
    int64_t times[COUNT];
    double values[2][COUNT];
    natspline_sync found;
} logs;

/* Random values, 20 a second, joined smoothly. */
static double motion(const uint64_t which, const double seconds)
{
    const double position = 20 * seconds, u = position - floor(position);
    uint64_t from = (which << 32) + (uint64_t)position, to = from + 1;
    const double start = random_between(&from, -2, 2);
    return start + (random_between(&to, -2, 2) - start) * u * u * (3 - 2 * u);
}

static void record(logs *const l, const uint64_t second_motion)
{
    uint64_t seed = 1;
    for (size_t i = 0; i < COUNT; i++) {
        const double t = 1e-3 * (double)i;
        l->times[i] = (int64_t)i * 1000000;
        l->values[0][i] = motion(0, t) + random_between(&seed, -0.17, 0.17);
        l->values[1][i] = motion(second_motion, 1e-9 * OFFSET + t * (1 + 1e-6 * DRIFT)) +
                          random_between(&seed, -0.17, 0.17);
    }
}

static void line_up(void *const context)
{
    logs *const l = context;
    if (natspline_sync_find(&(natspline_signal){l->times, l->values[0], COUNT},
                            &(natspline_signal){l->times, l->values[1], COUNT}, &l->found, NULL))
        abort();
}

static void fit(void *const context)
{
    const logs *const l = context;
    for (int i = 0; i < 2; i++) {
        natspline_spline *spline;
        if (natspline_spline_fit(&spline, l->times, l->values[i], COUNT, 1, NULL, NULL))
            abort();
        natspline_spline_free(spline);
    }
}

int main(void)
{
    static logs l;

    for (uint64_t unrelated = 0; unrelated < 2; unrelated++) {
        contender both[] = {{line_up, &l, 0}, {fit, &l, 0}};
        record(&l, unrelated);
        race(both, 2, 2);
        printf("%s: %.2f s, %.0f times as long as fitting both\n",
               unrelated ? "unrelated motions" : "one motion", both[0].seconds,
               both[0].seconds / both[1].seconds);
        if (l.found.agreement != (unrelated ? NATSPLINE_AGREEMENT_NONE : NATSPLINE_AGREEMENT_ONE))
            return EXIT_FAILURE;
        if (!unrelated)
            printf("    off by %.4f ms and %.4f ppm\n", 1e-6 * ((double)l.found.offset - OFFSET),
                   l.found.drift - DRIFT);
    }
    return EXIT_SUCCESS;
}
