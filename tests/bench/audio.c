/* SPDX-License-Identifier: MIT */
/* 44.1 to 48 kHz, stereo float32, 1024 frames a call, on one thread, beside the peers. */
#include <float.h>
#include <stdio.h>
#include <stdlib.h>

#include <natspline.h>

#include "audio_peers.h"
#include "core/audio_tones.h"
#include "random.h"
#include "timing.h"

#define CHANNELS 2
#define IN_RATE 44100
#define OUT_RATE 48000
#define FRAMES ((size_t)128 * 1024)
#define MEASURED 8192
#define ROUNDS 30
#define MOST_ENTRANTS 10

/* A varying ratio swings by this much. Its SNR is taken at a ratio that no small table holds. */
#define SWING 0.02
#define AWKWARD_RATE 48017

static float input[FRAMES * CHANNELS], output[2 * FRAMES * CHANNELS];

typedef struct entrant {
    const char *label, *name;
    int setting;
} entrant;

typedef struct row {
    const char *title;
    double swing;
    double highest_tone;
    double least_snr; /* for a peer to count */
    double target;
    entrant entrants[MOST_ENTRANTS]; /* ours, then the peers */
} row;

static const row rows[] = {
    {"default quality",
     0,
     18000,
     0,
     3,
     {{"natspline quality 4", "spline", 4}, {"GStreamer quality 4", "gstreamer", 4}}},
    {"quality 10",
     0,
     20000,
     0,
     1.5,
     {{"natspline quality 10", "spline", 10},
      {"GStreamer quality 10", "gstreamer", 10},
      {"soxr VHQ", "soxr", 1}}},
    {"quality 10, in blocks",
     0,
     20000,
     0,
     1.5,
     {{"natspline quality 10", "spline-blocks", 10}, {"soxr VHQ", "soxr", 1}}},
    {"varying ratio, at 113 dB or better",
     SWING,
     18000,
     112.5,
     8,
     {{"natspline quality 4", "spline", 4},
      {"soxr variable-rate", "soxr-vr", 0},
      {"libsamplerate best", "samplerate", 0},
      {"libsamplerate medium", "samplerate", 1},
      {"libsamplerate fastest", "samplerate", 2},
      {"zita VResampler 32", "zita", 32},
      {"zita VResampler 48", "zita", 48},
      {"zita VResampler 96", "zita", 96}}},
};

static peer *enter(const entrant *who, int out_rate)
{
    return peer_new(who->name, who->setting,
                    &(peer_work){IN_RATE, out_rate, CHANNELS, NATSPLINE_FORMAT_F32, 1024});
}

typedef struct lap {
    peer *resampler;
    const float *input;
    double swing;
    size_t made;
} lap;

static void run_lap(void *context)
{
    lap *const self = context;
    self->made = peer_run(self->resampler, self->input, FRAMES, output, self->swing);
}

/* Every entrant must give the same tone, whose level is checked here. */
static double snr_at(const entrant *who, double frequency, int out_rate)
{
    const size_t frames = (size_t)4 * MEASURED;
    for (size_t i = 0; i < frames; i++)
        input[2 * i] = input[2 * i + 1] =
            (float)(TONE_LEVEL * sin(tone_phase(frequency, (double)i, IN_RATE)));
    peer *const resampler = enter(who, out_rate);
    peer_run(resampler, input, frames, output, 0);
    peer_free(resampler);
    static double right[MEASURED];
    for (size_t i = 0; i < MEASURED; i++)
        right[i] = output[2 * (MEASURED + i) + 1];
    const tone_fit fit = fit_tone(right, MEASURED, 0, frequency, out_rate);
    if (frequency <= 10000 && !(fabs(tone_gain(fit)) < 0.1)) {
        fprintf(stderr, "%s lost the tone at %g Hz\n", who->label, frequency);
        exit(EXIT_FAILURE);
    }
    return tone_snr(fit);
}

static double worst_snr(const row *work, const entrant *who)
{
    double worst = INFINITY;
    for (int khz = 1; khz * 1000 <= work->highest_tone; khz++)
        worst = fmin(worst, snr_at(who, khz * 1000, work->swing ? AWKWARD_RATE : OUT_RATE));
    return worst;
}

static void fill_with_noise(float *samples, double level)
{
    uint64_t seed = 1;
    for (size_t i = 0; i < FRAMES * CHANNELS; i++)
        samples[i] = (float)random_between(&seed, -level, level);
}

static void run_row(const row *work)
{
    lap laps[MOST_ENTRANTS];
    contender contenders[MOST_ENTRANTS];
    double snr[MOST_ENTRANTS] = {0};
    size_t count = 0;
    for (const entrant *who = work->entrants; who->name; who++, count++) {
        snr[count] = worst_snr(work, who);
        laps[count] = (lap){enter(who, OUT_RATE), input, work->swing, 0};
        contenders[count] = (contender){run_lap, &laps[count], 0};
    }
    fill_with_noise(input, 0.5);
    race(contenders, count, ROUNDS);

    printf("\n%-36s ns/frame   worst SNR to %g kHz\n", work->title, work->highest_tone / 1000);
    double ours = NAN, best = INFINITY;
    for (size_t i = 0; i < count; i++) {
        const double each = contenders[i].seconds * 1e9 / (double)laps[i].made;
        const bool counts = snr[i] >= work->least_snr;
        printf("  %-34s %8.1f   %5.1f dB%s\n", work->entrants[i].label, each, snr[i],
               counts ? "" : ", too low to count");
        if (!i)
            ours = each;
        else if (counts)
            best = fmin(best, each);
        peer_free(laps[i].resampler);
    }
    printf("  %.1fx the fastest peer (target %gx)\n", best / ours, work->target);
}

static void run_awkward_input(void)
{
    static const char *const labels[] = {"noise", "silence", "denormals", "half NaN"};
    static float inputs[4][FRAMES * CHANNELS];
    fill_with_noise(inputs[0], 0.5);
    fill_with_noise(inputs[2], FLT_MIN);
    for (size_t i = 0; i < FRAMES * CHANNELS; i++)
        inputs[3][i] = inputs[0][i] < 0 ? NAN : inputs[0][i];
    lap laps[4];
    contender contenders[4];
    for (size_t i = 0; i < 4; i++) {
        laps[i] = (lap){enter(rows->entrants, OUT_RATE), inputs[i], 0, 0};
        contenders[i] = (contender){run_lap, &laps[i], 0};
    }
    race(contenders, 4, ROUNDS);
    printf("\ncost beside that of noise (at most 3x)\n");
    for (size_t i = 0; i < 4; i++) {
        printf("  %-34s %8.2fx\n", labels[i], contenders[i].seconds / contenders[0].seconds);
        peer_free(laps[i].resampler);
    }
}

int main(void)
{
    printf("Audio, 44.1 to 48 kHz, stereo float32, %s kernels\n", natspline_cpu_name());
    for (size_t i = 0; i < sizeof(rows) / sizeof(*rows); i++)
        run_row(&rows[i]);
    run_awkward_input();
    return EXIT_SUCCESS;
}
