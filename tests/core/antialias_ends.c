/* SPDX-License-Identifier: MIT */
/* The anti-alias filter next to the ends of a section, against formulas. */
#include "support.h"

#define REACH 29

/* offset + slope t + a slow tone + 50 Hz hum. The filter should leave all but the hum. */
typedef struct signal {
    double offset, slope, tone, hertz, hum, phase;
} signal;

static double wanted_at(const signal *const s, const int order, const int64_t time)
{
    const double t = (double)time / 1e9, turn = TWO_PI * s->hertz;
    return order ? s->slope + s->tone * turn * cos(turn * t + 1)
                 : s->offset + s->slope * t + s->tone * sin(turn * t + 1);
}

/* Appends a section, with stamps that stray by up to `jitter` of their spacing. */
static void add_section(record *const in, const signal *const s, const double from,
                        const double seconds, const int rate, const double jitter)
{
    uint64_t seed = (uint64_t)(1e3 * s->phase) + in->count;
    in->columns = 1;
    for (int i = 0; i <= (int)(seconds * rate); i++) {
        const int64_t time =
            llround(1e9 * (from + (i + random_between(&seed, -jitter, jitter)) / rate));
        *record_add(in, time) =
            wanted_at(s, 0, time) + s->hum * sin(TWO_PI * 50 * (double)time / 1e9 + s->phase);
    }
}

static natspline_stream_options filtered_at(const int rate)
{
    natspline_stream_options options = at_rate(rate, 1);
    options.anti_alias = true;
    options.gap_fill = NATSPLINE_GAP_FILL_SKIP;
    options.max_gap = SECOND / 4;
    return options;
}

/* The worst error of any row. Frees the input. */
static double worst_error(record *const in, const signal *const s,
                          const natspline_stream_options *const options)
{
    outcome out = resample(in, NULL, options, 100);
    assert_true(out.rows.count > 0);
    double worst = 0;
    for (size_t i = 0; i < out.rows.count; i++) {
        const double error =
            fabs(out.rows.values[i] - wanted_at(s, options->derivative, out.rows.times[i]));
        worst = fmax(worst, isnan(error) ? INFINITY : error);
    }
    record_free(&out.rows);
    record_free(in);
    return worst;
}

static void a_ramp_is_exact_in_sections_of_any_length(void **state)
{
    const double lengths[] = {0.003, 0.07, 0.16, 0.27, 0.33, 0.45, 0.8, 2.87, 2.95, 3.1, 5.9, 7};
    const signal ramp = {.offset = 1000, .slope = -3};
    for (int variant = 0; variant < 8; variant++) {
        record in = {0};
        for (size_t i = 0; i < COUNT_OF(lengths); i++)
            add_section(&in, &ramp, 10.0 * (double)i - (variant % 2 ? 0.001 : 0), lengths[i], 500,
                        variant % 2 * 0.3);
        natspline_stream_options options = filtered_at(variant / 2 % 2 ? 30 : 10);
        options.derivative = variant / 4;
        /* At 30 Hz the instants are rounded to the nanosecond. */
        assert_near(worst_error(&in, &ramp, &options), 0, 1e-8);
    }
}

static void a_lone_sample_keeps_its_value(void **state)
{
    record in = RECORD(0, 5, 1, 5, 2, 5); /* each is a section */
    const natspline_stream_options options = filtered_at(10);
    assert_near(worst_error(&in, &(signal){.offset = 5}, &options), 0, 0);
}

/* The worst left of a hum in dB, on both sides of a gap: on a ramp, and a tone if there is room. */
static double hum_left(const int from, const double jitter,
                       const natspline_stream_options *const options, const double rows)
{
    const double to = options->rate_numerator;
    double worst = 0;
    for (int i = 0; i < 4; i++) {
        const signal s = {7, 0.2 * to, rows > REACH, 0.04 * i * to, 1, 0.9 * i};
        record in = {0};
        add_section(&in, &s, 0, rows / to, from, jitter);
        add_section(&in, &s, 100 + 0.23 * i / to, (rows + 0.3 * i) / to, from, jitter);
        worst = fmax(worst, worst_error(&in, &s, options));
    }
    return 20 * log10(worst / (options->derivative ? TWO_PI * 50 : 1));
}

static void hum_is_stopped_up_to_the_ends(void **state)
{
    /* With few samples to a cycle, the spline's own error sets the limit. */
    const struct {
        int from, up_to;
        double jitter, limit;
    } cases[] = {{1000, 90, 0, -60}, {1000, 90, 0.3, -50}, {441, 90, 0, -45},  {441, 90, 0.3, -40},
                 {200, 25, 0, -40},  {200, 90, 0, -28},    {200, 25, 0.3, -28}};
    const int outputs[] = {3, 10, 24, 25, 49, 60, 90};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        double worst[2] = {-INFINITY, -INFINITY};
        for (size_t o = 0; o < COUNT_OF(outputs) && outputs[o] <= cases[i].up_to; o++) {
            natspline_stream_options options = filtered_at(outputs[o]);
            for (int order = 0; order < 2; order++) {
                options.derivative = order;
                worst[order] =
                    fmax(worst[order], hum_left(cases[i].from, cases[i].jitter, &options, 40));
            }
        }
        print_message("%d Hz, jitter %g, to %d Hz or less: hum %.0f dB, in the slope %.0f dB\n",
                      cases[i].from, cases[i].jitter, cases[i].up_to, worst[0], worst[1]);
        assert_true(fmax(worst[0], worst[1]) < cases[i].limit);
    }
}

static void hum_is_lessened_in_short_sections(void **state)
{
    const int outputs[] = {3, 10, 24, 25, 49, 60, 90};
    for (size_t o = 0; o < COUNT_OF(outputs); o++) {
        const natspline_stream_options options = filtered_at(outputs[o]);
        assert_true(hum_left(1000, 0.3, &options, 13.1) < -40);
        for (int rows = 1; rows < 8 && outputs[o] <= 25; rows++)
            assert_true(hum_left(1000, 0.3, &options, rows + 0.1) < -20);
    }
}

static void live_input_is_filtered_alike_however_it_is_cut(void **state)
{
    const signal s = {.slope = 2, .hum = 1, .phase = 1};
    record in = {0};
    add_section(&in, &s, 0.013, 4, 1000, 0.3);
    add_section(&in, &s, 9, 0.14, 1000, 0.3);
    add_section(&in, &s, 10, 0.8, 1000, 0.3);
    natspline_stream_options options = filtered_at(20);
    options.max_latency = 3 * SECOND;
    outcome singly = resample(&in, NULL, &options, 1), whole = resample(&in, NULL, &options, 9999);
    assert_records_identical(&singly.rows, &whole.rows);
    assert_near(worst_error(&in, &s, &options), 0, 0.01);
    record_free(&singly.rows);
    record_free(&whole.rows);
}

static void filled_gaps_join_a_ramp(void **state)
{
    const signal ramp = {.slope = 1};
    record in = {0};
    add_section(&in, &ramp, 0, 2, 100, 0);
    add_section(&in, &ramp, 3, 2, 100, 0);
    natspline_stream_options options = filtered_at(10);
    options.gap_fill = NATSPLINE_GAP_FILL_HOLD;
    outcome out = resample(&in, NULL, &options, 100);
    assert_int_equal(out.rows.count, 51);
    for (int i = 0; i <= 50; i++)
        assert_near(out.rows.values[i], i > 20 && i < 30 ? 2 : 0.1 * i, 1e-12);
    record_free(&out.rows);
    options.gap_fill = NATSPLINE_GAP_FILL_LINEAR;
    assert_near(worst_error(&in, &ramp, &options), 0, 1e-12);
}

static void any_magnitude_is_predicted(void **state)
{
    const double sizes[] = {1e-290, 1e299};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        const signal s = {.slope = sizes[i], .hum = sizes[i], .phase = 1};
        record in = {0};
        add_section(&in, &s, 0, 4, 1000, 0);
        add_section(&in, &s, 5, 0.25, 1000, 0);
        const natspline_stream_options options = filtered_at(10);
        assert_near(worst_error(&in, &s, &options) / sizes[i], 0, 0.01);
    }
}

/* Filters samples 10 ms apart down to 10 Hz. Straight pieces know nothing of the ends. */
static record filter_part(const record *const in, const size_t first, const size_t count)
{
    const natspline_fit_options fit = fit_with(NATSPLINE_METHOD_LINEAR);
    const natspline_stream_options options = filtered_at(10);
    const record part = {count, 1, count, in->times + first, in->values + first};
    return resample(&part, &fit, &options, 100).rows;
}

static void a_step_near_an_end_rings_no_more_than_elsewhere(void **state)
{
    const size_t counts[] = {11, 25, 31, 47, 99, 405};
    record in = record_noise(1, 405, 1, EVEN);
    for (size_t c = 0; c < COUNT_OF(counts); c++) {
        for (size_t step = 1; step < counts[c]; step++) {
            for (size_t i = 0; i < in.count; i++)
                in.values[i] = i >= step;
            record out = filter_part(&in, 0, counts[c]);
            for (size_t i = 0; i < out.count; i++)
                assert_near(out.values[i], 0.5, 0.6);
            record_free(&out);
        }
    }
    record_free(&in);
}

static void noise_is_not_amplified(void **state)
{
    /* Uniform noise has power 1 / 3, and the filter passes 9 % of its band. */
    const double inside = sqrt(0.09 / 3);
    const size_t counts[] = {11, 21, 31, 61, 601}, trials = 100;
    for (size_t c = 0; c < COUNT_OF(counts); c++) {
        double power = 0;
        for (uint64_t seed = 0; seed < trials; seed++) {
            record in = record_noise(seed, counts[c], 1, EVEN), out = filter_part(&in, 0, in.count);
            power += pow(out.values[0], 2) + pow(out.values[out.count - 1], 2);
            record_free(&out);
            record_free(&in);
        }
        assert_near(sqrt(power / (2 * (double)trials)) / inside, 0, counts[c] > 30 ? 1.5 : 3);
    }
}

/* Rows of a part of a random walk, against those of the whole walk. */
static void what_cannot_be_predicted_is_held(void **state)
{
    double power = 0;
    for (uint64_t seed = 0; seed < 100; seed++) {
        record in = record_noise(seed, 1400, 1, EVEN);
        for (size_t i = 1; i < in.count; i++)
            in.values[i] += in.values[i - 1];
        record whole = filter_part(&in, 0, in.count), part = filter_part(&in, 300, 701 + seed % 10);
        assert_int_equal(part.count, 71);
        assert_memory_equal(part.values + REACH, whole.values + 30 + REACH,
                            (part.count - 2 * (size_t)REACH) * sizeof(double));
        power += pow(part.values[0] - whole.values[30], 2);
        power += pow(part.values[70] - whole.values[100], 2);
        record_free(&part);
        record_free(&whole);
        record_free(&in);
    }
    /* No guess beats the end value, which misses by about a fifth of the walk's step in a row. */
    assert_near(sqrt(power / 200 / (10.0 / 3)), 0, 0.25);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_ramp_is_exact_in_sections_of_any_length),
        cmocka_unit_test(a_lone_sample_keeps_its_value),
        cmocka_unit_test(hum_is_stopped_up_to_the_ends),
        cmocka_unit_test(hum_is_lessened_in_short_sections),
        cmocka_unit_test(live_input_is_filtered_alike_however_it_is_cut),
        cmocka_unit_test(filled_gaps_join_a_ramp),
        cmocka_unit_test(any_magnitude_is_predicted),
        cmocka_unit_test(a_step_near_an_end_rings_no_more_than_elsewhere),
        cmocka_unit_test(noise_is_not_amplified),
        cmocka_unit_test(what_cannot_be_predicted_is_held),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
