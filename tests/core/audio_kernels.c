/* SPDX-License-Identifier: MIT */
/* The vector audio kernels against the portable ones. Needs only libm, so it runs under qemu. */
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "audio/formats.h"
#include "audio_tones.h"
#include "kernels/kernels.h"
#include "random.h"

#define MOST_TAPS 208
#define MOST_CHANNELS 5
#define MOST_ORDERS 12
#define MOST_PLACES 9
#define PIECES 3
#define IN_STRIDE 251
#define OUT_STRIDE 200
#define MOST_POINTS 2560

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
    static double weights[PIECES * MOST_TAPS * MOST_ORDERS], in[MOST_CHANNELS * IN_STRIDE];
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
        const nat_audio_span from = {in, IN_STRIDE}, to = {out[k], OUT_STRIDE};
        if (tiles)
            both[k]->tiles[wide](&(nat_tile_job){weights, taps, count, channels, from, to, 5, 19});
        else
            both[k]->frames[wide](&(nat_audio_job){&table, places, count, channels, from, to});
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

static int filter_failures(const nat_audio_kernels *const vector, bool wide, uint64_t *seed)
{
    int failures = 0;
    for (size_t channels = 1; channels <= MOST_CHANNELS; channels++) {
        for (size_t taps = 2; taps <= MOST_TAPS; taps += 34)
            failures += !agree(vector, true, wide, taps, 0, channels, seed);
        for (size_t taps = 16; taps <= MOST_TAPS; taps += 48) {
            for (int degree = 0; degree < MOST_ORDERS; degree += degree ? 2 : 1)
                failures += !agree(vector, false, wide, taps, degree, channels, seed);
        }
    }
    return failures;
}

/* Out of planes and into others, to the bit, with values that saturate and a NaN. */
static bool layouts_agree(nat_layout layout, size_t count, uint64_t *seed)
{
    enum {
        STRIDE = 53,
        ROOM = 20 * STRIDE
    };
    static double planes[ROOM], frames[2][ROOM], again[2][ROOM];
    fill(planes, ROOM, layout.wide, 1.1, seed);
    nat_sample_set(planes, 1, layout.wide, NAN);
    memset(frames, 1, sizeof(frames));
    memset(again, 1, sizeof(again));
    for (int k = 0; k < 2; k++, layout.kernels = NULL) {
        nat_layout_write(&layout, (void *[]){frames[k]}, 0, count,
                         (nat_audio_span){planes, STRIDE});
        nat_layout_read(&layout, (const void *[]){frames[k]}, count,
                        (nat_audio_span){again[k], STRIDE});
    }
    if (!memcmp((char *)frames[0], (char *)frames[1], sizeof(*frames)) &&
        !memcmp((char *)again[0], (char *)again[1], sizeof(*again)))
        return true;
    printf("format %d, %zu channels, %zu frames: the layouts differ\n", layout.format,
           layout.channels, count);
    return false;
}

static int layout_failures(const nat_layout_kernels *const vector, bool wide, uint64_t *seed)
{
    int failures = 0;
    for (natspline_format format = 0; format <= NATSPLINE_FORMAT_S32; format++) {
        for (size_t channels = 1; channels <= 20 && wide >= nat_format_is_wide(format);
             channels++) {
            for (size_t count = channels % 4; count <= 50; count += 4)
                failures += !layouts_agree((nat_layout){format, false, channels, wide, vector},
                                           count, seed);
        }
    }
    return failures;
}

/* Some bins against the sum that defines them, and every point on the way back. */
static bool transforms(const nat_fft_kernels *kernels, size_t length, bool wide, uint64_t *seed)
{
    static double in[2][MOST_POINTS], out[2][MOST_POINTS];
    const nat_split spectrum = {out[0], out[1]};
    fill(in[0], length, wide, 1, seed);
    fill(in[1], length, wide, 1, seed);
    nat_fft *const fft = nat_fft_new(kernels, length, wide);
    nat_fft_forward(fft, (nat_split){in[0], in[1]}, spectrum);
    const double tolerance = wide ? 1e-13 : 2e-6;
    bool good = true;
    for (size_t bin = 1; bin < length; bin += length / 5 + 1) {
        double re = -nat_sample_get(out[0], bin, wide), im = -nat_sample_get(out[1], bin, wide);
        for (size_t n = 0; n < length; n++) {
            const double phase = tone_phase((double)bin, (double)n, (double)length);
            const double x = nat_sample_get(in[0], n, wide), y = nat_sample_get(in[1], n, wide);
            re += x * cos(phase) + y * sin(phase);
            im += y * cos(phase) - x * sin(phase);
        }
        good &= hypot(re, im) <= tolerance * sqrt((double)length);
    }
    nat_fft_inverse(fft, spectrum, spectrum);
    for (size_t n = 0; n < 2 * length; n++)
        good &= fabs(nat_sample_get(out[n % 2], n / 2, wide) / (double)length -
                     nat_sample_get(in[n % 2], n / 2, wide)) <= tolerance;
    nat_fft_free(fft);
    if (!good)
        printf("the transform of %zu %s is wrong\n", length, wide ? "doubles" : "floats");
    return good;
}

static int count_failures(const nat_kernels *const kernels)
{
    uint64_t seed = 5;
    int failures = 0;
    for (int wide = 0; wide < 2; wide++) {
        if (kernels != nat_kernels_at(0))
            failures += filter_failures(kernels->audio, wide, &seed) +
                        layout_failures(kernels->layout, wide, &seed);
        for (size_t length = 1; length <= MOST_POINTS; length++)
            failures += isfinite(nat_fft_cost(length, wide)) &&
                        !transforms(kernels->fft, length, wide, &seed);
    }
    printf("%s audio kernels: %d failures\n", kernels->name, failures);
    return failures;
}

int main(void)
{
    int failures = 0;
    for (size_t rank = 0; nat_kernels_at(rank); rank++)
        failures += count_failures(nat_kernels_at(rank));
    return failures ? EXIT_FAILURE : EXIT_SUCCESS;
}
