/* SPDX-License-Identifier: MIT */
/* Smoothing that chooses its own cutoff. test_auto_cutoff.py compares it with SciPy. */
#include "support.h"

static double tone(const double hertz, const int64_t time)
{
    return sin(TWO_PI * hertz * (double)time / 1e9);
}

/* Channel c is a tone of hertz[c] in noise whose RMS is NOISE. */
static const double hertz[] = {0.1, 2};
#define NOISE (0.2 / sqrt(3))

static record noisy_tones(const size_t count, const spacing kind)
{
    record r = record_noise(1, count, COUNT_OF(hertz), kind);
    for (size_t i = 0; i < r.count; i++)
        for (size_t c = 0; c < COUNT_OF(hertz); c++)
            row_of(&r, i)[c] = 0.2 * row_of(&r, i)[c] + tone(hertz[c], r.times[i]);
    return r;
}

static double error_from(const record *const r, const size_t channel, const size_t first)
{
    double sum = 0;
    for (size_t i = first; i < r->count; i++)
        sum += pow(row_of(r, i)[channel] - tone(hertz[channel], r->times[i]), 2);
    return sqrt(sum / (double)(r->count - first));
}

static double cutoff_of(const record *const r, const size_t channel, const natspline_ends ends)
{
    natspline_fit_options fit = fit_with(NATSPLINE_METHOD_SMOOTHING);
    fit.ends = ends;
    natspline_spline *const spline = fit_record(r, &fit);
    const double cutoff = natspline_spline_cutoff(spline, channel);
    natspline_spline_free(spline);
    return cutoff;
}

/*
 * At 100 samples a second, the error is least where (f / cutoff)^8 / 2, the squared bias, plus
 * NOISE^2 cutoff 3 pi / (4 sqrt 2) / 100, the variance, is.
 */
static double best_cutoff(const size_t channel)
{
    return pow(4 * pow(hertz[channel], 8) / (NOISE * NOISE * 0.01666), 1.0 / 9);
}

static double least_error(const size_t channel)
{
    return NOISE * sqrt(0.01666 * best_cutoff(channel) * 9 / 8);
}

static void each_channel_gets_the_cutoff_that_theory_gives(void **state)
{
    record in = noisy_tones(20001, EVEN);
    memcpy(row_of(&in, in.count - 1), row_of(&in, 0), in.columns * sizeof(double));
    for (size_t c = 0; c < COUNT_OF(hertz); c++) {
        assert_near(cutoff_of(&in, c, NATSPLINE_ENDS_NATURAL) / best_cutoff(c), 1, 0.1);
        assert_near(cutoff_of(&in, c, NATSPLINE_ENDS_PERIODIC) / best_cutoff(c), 1, 0.1);
    }
    natspline_fit_options fit = fit_with(NATSPLINE_METHOD_SMOOTHING);
    const natspline_stream_options options = at_rate(100, 1);
    for (int periodic = 0; periodic < 2; periodic++) {
        fit.ends = periodic ? NATSPLINE_ENDS_PERIODIC : NATSPLINE_ENDS_NATURAL;
        outcome out = resample(&in, &fit, &options, 1000);
        assert_string_equal(out.warnings, "");
        for (size_t c = 0; c < COUNT_OF(hertz); c++)
            assert_near(error_from(&out.rows, c, 0) / least_error(c), 1, 0.15);
        record_free(&out.rows);
    }
    record_free(&in);
}

static void a_given_cutoff_is_reported(void **state)
{
    record in = noisy_tones(20, EVEN);
    natspline_fit_options fit = fit_with(NATSPLINE_METHOD_SMOOTHING);
    fit.cutoff = 3;
    natspline_spline *const smoothed = fit_record(&in, &fit), *const exact = fit_record(&in, NULL);
    assert_near(natspline_spline_cutoff(smoothed, 1), 3, 1e-15);
    assert_near(natspline_spline_cutoff(smoothed, 2), 0, 0);
    assert_near(natspline_spline_cutoff(exact, 0), 0, 0);
    natspline_spline_free(smoothed);
    natspline_spline_free(exact);
    record_free(&in);
}

static void units_do_not_matter(void **state)
{
    record in = noisy_tones(500, JITTERED);
    const double cutoff = cutoff_of(&in, 1, NATSPLINE_ENDS_NATURAL);
    for (size_t i = 0; i < in.count; i++) {
        in.times[i] *= 1000000;
        row_of(&in, i)[0] = 1e-200 * row_of(&in, i)[1];
        row_of(&in, i)[1] = 1e200 * (row_of(&in, i)[1] + 1e4);
    }
    for (size_t c = 0; c < in.columns; c++)
        assert_near(cutoff_of(&in, c, NATSPLINE_ENDS_NATURAL) * 1e6 / cutoff, 1, 1e-6);
    record_free(&in);
}

static void clean_and_short_records_keep_their_samples(void **state)
{
    const natspline_fit_options fit = fit_with(NATSPLINE_METHOD_SMOOTHING);
    const size_t counts[] = {1, 2, 3, 4, 300};
    for (size_t n = 0; n < COUNT_OF(counts); n++) {
        record in = record_noise(1, counts[n], 3, JITTERED);
        for (size_t i = 0; i < in.count; i++)
            memcpy(row_of(&in, i), (double[]){tone(3, in.times[i]), 7, (double)in.times[i] / 1e9},
                   3 * sizeof(double));
        natspline_spline *const spline = fit_record(&in, &fit);
        for (size_t i = 0; i < in.count; i++) {
            double row[3];
            natspline_spline_evaluate(spline, 0, in.times + i, 1, row);
            for (size_t c = 0; c < in.columns; c++)
                assert_near(row[c], row_of(&in, i)[c], 1e-5);
        }
        natspline_spline_free(spline);
        record_free(&in);
    }
}

static void a_periodic_cutoff_is_at_least_one_cycle(void **state)
{
    record in = record_noise(1, 101, 1, EVEN);
    for (size_t i = 0; i < in.count; i++)
        in.values[i] = (double)(i % 2);
    assert_near(cutoff_of(&in, 0, NATSPLINE_ENDS_PERIODIC), 1, 1e-12);
    record_free(&in);
}

/* With missing values, a gap and a clock reset, from a file and live. */
static void cuts_do_not_matter(void **state)
{
    record in = noisy_tones(9000, JITTERED);
    for (size_t i = 0; i < in.count; i++) {
        in.times[i] += (i >= 3000) * (20 * SECOND) - (i >= 6000) * (500 * SECOND);
        if (i > 1500 && i % 7 == 0)
            row_of(&in, i)[i > 4000 && i % 2] = NAN;
    }
    const natspline_fit_options fit = fit_with(NATSPLINE_METHOD_SMOOTHING);
    natspline_stream_options options = at_rate(70, 1);
    for (int live = 0; live < 2; live++) {
        options.max_latency = live ? SECOND / 2 : NATSPLINE_AUTO;
        outcome whole = resample(&in, &fit, &options, in.count);
        assert_int_equal(whole.counts[NATSPLINE_COUNT_CLOCK_RESETS], 1);
        for (size_t chunk = 1; chunk < 1000; chunk *= 29) {
            outcome cut = resample(&in, &fit, &options, chunk);
            assert_records_identical(&whole.rows, &cut.rows);
            record_free(&cut.rows);
        }
        record_free(&whole.rows);
    }
    record_free(&in);
}

/* The first two stamps all but coincide, and so say nothing of the spacing to come. */
static void live_input_improves_as_it_goes_on(void **state)
{
    record in = noisy_tones(6000, JITTERED);
    in.times[1] = in.times[0] + 100;
    const natspline_fit_options fit = fit_with(NATSPLINE_METHOD_SMOOTHING);
    natspline_stream_options options = at_rate(100, 1);
    options.max_latency = SECOND / 2;
    options.max_gap = 0;
    outcome out = resample(&in, &fit, &options, 100);
    assert_near(error_from(&out.rows, 1, 500) / least_error(1), 1, 0.15);
    assert_near(error_from(&out.rows, 0, 500), 0, NOISE / 4); /* its look-ahead is short */
    record_free(&out.rows);
    record_free(&in);
}

static void a_quiet_start_does_not_flatten_what_follows(void **state)
{
    const size_t quiet = 20000;
    record in = noisy_tones(quiet + 5000, EVEN);
    for (size_t i = 0; i < quiet; i++)
        row_of(&in, i)[1] -= tone(hertz[1], in.times[i]);
    const natspline_fit_options fit = fit_with(NATSPLINE_METHOD_SMOOTHING);
    const natspline_stream_options options = at_rate(100, 1);
    outcome out = resample(&in, &fit, &options, 1000);
    assert_near(error_from(&out.rows, 1, quiet), 0, NOISE * 0.7);
    record_free(&out.rows);
    record_free(&in);
}

/* A step at a joint would show as a spike in the second derivative. */
static void a_changing_cutoff_leaves_no_kinks(void **state)
{
    record in = noisy_tones(8000, JITTERED);
    const natspline_fit_options fit = fit_with(NATSPLINE_METHOD_SMOOTHING);
    natspline_stream_options options = at_rate(300, 1);
    options.derivative = 2;
    outcome out = resample(&in, &fit, &options, 1000);
    const double curvature = pow(TWO_PI * hertz[0], 2);
    for (size_t i = 0; i < out.rows.count; i++)
        assert_near(row_of(&out.rows, i)[0], -curvature * tone(hertz[0], out.rows.times[i]),
                    2 * curvature);
    record_free(&out.rows);
    record_free(&in);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_channel_gets_the_cutoff_that_theory_gives),
        cmocka_unit_test(a_given_cutoff_is_reported),
        cmocka_unit_test(units_do_not_matter),
        cmocka_unit_test(clean_and_short_records_keep_their_samples),
        cmocka_unit_test(a_periodic_cutoff_is_at_least_one_cycle),
        cmocka_unit_test(cuts_do_not_matter),
        cmocka_unit_test(live_input_improves_as_it_goes_on),
        cmocka_unit_test(a_quiet_start_does_not_flatten_what_follows),
        cmocka_unit_test(a_changing_cutoff_leaves_no_kinks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
