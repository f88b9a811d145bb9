/* SPDX-License-Identifier: MIT */
/*
 * The audio resampler: a band-limiting oversampler, then a spline. Push frames, pull frames.
 * Include <natspline.h> rather than this file.
 *
 * N frames give ceil(N * out / in), with no shift in time. The output does not depend on how
 * pushes and pulls are cut, as long as the stamps and changes of speed that count fall on the
 * same frames. A push takes all it is given, so memory is bounded, and allocation stops, when
 * pushes are bounded and each is followed by pulls until one comes back short.
 */
#ifndef NATSPLINE_AUDIO_H
#define NATSPLINE_AUDIO_H

#include "stream.h"

#define NATSPLINE_MAX_QUALITY 10
#define NATSPLINE_MAX_OVERSAMPLE 256
#define NATSPLINE_MIN_SPEED 0.1
#define NATSPLINE_MAX_SPEED 10.0

/* Native endian. Full scale is 1 for floats; integers are rounded and saturated. */
typedef enum natspline_format {
    NATSPLINE_FORMAT_F32,
    NATSPLINE_FORMAT_F64,
    NATSPLINE_FORMAT_S16,
    NATSPLINE_FORMAT_S32,
} natspline_format;

/* Start from NATSPLINE_AUDIO_OPTIONS_INIT and set the rates. */
typedef struct natspline_audio_options {
    size_t size;            /* lets the struct grow without breaking the ABI */
    int32_t input_rate;     /* frames per second */
    int32_t rate_numerator; /* output frames per second */
    int32_t rate_denominator;
    natspline_format input_format;
    natspline_format output_format;
    bool input_planar; /* one plane per channel, rather than one of interleaved frames */
    bool output_planar;
    bool anti_alias; /* also remove what the output rate cannot hold */
    int quality;     /* 0 to 10: sets the filter, and what is left on NATSPLINE_AUTO */
    int oversample;  /* knots per frame of the lower rate, or NATSPLINE_AUTO; 1 is a plain spline */
    int degree;      /* 1, 3 ... 11, or NATSPLINE_AUTO */
    natspline_timing timing;
    natspline_origin origin;
    /* If false, up to a quarter of a second more is held, to be filtered faster in blocks. */
    bool low_delay;
    /*
     * If true, only half the filter is held, and its length is rounded down to a multiple of 16
     * frames. That is slower, and narrows the passband of qualities 4, 5 and 10 a little.
     */
    bool least_delay;
} natspline_audio_options;

#define NATSPLINE_AUDIO_OPTIONS_INIT                                                               \
    {                                                                                              \
        NATSPLINE_SIZE_THROUGH(natspline_audio_options, least_delay), 0, 0, 1,                     \
            NATSPLINE_FORMAT_F32, NATSPLINE_FORMAT_F32, false, false, true, 4, NATSPLINE_AUTO,     \
            NATSPLINE_AUTO, NATSPLINE_TIMING_NOMINAL, NATSPLINE_ORIGIN_FIRST, true, false          \
    }

typedef struct natspline_audio natspline_audio;

/* The caller frees *audio, which is NULL on failure. */
NATSPLINE_API natspline_status natspline_audio_new(natspline_audio **audio, size_t channels,
                                                   const natspline_audio_options *options,
                                                   natspline_error *error);
NATSPLINE_API void natspline_audio_free(natspline_audio *audio);

/* Whether natspline_audio_new() would take these; if not, `notice` says why. */
NATSPLINE_API natspline_status natspline_audio_check(size_t channels,
                                                     const natspline_audio_options *options,
                                                     natspline_notice *notice);

/*
 * Takes `count` frames, or as much silence if `planes` is NULL. `time` is the stamp of the first,
 * or NATSPLINE_NO_TIME. A record starts at its first frame's stamp, or at 0. Of later stamps,
 * - NATSPLINE_TIMING_NOMINAL reads none;
 * - NATSPLINE_TIMING_STAMPS spreads the frames evenly from each to the next, so it holds frames
 *   until a stamp follows them, and gives NATSPLINE_ERROR_SAMPLE for one that does not advance;
 * - NATSPLINE_TIMING_SMOOTH follows their trend.
 * A push that fails takes nothing.
 */
NATSPLINE_API natspline_status natspline_audio_push(natspline_audio *audio, int64_t time,
                                                    const void *const *planes, size_t count,
                                                    natspline_error *error);

/*
 * Writes up to `capacity` frames, or skips them if `planes` is NULL, and returns how many. Fewer
 * than `capacity` means that more input is needed.
 */
NATSPLINE_API size_t natspline_audio_pull(natspline_audio *audio, void *const *planes,
                                          size_t capacity);

/* Ends the record, so that all of it can be pulled. Pushes are refused until a reset. */
NATSPLINE_API natspline_status natspline_audio_drain(natspline_audio *audio,
                                                     natspline_error *error);

/* Discards all frames, ready for another record. The speed stays. */
NATSPLINE_API void natspline_audio_reset(natspline_audio *audio);

/*
 * Plays the frames pushed from now on `speed` times as fast, and as high. Within a record the
 * speed glides there, by 3 % every 8 frames.
 */
NATSPLINE_API natspline_status natspline_audio_set_speed(natspline_audio *audio, double speed,
                                                         natspline_error *error);

/* The time of a record's output frame, counted from 0; valid from the first push. */
NATSPLINE_API int64_t natspline_audio_time(const natspline_audio *audio, uint64_t frame);

/* Where the next output frame lies among a record's input frames, counted from 0. */
NATSPLINE_API double natspline_audio_position(const natspline_audio *audio);

/* The most input time that the filter holds back at the speed set, in nanoseconds. */
NATSPLINE_API int64_t natspline_audio_latency(const natspline_audio *audio);

#endif
