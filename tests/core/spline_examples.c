/* SPDX-License-Identifier: MIT */
/* Whole-record splines against worked examples, and what they do with bad input. */
#include "eberly.h"
#include "support.h"

/* Fits a record and frees it. */
static natspline_spline *fit_and_free(record r, const natspline_fit_options *const options)
{
    natspline_spline *const spline = fit_record(&r, options);
    record_free(&r);
    return spline;
}

static void natural_cubic(void **state)
{
    natspline_spline *const s = fit_and_free(RECORD(0, 0, 1, 2, 2, 1, 3, 3, 4, 1), NULL);
    const double second[] = {0, -183.0 / 28, 57.0 / 7, -225.0 / 28, 0};
    double wanted_energy = 0, wanted_integral = 6.5, got;
    for (int i = 0; i < 5; i++) {
        assert_near(spline_at(s, 2, i * SECOND), second[i], 1e-13);
        const double a = second[i], b = i < 4 ? second[i + 1] : 0;
        wanted_energy += (a * a + a * b + b * b) / 3;
        wanted_integral -= (a + b) / 24;
    }
    natspline_spline_bending_energy(s, &got);
    assert_near(got, wanted_energy, 1e-12);
    assert_int_equal(natspline_spline_integrate(s, 0, 4 * SECOND, &got), NATSPLINE_OK);
    assert_near(got, wanted_integral, 1e-13);
    assert_near(spline_at(s, 0, -1), NAN, 0);
    assert_near(spline_at(s, 0, 4 * SECOND + 1), NAN, 0);
    natspline_spline_free(s);
}

static void clamped_cubic(void **state)
{
    natspline_fit_options o = NATSPLINE_FIT_OPTIONS_INIT;
    o.ends = NATSPLINE_ENDS_CLAMPED;
    o.start_derivatives = (double[]){2};
    o.end_derivatives = (double[]){1};
    o.start_derivative_count = o.end_derivative_count = 1;
    natspline_spline *const s = fit_and_free(RECORD(0, 1, 2, 2, 5, 0, 8, 0), &o);
    assert_near(spline_at(s, 1, 2 * SECOND), -8.0 / 19, 1e-14);
    assert_near(spline_at(s, 1, 5 * SECOND), -49.0 / 76, 1e-14);
    natspline_spline_free(s);
}

static void end_derivatives_per_order_and_channel(void **state)
{
    natspline_fit_options o = NATSPLINE_FIT_OPTIONS_INIT;
    o.degree = 5;
    o.ends = NATSPLINE_ENDS_CLAMPED;
    o.start_derivatives = (double[]){1, 2, 3, 4};
    o.start_derivative_count = 4;
    natspline_spline *const s = fit_and_free(record_noise(1, 9, 2, JITTERED), &o);
    for (int order = 1; order <= 2; order++) {
        double row[2];
        assert_int_equal(natspline_spline_evaluate(s, order, (int64_t[]){0}, 1, row), NATSPLINE_OK);
        assert_near(row[0], 2 * order - 1, 1e-9);
        assert_near(row[1], 2 * order, 1e-9);
    }
    natspline_spline_free(s);
}

static void not_a_knot_is_one_cubic(void **state)
{
    natspline_fit_options o = NATSPLINE_FIT_OPTIONS_INIT;
    o.ends = NATSPLINE_ENDS_NOT_A_KNOT;
    natspline_spline *const s = fit_and_free(RECORD(-1, 2, 0, 0, 1, -2, 2, 0), &o);
    for (int64_t time = -SECOND; time <= 2 * SECOND; time += SECOND / 8) {
        const double t = (double)time / 1e9;
        assert_near(spline_at(s, 0, time), (2 * t * t * t - 8 * t) / 3, 1e-14);
    }
    double integral;
    assert_int_equal(natspline_spline_integrate(s, 3 * SECOND / 2, -SECOND / 4, &integral), 0);
    assert_near(integral, (pow(0.25, 4) - pow(1.5, 4)) / 6 - (0.0625 - 2.25) * 4 / 3, 1e-14);
    natspline_spline_free(s);
}

static void catmull_rom_tangents(void **state)
{
    const int64_t times[] = {0, SECOND, 2 * SECOND, 3 * SECOND};
    const double points[] = {1, -1, 1, 1, 4, 3, 5, -2}, wanted[] = {0, 2, 1.5, 2, 2, -1.5, 1, -5};
    for (int halved = 0; halved < 2; halved++) {
        natspline_fit_options o =
            fit_with(halved ? NATSPLINE_METHOD_CARDINAL : NATSPLINE_METHOD_CATMULL_ROM);
        o.tension = halved * 0.5;
        natspline_spline *s;
        double tangents[8];
        assert_int_equal(natspline_spline_fit(&s, times, points, 4, 2, &o, NULL), NATSPLINE_OK);
        assert_int_equal(natspline_spline_evaluate(s, 1, times, 4, tangents), NATSPLINE_OK);
        for (int i = 0; i < 8; i++)
            assert_near(tangents[i], wanted[i] / (1 + halved), 1e-14);
        natspline_spline_free(s);
    }
}

static void eberly_tables_hold(void **state)
{
    for (const struct eberly_table *t = eberly_tables; t < eberly_tables + COUNT_OF(eberly_tables);
         t++) {
        natspline_fit_options o = NATSPLINE_FIT_OPTIONS_INIT;
        o.degree = t->degree;
        o.input_derivatives = t->degree == 5;
        o.ends = t->ends;
        o.start_derivatives = &t->start_derivative;
        o.end_derivatives = &t->end_derivative;
        o.start_derivative_count = o.end_derivative_count = t->ends == NATSPLINE_ENDS_CLAMPED;
        record r = {.columns = o.input_derivatives + 1};
        for (size_t i = 0; i < EBERLY_SAMPLES; i++)
            memcpy(record_add(&r, eberly_times[i]),
                   eberly_values[t->ends == NATSPLINE_ENDS_PERIODIC ? i % 4 : i], r.columns * 8);
        natspline_spline *const s = fit_and_free(r, &o);
        for (size_t piece = 0; piece < EBERLY_SAMPLES - 1; piece++) {
            double got[6];
            assert_int_equal(natspline_spline_coefficients(s, piece, got), NATSPLINE_OK);
            for (int power = 0; power <= t->degree; power++)
                assert_near(got[power], t->coefficients[piece][power], 5.1e-7);
        }
        if (t->ends == NATSPLINE_ENDS_PERIODIC) {
            assert_near(spline_at(s, 0, -27 * SECOND / 10), spline_at(s, 0, 3 * SECOND / 10), 0);
            assert_near(spline_at(s, 0, 53 * SECOND / 10), spline_at(s, 0, 3 * SECOND / 10), 0);
        }
        natspline_spline_free(s);
    }
}

static void steps_and_lines(void **state)
{
    const struct {
        natspline_method method;
        double at_1, at_2, at_3, integral;
    } cases[] = {{NATSPLINE_METHOD_LINEAR, 3, 4, 5, 14.5},
                 {NATSPLINE_METHOD_PREVIOUS, 2, 2, 2, 12},
                 {NATSPLINE_METHOD_NEAREST, 2, 2, 6, 15}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const natspline_fit_options o = fit_with(cases[i].method);
        natspline_spline *const s = fit_and_free(RECORD(0, 2, 4, 6, 5, -4), &o);
        assert_near(spline_at(s, 0, SECOND), cases[i].at_1, 1e-15);
        assert_near(spline_at(s, 0, 2 * SECOND), cases[i].at_2, 1e-15);
        assert_near(spline_at(s, 0, 3 * SECOND), cases[i].at_3, 1e-15);
        assert_near(spline_at(s, 0, 4 * SECOND), 6, 0);
        assert_near(spline_at(s, 0, 5 * SECOND), -4, 0);
        double integral;
        assert_int_equal(natspline_spline_integrate(s, SECOND, 5 * SECOND, &integral), 0);
        assert_near(integral, cases[i].integral, 1e-14);
        natspline_spline_free(s);
    }
}

static void too_few_samples_give_the_polynomial_through_them(void **state)
{
    natspline_fit_options o = NATSPLINE_FIT_OPTIONS_INIT;
    for (o.degree = 3; o.degree <= NATSPLINE_MAX_DEGREE; o.degree += 2) {
        for (int not_a_knot = 0; not_a_knot < 2; not_a_knot++) {
            o.ends = not_a_knot ? NATSPLINE_ENDS_NOT_A_KNOT : NATSPLINE_ENDS_NATURAL;
            for (int count = 1; count <= (o.degree + 1) / (2 - not_a_knot); count++) {
                record r = record_noise(count, count, 1, JITTERED);
                const int64_t end = r.times[count - 1];
                for (int i = 0; i < count; i++)
                    r.values[i] = pow((double)r.times[i] / 1e8 + 0.1, count - 1);
                natspline_spline *const s = fit_and_free(r, &o);
                for (int64_t time = end; time >= 0; time -= 3 * MILLISECOND)
                    assert_near(spline_at(s, 0, time), pow((double)time / 1e8 + 0.1, count - 1),
                                1e-11);
                natspline_spline_free(s);
            }
        }
    }
}

static void refuses(record r, const natspline_fit_options *const o, const natspline_status status,
                    const char *const naming)
{
    natspline_spline *spline;
    natspline_error error;
    assert_int_equal(
        natspline_spline_fit(&spline, r.times, r.values, r.count, r.columns, o, &error), status);
    assert_null(spline);
    assert_contains(error.message, naming);
    record_free(&r);
}

static void bad_samples_are_named(void **state)
{
    refuses((record){.columns = 1}, NULL, NATSPLINE_ERROR_SAMPLE, "no samples");
    refuses(RECORD(0, 0, 1, 1, 1, 2, 2, 3), NULL, NATSPLINE_ERROR_SAMPLE, "sample 3, at 1 s");
    refuses(RECORD(0, 0, 1, INFINITY, 2, 0), NULL, NATSPLINE_ERROR_SAMPLE,
            "sample 2 is not finite");
    natspline_fit_options o = NATSPLINE_FIT_OPTIONS_INIT;
    o.ends = NATSPLINE_ENDS_PERIODIC;
    refuses(RECORD(0, 0, 1, 1, 2, 0.5), &o, NATSPLINE_ERROR_NOT_PERIODIC,
            "starts at 0 and ends at 0.5");
}

static void a_spline_says_what_it_is(void **state)
{
    natspline_fit_options o = NATSPLINE_FIT_OPTIONS_INIT;
    o.input_derivatives = 2;
    natspline_spline *const s = fit_and_free(record_noise(1, 5, 6, JITTERED), &o);
    assert_int_equal(natspline_spline_channels(s), 2);
    assert_int_equal(natspline_spline_degree(s), 5);
    double row[2];
    const natspline_status status = natspline_spline_evaluate(s, 6, (int64_t[]){0}, 1, row);
    assert_contains(natspline_status_message(status), "argument");
    natspline_spline_free(s);
}

static void periodic_smoothing_refuses_a_cutoff_far_below_the_record(void **state)
{
    const int64_t times[] = {0, SECOND, 2 * SECOND};
    const double values[] = {0, 1, 0};
    natspline_fit_options o = NATSPLINE_FIT_OPTIONS_INIT;
    o.method = NATSPLINE_METHOD_SMOOTHING;
    o.ends = NATSPLINE_ENDS_PERIODIC;
    o.cutoff = 1e-3;
    natspline_spline *s;
    natspline_error error;
    assert_int_equal(natspline_spline_fit(&s, times, values, 3, 1, &o, NULL), NATSPLINE_OK);
    double smoothed;
    natspline_spline_evaluate(s, 0, times, 1, &smoothed);
    assert_near(smoothed, 0.5, 1e-8);
    natspline_spline_free(s);

    o.cutoff = 5e-6;
    assert_int_equal(natspline_spline_fit(&s, times, values, 3, 1, &o, &error),
                     NATSPLINE_ERROR_LIMIT);
    assert_contains(error.message, "cutoff");
}

static void bad_options_are_named(void **state)
{
    const double numbers[] = {1, 2, 3};
    const struct {
        natspline_fit_options options;
        const char *naming;
    } cases[] = {
        {{.degree = 4}, "degree=4"},
        {{.degree = 13}, "degree=13"},
        {{.degree = 5, .input_derivatives = 2}, "input-derivatives=2 needs a multiple of 3"},
        {{.degree = 1, .input_derivatives = 1}, "needs degree=3"},
        {{.degree = 5, .method = NATSPLINE_METHOD_PCHIP}, "degree=5 needs method=spline"},
        {{.degree = 3, .method = NATSPLINE_METHOD_AKIMA, .ends = NATSPLINE_ENDS_CLAMPED},
         "ends=clamped"},
        {{.degree = 5, .input_derivatives = 1, .ends = NATSPLINE_ENDS_NOT_A_KNOT},
         "ends=not-a-knot"},
        {{.degree = 3, .method = NATSPLINE_METHOD_SMOOTHING, .cutoff = -1}, "cutoff must be from"},
        {{.degree = 3, .cutoff = 2}, "cutoff needs method=smoothing"},
        {{.degree = 3, .tension = 0.5}, "tension needs method=cardinal"},
        {{.degree = 3, .end_derivatives = numbers, .end_derivative_count = 1},
         "end-derivatives needs"},
        {{.degree = 3,
          .ends = NATSPLINE_ENDS_CLAMPED,
          .start_derivatives = numbers,
          .start_derivative_count = 3},
         "start-derivatives has 3"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        natspline_fit_options o = cases[i].options;
        o.size = sizeof(o);
        refuses(record_noise(1, 9, 2, EVEN), &o, NATSPLINE_ERROR_OPTION, cases[i].naming);
    }
    refuses(record_noise(1, 9, 2, EVEN), &cases[0].options, NATSPLINE_ERROR_OPTION, "_INIT");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(natural_cubic),
        cmocka_unit_test(clamped_cubic),
        cmocka_unit_test(end_derivatives_per_order_and_channel),
        cmocka_unit_test(not_a_knot_is_one_cubic),
        cmocka_unit_test(catmull_rom_tangents),
        cmocka_unit_test(eberly_tables_hold),
        cmocka_unit_test(steps_and_lines),
        cmocka_unit_test(too_few_samples_give_the_polynomial_through_them),
        cmocka_unit_test(bad_samples_are_named),
        cmocka_unit_test(a_spline_says_what_it_is),
        cmocka_unit_test(periodic_smoothing_refuses_a_cutoff_far_below_the_record),
        cmocka_unit_test(bad_options_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
