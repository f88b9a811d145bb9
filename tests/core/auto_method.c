/* SPDX-License-Identifier: MIT */
/* method=auto in a stream: from a file, and live with little or no look-ahead. */
#include "support.h"

/* 0 is a file. The samples are about 10 ms apart. */
static const int64_t latencies[] = {0, 30 * MILLISECOND, 100 * MILLISECOND, 500 * MILLISECOND};

static record stream_auto(const record *const input, const int64_t latency, const size_t chunk)
{
    const natspline_fit_options fit = fit_with(NATSPLINE_METHOD_AUTO);
    natspline_stream_options options = at_rate(1000, 1);
    options.max_gap = 0;
    if (latency) {
        options.max_latency = latency;
        options.window = 16;
        options.reorder = 0;
    }
    return resample(input, &fit, &options, chunk).rows;
}

/* Stands still for stretches, and rises by steps of any size. */
static record counter(uint64_t seed, const spacing kind)
{
    record r = record_noise(seed, 3000, 2, kind);
    for (size_t i = r.columns; i < r.count * r.columns; i++) {
        const double chance = r.values[i];
        r.values[i] = r.values[i - r.columns] + (chance > 0.2 ? pow(1000, chance) : 0);
    }
    return r;
}

static void data_that_never_falls_gives_a_curve_that_never_falls(void **state)
{
    for (spacing kind = EVEN; kind <= THOUSAND_TO_ONE; kind++) {
        for (size_t i = 0; i < COUNT_OF(latencies); i++) {
            record input = counter(kind + 1, kind), rows = stream_auto(&input, latencies[i], 7);
            assert_true(rows.count > 10000);
            for (size_t at = rows.columns; at < rows.count * rows.columns; at++)
                assert_false(rows.values[at] < rows.values[at - rows.columns] - 1e-9);
            record_free(&input);
            record_free(&rows);
        }
    }
}

static void a_plateau_in_noise_stays_flat(void **state)
{
    record input = record_noise(3, 400, 1, JITTERED), rows;
    for (size_t i = 200; i < 204; i++)
        input.values[i] = 0.25;
    rows = stream_auto(&input, 0, 100);
    for (size_t i = 0; i < rows.count; i++)
        if (rows.times[i] >= input.times[200] && rows.times[i] <= input.times[203])
            assert_near(rows.values[i], 0.25, 1e-15);
    record_free(&input);
    record_free(&rows);
}

/* Sampled every 10 ms, and stamped as it arrives: in packets, or held up by a stall. */
static record delayed_sine(const int packet, const int stall, const double cycle)
{
    record r = {.columns = 1};
    for (int i = 0; i < 1000; i++) {
        const int due = i % 97 < stall ? i / 97 * 97 + stall : i;
        const int arrival = (due / packet + 1) * packet;
        *record_add(&r, 10 * MILLISECOND * arrival + 5000 * i) = sin(TWO_PI * i / cycle + packet);
    }
    return r;
}

static void a_sine_with_bursty_stamps_stays_near_its_amplitude(void **state)
{
    static const double cycles[] = {10, 23, 50, 200};
    for (int packet = 1; packet <= 32; packet *= 2)
        for (int stall = 0; stall <= 20; stall += 10)
            for (size_t i = 0; i < COUNT_OF(latencies) * COUNT_OF(cycles); i++) {
                record input = delayed_sine(packet, stall, cycles[i / COUNT_OF(latencies)]);
                record rows = stream_auto(&input, latencies[i % COUNT_OF(latencies)], 5);
                for (size_t row = 0; row < rows.count; row++)
                    assert_false(fabs(rows.values[row]) > 1.2);
                record_free(&input);
                record_free(&rows);
            }
}

static void cuts_change_no_bit(void **state)
{
    record input = record_noise(5, 6000, 3, EXPONENTIAL);
    for (size_t i = 0; i < COUNT_OF(latencies); i++) {
        record whole = stream_auto(&input, latencies[i], 6000),
               cut = stream_auto(&input, latencies[i], 1);
        assert_records_identical(&whole, &cut);
        record_free(&whole);
        record_free(&cut);
    }
    record_free(&input);
}

/* Slopes with more or less noise, through zero and back, and now and then a wild sample. */
static record noisy_slopes(uint64_t seed, const size_t channels)
{
    record r = record_noise(seed, 3000, channels, JITTERED);
    for (size_t i = 0; i < r.count; i++) {
        for (size_t c = 0; c < channels; c++) {
            double *const y = row_of(&r, i) + c;
            *y = (random_bits(&seed) % 100 ? *y : 1000 * *y) +
                 (double)(10 + 30 * c) * sin((double)i / 40);
        }
    }
    return r;
}

/* Most pieces are cleared by the block that they lie in, which must change no verdict. */
static void where_a_record_starts_changes_nothing_further_on(void **state)
{
    const natspline_fit_options fit = fit_with(NATSPLINE_METHOD_AUTO);
    for (size_t channels = 1; channels < 10; channels += 2) {
        record whole = noisy_slopes(channels, channels);
        natspline_spline *const spline = fit_record(&whole, &fit);
        for (size_t lost = 1; lost < 8; lost++) {
            const record rest = {whole.count - lost, channels, 0, whole.times + lost,
                                 row_of(&whole, lost)};
            natspline_spline *const other = fit_record(&rest, &fit);
            for (size_t i = 100; i < whole.count; i++) {
                double slopes[2][9];
                natspline_spline_evaluate(spline, 1, whole.times + i, 1, slopes[0]);
                natspline_spline_evaluate(other, 1, whole.times + i, 1, slopes[1]);
                for (size_t c = 0; c < channels; c++)
                    assert_near(slopes[1][c], slopes[0][c], 1e-6);
            }
            natspline_spline_free(other);
        }
        natspline_spline_free(spline);
        record_free(&whole);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(data_that_never_falls_gives_a_curve_that_never_falls),
        cmocka_unit_test(a_plateau_in_noise_stays_flat),
        cmocka_unit_test(a_sine_with_bursty_stamps_stays_near_its_amplitude),
        cmocka_unit_test(cuts_change_no_bit),
        cmocka_unit_test(where_a_record_starts_changes_nothing_further_on),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
