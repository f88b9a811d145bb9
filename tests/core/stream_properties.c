/* SPDX-License-Identifier: MIT */
/* Seeded property tests: the stream gives the whole record's spline, however it is cut. */
#include <gsl/gsl_spline.h>

#include "support.h"

#include <string.h>

#include "kernels/kernels.h"

/* Compares every row with GSL's whole-record spline of that channel's present samples. */
static void assert_matches_gsl(const record *const in, const record *const out,
                               const gsl_interp_type *const type)
{
    record one = {.columns = 1}, seconds = {.columns = 1};
    gsl_interp_accel *const cache = gsl_interp_accel_alloc();
    for (size_t c = 0; c < in->columns; c++) {
        double low = INFINITY, high = -INFINITY;
        one.count = seconds.count = 0;
        for (size_t i = 0; i < in->count; i++) {
            const double value = row_of(in, i)[c];
            if (!isfinite(value))
                continue;
            *record_add(&one, in->times[i]) = value;
            *record_add(&seconds, 0) = (double)in->times[i];
            low = fmin(low, value);
            high = fmax(high, value);
        }
        gsl_spline *const spline = gsl_spline_alloc(type, one.count);
        gsl_spline_init(spline, seconds.values, one.values, one.count);
        gsl_interp_accel_reset(cache);
        for (size_t i = 0; i < out->count; i++) {
            const int64_t time = out->times[i];
            const bool inside =
                one.count && time >= one.times[0] && time <= one.times[one.count - 1];
            assert_near(row_of(out, i)[c],
                        inside ? gsl_spline_eval(spline, (double)time, cache) : NAN,
                        1e-9 * (high - low));
        }
        gsl_spline_free(spline);
    }
    gsl_interp_accel_free(cache);
    record_free(&one);
    record_free(&seconds);
}

static void check_cubic(record in, const int32_t rate)
{
    natspline_stream_options options = at_rate(rate, 1);
    options.max_gap = 0;
    outcome out = resample(&in, NULL, &options, 1000);
    assert_int_equal(out.rows.count, in.times[in.count - 1] * rate / SECOND + 1);
    for (size_t i = 0; i < out.rows.count; i++)
        assert_int_equal(out.rows.times[i], ((int64_t)i * SECOND + rate / 2) / rate);
    assert_matches_gsl(&in, &out.rows, gsl_interp_cspline);
    record_free(&out.rows);
    record_free(&in);
}

static void cubic_matches_gsl(void **state)
{
    const size_t channels[] = {1, 2, 3, 4, 5, 6, 8, 9, 63, 64, 65, 4096};
    for (int kind = JITTERED; kind <= THOUSAND_TO_ONE; kind++) {
        for (size_t i = 0; i < COUNT_OF(channels); i++)
            check_cubic(record_noise(i, channels[i] > 9 ? 500 : 5000, channels[i], (spacing)kind),
                        i % 2 ? 100 : 307);
        check_cubic(record_noise(99, 1000000, 1, (spacing)kind), 70);
    }
}

static void the_environment_chooses_the_kernels(void **state)
{
    const char *const forced = getenv("NATSPLINE_CPU"), *wanted = NULL;
    for (size_t rank = 0; nat_kernels_at(rank); rank++) {
        wanted = nat_kernels_at(rank)->name;
        if (forced && !strcmp(forced, wanted))
            break;
    }
    assert_string_equal(natspline_cpu_name(), wanted);
}

static void spoil(record *const r, uint64_t seed, const double share)
{
    for (size_t i = 0; i < r->count * r->columns; i++)
        if (random_between(&seed, 0, 1) < share)
            r->values[i] = i % 3 ? NAN : INFINITY;
}

static void each_channel_runs_through_its_own_samples(void **state)
{
    for (size_t channels = 1; channels <= 7; channels += 3) {
        for (int decades = 0; decades <= 3; decades++) {
            record in = record_noise(channels, 6000, channels, JITTERED);
            spoil(&in, decades, 0.4 * pow(0.1, decades));
            check_cubic(in, 100);
        }
    }
}

/* Every `dense`th channel keeps all its values, and the others this share of theirs. */
static record thinned_table(const size_t dense, const double share)
{
    record in = record_noise(dense, 1500, 150, JITTERED);
    uint64_t seed = dense;
    for (size_t i = 0; i < in.count * in.columns; i++)
        if ((i % in.columns + 1) % dense && random_between(&seed, 0, 1) >= share)
            in.values[i] = NAN;
    return in;
}

/* The second series gets the tracks that the first has left. */
static record resample_twice(const record *const in, const natspline_stream_options *const options)
{
    natspline_stream *const stream = new_stream(in->columns, NULL, options);
    record out = {.columns = in->columns};
    for (int series = 0; series < 2; series++) {
        out.count = 0;
        natspline_stream_push(stream, in->times, in->values, in->count, NULL);
        natspline_stream_drain(stream, NULL);
        pull_all(stream, &out, 1000);
    }
    natspline_stream_free(stream);
    return out;
}

static void wide_tables_with_empty_cells_do_not_depend_on_cuts(void **state)
{
    const size_t dense[] = {1000, 50, 7};
    const natspline_stream_options options = at_rate(31, 1);
    for (size_t i = 0; i < 2 * COUNT_OF(dense); i++) {
        record in = thinned_table(dense[i / 2], i % 2 ? 0.95 : 0.02);
        record whole = resample_twice(&in, &options);
        size_t missing = 0;
        for (size_t at = 0; at < in.count * in.columns; at++)
            missing += isnan(in.values[at]) != 0;
        for (size_t chunk = 1; chunk < 200; chunk *= 11) {
            outcome cut = resample(&in, NULL, &options, chunk);
            assert_records_identical(&cut.rows, &whole);
            assert_int_equal(cut.counts[NATSPLINE_COUNT_MISSING], missing);
            record_free(&cut.rows);
        }
        record_free(&whole);
        check_cubic(in, 31);
    }
}

/* The worst difference between streaming and the whole-record fit. */
static double window_error(const record *const in, const natspline_fit_options *const fit,
                           const natspline_stream_options *const options)
{
    outcome out = resample(in, fit, options, 100);
    natspline_spline *const whole = fit_record(in, fit);
    double worst = 0, wanted[2];
    assert_true(out.rows.count > in->count / 2);
    for (size_t i = 0; i < out.rows.count; i++) {
        natspline_spline_evaluate(whole, options->derivative, out.rows.times + i, 1, wanted);
        for (size_t c = 0; c < out.rows.columns; c++) {
            const double error = fabs(row_of(&out.rows, i)[c] - wanted[c]);
            worst = fmax(worst, isnan(error) ? INFINITY : error);
        }
    }
    natspline_spline_free(whole);
    record_free(&out.rows);
    return worst;
}

static void check_streamed(const natspline_fit_options *const fit, const int derivative)
{
    record in = record_noise(fit->degree, 1500, 2 * (fit->input_derivatives + 1), JITTERED);
    memcpy(row_of(&in, in.count - 1), in.values, in.columns * sizeof(double));
    natspline_stream_options options = at_rate(173, 1);
    options.derivative = derivative;
    const double tolerance = (fit->degree <= 7 ? 1e-9 : 1e-7) * pow(500, derivative);
    assert_near(window_error(&in, fit, &options), 0, tolerance);
    options.window = 37;
    assert_near(window_error(&in, fit, &options), 0, tolerance);
    record_free(&in);
}

static void every_spline_streams_like_the_whole_record(void **state)
{
    natspline_fit_options o = NATSPLINE_FIT_OPTIONS_INIT;
    for (o.degree = 1; o.degree <= NATSPLINE_MAX_DEGREE; o.degree += 2) {
        for (o.input_derivatives = 0; o.input_derivatives <= o.degree / 2; o.input_derivatives++) {
            for (int ends = 0; ends <= NATSPLINE_ENDS_PERIODIC; ends++) {
                o.ends = (natspline_ends)ends;
                if (ends != NATSPLINE_ENDS_NOT_A_KNOT || !o.input_derivatives)
                    check_streamed(&o, 0);
            }
        }
    }
}

/* The whole record's derivatives are continuous, so these are too, at window joints as well. */
static void every_derivative_streams_like_the_whole_record(void **state)
{
    natspline_fit_options o = NATSPLINE_FIT_OPTIONS_INIT;
    for (o.degree = 1; o.degree <= NATSPLINE_MAX_DEGREE; o.degree += 2)
        for (o.input_derivatives = 0; o.input_derivatives <= o.degree / 2; o.input_derivatives++)
            for (int order = 1; order <= o.degree - o.input_derivatives; order++)
                if (!o.input_derivatives || order == o.degree - o.input_derivatives - 1)
                    check_streamed(&o, order);
}

static void every_other_method_streams_like_the_whole_record(void **state)
{
    for (int method = NATSPLINE_METHOD_SMOOTHING; method <= NATSPLINE_METHOD_AUTO; method++) {
        natspline_fit_options o = fit_with((natspline_method)method);
        o.tension = method == NATSPLINE_METHOD_CARDINAL ? 0.3 : 0;
        for (int decade = 0; decade < (method == NATSPLINE_METHOD_SMOOTHING ? 5 : 1); decade++) {
            o.cutoff = method == NATSPLINE_METHOD_SMOOTHING ? 0.2 * pow(10, decade) : 0;
            o.ends = NATSPLINE_ENDS_NATURAL;
            check_streamed(&o, 0);
            o.ends = NATSPLINE_ENDS_PERIODIC;
            check_streamed(&o, 0);
        }
    }
}

/* The table in docs/maths.md. */
static void lookahead_buys_accuracy(void **state)
{
    static const int knots[5][4] = {
        {5, 10, 15, 20}, {8, 17, 24, 33}, {12, 23, 34, 45}, {16, 29, 43, 56}, {19, 36, 52, 69}};
    natspline_fit_options fit = NATSPLINE_FIT_OPTIONS_INIT;
    natspline_stream_options options = at_rate(400, 1);
    options.window = 100;
    for (int row = 0; row < 5; row++) {
        fit.degree = 3 + 2 * row;
        print_message("degree %2d:", fit.degree);
        for (int column = 0; column < 4; column++) {
            options.lookahead = knots[row][column];
            double worst = 0;
            for (uint64_t seed = 0; seed < 20; seed++) {
                record in = record_noise(seed, 190, 1, JITTERED);
                worst = fmax(worst, window_error(&in, &fit, &options));
                record_free(&in);
            }
            print_message("  %2d knots %.0e", options.lookahead, worst);
            assert_near(log10(worst), -3.5 - 3 * column, 1);
        }
        print_message("\n");
    }
}

/* Holes, repeats, late samples, wild stamps, a clock reset and missing values. */
static record dirty_record(uint64_t seed, const size_t channels)
{
    record r = record_noise(seed, 4000, channels, seed % 2 ? JITTERED : EXPONENTIAL);
    int64_t shift = 0;
    for (size_t i = 1; i < r.count; i++) {
        const uint64_t fault = random_bits(&seed) % 400;
        shift += fault == 0 ? SECOND : i == 2500 ? -20 * SECOND : 0;
        r.times[i] += shift + (fault == 1 ? 999 * SECOND : fault == 2 ? -30 * MILLISECOND : 0);
        if (fault == 3)
            r.times[i] = r.times[i - 1];
    }
    spoil(&r, seed, 0.0005);
    return r;
}

/* With no latency, a row on the newest knot can be pulled before the next piece is there. */
static void a_row_on_the_newest_knot_does_not_show_the_cut(void **state)
{
    record in = record_noise(1, 300, 1, JITTERED);
    for (size_t i = 0; i < in.count; i++) {
        in.times[i] = i ? in.times[i - 1] + (int64_t)(1 + i * i % 53) * MILLISECOND : 0;
        in.values[i] = i % 3 ? in.values[i] : -0.0;
    }
    natspline_fit_options fit = NATSPLINE_FIT_OPTIONS_INIT;
    natspline_stream_options options = at_rate(1000, 1);
    options.max_latency = options.max_gap = 0;
    for (fit.degree = 1; fit.degree <= 5; fit.degree += 2) {
        for (options.derivative = 0; options.derivative <= fit.degree; options.derivative++) {
            outcome whole = resample(&in, &fit, &options, in.count);
            outcome cut = resample(&in, &fit, &options, 1);
            assert_records_identical(&cut.rows, &whole.rows);
            record_free(&cut.rows);
            record_free(&whole.rows);
        }
    }
    record_free(&in);
}

static void output_is_identical_however_it_is_cut(void **state)
{
    for (uint64_t seed = 0; seed < 36; seed++) {
        record in = seed < 2 ? record_noise(seed, 4000, 1 + 5 * seed, JITTERED)
                             : dirty_record(seed, 1 + seed % 5);
        natspline_fit_options fit =
            fit_with(seed % 3 ? NATSPLINE_METHOD_SPLINE : (natspline_method)(seed / 3 % 9));
        fit.degree = seed % 6 == 5 ? 5 : NATSPLINE_AUTO;
        fit.cutoff = fit.method == NATSPLINE_METHOD_SMOOTHING ? 5 : 0;
        natspline_stream_options options = at_rate(seed % 2 ? 441 : 7, 3);
        options.gap_fill = (natspline_gap_fill)(seed / 2 % 4);
        options.anti_alias = seed % 5 == 4;
        options.timing = seed % 7 == 6 ? NATSPLINE_TIMING_SMOOTH : NATSPLINE_TIMING_STAMPS;
        if (seed % 4 == 3 && !options.anti_alias)
            options.max_latency = 150 * MILLISECOND;

        outcome whole = resample(&in, &fit, &options, in.count);
        const size_t chunks[] = {1, 7, 160};
        for (size_t i = 0; i < COUNT_OF(chunks); i++) {
            outcome cut = resample(&in, &fit, &options, chunks[i]);
            assert_records_identical(&cut.rows, &whole.rows);
            assert_memory_equal(cut.counts, whole.counts, sizeof(cut.counts));
            record_free(&cut.rows);
        }
        record_free(&whole.rows);
        record_free(&in);
    }
}

/* Rows are taken together only until more of the curve is due, which must not show. */
static void max_latency_does_not_show_the_cut(void **state)
{
    for (uint64_t seed = 0; seed < 30; seed++) {
        record in = dirty_record(seed, 1 + seed % 3);
        for (size_t i = 1200; seed % 4 == 0 && i < in.count; i++)
            in.times[i] += 20000 * SECOND;
        const natspline_fit_options fit =
            fit_with(seed % 2 ? NATSPLINE_METHOD_AUTO : NATSPLINE_METHOD_SPLINE);
        natspline_stream_options options = at_rate(60, 1);
        options.max_latency = (int64_t[]){70, 300, 900, 8000, 50000000}[seed % 5] * MILLISECOND;
        options.reorder = (int[]){0, 8, 100}[seed / 5 % 3];
        options.window = seed % 7 < 2 ? 16 : NATSPLINE_AUTO;
        options.gap_fill = NATSPLINE_GAP_FILL_SKIP;
        outcome single = resample(&in, &fit, &options, 1);
        for (size_t chunk = 5; chunk < in.count; chunk *= 25) {
            outcome cut = resample(&in, &fit, &options, chunk);
            assert_records_identical(&cut.rows, &single.rows);
            assert_memory_equal(cut.counts, single.counts, sizeof(cut.counts));
            record_free(&cut.rows);
        }
        record_free(&single.rows);
        record_free(&in);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cubic_matches_gsl),
        cmocka_unit_test(the_environment_chooses_the_kernels),
        cmocka_unit_test(each_channel_runs_through_its_own_samples),
        cmocka_unit_test(wide_tables_with_empty_cells_do_not_depend_on_cuts),
        cmocka_unit_test(every_spline_streams_like_the_whole_record),
        cmocka_unit_test(every_derivative_streams_like_the_whole_record),
        cmocka_unit_test(every_other_method_streams_like_the_whole_record),
        cmocka_unit_test(lookahead_buys_accuracy),
        cmocka_unit_test(a_row_on_the_newest_knot_does_not_show_the_cut),
        cmocka_unit_test(output_is_identical_however_it_is_cut),
        cmocka_unit_test(max_latency_does_not_show_the_cut),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
