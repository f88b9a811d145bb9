/* SPDX-License-Identifier: MIT */
/* States, counters, held readings and spikes, alone and mixed. */
#include "support.h"

static const size_t first_channel = 0, second_channel = 1;

static void assert_column(const record *const rows, const size_t column, const double *const wanted,
                          const size_t count)
{
    assert_int_equal(rows->count, count);
    for (size_t i = 0; i < count; i++)
        assert_near(row_of(rows, i)[column], wanted[i], 1e-12);
}

/* Resamples one channel, compares every row and returns the warnings in `out`. */
#define assert_gives(out, input, fit, options, ...)                                                \
    do {                                                                                           \
        const double wanted[] = {__VA_ARGS__};                                                     \
        (out) = resample(input, fit, options, 1);                                                  \
        assert_column(&(out).rows, 0, wanted, COUNT_OF(wanted));                                   \
        record_free(&(out).rows);                                                                  \
    } while (0)

static void a_state_keeps_its_last_value(void **state)
{
    record in = RECORD(0, NAN, 1, 2, 1.1, 2, 1.2, 2, 1.3, 3, 1.4, 7, 1.4, 4, 6, 1, 8, NAN);
    natspline_stream_options options = at_rate(1, 1);
    options.states = &first_channel;
    options.state_count = 1;
    outcome out;
    for (int filter = 0; filter < 2; filter++) {
        options.anti_alias = filter;
        assert_gives(out, &in, NULL, &options, NAN, 2, 4, 4, 4, 4, 1, 1, 1);
        assert_int_equal(out.counts[NATSPLINE_COUNT_GAPS], 0);
    }
    options.derivative = 1;
    assert_gives(out, &in, NULL, &options, NAN, 0, 0, 0, 0, 0, 0, 0, 0);
    record_free(&in);
}

static void a_counter_wraps_or_is_reset(void **state)
{
    record in = RECORD(0, 4, 2, 6, 4, 8, 6, 0, 8, 2);
    natspline_total total = {0, 10};
    natspline_stream_options options = at_rate(1, 1);
    options.counters = &total;
    options.counter_count = 1;
    outcome out;
    assert_gives(out, &in, NULL, &options, 4, 5, 6, 7, 8, 9, 0, 1, 2);
    assert_string_equal(out.warnings, "");
    options.derivative = 1;
    assert_gives(out, &in, NULL, &options, 1, 1, 1, 1, 1, 1, 1, 1, 1);

    total.wrap = 0;
    *row_of(&in, 3) = 1;
    *row_of(&in, 4) = 3;
    assert_gives(out, &in, NULL, &options, 1, 1, 1, 1, 1, 0.5, 1, 1, 1);
    options.derivative = 0;
    assert_gives(out, &in, NULL, &options, 4, 5, 6, 7, 8, 8, 1, 2, 3);
    assert_contains(out.warnings, "falls at 6 s");
    record_free(&in);
}

static void a_held_reading_stands_only_where_rows_show_it(void **state)
{
    /* A ramp read every 4 rows, stuck from 10 s; no rows from 20 to 22 s, no value from 30 s. */
    record in = {.columns = 2};
    for (int i = 0; i <= 4000; i++)
        if (i <= 2000 || i >= 2200)
            record_add(&in, i * (10 * MILLISECOND))[1] = i > 3000 ? NAN : fmin(i - i % 4, 1000);
    natspline_stream_options options = at_rate(100, 1);
    options.held = &second_channel;
    options.held_count = 1;
    for (int live = 0; live < 2; live++) {
        options.max_latency = live ? SECOND / 2 : NATSPLINE_AUTO;
        outcome out = resample(&in, NULL, &options, 100);
        assert_int_equal(out.rows.count, 4001);
        for (int i = 0; i <= 4000; i++)
            assert_near(row_of(&out.rows, i)[1],
                        (i > 2000 && i < 2200) || i > 3000 ? NAN : fmin(i, 1000), 1e-9);
        record_free(&out.rows);
    }
    record_free(&in);
}

enum {
    PLAIN,
    STATE,
    COUNTER,
    HELD,
    ANGLE,
    MIXED
};

/* With holes in time, values missing, plateaus, and a spike in the plain channel. */
static record mixed_record(void)
{
    record in = record_noise(5, 5000, MIXED, JITTERED);
    double count = 0, reading = 0;
    for (size_t i = 0; i < in.count; i++) {
        double *const row = row_of(&in, i);
        in.times[i] += (int64_t)(i / 1700) * 2 * SECOND;
        row[PLAIN] = i % 997 == 500 ? 1e4 : row[PLAIN];
        row[STATE] = i % 7 == 3 ? NAN : (double)(i / 40 % 3) * 5;
        count += row[COUNTER] > 0.5 ? 3 * row[COUNTER] : 0;
        row[COUNTER] = i % 11 == 6 ? NAN : count;
        reading = i % 5 || i % 1000 > 700 ? reading : row[HELD];
        row[HELD] = i % 450 == 449 ? NAN : reading;
        row[ANGLE] = (double)(i * 7 % 360);
    }
    return in;
}

static natspline_stream_options mixed_options(const int variant)
{
    static const size_t states = STATE, held = HELD;
    static const natspline_total total = {COUNTER, 0};
    static const natspline_angle angle = {ANGLE, 360};
    natspline_stream_options o = at_rate(variant & 1 ? 20 : 130, 1);
    o.states = &states;
    o.counters = &total;
    o.held = &held;
    o.angles = &angle;
    o.state_count = o.counter_count = o.held_count = o.angle_count = 1;
    o.anti_alias = variant & 1;
    o.derivative = (variant & 2) != 0;
    o.max_latency = variant & 4 ? (o.anti_alias ? 4 * SECOND : SECOND / 4) : NATSPLINE_AUTO;
    o.spikes = variant & 8 ? NATSPLINE_SPIKES_DROP : NATSPLINE_SPIKES_KEEP;
    o.gap_fill = (natspline_gap_fill)(variant % 5 % 4);
    o.timing = variant % 3 == 2 ? NATSPLINE_TIMING_SMOOTH : NATSPLINE_TIMING_STAMPS;
    return o;
}

static void assert_kinds_hold(const record *const rows, const natspline_stream_options *const o)
{
    double highest = 0;
    for (size_t i = 0; i < rows->count; i++) {
        const double *const row = row_of(rows, i);
        assert_true(row[STATE] == 0 || (!o->derivative && (row[STATE] == 5 || row[STATE] == 10)));
        if (o->max_latency == NATSPLINE_AUTO)
            assert_false(isnan(row[COUNTER]));
        if (!o->derivative || !o->anti_alias)
            assert_false(row[COUNTER] < highest - 1e-9);
        highest = o->derivative ? 0 : fmax(highest, row[COUNTER]);
    }
}

static void kinds_mix_however_the_input_is_cut(void **state)
{
    record in = mixed_record();
    for (int variant = 0; variant < 16; variant++) {
        const natspline_stream_options options = mixed_options(variant);
        outcome whole = resample(&in, NULL, &options, in.count);
        assert_kinds_hold(&whole.rows, &options);
        for (size_t chunk = 1; chunk < 100; chunk += 36) {
            outcome cut = resample(&in, NULL, &options, chunk);
            assert_records_identical(&whole.rows, &cut.rows);
            assert_memory_equal(whole.counts, cut.counts, sizeof(cut.counts));
            assert_string_equal(whole.warnings, cut.warnings);
            record_free(&cut.rows);
        }
        record_free(&whole.rows);
    }
    record_free(&in);
}

static void kinds_keep_the_latency(void **state)
{
    record in = mixed_record(), out = {.columns = MIXED};
    const natspline_stream_options options = mixed_options(12);
    natspline_stream *const stream = new_stream(MIXED, NULL, &options);
    for (size_t i = 0; i < in.count; i++) {
        assert_int_equal(natspline_stream_push(stream, in.times + i, row_of(&in, i), 1, NULL), 0);
        if (i % 100 == 99)
            assert_int_equal(natspline_stream_advance(stream, in.times[i], NULL), 0);
        pull_all(stream, &out, 64);
        /* The first stamp after a hole waits for the next to confirm it. */
        if (i % 1700)
            assert_true(natspline_stream_delay(stream) <= options.max_latency);
    }
    natspline_stream_free(stream);
    record_free(&in);
    record_free(&out);
}

static void a_spike_is_found_wherever_it_is(void **state)
{
    const natspline_stream_options options = at_rate(100, 1);
    for (size_t columns = 1; columns < 10; columns += 4) {
        record in = record_noise(columns, 2500, columns, JITTERED);
        for (size_t at = 1; at <= in.count; at += at < 2490 ? 83 : 1) {
            double *const value = &row_of(&in, at % in.count)[at % columns], was = *value;
            const bool at_end = at + 1 >= in.count;
            *value = at_end ? 9.9e37 : at % 2 ? 123 : -77;
            outcome out = resample(&in, NULL, &options, 1000);
            assert_contains(out.warnings, at_end ? "missing=9.9e+37" : "spikes=drop");
            *value = was;
            record_free(&out.rows);
        }
        record_free(&in);
    }
}

static void noise_steps_and_flags_are_no_spikes(void **state)
{
    record in = record_noise(3, 20000, 4, JITTERED);
    for (size_t i = 0; i < in.count; i++) {
        double *const row = row_of(&in, i);
        row[1] += 1000 * (double)(i / 300 % 2);
        row[2] = row[2] > 0.98;
        row[3] = 20 + 0.1 * (row[3] > 0.98);
    }
    natspline_stream_options options = at_rate(100, 1);
    for (int drop = 0; drop < 2; drop++) {
        options.spikes = (natspline_spikes)drop;
        outcome out = resample(&in, NULL, &options, 1000);
        assert_string_equal(out.warnings, "");
        record_free(&out.rows);
    }
    record_free(&in);
}

static void dropped_spikes_are_missing_values(void **state)
{
    record in = record_noise(4, 3000, 2, JITTERED), holed = record_noise(4, 3000, 2, JITTERED);
    static const size_t spikes[] = {1, 700, 703, 2016, 2998};
    for (size_t i = 0; i < COUNT_OF(spikes); i++) {
        row_of(&in, spikes[i])[1] = 40;
        row_of(&holed, spikes[i])[1] = NAN;
    }
    natspline_stream_options options = at_rate(100, 1);
    outcome wanted = resample(&holed, NULL, &options, 1000);
    options.spikes = NATSPLINE_SPIKES_DROP;
    outcome out = resample(&in, NULL, &options, 7);
    assert_records_identical(&out.rows, &wanted.rows);
    assert_int_equal(out.counts[NATSPLINE_COUNT_MISSING], COUNT_OF(spikes));
    record_free(&out.rows);
    record_free(&wanted.rows);
    record_free(&in);
    record_free(&holed);
}

static void assert_refused(const natspline_stream_options *const options, const char *const option)
{
    natspline_notice notice;
    assert_int_equal(natspline_stream_check(MIXED, NULL, options, &notice), NATSPLINE_ERROR_OPTION);
    assert_string_equal(notice.option, option);
}

static void bad_kinds_are_refused_by_name(void **state)
{
    natspline_stream_options options = mixed_options(0);
    options.states = &(size_t){COUNTER};
    assert_refused(&options, "states");
    options = mixed_options(0);
    options.held = &(size_t){MIXED};
    assert_refused(&options, "held");
    options.held = NULL;
    assert_refused(&options, "held");
    options.counters = &(natspline_total){COUNTER, -1};
    assert_refused(&options, "counters");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_state_keeps_its_last_value),
        cmocka_unit_test(a_counter_wraps_or_is_reset),
        cmocka_unit_test(a_held_reading_stands_only_where_rows_show_it),
        cmocka_unit_test(kinds_mix_however_the_input_is_cut),
        cmocka_unit_test(kinds_keep_the_latency),
        cmocka_unit_test(a_spike_is_found_wherever_it_is),
        cmocka_unit_test(noise_steps_and_flags_are_no_spikes),
        cmocka_unit_test(dropped_spikes_are_missing_values),
        cmocka_unit_test(bad_kinds_are_refused_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
