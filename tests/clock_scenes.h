/* SPDX-License-Identifier: MIT */
/* A sensor that is 50 ppm slow and stamped on arrival, behind the links of docs/clocks.md. */
#ifndef TESTS_CLOCK_SCENES_H
#define TESTS_CLOCK_SCENES_H

#include <math.h>
#include <natspline.h>
#include <stdlib.h>

#include "random.h"

#define SCENE_SAMPLES 12000

/* Times are seconds at 100 Hz, and goals are ms. */
typedef struct scene {
    const char *name;
    double file_goal, live_goal;
    double gauss, delay; /* a standard deviation, and the mean of an exponential */
    double beat, failing;
    int packet;
    double rounding, stall, loss, wander, later_period;
    double unsteady; /* the share by which any one period may be off */
} scene;

static const scene scenes[] = {
    {"Gaussian jitter, 2 ms", 0.1, 0.2, .gauss = 0.002},
    {"exponential delay, mean 5 ms", 0.1, 0.3, .delay = 0.005},
    {"polled every 16 ms", 0.2, 0.5, .beat = 0.016},
    {"packets of 32, sent on a 15 ms beat, 15 % of tries failing", 1, 2.5, .beat = 0.015,
     .failing = 0.15, .packet = 32},
    {"the same, packets of 100", 2.5, 8, .beat = 0.015, .failing = 0.15, .packet = 100},
    {"rounded down to whole seconds", 3, 8, .rounding = 1},
    {"a 0.5 s stall every 20 s, then the backlog; delay of mean 1 ms", 0.1, 5, .delay = 0.001,
     .stall = 0.5},
    {"1 % of samples lost; delay of mean 1 ms", 0.3, 0.4, .delay = 0.001, .loss = 0.01},
    {"rate wanders by 0.2 % over 30 s; delay of mean 2 ms", 0.9, 1.9, .delay = 0.002,
     .wander = 0.002},
    {"rate halves in mid-record; delay of mean 2 ms", 5, 17, .delay = 0.002, .later_period = 0.02},
};

typedef struct take {
    size_t count, lost;
    int64_t stamps[SCENE_SAMPLES];
    double truth[SCENE_SAMPLES]; /* seconds */
} take;

static inline double random_exponential(uint64_t *const seed, const double mean)
{
    return -mean * log(1 - random_between(seed, 0, 1));
}

static inline double scene_arrival(const scene *const s, double time, uint64_t *const seed)
{
    const double into_stall = fmod(time + 10, 20);
    time += into_stall < s->stall ? s->stall - into_stall : 0;
    if (s->beat > 0)
        time = ceil(time / s->beat) * s->beat;
    while (random_between(seed, 0, 1) < s->failing)
        time += s->beat;
    time += random_exponential(seed, s->delay);
    const double radius = sqrt(random_exponential(seed, 2));
    time += s->gauss * radius * cos(random_between(seed, 0, 6.283185307179586));
    return s->rounding > 0 ? floor(time / s->rounding) * s->rounding : time;
}

/* With all times multiplied by `scale`. The sensor starts at a random phase of the link. */
static inline void scene_play(take *const t, const scene *const s, uint64_t seed,
                              const double scale)
{
    const int packet = s->packet ? s->packet : 1;
    double time = random_between(&seed, 1, 2), arrival = 0;
    t->count = t->lost = 0;
    for (int first = 0; first + packet <= SCENE_SAMPLES; first += packet) {
        for (int i = 0; i < packet; i++) {
            const double period =
                s->later_period > 0 && first >= SCENE_SAMPLES / 2 ? s->later_period : 0.01;
            time += period * (1 + 50e-6 + s->wander * sin(6.283185307179586 * time / 30));
            if (s->unsteady > 0)
                time += period * random_between(&seed, -s->unsteady, s->unsteady);
            t->truth[t->count + i] = time * scale;
        }
        arrival = fmax(arrival, scene_arrival(s, time, &seed));
        /* Nothing could show a loss at either end. */
        if (random_between(&seed, 0, 1) < s->loss && first && first + 4 * packet < SCENE_SAMPLES) {
            t->lost += packet;
            continue;
        }
        for (int i = 0; i < packet; i++)
            t->stamps[t->count++] = llround(1e9 * arrival * scale);
    }
}

/* A link that packs, stalls and drops, from the very start. In place of the truth, a unit sine. */
static inline void rough_link_play(take *const t, uint64_t seed, const double scale)
{
    const int packets[] = {1, 1, 2, 3, 5, 9, 20, 32, 64, 100};
    const int packet = packets[random_bits(&seed) % (sizeof(packets) / sizeof(*packets))];
    const double hertz = random_between(&seed, 0.5, 3), delay = random_between(&seed, 0, 0.008);
    const double within = random_bits(&seed) % 2 ? 1e-5 : 0;
    const double mishaps = random_between(&seed, 0, 0.01) * packet;
    double stamp = 0, stalled_until = 0, dead_until = 0;
    t->count = t->lost = 0;
    for (int first = 0; first < 800; first += packet) {
        const double sent = (first + packet - 1) * 0.01;
        if (random_between(&seed, 0, 1) < mishaps)
            *(random_bits(&seed) % 2 ? &stalled_until : &dead_until) =
                sent + random_exponential(&seed, 0.3);
        if (sent < dead_until && first) {
            t->lost += packet;
            continue;
        }
        stamp = fmax(stamp, fmax(sent, stalled_until) + random_exponential(&seed, delay));
        for (int i = 0; i < packet; i++, stamp += within) {
            t->stamps[t->count] = llround(1e9 * stamp * scale);
            t->truth[t->count++] = sin(6.283185307179586 * hertz * (first + i) * 0.01);
        }
    }
}

/* Of errors, their mean removed. Starts zeroed. */
typedef struct scatter {
    double count, mean, squares;
} scatter;

static inline void scatter_add(scatter *const s, const double error)
{
    const double off = error - s->mean;
    s->mean += off / ++s->count;
    s->squares += off * (error - s->mean);
}

typedef struct recovery {
    double error; /* RMS, in ms at 100 Hz */
    double facts[NATSPLINE_CLOCK_LOST + 1];
    uint64_t used, gaps;
} recovery;

/* Live, the first 10 s do not count. */
static inline double scene_judged_from(const take *const t, const double scale, const bool live)
{
    return t->truth[0] + (live ? 10 * scale : 0);
}

/* Reads the clock off a channel that holds the true time. Live is with a latency of 200 ms. */
static inline recovery scene_recover(const take *const t, const double scale, const bool live)
{
    natspline_fit_options fit = NATSPLINE_FIT_OPTIONS_INIT;
    natspline_stream_options options = NATSPLINE_STREAM_OPTIONS_INIT;
    fit.method = NATSPLINE_METHOD_LINEAR;
    options.rate_numerator = (int32_t)lround(100 / scale);
    options.timing = NATSPLINE_TIMING_SMOOTH;
    options.max_latency = live ? llround(2e8 * scale) : NATSPLINE_AUTO;
    natspline_stream *stream;
    if (natspline_stream_new(&stream, 1, &fit, &options, NULL) ||
        natspline_stream_push(stream, t->stamps, t->truth, t->count, NULL) ||
        natspline_stream_drain(stream, NULL))
        abort();

    scatter errors = {0};
    int64_t time;
    for (double truth; natspline_stream_pull(stream, &time, &truth, 1, NULL);)
        if (truth >= scene_judged_from(t, scale, live))
            scatter_add(&errors, 1e-9 * (double)time - truth);
    recovery r = {.error = 1e3 * sqrt(errors.squares / errors.count) / scale,
                  .used = natspline_stream_count(stream, NATSPLINE_COUNT_USED),
                  .gaps = natspline_stream_count(stream, NATSPLINE_COUNT_GAPS)};
    for (int fact = 0; fact <= NATSPLINE_CLOCK_LOST; fact++)
        r.facts[fact] = natspline_stream_clock(stream, (natspline_clock_fact)fact);
    natspline_stream_free(stream);
    return r;
}

#endif
