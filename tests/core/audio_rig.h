/* SPDX-License-Identifier: MIT */
/* Drives natspline_audio on one channel of doubles, whatever precision it is set to. */
#ifndef TESTS_CORE_AUDIO_RIG_H
#define TESTS_CORE_AUDIO_RIG_H

#include "audio_tones.h"
#include "kernels/audio.h"
#include "support.h"

#define assert_at_most(value, limit)                                                               \
    do {                                                                                           \
        const double found = (value);                                                              \
        if (!(found <= (limit)))                                                                   \
            fail_msg("%s is %g, not at most %g", #value, found, (double)(limit));                  \
    } while (0)

#define assert_at_least(value, limit) assert_at_most(-(value), -(limit))

typedef struct rig {
    natspline_audio *audio;
    bool wide;
    double *out;
    size_t count, capacity;
} rig;

static inline natspline_audio_options rates(int in, int out, bool wide)
{
    natspline_audio_options options = NATSPLINE_AUDIO_OPTIONS_INIT;
    options.input_rate = in;
    options.rate_numerator = out;
    options.input_format = options.output_format =
        wide ? NATSPLINE_FORMAT_F64 : NATSPLINE_FORMAT_F32;
    return options;
}

static inline rig rig_new(natspline_audio_options options, size_t capacity)
{
    rig self = {NULL, options.input_format == NATSPLINE_FORMAT_F64,
                calloc(capacity, sizeof(double)), 0, capacity};
    assert_int_equal(natspline_audio_new(&self.audio, 1, &options, NULL), NATSPLINE_OK);
    return self;
}

static inline void rig_free(rig *self)
{
    natspline_audio_free(self->audio);
    free(self->out);
}

static inline void rig_pull(rig *self)
{
    double room[500];
    void *const plane = room;
    for (size_t count; (count = natspline_audio_pull(self->audio, &plane, COUNT_OF(room)));) {
        assert_true(count <= self->capacity - self->count);
        for (size_t i = 0; i < count; i++)
            self->out[self->count++] = nat_sample_get(room, i, self->wide);
    }
}

static inline void rig_push(rig *self, int64_t time, const double *values, size_t count)
{
    void *const samples = malloc(count * sizeof(double));
    for (size_t i = 0; i < count; i++)
        nat_sample_set(samples, i, self->wide, values[i]);
    assert_int_equal(
        natspline_audio_push(self->audio, time, (const void *[]){samples}, count, NULL),
        NATSPLINE_OK);
    free(samples);
    rig_pull(self);
}

/* Frames `first` onwards of a tone sampled at `rate`. */
static inline void rig_push_tone(rig *self, int64_t time, double frequency, double rate,
                                 size_t first, size_t count)
{
    double *const values = malloc(count * sizeof(double));
    for (size_t i = 0; i < count; i++)
        values[i] = TONE_LEVEL * sin(tone_phase(frequency, (double)(first + i), rate));
    rig_push(self, time, values, count);
    free(values);
}

static inline void rig_drain(rig *self)
{
    assert_int_equal(natspline_audio_drain(self->audio, NULL), NATSPLINE_OK);
    rig_pull(self);
}

#endif
