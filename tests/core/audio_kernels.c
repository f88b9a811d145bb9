/* SPDX-License-Identifier: MIT */
/* The vector audio kernels against the portable ones. Needs only libm, so it runs under qemu. */
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "kernels/kernels.h"
#include "random.h"

#define MOST_TAPS 208
#define MOST_CHANNELS 5
#define MOST_PLACES 9
#define PIECES 3
#define IN_STRIDE 251
#define OUT_STRIDE 150
#define SKIPPED 77

#define COUNT(array) (sizeof(array) / sizeof(*(array)))

static void fill(double *room, size_t count, bool wide, double level, uint64_t *seed)
{
    for (size_t i = 0; i < count; i++)
        nat_sample_set(room, i, wide, random_between(seed, -level, level));
}

/* Also compares what lies around the results, which neither may touch. */
static bool agree(const nat_audio_kernels *vector, bool tiles, bool wide, size_t taps, int degree,
                  size_t channels, uint64_t *seed)
{
    static double weights[PIECES * MOST_TAPS * NAT_AUDIO_TILE], in[MOST_CHANNELS * IN_STRIDE];
    static double out[2][MOST_CHANNELS * OUT_STRIDE];
    fill(weights, COUNT(weights), wide, 1 / sqrt((double)taps), seed);
    fill(in, COUNT(in), wide, 1, seed);
    nat_audio_place places[MOST_PLACES];
    for (size_t i = 0; i < MOST_PLACES; i++)
        places[i] =
            (nat_audio_place){random_bits(seed) % (IN_STRIDE - taps + 1),
                              random_bits(seed) % PIECES, (float)random_between(seed, 0, 1)};
    const nat_audio_table table = {weights, PIECES, taps, degree};
    const size_t count = 1 + random_bits(seed) % MOST_PLACES;

    const nat_audio_kernels *const both[2] = {nat_kernels_at(0)->audio, vector};
    for (int k = 0; k < 2; k++) {
        uint64_t same_seed = 1;
        fill(out[k], COUNT(out[k]), wide, 1, &same_seed);
        const nat_audio_job job = {&table,   places,          count,
                                   channels, {in, IN_STRIDE}, {out[k], OUT_STRIDE}};
        (tiles ? both[k]->tiles : both[k]->frames)[wide](&job);
    }
    const double tolerance = 32 * (wide ? DBL_EPSILON : FLT_EPSILON);
    for (size_t i = 0; i < COUNT(out[0]); i++) {
        const double expected = nat_sample_get(out[0], i, wide),
                     got = nat_sample_get(out[1], i, wide);
        if (!(fabs(got - expected) <= tolerance)) {
            printf("%s of %s, %zu taps, degree %d, %zu channels: sample %zu is %.17g, not %.17g\n",
                   tiles ? "tiles" : "frames", wide ? "doubles" : "floats", taps, degree, channels,
                   i, got, expected);
            return false;
        }
    }
    return true;
}

static int count_failures(const nat_kernels *const vector)
{
    uint64_t seed = 5;
    int failures = 0;
    for (int wide = 0; wide < 2; wide++) {
        for (size_t channels = 1; channels <= MOST_CHANNELS; channels++) {
            for (size_t taps = 2; taps <= MOST_TAPS; taps += 34)
                failures += !agree(vector->audio, true, wide, taps, 0, channels, &seed);
            for (size_t taps = 16; taps <= MOST_TAPS; taps += 48) {
                for (int degree = 0; degree <= 11; degree += degree ? 2 : 1)
                    failures += !agree(vector->audio, false, wide, taps, degree, channels, &seed);
            }
        }
    }
    printf("%s audio kernels: %d failures\n", vector->name, failures);
    return failures;
}

int main(void)
{
    if (!nat_kernels_at(1)) {
        puts("SKIPPED there are no vector kernels for this processor");
        return SKIPPED;
    }
    int failures = 0;
    for (size_t rank = 1; nat_kernels_at(rank); rank++)
        failures += count_failures(nat_kernels_at(rank));
    return failures ? EXIT_FAILURE : EXIT_SUCCESS;
}
