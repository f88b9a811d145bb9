/* SPDX-License-Identifier: MIT */
/* Rows at given instants and on a calendar, against the whole record's spline. */
#include <malloc.h>

#include "base/rows.h"
#include "support.h"

static natspline_stream_options at_given_instants(void)
{
    natspline_stream_options options = NATSPLINE_STREAM_OPTIONS_INIT;
    options.given_instants = true;
    return options;
}

/* Bursts and pauses from before the record to after it, with some on its samples. */
static record instants_over(const record *const input)
{
    record instants = {.columns = 1};
    int64_t time = input->times[0] - SECOND;
    for (size_t i = 0, knot = 0; time < input->times[input->count - 1] + SECOND; i++) {
        record_add(&instants, time);
        while (knot < input->count && input->times[knot] <= time)
            knot++;
        const int64_t next =
            time + 1 + (int64_t)(i * i * 7919 % (i % 900 < 890 ? 9001 : 900001)) * 1000;
        const bool lands = knot < input->count && (i % 7 == 0 || !knot || knot + 1 == input->count);
        time = lands ? NAT_MIN(next, input->times[knot]) : next;
    }
    return instants;
}

/* Pushes whichever the stream lacks; or with `samples_first`, no instant until the drain. */
static record rows_at(const record *const input, const record *const instants,
                      const natspline_fit_options *const fit,
                      const natspline_stream_options *const options, const size_t chunk,
                      const bool samples_first)
{
    natspline_stream *const stream = new_stream(input->columns, fit, options);
    record rows = {.columns = natspline_stream_channels(stream)};
    bool drained = false;
    for (size_t fed = 0, given = 0;; pull_all(stream, &rows, chunk)) {
        if (natspline_stream_wants_instants(stream) && (drained || !samples_first)) {
            const size_t count = NAT_MIN(chunk, instants->count - given);
            assert_false(
                natspline_stream_push_instants(stream, instants->times + given, count, NULL));
            given += count;
            if (!count)
                natspline_stream_release_instants(stream, INT64_MAX);
        } else if (fed < input->count) {
            const size_t count = NAT_MIN(chunk, input->count - fed);
            assert_false(
                natspline_stream_push(stream, input->times + fed, row_of(input, fed), count, NULL));
            fed += count;
        } else if (!drained) {
            assert_false(natspline_stream_drain(stream, NULL));
            drained = true;
        } else {
            break;
        }
    }
    natspline_stream_free(stream);
    return rows;
}

static void assert_on_spline(const record *const input, const natspline_fit_options *const fit,
                             const record *const instants, const record *const rows)
{
    natspline_spline *const spline = fit_record(input, fit);
    size_t row = 0;
    for (size_t i = 0; i < instants->count; i++) {
        const int64_t time = instants->times[i];
        if (time < input->times[0] || time > input->times[input->count - 1])
            continue;
        assert_true(row < rows->count && rows->times[row] == time);
        assert_near(*row_of(rows, row++), spline_at(spline, 0, time), 1e-11);
    }
    assert_int_equal(row, rows->count);
    natspline_spline_free(spline);
}

static void rows_equal_the_whole_spline_however_cut(void **state)
{
    record input = record_noise(1, 5000, 1, JITTERED), instants = instants_over(&input);
    const natspline_stream_options options = at_given_instants();
    for (natspline_method method = 0; method < NATSPLINE_METHOD_AUTO; method++) {
        natspline_fit_options fit = fit_with(method);
        fit.cutoff = method == NATSPLINE_METHOD_SMOOTHING ? 20 : 0;
        record rows = rows_at(&input, &instants, &fit, &options, 1000, false);
        assert_on_spline(&input, &fit, &instants, &rows);
        for (size_t cut = 0; cut < 3; cut++) {
            record again = rows_at(&input, &instants, &fit, &options, 1 + 6 * cut, cut == 2);
            assert_records_identical(&rows, &again);
            record_free(&again);
        }
        record_free(&rows);
    }
    record_free(&input);
    record_free(&instants);
}

static void gaps_and_kinds_read_as_on_a_grid(void **state)
{
    record input = record_noise(2, 3000, 3, JITTERED), instants = {.columns = 1};
    for (size_t i = 0; i < input.count; i++) {
        input.times[i] += (int64_t)(i / 700) * SECOND;
        row_of(&input, i)[1] = i % 5 ? row_of(&input, i)[1] : NAN;
        row_of(&input, i)[2] = floor((double)i / 9);
    }
    for (int64_t time = -SECOND; time < 40 * SECOND; time += 4 * MILLISECOND)
        record_add(&instants, time);
    for (int variant = 0; variant < 8; variant++) {
        natspline_stream_options options = at_rate(250, 1);
        options.gap_fill = variant % 4;
        options.max_latency = variant < 4 ? NATSPLINE_AUTO : 300 * MILLISECOND;
        options.held = (const size_t[]){2};
        options.held_count = 1;
        outcome grid = resample(&input, NULL, &options, 100);
        options.given_instants = true;
        record rows = rows_at(&input, &instants, NULL, &options, 3, false);
        assert_records_identical(&grid.rows, &rows);
        record_free(&rows);
        record_free(&grid.rows);
    }
    record_free(&input);
    record_free(&instants);
}

static void rows_keep_max_latency(void **state)
{
    natspline_stream_options options = at_given_instants();
    options.max_latency = 100 * MILLISECOND;
    natspline_stream *const stream = new_stream(1, NULL, &options);
    record rows = {.columns = 1};
    for (int64_t i = 0; i < 500; i++) {
        const int64_t time = i * 10 * MILLISECOND, instant = time + i * i % 9 * MILLISECOND;
        natspline_stream_push(stream, &time, &(double){(double)time}, 1, NULL);
        natspline_stream_push_instants(stream, &instant, 1, NULL);
        pull_all(stream, &rows, 16);
        assert_true((int64_t)rows.count >= i - 10);
    }
    for (size_t i = 0; i < rows.count; i++)
        assert_near(*row_of(&rows, i), (double)rows.times[i], 1e-3);
    natspline_stream_free(stream);
    record_free(&rows);
}

static void samples_do_not_pile_up_without_instants(void **state)
{
    const natspline_stream_options options = at_given_instants();
    natspline_stream *const stream = new_stream(1, NULL, &options);
    const struct mallinfo2 before = mallinfo2();
    for (int64_t time = 0; time < 300000; time++) {
        double value = 1;
        natspline_stream_push(stream, &time, &value, 1, NULL);
        natspline_stream_release_instants(stream, time - 5000);
        assert_int_equal(natspline_stream_pull(stream, NULL, &value, 1, NULL), 0);
    }
    const struct mallinfo2 after = mallinfo2();
    assert_true(after.uordblks + after.hblkhd < before.uordblks + before.hblkhd + (2 << 20));
    natspline_stream_free(stream);
}

/* Periods of 30 and 70 ms in turn. */
static natspline_period long_and_short(void *const data, const int64_t time)
{
    const int64_t pair = 100 * MILLISECOND, start = time - (time % pair + pair) % pair;
    const int64_t middle = start + 30 * MILLISECOND;
    return time < middle ? (natspline_period){start, middle}
                         : (natspline_period){middle, start + pair};
}

static void a_calendar_serves_each_record(void **state)
{
    record input = record_noise(3, 3000, 1, JITTERED), instants = {.columns = 1};
    for (int64_t time = -SECOND; time < 40 * SECOND; time += 100 * MILLISECOND) {
        record_add(&instants, time);
        record_add(&instants, time + 30 * MILLISECOND);
    }
    natspline_stream_options options = NATSPLINE_STREAM_OPTIONS_INIT;
    options.calendar = long_and_short;
    natspline_stream *const stream = new_stream(1, NULL, &options);
    for (size_t chunk = 1; chunk < 1000; chunk *= 30) {
        record rows = {.columns = 1};
        natspline_stream_push(stream, input.times, input.values, input.count, NULL);
        natspline_stream_drain(stream, NULL);
        pull_all(stream, &rows, chunk);
        assert_on_spline(&input, NULL, &instants, &rows);
        record_free(&rows);
    }
    natspline_stream_free(stream);
    record_free(&input);
    record_free(&instants);
}

static void misuse_is_refused(void **state)
{
    natspline_stream_options options = at_given_instants();
    natspline_stream *stream = new_stream(1, NULL, &options);
    natspline_error error;
    assert_int_equal(natspline_stream_push_instants(stream, (const int64_t[]){5, 5}, 2, &error),
                     NATSPLINE_ERROR_SAMPLE);
    assert_contains(error.message, "must rise");
    natspline_stream_reset(stream);
    assert_false(natspline_stream_push_instants(stream, (const int64_t[]){1}, 1, NULL));
    natspline_stream_free(stream);

    options.anti_alias = true;
    assert_int_equal(natspline_stream_new(&stream, 1, NULL, &options, &error),
                     NATSPLINE_ERROR_OPTION);
    assert_contains(error.message, "anti-alias");
}

/* Simpson's rule is exact on each piece of a cubic. */
static double area_between(const record *const input, const natspline_spline *const spline,
                           const int64_t from, const int64_t to)
{
    double area = 0;
    for (size_t i = 0; i + 1 < input->count; i++) {
        const int64_t a = NAT_MAX(input->times[i], from), b = NAT_MIN(input->times[i + 1], to);
        if (a >= b)
            continue;
        const int64_t middle = a + (b - a) / 2;
        const double centre =
            (spline_at(spline, 0, middle) + spline_at(spline, 0, a + b - middle)) / 2;
        area += (double)(b - a) / 6e9 *
                (spline_at(spline, 0, a) + 4 * centre + spline_at(spline, 0, b));
    }
    return area;
}

static void periods_run_from_each_instant_to_the_next(void **state)
{
    record input = record_noise(2, 1500, 1, JITTERED), instants = instants_over(&input);
    natspline_stream_options options = at_given_instants();
    options.aggregate = &(natspline_statistic){NATSPLINE_STATISTIC_INTEGRAL};
    options.aggregate_count = 1;
    natspline_spline *const spline = fit_record(&input, NULL);
    record rows = rows_at(&input, &instants, NULL, &options, 1000, false);
    size_t row = 0;
    for (const int64_t *t = instants.times; t + 1 < instants.times + instants.count; t++) {
        if (t[1] <= input.times[0] || t[0] >= input.times[input.count - 1])
            continue;
        assert_true(row < rows.count && rows.times[row] == t[0]);
        assert_near(rows.values[row++], area_between(&input, spline, t[0], t[1]), 1e-10);
    }
    assert_int_equal(row, rows.count);
    for (size_t cut = 0; cut < 3; cut++) {
        record again = rows_at(&input, &instants, NULL, &options, 1 + 6 * cut, cut == 2);
        assert_records_identical(&rows, &again);
        record_free(&again);
    }
    natspline_spline_free(spline);
    record_free(&rows);
    record_free(&input);
    record_free(&instants);
}

/* Noise with samples on bounds, a hole, a stretch that is dense, and cells that go missing. */
static record record_for_means(const size_t channels, const int64_t unit)
{
    record r = record_noise(channels, 5000, channels, JITTERED);
    for (size_t i = 1; i < r.count; i++) {
        const int64_t step = i == 700 ? 3000 : i > 1500 && i < 4000 ? 1 : 8 + (int64_t)(i * i % 5);
        r.times[i] = r.times[i - 1] + step * unit;
        if (i > 4100 && channels > 1 && i % 50 == 0)
            row_of(&r, i)[i / 50 % channels] = NAN;
    }
    return r;
}

/* A mean that is asked for alone takes a quicker way than one among other statistics. */
static void means_alone_are_the_same_however_they_are_cut(void **state)
{
    static const int32_t periods[] = {3, 10, 70, 1023, 1024, 1100};
    for (size_t variant = 0; variant < 6 * COUNT_OF(periods); variant++) {
        /* With the longer unit, the record spans more nanoseconds than a double can count. */
        const int32_t milliseconds = variant / 18 ? 1000000 : 1;
        record input = record_for_means(1 + variant / 6 % 3 * 3, milliseconds * MILLISECOND);
        natspline_stream_options options = at_rate(1000, periods[variant % 6] * milliseconds);
        options.max_latency = variant % 5 ? NATSPLINE_AUTO : 40 * MILLISECOND * milliseconds;
        options.gap_fill = (natspline_gap_fill)(variant % 4);
        options.aggregate =
            (natspline_statistic[]){NATSPLINE_STATISTIC_MEAN, NATSPLINE_STATISTIC_MAX};
        options.aggregate_count = 1;
        outcome whole = resample(&input, NULL, &options, input.count);
        for (size_t chunk = 1; chunk < 1000; chunk *= 13) {
            outcome cut = resample(&input, NULL, &options, chunk);
            assert_records_identical(&cut.rows, &whole.rows);
            record_free(&cut.rows);
        }
        options.aggregate_count = 2;
        outcome both = resample(&input, NULL, &options, input.count);
        assert_int_equal(whole.rows.count, both.rows.count);
        assert_memory_equal(whole.rows.times, both.rows.times, both.rows.count * sizeof(int64_t));
        for (size_t i = 0; i < whole.rows.count * input.columns; i++)
            assert_near(whole.rows.values[i], both.rows.values[2 * i], 1e-13);
        record_free(&both.rows);
        record_free(&whole.rows);
        record_free(&input);
    }
}

static void samples_do_not_pile_up_in_a_long_period(void **state)
{
    natspline_stream_options options = at_rate(1, 1000);
    options.aggregate = (natspline_statistic[]){NATSPLINE_STATISTIC_MEAN, NATSPLINE_STATISTIC_MAX};
    options.aggregate_count = 2;
    natspline_stream *const stream = new_stream(1, NULL, &options);
    const struct mallinfo2 before = mallinfo2();
    double row[2];
    for (int64_t time = 0; time <= 300000; time++) {
        natspline_stream_push(stream, &time, &(double){(double)time}, 1, NULL);
        assert_int_equal(natspline_stream_pull(stream, NULL, row, 1, NULL), 0);
    }
    const struct mallinfo2 after = mallinfo2();
    assert_true(after.uordblks + after.hblkhd < before.uordblks + before.hblkhd + (2 << 20));
    natspline_stream_drain(stream, NULL);
    assert_int_equal(natspline_stream_pull(stream, NULL, row, 1, NULL), 1);
    assert_near(row[0], 150000, 1e-6);
    assert_near(row[1], 300000, 1e-6);
    natspline_stream_free(stream);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rows_equal_the_whole_spline_however_cut),
        cmocka_unit_test(gaps_and_kinds_read_as_on_a_grid),
        cmocka_unit_test(rows_keep_max_latency),
        cmocka_unit_test(samples_do_not_pile_up_without_instants),
        cmocka_unit_test(a_calendar_serves_each_record),
        cmocka_unit_test(periods_run_from_each_instant_to_the_next),
        cmocka_unit_test(means_alone_are_the_same_however_they_are_cut),
        cmocka_unit_test(samples_do_not_pile_up_in_a_long_period),
        cmocka_unit_test(misuse_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
