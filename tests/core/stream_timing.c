/* SPDX-License-Identifier: MIT */
/* Recovered clocks, and output that has to be on time. */
#include "support.h"

static double peak(const record *const r)
{
    double highest = 0;
    for (size_t i = 0; i < r->count; i++)
        highest = fmax(highest, isnan(r->values[i]) ? INFINITY : fabs(r->values[i]));
    return highest;
}

static void bursts_are_spread_out(void **state)
{
    for (int apart = 10000; apart >= 0; apart -= 10000) {
        record in = {.columns = 1};
        for (int i = 0; i < 2700; i++)
            *record_add(&in, MILLISECOND * (i / 9) * 30 + i % 9 * apart) =
                sin(TWO_PI * 5 * i / 300);
        natspline_stream_options options = at_rate(300, 1);
        outcome out = resample(&in, NULL, &options, 9);
        if (apart) {
            assert_true(peak(&out.rows) > 20);
            assert_contains(out.warnings, "timing=smooth");
        }
        record_free(&out.rows);

        options.timing = NATSPLINE_TIMING_SMOOTH;
        out = resample(&in, NULL, &options, 9);
        assert_near(peak(&out.rows), 1, 0.02);
        assert_near((double)out.rows.count, 2700, 2);
        assert_string_equal(out.warnings, "");
        record_free(&out.rows);
        record_free(&in);
    }
}

/* Each second, every sensor gives a row of its own. Half way, they all rest for 30 s. */
static record polled_in_bursts(const size_t sensors)
{
    record in = {.columns = sensors};
    for (int poll = 0; poll < 150; poll++)
        for (size_t c = 0; c < sensors; c++) {
            const int64_t time = (poll + poll / 75 * 30) * SECOND + (int64_t)c * 100000;
            double *const row = record_add(&in, time);
            for (size_t other = 0; other < sensors; other++)
                row[other] = other == c ? (double)time / SECOND : NAN;
        }
    return in;
}

static void the_pause_between_polls_is_no_gap(void **state)
{
    natspline_stream_options options = at_rate(2, 1);
    options.gap_fill = NATSPLINE_GAP_FILL_SKIP;
    for (size_t sensors = 3; sensors < 100; sensors *= 3) {
        record in = polled_in_bursts(sensors);
        outcome whole = resample(&in, NULL, &options, in.count);
        assert_int_equal(whole.counts[NATSPLINE_COUNT_GAPS], 1);
        assert_int_equal(whole.rows.count, 2 * (2 * 74 + 1));
        assert_near(row_of(&whole.rows, 101)[sensors - 1], 50.5, 1e-9);
        for (size_t chunk = 1; chunk < 200; chunk *= 11) {
            outcome cut = resample(&in, NULL, &options, chunk);
            assert_records_identical(&cut.rows, &whole.rows);
            record_free(&cut.rows);
        }
        record_free(&whole.rows);
        record_free(&in);
    }
}

/*
 * Noise within 1, sampled every 20 ms, of which `held` samples from `first` on arrive together, and
 * again after each `repeat`. Returns the peak of the live output.
 */
static double peak_with_stalls(const int first, const int held, const int repeat,
                               const int64_t max_latency, const bool announced)
{
    natspline_stream_options options = at_rate(500, 1);
    options.timing = NATSPLINE_TIMING_SMOOTH;
    options.gap_fill = NATSPLINE_GAP_FILL_HOLD;
    options.max_latency = max_latency;
    natspline_stream *const stream = new_stream(1, NULL, &options);
    record out = {0};
    uint64_t seed = 5;
    for (int i = 0; i < 1000; i++) {
        const int place = i < first ? held : (i - first) % repeat;
        const int64_t time =
            i * 20 * MILLISECOND + (place < held ? held - 1 - place : 0) * 19990000;
        const double value = random_between(&seed, -1, 1);
        if (announced && !place)
            assert_int_equal(natspline_stream_advance(stream, time - 100 * MILLISECOND, NULL), 0);
        assert_int_equal(natspline_stream_push(stream, &time, &value, 1, NULL), 0);
        pull_all(stream, &out, 16);
    }
    assert_int_equal(natspline_stream_drain(stream, NULL), 0);
    pull_all(stream, &out, 16);
    assert_int_equal(natspline_stream_count(stream, NATSPLINE_COUNT_USED), 1000);
    const double highest = peak(&out);
    record_free(&out);
    natspline_stream_free(stream);
    return highest;
}

/* Spacing that jumps tenfold, short of a gap, lets a cubic swing to five times its samples. */
static void a_live_clock_does_not_squeeze_its_samples(void **state)
{
    /* A stall that first passes for a dropout; one that output has moved past; packets. */
    assert_near(peak_with_stalls(500, 10, 1000, SECOND, false), 3, 2);
    assert_near(peak_with_stalls(500, 20, 1000, SECOND, true), 3, 2);
    assert_near(peak_with_stalls(0, 9, 9, 200 * MILLISECOND, false), 3, 2);
}

/* splinecsvparse spreads a packet over 50 ms, which looks like a quick sensor with dropouts. */
static void packets_with_spread_stamps_are_no_dropouts(void **state)
{
    for (int packet = 10; packet <= 30; packet += 10) {
        record in = {.columns = 1};
        for (int i = 0; i < 3000; i++)
            if (i / packet != 50)
                *record_add(&in, i / packet * packet * 10 * MILLISECOND +
                                     i % packet * 50 * MILLISECOND / packet) = i / 100.0;
        natspline_stream_options options = at_rate(100, 1);
        options.timing = NATSPLINE_TIMING_SMOOTH;
        options.max_gap = SECOND;
        outcome out = resample(&in, NULL, &options, (size_t)packet);
        assert_near((double)out.rows.count, 3000, 2);
        for (size_t i = 0; i < out.rows.count; i++)
            assert_near(out.rows.values[i], out.rows.values[0] + (double)i / 100, 0.01);
        record_free(&out.rows);
        record_free(&in);
    }
}

/* A backlog makes the line fall behind the stamps, and output that is forced must not pass it. */
static void the_clock_keeps_ahead_of_forced_output(void **state)
{
    natspline_stream_options options = at_rate(100, 1);
    options.timing = NATSPLINE_TIMING_SMOOTH;
    natspline_stream *const stream = new_stream(1, NULL, &options);
    record out = {0};
    for (int i = -100; i < 1000; i++) {
        const int64_t time = i < 0 ? i * MILLISECOND / 10 : i * 20 * MILLISECOND;
        const double value = 1;
        assert_int_equal(natspline_stream_push(stream, &time, &value, 1, NULL), 0);
        assert_int_equal(natspline_stream_advance(stream, time - 200 * MILLISECOND, NULL), 0);
        pull_all(stream, &out, 16);
    }
    assert_true(out.count >= 1950 && out.count <= 2000);
    for (size_t i = 200; i < out.count; i++)
        assert_near(out.values[i], 1, 1e-9);
    record_free(&out);
    natspline_stream_free(stream);
}

static void sparse_events_keep_their_stamps(void **state)
{
    record in = RECORD(0, 1, 3, 2, 4, 3, 9, 4, 11, 5, 18, 6, 19, 7);
    const natspline_stream_options options = at_rate(1, 1);
    outcome out = resample(&in, NULL, &options, 1);
    for (size_t i = 0; i < in.count; i++)
        assert_near(out.rows.values[in.times[i] / SECOND], in.values[i], 0);
    record_free(&out.rows);
    record_free(&in);
}

/* Each value is its sample's true time, so the output less its own time is the clock's error. */
static double clock_error(const double jitter, const int burst, const int64_t max_latency)
{
    record in = {.columns = 1};
    uint64_t seed = 3;
    double time = 0;
    for (int i = 0; i < 20000; i++) {
        const double period = 0.01 * (1 + 5e-4 * sin(i / 3000.0));
        time += period;
        if (i / burst % 700 == 350 || (i >= 12000 && i < 12800))
            continue;
        const double delay = (burst - 1 - i % burst - (burst - 1) / 2.0) * period;
        const int64_t stamp =
            llround(1e9 * (time + delay + random_between(&seed, -jitter, jitter)));
        *record_add(&in, in.count && stamp < in.times[in.count - 1] ? in.times[in.count - 1]
                                                                    : stamp) = time;
    }
    natspline_stream_options options = at_rate(100, 1);
    options.timing = NATSPLINE_TIMING_SMOOTH;
    options.max_latency = max_latency;
    outcome out = resample(&in, NULL, &options, 100);
    assert_int_equal(out.counts[NATSPLINE_COUNT_USED], in.count);
    assert_int_equal(out.counts[NATSPLINE_COUNT_GAPS], 1);
    double worst = 0;
    for (size_t i = 300; i < out.rows.count; i++)
        worst = fmax(worst, fabs(out.rows.values[i] - (double)out.rows.times[i] / 1e9));
    record_free(&out.rows);
    record_free(&in);
    print_message("jitter %g s, bursts of %d: off by %.2g s\n", jitter, burst, worst);
    return worst;
}

static void a_drifting_clock_is_followed_across_dropouts(void **state)
{
    assert_near(clock_error(0.002, 1, NATSPLINE_AUTO), 0, 0.0005);
    assert_near(clock_error(0.0001, 4, NATSPLINE_AUTO), 0, 0.0005);
    assert_near(clock_error(0.002, 1, SECOND), 0, 0.001);
}

/* Pushes sample by sample, and returns the longest that a row waited after its own time. */
static int64_t longest_wait(const record *const in, const natspline_fit_options *const fit,
                            const natspline_stream_options *const options, record *const out)
{
    natspline_stream *const stream = new_stream(in->columns, fit, options);
    int64_t longest = 0;
    for (size_t i = 0; i < in->count; i++) {
        assert_int_equal(natspline_stream_push(stream, in->times + i, row_of(in, i), 1, NULL), 0);
        const size_t first = out->count;
        pull_all(stream, out, 16);
        if (out->count > first && in->times[i] - out->times[first] > longest)
            longest = in->times[i] - out->times[first];
        if (out->count)
            assert_near((double)natspline_stream_delay(stream),
                        fmax(0, (double)(in->times[i] - out->times[out->count - 1]) -
                                    1e9 / options->rate_numerator),
                        1);
    }
    natspline_stream_free(stream);
    return longest;
}

static void max_latency_bounds_the_wait(void **state)
{
    record in = record_noise(1, 2000, 2, JITTERED);
    for (size_t i = 0; i < in.count; i++)
        row_of(&in, i)[1] = i > 900 && i % 300 ? NAN : 1;
    for (int variant = 0; variant < 24; variant++) {
        natspline_fit_options fit =
            fit_with(variant % 3 == 2 ? NATSPLINE_METHOD_SMOOTHING : NATSPLINE_METHOD_SPLINE);
        fit.degree = variant % 3 == 1 ? 11 : 3;
        fit.cutoff = variant % 3 == 2 ? 0.5 : 0;
        natspline_stream_options options = at_rate(500, 1);
        options.reorder = variant / 3 % 2 * 8;
        options.anti_alias = variant / 6 % 2;
        options.timing = variant / 12 ? NATSPLINE_TIMING_SMOOTH : NATSPLINE_TIMING_STAMPS;
        options.max_latency = (options.anti_alias ? 150 : 30) * MILLISECOND;
        record out = {0};
        const int64_t wait = longest_wait(&in, &fit, &options, &out);
        assert_true(wait >= 1 && wait <= options.max_latency);
        assert_true(out.count > 9800);
        /* With next to no look-ahead the curve must still not feed on its own errors. */
        for (size_t i = 0; i < out.count; i++)
            assert_near(row_of(&out, i)[0], 0, fit.degree == 11 ? 100 : 2);
        record_free(&out);
    }
    record_free(&in);
}

static void a_short_lookahead_keeps_the_slope_continuous(void **state)
{
    record in = record_noise(2, 60, 1, JITTERED);
    natspline_fit_options fit = NATSPLINE_FIT_OPTIONS_INIT;
    for (fit.degree = 3; fit.degree <= 5; fit.degree += 2) {
        natspline_stream_options options = at_rate(1000000, 1);
        options.max_latency = 4 * MILLISECOND;
        options.derivative = 1;
        outcome out = resample(&in, &fit, &options, 1);
        assert_true(peak(&out.rows) > 100);
        for (size_t i = 1; i < out.rows.count; i++)
            assert_near(out.rows.values[i], out.rows.values[i - 1], 1);
        record_free(&out.rows);
    }
    record_free(&in);
}

static void pchip_stays_monotone_without_lookahead(void **state)
{
    record in = record_noise(4, 2000, 1, EXPONENTIAL);
    for (size_t i = 0; i < in.count; i++)
        in.values[i] = in.values[i] > 0 ? 1 : -1;
    const natspline_fit_options fit = fit_with(NATSPLINE_METHOD_PCHIP);
    natspline_stream_options options = at_rate(1000, 1);
    options.max_latency = 20 * MILLISECOND;
    options.max_gap = 0;
    outcome out = resample(&in, &fit, &options, 1);
    assert_near(peak(&out.rows), 1, 1e-15);
    record_free(&out.rows);
    record_free(&in);
}

static void a_channel_too_slow_for_the_latency_is_named(void **state)
{
    record in = record_noise(1, 500, 2, EVEN);
    for (size_t i = 0; i < in.count; i++)
        row_of(&in, i)[1] = i % 100 ? NAN : 1;
    natspline_stream_options options = at_rate(100, 1);
    for (options.max_latency = SECOND; options.max_latency <= 3 * SECOND;
         options.max_latency *= 3) {
        outcome out = resample(&in, NULL, &options, 1);
        const bool too_slow = options.max_latency == SECOND;
        assert_near(row_of(&out.rows, 250)[1], too_slow ? NAN : 1, 0);
        assert_int_equal(strstr(out.warnings, "max-latency") != NULL, too_slow);
        record_free(&out.rows);
    }
    record_free(&in);
}

static void jitter_does_not_reorder_a_steady_sensor(void **state)
{
    record in = record_noise(1, 3000, 1, EVEN);
    uint64_t seed = 1;
    for (size_t i = 50; i < in.count; i++)
        in.times[i] += (int64_t)random_between(&seed, -7e6, 7e6);
    natspline_stream_options options = at_rate(100, 1);
    options.timing = NATSPLINE_TIMING_SMOOTH;
    options.reorder = 0;
    outcome out = resample(&in, NULL, &options, 100);
    assert_int_equal(out.counts[NATSPLINE_COUNT_USED], in.count);
    record_free(&out.rows);
    record_free(&in);
}

static void push_line(natspline_stream *const stream, const int first, const int last)
{
    for (int t = first; t <= last; t++)
        assert_int_equal(
            natspline_stream_push(stream, (int64_t[]){t * SECOND}, (double[]){t}, 1, NULL), 0);
}

static void release_and_advance(void **state)
{
    const natspline_stream_options options = at_rate(2, 1);
    natspline_stream *const stream = new_stream(1, NULL, &options);
    record out = {0};
    assert_int_equal(natspline_stream_advance(stream, -SECOND, NULL), NATSPLINE_OK);
    push_line(stream, 0, 5);
    assert_int_equal(natspline_stream_release(stream, 14 * SECOND, NULL), NATSPLINE_OK);
    pull_all(stream, &out, 4);
    assert_int_equal(out.count, 13);
    assert_int_equal(natspline_stream_delay(stream), 0);

    push_line(stream, 6, 9);
    assert_int_equal(natspline_stream_release(stream, 20 * SECOND + 1, NULL), NATSPLINE_OK);
    pull_all(stream, &out, 4);
    assert_int_equal(out.count, 43);

    push_line(stream, 10, 25);
    assert_int_equal(natspline_stream_drain(stream, NULL), NATSPLINE_OK);
    pull_all(stream, &out, 4);
    assert_int_equal(out.count, 53);
    for (size_t i = 0; i < out.count; i++) {
        const double t = (double)i / 2 - 1;
        assert_near(out.values[i], t < 0 || (t > 9 && t < 21) ? NAN : t, 1e-13);
    }
    assert_int_equal(natspline_stream_count(stream, NATSPLINE_COUNT_LATE), 11);
    assert_near(natspline_stream_input_rate(stream), 1, 1e-12);
    record_free(&out);
    natspline_stream_free(stream);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bursts_are_spread_out),
        cmocka_unit_test(the_pause_between_polls_is_no_gap),
        cmocka_unit_test(a_live_clock_does_not_squeeze_its_samples),
        cmocka_unit_test(packets_with_spread_stamps_are_no_dropouts),
        cmocka_unit_test(the_clock_keeps_ahead_of_forced_output),
        cmocka_unit_test(sparse_events_keep_their_stamps),
        cmocka_unit_test(a_drifting_clock_is_followed_across_dropouts),
        cmocka_unit_test(max_latency_bounds_the_wait),
        cmocka_unit_test(a_short_lookahead_keeps_the_slope_continuous),
        cmocka_unit_test(pchip_stays_monotone_without_lookahead),
        cmocka_unit_test(a_channel_too_slow_for_the_latency_is_named),
        cmocka_unit_test(jitter_does_not_reorder_a_steady_sensor),
        cmocka_unit_test(release_and_advance),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
