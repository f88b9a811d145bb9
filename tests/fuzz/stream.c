/* SPDX-License-Identifier: MIT */
/*
 * Fuzzes the stream: the first bytes choose options, the rest are samples and calls. Beyond the
 * sanitizers it checks that each sample is accounted for, that rows rise within a timeline, and
 * that the output does not depend on how the input is cut.
 */
#include <math.h>
#include <natspline.h>
#include <stdlib.h>
#include <string.h>

#define MAX_COLUMNS 10
#define MAX_STATISTICS 5
#define MAX_SAMPLES 800
/* A long fill is legal, but only slows the search. */
#define MAX_ROWS 1000
#define MAX_INSTANTS 200

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

typedef struct bytes {
    const uint8_t *at, *end;
} bytes;

static unsigned next(bytes *const b)
{
    return b->at < b->end ? *b->at++ : 0;
}

static void require(const bool holds)
{
    if (!holds)
        abort();
}

typedef enum call {
    NO_CALL,
    DRAIN,
    RELEASE,
    ADVANCE
} call;

typedef struct script {
    natspline_fit_options fit;
    natspline_stream_options options;
    size_t columns, count;
    int64_t times[MAX_SAMPLES];
    double values[MAX_SAMPLES * MAX_COLUMNS];
    call calls[MAX_SAMPLES]; /* after each sample */
} script;

/* Any channel may be of any kind, or of several, which is refused. */
static void choose_kinds(natspline_stream_options *const o, const unsigned bits)
{
    static const size_t channels[] = {0, 1, 2};
    static const natspline_total counters[] = {{1, 0}, {0, 400}};
    o->states = channels + (bits & 1);
    o->state_count = (bits & 2) != 0;
    o->counters = counters + (bits & 1);
    o->counter_count = (bits & 4) != 0;
    o->held = channels + 2 * (bits & 1);
    o->held_count = (bits & 8) != 0;
    o->spikes = bits & 16 ? NATSPLINE_SPIKES_DROP : NATSPLINE_SPIKES_KEEP;
}

/* Periods of one and of three seconds in turn, cut short at the ends of int64. */
static natspline_period short_and_long(void *const data, const int64_t time)
{
    (void)data;
    const int64_t second = NATSPLINE_SECOND,
                  phase = (time % (4 * second) + 4 * second) % (4 * second);
    const int64_t since = phase < second ? phase : phase - second;
    const int64_t left = (phase < second ? second : 4 * second) - phase;
    return (natspline_period){time < INT64_MIN + since ? INT64_MIN : time - since,
                              time > INT64_MAX - left ? INT64_MAX : time + left};
}

static void choose_rows(natspline_stream_options *const o, const unsigned bits)
{
    static const natspline_statistic statistics[] = {
        NATSPLINE_STATISTIC_MEAN, NATSPLINE_STATISTIC_MIN, NATSPLINE_STATISTIC_MAX,
        NATSPLINE_STATISTIC_CHANGE, NATSPLINE_STATISTIC_INTEGRAL};
    o->aggregate = statistics;
    o->aggregate_count = bits % 8 % (MAX_STATISTICS + 1);
    o->given_instants = bits / 8 % 4 == 1;
    o->calendar = bits / 8 % 4 == 2 ? short_and_long : NULL;
}

static void choose_options(script *const s, bytes *const b)
{
    static const natspline_angle angle = {0, 360};
    static const natspline_quaternion quaternion = {{1, 2, 3, 4}};
    static const int32_t rates[][2] = {{1, 1}, {7, 3}, {1, 100}, {1000000000, 1}, {1, INT32_MAX}};
    natspline_fit_options *const f = &s->fit;
    natspline_stream_options *const o = &s->options;
    *f = (natspline_fit_options)NATSPLINE_FIT_OPTIONS_INIT;
    *o = (natspline_stream_options)NATSPLINE_STREAM_OPTIONS_INIT;

    const unsigned method = next(b) % 17, flags = next(b), pace = next(b), rate = pace % 5;
    f->method = (natspline_method)(method > 8 ? 0 : method);
    if (method > 14)
        f->method = method == 15 ? NATSPLINE_METHOD_AUTO : NATSPLINE_METHOD_SMOOTHING;
    f->degree = method > 8 && method <= 14 ? 2 * (int)(method - 9) + 1 : NATSPLINE_AUTO;
    f->cutoff = method == NATSPLINE_METHOD_SMOOTHING ? 0.1 : 0;
    const unsigned shape = next(b);
    f->ends = (natspline_ends)(shape % 4);
    choose_rows(o, shape / 4);
    f->input_derivatives = (flags & 1) != 0;
    s->columns = (size_t)(1 + next(b) % 5) * (f->input_derivatives + 1);
    o->rate_numerator = rates[rate][0];
    o->rate_denominator = rates[rate][1];
    o->origin = flags & 2 ? NATSPLINE_ORIGIN_FIRST : NATSPLINE_ORIGIN_ALIGNED;
    o->timing = flags & 4 ? NATSPLINE_TIMING_SMOOTH : NATSPLINE_TIMING_STAMPS;
    o->anti_alias = flags & 8 && s->columns < 3;
    o->angles = &angle;
    o->angle_count = (flags & 16) != 0;
    o->quaternions = &quaternion;
    o->quaternion_count = (flags & 32) != 0;
    choose_kinds(o, pace / 5);
    o->derivative = (int)(flags >> 6);
    o->lookahead = (int)(next(b) % 8) - 1;
    o->window = (int)(next(b) % 16) - 1;
    o->reorder = (int)(next(b) % 10);
    o->duplicates = (natspline_duplicates)(next(b) % 4);
    o->gap_fill = (natspline_gap_fill)(next(b) % 4);
    const unsigned max_gap = next(b), max_latency = next(b);
    o->max_gap = max_gap ? (max_gap - 1) * NATSPLINE_SECOND / 8 : NATSPLINE_AUTO;
    o->max_latency = max_latency ? (max_latency - 1) * NATSPLINE_SECOND / 2 : NATSPLINE_AUTO;
}

static void choose_samples(script *const s, bytes *const b)
{
    static const double special[] = {NAN, INFINITY, 1e308, -1e308, 5e-324, 0};
    uint64_t time = 0;
    for (s->count = 0; s->count < MAX_SAMPLES && b->at < b->end; s->count++) {
        const unsigned step = next(b), kind = next(b);
        const uint64_t jump = (uint64_t)((int64_t)step - 128) << kind % 64;
        time += kind < 192 ? step * (NATSPLINE_SECOND / 64) : jump;
        s->times[s->count] = (int64_t)(kind >= 128 && kind < 192 ? time + jump : time);
        s->calls[s->count] = kind < 4 ? (call)kind : NO_CALL;
        for (size_t c = 0; c < s->columns; c++) {
            const unsigned value = next(b);
            s->values[s->count * s->columns + c] =
                value < 30 ? special[value / 5] : 3.0 * value - 400;
        }
    }
}

typedef struct output {
    size_t count, instants; /* pulled, and given */
    int64_t times[MAX_ROWS];
    double values[MAX_ROWS * MAX_COLUMNS * MAX_STATISTICS];
} output;

static void pull_ready(natspline_stream *const stream, output *const out, const size_t chunk)
{
    const size_t channels = natspline_stream_channels(stream);
    for (size_t pulled = 1; pulled && out->count < MAX_ROWS; out->count += pulled) {
        unsigned flags;
        const size_t room = MAX_ROWS - out->count < chunk ? MAX_ROWS - out->count : chunk;
        pulled = natspline_stream_pull(stream, out->times + out->count,
                                       out->values + out->count * channels, room, &flags);
        for (size_t i = out->count + !!(flags & NATSPLINE_PULL_NEW_TIMELINE);
             i < out->count + pulled; i++)
            require(i && out->times[i] > out->times[i - 1]);
    }
}

/* Instants are given as the stream asks for them, ever further apart. */
static void pull(natspline_stream *const stream, output *const out, const size_t chunk)
{
    pull_ready(stream, out, chunk);
    while (out->count < MAX_ROWS && natspline_stream_wants_instants(stream)) {
        require(out->instants <= MAX_INSTANTS);
        for (size_t i = 0; i < chunk && out->instants < MAX_INSTANTS; i++) {
            const int64_t n = (int64_t)++out->instants, time = n * n * (NATSPLINE_SECOND / 64);
            require(!natspline_stream_push_instants(stream, &time, 1, NULL));
        }
        if (out->instants == MAX_INSTANTS) {
            natspline_stream_release_instants(stream, INT64_MAX);
            out->instants++;
        }
        pull_ready(stream, out, chunk);
    }
}

static void make_call(natspline_stream *const stream, const call which, const int64_t time)
{
    const int64_t later = time < INT64_MAX / 2 ? time + 20 * NATSPLINE_SECOND : time;
    if (which == DRAIN)
        natspline_stream_drain(stream, NULL);
    else if (which == RELEASE)
        natspline_stream_release(stream, later, NULL);
    else if (which == ADVANCE)
        natspline_stream_advance(stream, later, NULL);
}

/* Pushes up to `chunk` samples at a time. After a refused repeat it goes on where it stopped. */
static void play(const script *const s, natspline_stream *const stream, const size_t chunk,
                 output *const out)
{
    out->count = out->instants = 0;
    for (size_t done = 0; done < s->count;) {
        size_t count = 1;
        while (count < chunk && done + count < s->count && !s->calls[done + count - 1])
            count++;
        const natspline_status status = natspline_stream_push(
            stream, s->times + done, s->values + done * s->columns, count, NULL);
        if (status && status != NATSPLINE_ERROR_DUPLICATE)
            break;
        done = natspline_stream_count(stream, NATSPLINE_COUNT_SAMPLES_IN);
        make_call(stream, s->calls[done - 1], s->times[done - 1]);
        pull(stream, out, chunk);
        require(natspline_stream_delay(stream) >= 0);
    }
    natspline_stream_drain(stream, NULL);
    pull(stream, out, chunk);

    uint64_t placed = 0;
    for (int counter = NATSPLINE_COUNT_USED; counter <= NATSPLINE_COUNT_REJECTED; counter++)
        placed += natspline_stream_count(stream, (natspline_counter)counter);
    require(placed == natspline_stream_count(stream, NATSPLINE_COUNT_SAMPLES_IN));
}

int LLVMFuzzerTestOneInput(const uint8_t *const data, const size_t size)
{
    static script s;
    static output single, chunked;
    bytes b = {data, data + size};
    choose_options(&s, &b);
    natspline_stream *stream;
    if (natspline_stream_new(&stream, s.columns, &s.fit, &s.options, NULL))
        return 0;
    choose_samples(&s, &b);

    play(&s, stream, 1, &single);
    natspline_stream_reset(stream);
    play(&s, stream, 100, &chunked);
    require(single.count == chunked.count);
    require(!memcmp(single.times, chunked.times, single.count * sizeof(int64_t)));
    require(!memcmp(single.values, chunked.values,
                    single.count * natspline_stream_channels(stream) * sizeof(double)));
    natspline_stream_free(stream);
    return 0;
}
