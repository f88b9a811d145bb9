/* SPDX-License-Identifier: MIT */
#include "support.h"

#include <stdio.h>

void check_near(const double got, const double wanted, const double tolerance,
                const char *const file, const int line)
{
    if (isnan(wanted) ? isnan(got) : fabs(got - wanted) <= tolerance)
        return;
    print_error("got %.17g, wanted %.17g within %g\n", got, wanted, tolerance);
    _fail(file, line);
}

void check_contains(const char *const text, const char *const part, const char *const file,
                    const int line)
{
    if (strstr(text, part))
        return;
    print_error("\"%s\" is not in \"%s\"\n", part, text);
    _fail(file, line);
}

static void *resize(void *const memory, const size_t bytes)
{
    void *const resized = realloc(memory, bytes);
    if (!resized)
        abort();
    return resized;
}

static void reserve(record *const r, const size_t more)
{
    if (r->times && r->count + more <= r->capacity)
        return;
    r->capacity = 2 * r->count + more;
    r->times = resize(r->times, r->capacity * sizeof(int64_t));
    r->values = resize(r->values, r->capacity * r->columns * sizeof(double));
}

double *record_add(record *const r, const int64_t time)
{
    reserve(r, 1);
    r->times[r->count] = time;
    return memset(row_of(r, r->count++), 0, r->columns * sizeof(double));
}

void record_free(record *const r)
{
    free(r->times);
    free(r->values);
    *r = (record){.columns = r->columns};
}

static double next_interval(uint64_t *const seed, const spacing kind)
{
    switch (kind) {
    case JITTERED:
        return random_between(seed, 0.7, 1.3);
    case EXPONENTIAL:
        return -log(1 - random_between(seed, 0, 1));
    case THOUSAND_TO_ONE:
        return random_bits(seed) % 2 ? 2 : 0.002;
    default:
        return 1;
    }
}

record record_noise(uint64_t seed, const size_t count, const size_t columns, const spacing kind)
{
    record r = {.columns = columns};
    for (int64_t time = 0; r.count < count;
         time += llround(ceil(1e7 * next_interval(&seed, kind)))) {
        double *const row = record_add(&r, time);
        for (size_t c = 0; c < columns; c++)
            row[c] = random_between(&seed, -1, 1);
    }
    return r;
}

record record_of(const double *const pairs, const size_t count)
{
    record r = {.columns = 1};
    for (size_t i = 0; i < count; i++)
        *record_add(&r, llround(pairs[2 * i] * 1e9)) = pairs[2 * i + 1];
    return r;
}

void assert_records_identical(const record *const a, const record *const b)
{
    assert_int_equal(a->count, b->count);
    assert_true(a->count > 0);
    assert_int_equal(memcmp(a->times, b->times, a->count * sizeof(int64_t)), 0);
    assert_int_equal(memcmp(a->values, b->values, a->count * a->columns * sizeof(double)), 0);
}

natspline_spline *fit_record(const record *const r, const natspline_fit_options *const options)
{
    natspline_spline *spline;
    natspline_error error;
    if (natspline_spline_fit(&spline, r->times, r->values, r->count, r->columns, options, &error))
        fail_msg("%s", error.message);
    return spline;
}

double spline_at(const natspline_spline *const spline, const int order, const int64_t time)
{
    double row[NATSPLINE_MAX_COLUMNS];
    assert_int_equal(natspline_spline_evaluate(spline, order, &time, 1, row), NATSPLINE_OK);
    return row[0];
}

natspline_fit_options fit_with(const natspline_method method)
{
    natspline_fit_options options = NATSPLINE_FIT_OPTIONS_INIT;
    options.method = method;
    return options;
}

natspline_stream_options at_rate(const int32_t numerator, const int32_t denominator)
{
    natspline_stream_options options = NATSPLINE_STREAM_OPTIONS_INIT;
    options.rate_numerator = numerator;
    options.rate_denominator = denominator;
    return options;
}

natspline_stream *new_stream(const size_t columns, const natspline_fit_options *const fit,
                             const natspline_stream_options *const options)
{
    natspline_stream *stream;
    natspline_error error;
    if (natspline_stream_new(&stream, columns, fit, options, &error))
        fail_msg("%s", error.message);
    return stream;
}

void pull_all(natspline_stream *const stream, record *const output, const size_t chunk)
{
    output->columns = natspline_stream_channels(stream);
    for (size_t pulled = 1; pulled; output->count += pulled) {
        reserve(output, chunk);
        pulled = natspline_stream_pull(stream, output->times + output->count,
                                       row_of(output, output->count), chunk, NULL);
    }
}

outcome resample(const record *const input, const natspline_fit_options *const fit,
                 const natspline_stream_options *const options, const size_t chunk)
{
    natspline_stream *const stream = new_stream(input->columns, fit, options);
    outcome result = {0};
    natspline_error error;
    for (size_t done = 0; done < input->count; done += chunk) {
        const size_t count = input->count - done < chunk ? input->count - done : chunk;
        if (natspline_stream_push(stream, input->times + done, row_of(input, done), count, &error))
            fail_msg("%s", error.message);
        pull_all(stream, &result.rows, count);
    }
    if (natspline_stream_drain(stream, &error))
        fail_msg("%s", error.message);
    pull_all(stream, &result.rows, chunk < 1000 ? chunk : 1000);

    size_t length = 0;
    for (const char *warning; (warning = natspline_stream_next_warning(stream));)
        length +=
            snprintf(result.warnings + length, sizeof(result.warnings) - length, "%s\n", warning);
    uint64_t *const counts = result.counts;
    for (size_t i = 0; i < COUNT_OF(result.counts); i++)
        counts[i] = natspline_stream_count(stream, (natspline_counter)i);
    natspline_stream_free(stream);

    assert_int_equal(counts[NATSPLINE_COUNT_SAMPLES_IN], input->count);
    assert_int_equal(counts[NATSPLINE_COUNT_SAMPLES_OUT], result.rows.count);
    assert_int_equal(counts[NATSPLINE_COUNT_USED] + counts[NATSPLINE_COUNT_MERGED] +
                         counts[NATSPLINE_COUNT_LATE] + counts[NATSPLINE_COUNT_REJECTED],
                     input->count);
    return result;
}
