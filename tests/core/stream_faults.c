/* SPDX-License-Identifier: MIT */
/* The grid, and what the stream does about holes, repeats, late samples and broken clocks. */
#include <float.h>

#include "support.h"

/* Resamples a record and frees it. */
static outcome run(record in, const natspline_fit_options *const fit,
                   const natspline_stream_options options)
{
    const outcome out = resample(&in, fit, &options, 3);
    record_free(&in);
    return out;
}

/* Checks one channel's rows against pairs of seconds and value, and frees both. */
static void assert_rows(outcome *const out, record wanted, const double tolerance)
{
    assert_int_equal(out->rows.count, wanted.count);
    for (size_t i = 0; i < wanted.count; i++) {
        assert_int_equal(out->rows.times[i], wanted.times[i]);
        assert_near(out->rows.values[i], wanted.values[i], tolerance);
    }
    record_free(&out->rows);
    record_free(&wanted);
}

/* Adds the samples t = first ... last seconds, with the value t + offset. */
static record ramp(record r, const int first, const int last, const double offset)
{
    r.columns = 1;
    for (int t = first; t <= last; t++)
        *record_add(&r, t * SECOND) = t + offset;
    return r;
}

static void off_grid_samples_count(void **state)
{
    const natspline_fit_options fit = fit_with(NATSPLINE_METHOD_LINEAR);
    natspline_stream_options options = at_rate(1, 1800);
    options.origin = NATSPLINE_ORIGIN_FIRST;
    outcome out = run(RECORD(3660, 0, 7200, 3, 10800, 4), &fit, options);
    assert_rows(&out, RECORD(3660, 0, 5460, 1.5254, 7260, 3.0167, 9060, 3.5167), 5e-5);
}

static void epoch_stamps_keep_their_digits(void **state)
{
    const int64_t shifts[] = {1499173200, 0, -9000000000, 9000000000};
    double first[7];
    for (size_t i = 0; i < COUNT_OF(shifts); i++) {
        record in = RECORD(0, 1.07, 3600, 1.6, 7200, 1.0, 10800, 0.31);
        for (size_t k = 0; k < in.count; k++)
            in.times[k] += shifts[i] * SECOND;
        outcome out = run(in, NULL, at_rate(1, 1800));
        assert_int_equal(out.rows.count, 7);
        assert_int_equal(out.rows.times[1], (shifts[i] + 1800) * SECOND);
        assert_near(out.rows.values[1], 1.44575, 1e-14);
        if (!i)
            memcpy(first, out.rows.values, sizeof(first));
        assert_memory_equal(out.rows.values, first, sizeof(first));
        record_free(&out.rows);
    }
}

static void last_instant_is_kept(void **state)
{
    outcome out = run(RECORD(0, 1, 0.17, 5, 0.3, 0.123), NULL, at_rate(10, 1));
    assert_int_equal(out.rows.count, 4);
    assert_int_equal(out.rows.times[3], 300 * MILLISECOND);
    assert_near(out.rows.values[3], 0.123, 0);
    record_free(&out.rows);
}

static void tiny_inputs(void **state)
{
    const natspline_stream_options options = at_rate(2, 1);
    outcome out = run((record){.columns = 1}, NULL, options);
    assert_rows(&out, (record){0}, 0);
    out = run(RECORD(0.7, 5), NULL, options);
    assert_rows(&out, (record){0}, 0);
    out = run(RECORD(-1.5, 5), NULL, options);
    assert_rows(&out, RECORD(-1.5, 5), 0);
    out = run(RECORD(0, 1, 1, 3), NULL, options);
    assert_rows(&out, RECORD(0, 1, 0.5, 2, 1, 3), 1e-15);
    out = run(RECORD(0, 0, 1, 1, 2, 0), NULL, options);
    assert_rows(&out, RECORD(0, 0, 0.5, 0.6875, 1, 1, 1.5, 0.6875, 2, 0), 1e-15);
}

static void same_rate_is_identity_to_the_last_pulse(void **state)
{
    outcome out = run(ramp((record){0}, 0, 63, 1), NULL, at_rate(1, 1));
    assert_string_equal(out.warnings, "");
    assert_rows(&out, ramp((record){0}, 0, 63, 1), 0);

    record pulses = record_noise(1, 3000, 3, EVEN);
    pulses.values[0] = row_of(&pulses, 2999)[2] = 1000;
    const natspline_stream_options options = at_rate(100, 1);
    out = resample(&pulses, NULL, &options, 64);
    assert_records_identical(&out.rows, &pulses);
    record_free(&out.rows);
    record_free(&pulses);
}

static void the_ends_of_time(void **state)
{
    for (int anti_alias = 0; anti_alias < 2; anti_alias++) {
        record in = {.columns = 1};
        const int64_t times[] = {INT64_MIN, INT64_MIN + 1, INT64_MAX - 1, INT64_MAX};
        for (size_t i = 0; i < COUNT_OF(times); i++)
            *record_add(&in, times[i]) = 3;
        natspline_stream_options options = at_rate(1, 2000000000);
        options.anti_alias = anti_alias;
        outcome out = run(in, NULL, options);
        assert_int_equal(out.counts[NATSPLINE_COUNT_REJECTED], 2);
        assert_rows(
            &out, RECORD(-8e9, 3, -6e9, 3, -4e9, 3, -2e9, 3, 0, 3, 2e9, 3, 4e9, 3, 6e9, 3, 8e9, 3),
            1e-4);
    }
}

static void long_holes_are_not_invented(void **state)
{
    natspline_stream_options options = at_rate(1, 1);
    for (int fill = 0; fill <= NATSPLINE_GAP_FILL_LINEAR; fill++) {
        options.gap_fill = (natspline_gap_fill)fill;
        options.max_gap = 3 * SECOND;
        outcome out = run(ramp(ramp((record){0}, 0, 2, 0), 10, 12, 8), NULL, options);
        record wanted = ramp((record){0}, 0, 2, 0);
        for (int t = 3; t <= 9 && fill != NATSPLINE_GAP_FILL_SKIP; t++)
            *record_add(&wanted, t * SECOND) = fill == NATSPLINE_GAP_FILL_NAN    ? NAN
                                               : fill == NATSPLINE_GAP_FILL_HOLD ? 2.0
                                                                                 : 2.0 * t - 2;
        assert_int_equal(out.counts[NATSPLINE_COUNT_GAPS], 1);
        assert_contains(out.warnings, "from 2 s to 10 s");
        assert_contains(out.warnings, "max-gap");
        assert_rows(&out, ramp(wanted, 10, 12, 8), 1e-14);
    }
    options.rate_numerator = 2;
    outcome out = run(RECORD(0, 0, 1, 1, 2, 0, 10, 500, 11, -500, 12, 500), NULL, options);
    assert_near(out.rows.values[3], 0.6875, 1e-15);
    record_free(&out.rows);
}

static uint64_t auto_gaps(int64_t (*const time_of)(int))
{
    record in = {.columns = 1};
    for (int i = 0; i < 3000; i++)
        record_add(&in, time_of(i));
    outcome out = run(in, NULL, at_rate(10, 1));
    record_free(&out.rows);
    return out.counts[NATSPLINE_COUNT_GAPS];
}

static int64_t short_and_long_holes(const int i)
{
    return (i + 8 * (i > 2) + 8 * (i > 700) + 11 * (i > 1500) + 5000 * (i > 1520)) * 10 *
           MILLISECOND;
}

static int64_t bursts(const int i)
{
    return i / 32 * SECOND + i % 32 * 10000;
}

static int64_t slows_then_speeds_up(const int i)
{
    return i * MILLISECOND + (i < 1000 ? 0 : i < 1030 ? i - 1000 : 30) * SECOND;
}

static int64_t mostly_dropouts(const int i)
{
    return i * MILLISECOND * 10 + i / 30 * SECOND;
}

static int64_t duty_cycled(const int i)
{
    return i * MILLISECOND * 10 + i / 20 * SECOND * 60;
}

static void auto_max_gap_knows_the_typical_spacing(void **state)
{
    assert_int_equal(auto_gaps(short_and_long_holes), 2);
    assert_int_equal(auto_gaps(bursts), 0);
    assert_int_equal(auto_gaps(slows_then_speeds_up), 0);
    assert_int_equal(auto_gaps(mostly_dropouts), 99);
    assert_int_equal(auto_gaps(duty_cycled), 149);
}

static void a_missing_channel_leaves_the_others_alone(void **state)
{
    record in = {.columns = 2};
    for (int t = 0; t <= 7; t++)
        memcpy(record_add(&in, t * SECOND), (double[]){10 * t, NAN}, 2 * sizeof(double));
    outcome out = run(in, NULL, at_rate(2, 1));
    assert_near(row_of(&out.rows, 9)[0], 45, 1e-13);
    assert_near(row_of(&out.rows, 9)[1], NAN, 0);
    assert_int_equal(out.counts[NATSPLINE_COUNT_MISSING], 8);
    assert_contains(out.warnings, "channel 1 has no value at 0 s");
    record_free(&out.rows);
}

/* Channel 1 is rare, 2 has a hole, 3 dies; none may hold the stream up for ever. */
static void slow_and_dead_channels(void **state)
{
    const natspline_stream_options options = at_rate(1, 1);
    natspline_stream *const stream = new_stream(4, NULL, &options);
    record out = {0};
    for (int64_t t = 0; t <= 300000; t++) {
        const double v = (double)t;
        const double row[] = {v, t % 1000 ? NAN : v, t > 50 && t < 90 ? NAN : v, t > 99 ? NAN : v};
        assert_int_equal(natspline_stream_push(stream, (int64_t[]){t * SECOND}, row, 1, NULL), 0);
    }
    pull_all(stream, &out, 1000);
    assert_true(out.count > 30000);
    for (size_t t = 0; t < out.count; t++) {
        assert_near(row_of(&out, t)[1], (double)t, 1e-9);
        assert_near(row_of(&out, t)[2], t > 50 && t < 90 ? NAN : (double)t, 1e-9);
        assert_near(row_of(&out, t)[3], t > 99 ? NAN : (double)t, 1e-9);
    }
    record_free(&out);
    natspline_stream_free(stream);
}

static void repeated_stamps(void **state)
{
    const double at_one[] = {1.5, 1, 2};
    natspline_stream_options options = at_rate(1, 1);
    for (int policy = 0; policy < NATSPLINE_DUPLICATES_ERROR; policy++) {
        options.duplicates = (natspline_duplicates)policy;
        outcome out = run(RECORD(0, 0, 1, NAN, 1, 1, 1, 2, 1, NAN, 2, 3), NULL, options);
        assert_int_equal(out.counts[NATSPLINE_COUNT_MERGED], 3);
        assert_contains(out.warnings, "duplicates");
        assert_rows(&out, RECORD(0, 0, 1, at_one[policy], 2, 3), 0);
    }
}

static void a_refused_repeat_leaves_the_stream_working(void **state)
{
    natspline_stream_options options = at_rate(1, 1);
    options.duplicates = NATSPLINE_DUPLICATES_ERROR;
    natspline_stream *const stream = new_stream(1, NULL, &options);
    record in = RECORD(0, 0, 1, 1, 1, 2, 2, 3);
    natspline_error error;
    assert_int_equal(natspline_stream_push(stream, in.times, in.values, 4, &error),
                     NATSPLINE_ERROR_DUPLICATE);
    assert_contains(error.message, "sample 3 repeats the stamp 1 s");
    assert_int_equal(natspline_stream_count(stream, NATSPLINE_COUNT_SAMPLES_IN), 3);
    assert_int_equal(natspline_stream_push(stream, in.times + 3, in.values + 3, 1, NULL), 0);
    assert_int_equal(natspline_stream_drain(stream, NULL), NATSPLINE_OK);
    outcome out = {0};
    pull_all(stream, &out.rows, 10);
    assert_rows(&out, RECORD(0, 0, 1, 1, 2, 3), 0);
    record_free(&in);
    natspline_stream_free(stream);
}

static void late_packets(void **state)
{
    natspline_stream_options options = at_rate(1, 1);
    outcome out = run(RECORD(0, 0, 1, 1, 3, 3, 2, 7, 4, 4), NULL, options);
    assert_contains(out.warnings, "sample 4, at 2 s, came out of order");
    assert_rows(&out, RECORD(0, 0, 1, 1, 2, 7, 3, 3, 4, 4), 0);

    options.reorder = 0;
    out = run(RECORD(0, 0, 1, 1, 3, 3, 2, 7, 4, 4), NULL, options);
    assert_int_equal(out.counts[NATSPLINE_COUNT_LATE], 1);
    assert_contains(out.warnings, "reorder");
    assert_rows(&out, ramp((record){0}, 0, 4, 0), 1e-15);
}

static void shuffling_within_reorder_changes_nothing(void **state)
{
    record in = record_noise(5, 9000, 1, JITTERED);
    const natspline_stream_options options = at_rate(100, 1);
    outcome sorted = resample(&in, NULL, &options, 50);
    record shuffled = {.columns = 1};
    uint64_t seed = 1;
    for (size_t block = 0; block < in.count; block += 9) {
        size_t left[] = {0, 1, 2, 3, 4, 5, 6, 7, 8};
        for (size_t count = 9; count; count--) {
            size_t *const pick = &left[random_bits(&seed) % count];
            *record_add(&shuffled, in.times[block + *pick]) = in.values[block + *pick];
            *pick = left[count - 1];
        }
    }
    outcome out = run(shuffled, NULL, options);
    assert_records_identical(&out.rows, &sorted.rows);
    record_free(&out.rows);
    record_free(&sorted.rows);
    record_free(&in);
}

static void a_clock_that_steps_back_starts_a_section(void **state)
{
    const int restarts[] = {5, 89, 90, 94, -1000};
    natspline_stream_options options = at_rate(1, 1);
    for (size_t i = 0; i < 2 * COUNT_OF(restarts); i++) {
        options.reorder = i % 2 ? 8 : 0;
        const int from = restarts[i / 2];
        outcome out = run(ramp(ramp((record){0}, 0, 99, 0), from, from + 99, 500), NULL, options);
        assert_int_equal(out.counts[NATSPLINE_COUNT_CLOCK_RESETS], 1);
        assert_contains(out.warnings, "steps back from 99 s");
        assert_rows(&out, ramp(ramp((record){0}, 0, 99, 0), from, from + 99, 500), 0);
    }
}

static void a_wild_stamp_costs_one_sample(void **state)
{
    const size_t places[] = {1, 2, 5, 50, 96, 98};
    const int64_t errors[] = {5000000 * SECOND, -5000000 * SECOND, 1000 * SECOND, 35 * SECOND};
    natspline_stream_options options = at_rate(1, 1);
    for (size_t i = 0; i < 16 * COUNT_OF(places); i++) {
        const size_t place = places[i / 16];
        options.reorder = i % 2 ? 8 : 0;
        options.max_latency = i / 2 % 2 ? 20 * SECOND : NATSPLINE_AUTO;
        record in = ramp((record){0}, 0, 99, 0);
        in.times[place] += errors[i / 4 % 4];
        outcome out = run(in, NULL, options);
        assert_int_equal(out.counts[NATSPLINE_COUNT_USED], 99);
        assert_rows(&out, ramp((record){0}, 0, 99, 0), 1e-12);
    }
}

static void a_packet_sent_twice_is_merged(void **state)
{
    outcome out = run(ramp(ramp((record){0}, 0, 99, 0), 94, 199, 0), NULL, at_rate(1, 1));
    assert_int_equal(out.counts[NATSPLINE_COUNT_MERGED], 6);
    assert_rows(&out, ramp((record){0}, 0, 199, 0), 0);
}

static void the_largest_double_is_a_missing_value(void **state)
{
    record in = ramp((record){0}, 0, 2999, 0);
    in.values[1000] = -DBL_MAX;
    const natspline_stream_options options = at_rate(1, 1);
    outcome out = resample(&in, NULL, &options, 700);
    assert_int_equal(out.counts[NATSPLINE_COUNT_MISSING], 1);
    assert_rows(&out, ramp((record){0}, 0, 2999, 0), 1e-12);
    record_free(&in);
}

static void a_lone_sample_has_no_slope(void **state)
{
    natspline_stream_options options = at_rate(1, 1);
    options.max_gap = 2 * SECOND;
    options.gap_fill = NATSPLINE_GAP_FILL_SKIP;
    options.derivative = 1;
    outcome out = run(RECORD(0, 0, 1, 3, 5, 15, 9, 27, 10, 30), NULL, options);
    assert_rows(&out, RECORD(0, 3, 1, 3, 5, NAN, 9, 3, 10, 3), 1e-14);
}

static void clamps_hold_only_the_ends_of_the_record(void **state)
{
    natspline_fit_options fit = NATSPLINE_FIT_OPTIONS_INIT;
    fit.ends = NATSPLINE_ENDS_CLAMPED;
    natspline_stream_options options = at_rate(1, 1);
    options.gap_fill = NATSPLINE_GAP_FILL_SKIP;
    options.derivative = 1;
    for (int exponent = 3; exponent <= 7; exponent += 4) {
        const int far = (int)pow(10, exponent);
        outcome out = run(ramp(ramp((record){0}, 0, 39, 0), far, far + 39, 0), &fit, options);
        assert_int_equal(out.rows.count, 80);
        assert_near(out.rows.values[0] + out.rows.values[79], 0, 0);
        assert_near(out.rows.values[39], 1, 1e-12);
        assert_near(out.rows.values[40], 1, 1e-12);
        record_free(&out.rows);
    }
}

static void a_huge_hole_is_skipped(void **state)
{
    natspline_stream_options options = at_rate(1, 1);
    options.max_gap = 0;
    outcome out = run(ramp(ramp((record){0}, 0, 9, 0), 2000000, 2000009, 0), NULL, options);
    assert_contains(out.warnings, "over a million rows");
    assert_rows(&out, ramp(ramp((record){0}, 0, 9, 0), 2000000, 2000009, 0), 0);
}

static void runaway_upsampling_is_refused(void **state)
{
    const natspline_stream_options options = at_rate(200000, 1);
    natspline_stream *const stream = new_stream(1, NULL, &options);
    for (int last = 2; last <= 2000; last *= 10) {
        record in = ramp((record){0}, 0, last, 0), out = {0};
        natspline_error error;
        natspline_stream_push(stream, in.times, in.values, in.count, NULL);
        assert_int_equal(natspline_stream_drain(stream, &error), NATSPLINE_ERROR_LIMIT);
        assert_contains(error.message, "time-unit");
        pull_all(stream, &out, 100);
        assert_int_equal(out.count, 0);
        natspline_stream_reset(stream);
        record_free(&in);
        record_free(&out);
    }
    natspline_stream_free(stream);
}

static void a_record_that_does_not_close_still_comes_out(void **state)
{
    natspline_fit_options fit = NATSPLINE_FIT_OPTIONS_INIT;
    fit.ends = NATSPLINE_ENDS_PERIODIC;
    const natspline_stream_options options = at_rate(1, 1);
    natspline_stream *const stream = new_stream(1, &fit, &options);
    record in = ramp((record){0}, 0, 20, 0);
    natspline_error error;
    assert_int_equal(natspline_stream_push(stream, in.times, in.values, in.count, NULL), 0);
    assert_int_equal(natspline_stream_drain(stream, &error), NATSPLINE_ERROR_NOT_PERIODIC);
    assert_contains(error.message, "starts at 0 and ends at 20");
    outcome out = {0};
    pull_all(stream, &out.rows, 10);
    assert_rows(&out, in, 0);
    natspline_stream_free(stream);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(off_grid_samples_count),
        cmocka_unit_test(epoch_stamps_keep_their_digits),
        cmocka_unit_test(last_instant_is_kept),
        cmocka_unit_test(tiny_inputs),
        cmocka_unit_test(same_rate_is_identity_to_the_last_pulse),
        cmocka_unit_test(the_ends_of_time),
        cmocka_unit_test(long_holes_are_not_invented),
        cmocka_unit_test(auto_max_gap_knows_the_typical_spacing),
        cmocka_unit_test(a_missing_channel_leaves_the_others_alone),
        cmocka_unit_test(slow_and_dead_channels),
        cmocka_unit_test(repeated_stamps),
        cmocka_unit_test(a_refused_repeat_leaves_the_stream_working),
        cmocka_unit_test(late_packets),
        cmocka_unit_test(shuffling_within_reorder_changes_nothing),
        cmocka_unit_test(a_clock_that_steps_back_starts_a_section),
        cmocka_unit_test(a_wild_stamp_costs_one_sample),
        cmocka_unit_test(a_packet_sent_twice_is_merged),
        cmocka_unit_test(the_largest_double_is_a_missing_value),
        cmocka_unit_test(a_lone_sample_has_no_slope),
        cmocka_unit_test(clamps_hold_only_the_ends_of_the_record),
        cmocka_unit_test(a_huge_hole_is_skipped),
        cmocka_unit_test(runaway_upsampling_is_refused),
        cmocka_unit_test(a_record_that_does_not_close_still_comes_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
