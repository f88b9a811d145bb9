/* SPDX-License-Identifier: MIT */
/* Smoothing with a cutoff so low that a stream cannot hold all the samples within its reach. */
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support.h"

#define RATE 100
#define WIDE 600

static natspline_fit_options smoothing_at(const double part_of_rate)
{
    natspline_fit_options fit = fit_with(NATSPLINE_METHOD_SMOOTHING);
    fit.cutoff = part_of_rate * RATE;
    return fit;
}

/* Noise, an offset, and a tone of one cycle in `period` samples; a hole follows half way. */
static record noisy_tone(const size_t count, const size_t columns, const double period,
                         const int64_t hole)
{
    record r = record_noise(count, count, columns, EXPONENTIAL);
    for (size_t i = 0; i < count; i++) {
        r.times[i] += i > count / 2 ? hole : 0;
        const double tone = sin(TWO_PI * (double)r.times[i] / 1e9 * RATE / period + 1);
        for (size_t c = 0; c < columns; c++)
            row_of(&r, i)[c] += 1e4 + tone;
    }
    return r;
}

/* Against the spline of all the samples that the last channel has. */
static double worst_error(const record *const in, const natspline_fit_options *const fit,
                          const record *const rows)
{
    record own = {.columns = 1};
    for (size_t i = 0; i < in->count; i++)
        if (!isnan(row_of(in, i)[in->columns - 1]))
            *record_add(&own, in->times[i]) = row_of(in, i)[in->columns - 1];
    natspline_spline *const whole = fit_record(&own, fit);
    double worst = 0;
    assert_true(rows->count > 50);
    for (size_t i = 0; i < rows->count; i++) {
        const double error = row_of(rows, i)[in->columns - 1] - spline_at(whole, 0, rows->times[i]);
        worst = fmax(worst, isnan(error) ? INFINITY : fabs(error));
    }
    natspline_spline_free(whole);
    record_free(&own);
    return worst;
}

static void thinned_knots_give_the_same_curve(void **state)
{
    const double cutoffs[] = {3e-5, 1e-6, 1e-13};
    natspline_stream_options options = at_rate(1, 20);
    options.max_gap = 0;
    for (size_t i = 0; i < 2 * COUNT_OF(cutoffs); i++) {
        const natspline_fit_options fit = smoothing_at(cutoffs[i / 2]);
        record in = noisy_tone(700000, 1, fmin(1 / cutoffs[i / 2], 1e6), i % 2 ? 2000 * SECOND : 0);
        outcome out = resample(&in, &fit, &options, 4096);
        assert_string_equal(out.warnings, "");
        assert_near(worst_error(&in, &fit, &out.rows), 0, 2e-7);
        record_free(&out.rows);
        record_free(&in);
    }
}

static void many_channels_are_told_their_error(void **state)
{
    const natspline_fit_options fit = smoothing_at(1e-3);
    natspline_stream_options options = at_rate(1, 1);
    options.max_gap = 0;
    record in = noisy_tone(16000, WIDE, 1e3, 0);
    for (int missing = 0; missing < 2; missing++) {
        for (size_t i = 6000; missing && i < 15000; i += 7)
            row_of(&in, i)[WIDE - 1] = NAN;
        outcome out = resample(&in, &fit, &options, 4096), cut = resample(&in, &fit, &options, 37);
        assert_contains(out.warnings, "by 2e-04 of its swing");
        assert_contains(out.warnings, "let lookahead span 7 periods of the cutoff");
        assert_near(worst_error(&in, &fit, &out.rows), 0, 2e-4);
        assert_records_identical(&out.rows, &cut.rows);
        record_free(&cut.rows);
        record_free(&out.rows);
    }
    record_free(&in);
}

static void gaps_are_still_found(void **state)
{
    const natspline_fit_options fit = smoothing_at(1e-6);
    const natspline_stream_options options = at_rate(1, 1);
    record in = record_noise(1, 500000, 1, JITTERED);
    for (size_t i = 400000; i < in.count; i++)
        in.times[i] += SECOND / 5;
    outcome out = resample(&in, &fit, &options, 4096);
    assert_int_equal(out.counts[NATSPLINE_COUNT_GAPS], 1);
    record_free(&out.rows);
    record_free(&in);
}

static bool stream_flat_rows(const size_t count, const size_t columns, const double cutoff)
{
    enum {
        CHUNK = 100
    };
    static double values[CHUNK * WIDE];
    int64_t times[CHUNK];
    const natspline_fit_options fit = smoothing_at(cutoff);
    const natspline_stream_options options = at_rate(1, 100);
    natspline_stream *const stream = new_stream(columns, &fit, &options);
    record rows = {.columns = columns};
    bool ok = true;
    for (size_t first = 0; ok && first < count; first += CHUNK) {
        for (size_t i = 0; i < CHUNK; i++)
            times[i] = (int64_t)(first + i) * (SECOND / RATE);
        ok = !natspline_stream_push(stream, times, values, CHUNK, NULL);
        pull_all(stream, &rows, CHUNK);
    }
    ok = ok && !natspline_stream_drain(stream, NULL);
    natspline_stream_free(stream);
    record_free(&rows);
    return ok;
}

/* The most megabytes that any child has taken so far, this one included. */
static double peak_after(const size_t count, const size_t columns, const double cutoff)
{
    const pid_t child = fork();
    if (!child)
        _exit(!stream_flat_rows(count, columns, cutoff));
    int status = -1;
    assert_true(child > 0 && waitpid(child, &status, 0) == child && !status);
    struct rusage usage;
    getrusage(RUSAGE_CHILDREN, &usage);
    return (double)usage.ru_maxrss / 1024;
}

/* Holding all the samples would take ten times as much. */
static void memory_does_not_follow_the_rows(void **state)
{
    const double narrow = peak_after(1000000, 1, 1e-6);
    assert_true(peak_after(10000000, 1, 1e-6) < 1.5 * narrow);
    const double wide = peak_after(15000, WIDE, 1e-4);
    assert_true(peak_after(150000, WIDE, 1e-4) < 2 * wide);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(memory_does_not_follow_the_rows),
        cmocka_unit_test(thinned_knots_give_the_same_curve),
        cmocka_unit_test(many_channels_are_told_their_error),
        cmocka_unit_test(gaps_are_still_found),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
