/* SPDX-License-Identifier: MIT */
/*
 * The streaming resampler: push timed samples, pull rows on a uniform grid or at other instants.
 * Include <natspline.h> rather than this file.
 *
 * The output does not depend on how pushes and pulls are cut. A push always takes all it is
 * given, so memory is bounded, and allocation stops, when pushes are bounded and each is followed
 * by pulls until one returns 0. About a thousand rows a push is fastest.
 */
#ifndef NATSPLINE_STREAM_H
#define NATSPLINE_STREAM_H

#include "notice.h"
#include "spline.h"

typedef enum natspline_origin {
    NATSPLINE_ORIGIN_ALIGNED, /* instants are whole multiples of the period from time 0 */
    NATSPLINE_ORIGIN_FIRST,   /* instants count from the first sample */
} natspline_origin;

typedef enum natspline_timing {
    NATSPLINE_TIMING_STAMPS,  /* each stamp is the truth */
    NATSPLINE_TIMING_SMOOTH,  /* a steady, slowly drifting clock is fitted through the stamps */
    NATSPLINE_TIMING_NOMINAL, /* frames are counted at their stated rate: audio only */
} natspline_timing;

typedef enum natspline_duplicates {
    NATSPLINE_DUPLICATES_MEAN,
    NATSPLINE_DUPLICATES_FIRST,
    NATSPLINE_DUPLICATES_LAST,
    NATSPLINE_DUPLICATES_ERROR,
} natspline_duplicates;

typedef enum natspline_gap_fill {
    NATSPLINE_GAP_FILL_NAN,
    NATSPLINE_GAP_FILL_SKIP,
    NATSPLINE_GAP_FILL_HOLD,
    NATSPLINE_GAP_FILL_LINEAR,
} natspline_gap_fill;

/* A channel that wraps around, such as a heading with period 360. */
typedef struct natspline_angle {
    size_t channel;
    double period;
} natspline_angle;

/* Four channels that form a unit quaternion. */
typedef struct natspline_quaternion {
    size_t channels[4];
} natspline_quaternion;

/* A running total. It counts from 0 to below `wrap`; if that is 0, a fall is a reset. */
typedef struct natspline_total {
    size_t channel;
    double wrap;
} natspline_total;

/* What becomes of a lone value far outside its neighbours. */
typedef enum natspline_spikes {
    NATSPLINE_SPIKES_KEEP,
    NATSPLINE_SPIKES_DROP, /* it counts as missing */
} natspline_spikes;

/* Of the curve over a period. */
typedef enum natspline_statistic {
    NATSPLINE_STATISTIC_MEAN,
    NATSPLINE_STATISTIC_MIN,
    NATSPLINE_STATISTIC_MAX,
    NATSPLINE_STATISTIC_INTEGRAL, /* over seconds */
    NATSPLINE_STATISTIC_CHANGE,   /* of a counter: what it counted, across resets and wraps */
} natspline_statistic;

/* "mean", "min" and so on; NULL past the last. */
NATSPLINE_API const char *natspline_statistic_name(natspline_statistic statistic);

typedef struct natspline_period {
    int64_t start, end;
} natspline_period;

/*
 * The period with start <= time < end, of periods that follow each other without a hole. It may be
 * asked about any time, in any order. Only a boundary after the latest sample may yet move.
 */
typedef natspline_period (*natspline_calendar)(void *data, int64_t time);

/*
 * Start from NATSPLINE_STREAM_OPTIONS_INIT and set the rate, or else `given_instants` or
 * `calendar`, which take the place of rate and origin. Arrays are copied.
 */
typedef struct natspline_stream_options {
    size_t size;            /* lets the struct grow without breaking the ABI */
    int32_t rate_numerator; /* rows per second, at most 1e9 */
    int32_t rate_denominator;
    natspline_origin origin;
    int derivative;      /* the order to output */
    int lookahead;       /* knots read past a window, or NATSPLINE_AUTO */
    int window;          /* knots settled per solve, or NATSPLINE_AUTO */
    int64_t max_latency; /* the most stream time a sample is held, or NATSPLINE_AUTO: no limit */
    natspline_timing timing;
    int reorder; /* samples held to sort late arrivals */
    natspline_duplicates duplicates;
    natspline_gap_fill gap_fill;
    int64_t max_gap; /* a longer hole splits the record; 0 bridges all; or NATSPLINE_AUTO */
    bool anti_alias;
    const natspline_angle *angles;
    size_t angle_count;
    const natspline_quaternion *quaternions;
    size_t quaternion_count;
    const size_t *states; /* channels that keep their last value */
    size_t state_count;
    const natspline_total *counters;
    size_t counter_count;
    const size_t *held; /* channels in which a repeated value is not a sample */
    size_t held_count;
    natspline_spikes spikes;
    bool given_instants;         /* rows stand at those of natspline_stream_push_instants() */
    natspline_calendar calendar; /* rows stand at the starts of its periods */
    void *calendar_data;         /* must last as long as the stream */
    /*
     * With any, a row has these for each channel in turn, over the period from its instant to the
     * next. Each period that a record reaches into gets a row, once the curve is known to its end.
     */
    const natspline_statistic *aggregate;
    size_t aggregate_count;
} natspline_stream_options;

#define NATSPLINE_STREAM_OPTIONS_INIT                                                              \
    {                                                                                              \
        NATSPLINE_SIZE_THROUGH(natspline_stream_options, aggregate_count), 0, 1,                   \
            NATSPLINE_ORIGIN_ALIGNED, 0, NATSPLINE_AUTO, NATSPLINE_AUTO, NATSPLINE_AUTO,           \
            NATSPLINE_TIMING_STAMPS, 8, NATSPLINE_DUPLICATES_MEAN, NATSPLINE_GAP_FILL_NAN,         \
            NATSPLINE_AUTO, false, NULL, 0, NULL, 0, NULL, 0, NULL, 0, NULL, 0,                    \
            NATSPLINE_SPIKES_KEEP, false, NULL, NULL, NULL, 0                                      \
    }

/* After a drain, samples_in = used + merged + late + rejected. */
typedef enum natspline_counter {
    NATSPLINE_COUNT_SAMPLES_IN,
    NATSPLINE_COUNT_SAMPLES_OUT,
    NATSPLINE_COUNT_USED,
    NATSPLINE_COUNT_MERGED,    /* folded into an earlier sample with the same stamp */
    NATSPLINE_COUNT_LATE,      /* dropped: too late to be sorted in */
    NATSPLINE_COUNT_REJECTED,  /* dropped: a wild stamp, or refused with an error */
    NATSPLINE_COUNT_REORDERED, /* came late and were sorted in */
    NATSPLINE_COUNT_MISSING, /* values, not samples, that were NaN or infinite, or dropped spikes */
    NATSPLINE_COUNT_GAPS,
    NATSPLINE_COUNT_CLOCK_RESETS,
    NATSPLINE_COUNT_RESHAPED, /* slopes that NATSPLINE_METHOD_AUTO changed to keep the shape */
} natspline_counter;

/* What NATSPLINE_TIMING_SMOOTH has found. */
typedef enum natspline_clock_fact {
    NATSPLINE_CLOCK_RATE,   /* the sensor's, in Hz, lately */
    NATSPLINE_CLOCK_JITTER, /* seconds: the mean change in delay from one arrival to the next */
    NATSPLINE_CLOCK_BURST,  /* the mean of the samples that arrive together */
    NATSPLINE_CLOCK_LOST,   /* samples that were taken and never came */
} natspline_clock_fact;

/* The first row of a pull does not follow the row before it on the grid. */
#define NATSPLINE_PULL_DISCONTINUOUS 1u
/* Also, it starts a new timeline: the first rows ever, or after a drain or a clock reset. */
#define NATSPLINE_PULL_NEW_TIMELINE 2u

typedef struct natspline_stream natspline_stream;

/* NULL fit options give the natural cubic. The caller frees *stream, which is NULL on failure. */
NATSPLINE_API natspline_status natspline_stream_new(natspline_stream **stream, size_t columns,
                                                    const natspline_fit_options *fit,
                                                    const natspline_stream_options *options,
                                                    natspline_error *error);
NATSPLINE_API void natspline_stream_free(natspline_stream *stream);

/* Whether natspline_stream_new() would take these; if not, `notice` says why. */
NATSPLINE_API natspline_status natspline_stream_check(size_t columns,
                                                      const natspline_fit_options *fit,
                                                      const natspline_stream_options *options,
                                                      natspline_notice *notice);

/* The values in an output row: columns / (input_derivatives + 1), for each statistic if any. */
NATSPLINE_API size_t natspline_stream_channels(const natspline_stream *stream);

/*
 * Takes `count` samples; NaN, infinity and anything beyond 1e301 mean missing. On
 * NATSPLINE_ERROR_DUPLICATE it rejects the named sample and stops early, but goes on working:
 * NATSPLINE_COUNT_SAMPLES_IN tells where to resume. After any other failure it takes no more until
 * it is reset, but what it had accepted can still be drained and pulled.
 */
NATSPLINE_API natspline_status natspline_stream_push(natspline_stream *stream, const int64_t *times,
                                                     const double *values, size_t count,
                                                     natspline_error *error);

/*
 * Writes up to `capacity` consecutive rows and returns how many; 0 means that more input is
 * needed. `flags` gets the NATSPLINE_PULL_ bits. `times` and `flags` may be NULL.
 */
NATSPLINE_API size_t natspline_stream_pull(natspline_stream *stream, int64_t *times, double *values,
                                           size_t capacity, unsigned *flags);

/* The same two on 8-byte aligned records: an int64 time, then the row's doubles. */
NATSPLINE_API natspline_status natspline_stream_push_records(natspline_stream *stream,
                                                             const void *records, size_t count,
                                                             natspline_error *error);
NATSPLINE_API size_t natspline_stream_pull_records(natspline_stream *stream, void *records,
                                                   size_t capacity, unsigned *flags);

/*
 * Adds to a stream's given instants, which rise strictly until it is reset; at one that does not,
 * it stops with NATSPLINE_ERROR_SAMPLE and goes on working. They stand in for the grid: each from a
 * record's first sample to its last gets a row, and the others are passed over. Instants and
 * samples may come in any turn, and either waits for the other.
 */
NATSPLINE_API natspline_status natspline_stream_push_instants(natspline_stream *stream,
                                                              const int64_t *times, size_t count,
                                                              natspline_error *error);

/* Says that no more instants will come before `time`; INT64_MAX says that none will at all. */
NATSPLINE_API void natspline_stream_release_instants(natspline_stream *stream, int64_t time);

/*
 * After a pull that returned 0: whether it is instants that are lacking, rather than samples.
 * Memory is bounded if each is pushed only when it is lacking.
 */
NATSPLINE_API bool natspline_stream_wants_instants(const natspline_stream *stream);

/*
 * After a pull that gave rows: the instant that follows the last of them, or if that has yet to be
 * given, the earliest that it can be.
 */
NATSPLINE_API int64_t natspline_stream_next_time(const natspline_stream *stream);

/* Ends the record, so that all of it can be pulled. A later push starts another. */
NATSPLINE_API natspline_status natspline_stream_drain(natspline_stream *stream,
                                                      natspline_error *error);

/*
 * Says that no sample will come before `time`. The look-ahead is given up, so that rows up to the
 * newest sample can be pulled (short of the anti-alias filter's reach), and the curve carries on
 * from there with a continuous slope. A derivative above half the degree waits on that sample for
 * the next piece. A hole too long to bridge is filled up to `time`.
 */
NATSPLINE_API natspline_status natspline_stream_release(natspline_stream *stream, int64_t time,
                                                        natspline_error *error);

/*
 * Makes every row up to `time` available, whatever it takes: look-ahead is shortened as far as
 * needed, and past the newest sample there is a gap, in which samples that still come are late.
 * Before the first sample, the grid starts at `time`.
 */
NATSPLINE_API natspline_status natspline_stream_advance(natspline_stream *stream, int64_t time,
                                                        natspline_error *error);

/* Discards all samples, output, counts and any failure. */
NATSPLINE_API void natspline_stream_reset(natspline_stream *stream);

/* The stream time from the next row to be pulled to the newest sample; 0 if nothing is held. */
NATSPLINE_API int64_t natspline_stream_delay(const natspline_stream *stream);

/*
 * Changes max_latency from the next sample on. It holds on a clock too, as long as samples come
 * no further apart than half of it.
 */
NATSPLINE_API natspline_status natspline_stream_set_max_latency(natspline_stream *stream,
                                                                int64_t max_latency,
                                                                natspline_error *error);

/* The least max_latency that the anti-alias filter leaves room for; 0 without the filter. */
NATSPLINE_API int64_t natspline_stream_min_latency(const natspline_stream *stream);

NATSPLINE_API uint64_t natspline_stream_count(const natspline_stream *stream,
                                              natspline_counter counter);

/* Samples per second over the input so far, gaps left out; 0 while unknown. */
NATSPLINE_API double natspline_stream_input_rate(const natspline_stream *stream);

/* 0 while unknown, and under any other timing. */
NATSPLINE_API double natspline_stream_clock(const natspline_stream *stream,
                                            natspline_clock_fact fact);

/* What is added to the stamps by now, for the times that their counter has wrapped. */
NATSPLINE_API int64_t natspline_stream_carried(const natspline_stream *stream);

/* A channel's smoothing cutoff in Hz, given or last chosen; 0 until chosen, or if not smoothed. */
NATSPLINE_API double natspline_stream_cutoff(const natspline_stream *stream, size_t channel);

/*
 * The next unread warning, or NULL. Each kind of repair gives one, the first time it happens:
 * what, where, and which option governs it. The text lasts until the stream is reset or freed.
 */
NATSPLINE_API const char *natspline_stream_next_warning(natspline_stream *stream);

/* The same warnings as data, which last as long. Reading one either way takes it from both. */
NATSPLINE_API const natspline_notice *natspline_stream_next_notice(natspline_stream *stream);

/* The error of the latest call that failed, as data; NULL if none has since the last reset. */
NATSPLINE_API const natspline_notice *natspline_stream_last_error(const natspline_stream *stream);

#endif
