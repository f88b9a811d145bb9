/* SPDX-License-Identifier: MIT */
/* Seeded property tests of the whole-record splines. */
#include "reference.h"

typedef void member_check(const natspline_fit_options *options);

static void for_each_member(member_check *const check)
{
    static const double start[] = {30, -2e3, 5e5, 1e7, -3e9}, end[] = {-70, 4e3, 1e5, -2e7, 1e9};
    natspline_fit_options o = NATSPLINE_FIT_OPTIONS_INIT;
    for (o.degree = 1; o.degree <= NATSPLINE_MAX_DEGREE; o.degree += 2) {
        for (o.input_derivatives = 0; o.input_derivatives <= o.degree / 2; o.input_derivatives++) {
            for (int ends = 0; ends <= NATSPLINE_ENDS_PERIODIC; ends++) {
                o.ends = (natspline_ends)ends;
                o.start_derivatives = start + o.input_derivatives;
                o.end_derivatives = end + o.input_derivatives;
                o.start_derivative_count = o.end_derivative_count =
                    ends == NATSPLINE_ENDS_CLAMPED ? o.degree / 2 - o.input_derivatives : 0;
                if (ends != NATSPLINE_ENDS_NOT_A_KNOT || !o.input_derivatives)
                    check(&o);
            }
        }
    }
}

/* Noise whose given derivatives are as large as its slopes. */
static record noise_for(const natspline_fit_options *const o, const uint64_t seed,
                        const size_t count, const spacing kind)
{
    record r = record_noise(seed, count, o->input_derivatives + 1, kind);
    for (size_t i = 0; i < count * r.columns; i++)
        r.values[i] *= pow(100, (double)(i % r.columns));
    if (o->ends == NATSPLINE_ENDS_PERIODIC)
        memcpy(row_of(&r, count - 1), r.values, r.columns * sizeof(double));
    return r;
}

static double seconds_of(const record *const r, const size_t piece)
{
    return (double)(r->times[piece + 1] - r->times[piece]) / 1e9;
}

/* The worst error of a derivative, and the largest that it gets. */
static double worst_error(const record *const r, const natspline_fit_options *const o,
                          const double *const reference, const natspline_spline *const spline,
                          const int order, double *const largest)
{
    double worst = 0;
    *largest = 0;
    for (size_t piece = 0; piece + 1 < r->count; piece++) {
        const int64_t span = r->times[piece + 1] - r->times[piece];
        for (int64_t offset = 0; offset < span; offset += span / 7 + 1) {
            const double wanted =
                polynomial_at(reference + piece * (o->degree + 1), o->degree, order,
                              (double)offset / (double)span, seconds_of(r, piece));
            const double error = fabs(spline_at(spline, order, r->times[piece] + offset) - wanted);
            worst = error <= worst ? worst : isnan(error) ? INFINITY : error;
            *largest = fmax(*largest, fabs(wanted));
        }
    }
    return worst;
}

static void check_against_definition(const natspline_fit_options *const o)
{
    const double tolerance = o->degree <= 7 ? 1e-9 : 1e-7;
    /* The fewest knots that fix every member, and a few more. */
    for (size_t count = o->degree + 2; count < 26; count += 9) {
        record r = noise_for(o, count * 100 + o->degree, count, JITTERED);
        double *const reference = reference_coefficients(&r, o), largest;
        natspline_spline *const spline = fit_record(&r, o);
        assert_near(worst_error(&r, o, reference, spline, 0, &largest), 0, tolerance);
        for (int order = 1; order <= o->degree; order++) {
            const double error = worst_error(&r, o, reference, spline, order, &largest);
            /* The top orders are differences of the stored ones, which costs digits. */
            assert_near(error / largest, 0, o->degree == 11 && order >= 9 ? 1e-4 : tolerance);
        }
        natspline_spline_free(spline);
        free(reference);
        record_free(&r);
    }
}

static void every_member_meets_its_definition(void **state)
{
    for_each_member(check_against_definition);
}

/* Here the curve swings far beyond its samples, so errors are relative to the swing. */
static void check_on_harsh_spacing(const natspline_fit_options *const o)
{
    /* Clamping many derivatives on a tiny first piece is ill-conditioned: see docs/maths.md. */
    if (o->input_derivatives || (o->ends == NATSPLINE_ENDS_CLAMPED && o->degree > 7))
        return;
    for (uint64_t seed = 0; seed < 6; seed++) {
        record r =
            noise_for(o, seed, 20, seed % 2 || o->degree > 5 ? EXPONENTIAL : THOUSAND_TO_ONE);
        double *const reference = reference_coefficients(&r, o), largest;
        natspline_spline *const spline = fit_record(&r, o);
        const double error = worst_error(&r, o, reference, spline, 0, &largest);
        assert_near(error / largest, 0, o->degree <= 7 ? 1e-9 : 1e-7);
        natspline_spline_free(spline);
        free(reference);
        record_free(&r);
    }
}

static void harsh_spacing_costs_few_digits(void **state)
{
    for_each_member(check_on_harsh_spacing);
}

/* The root mean square of the jumps that must not be there, as coefficients of a 10 ms piece. */
static double continuity_residual(const natspline_fit_options *const o, const uint64_t seed,
                                  const size_t count, double *const worst)
{
    record r = noise_for(o, seed, count, JITTERED);
    natspline_spline *const spline = fit_record(&r, o);
    const size_t pieces = count - 1, joins = pieces - (o->ends != NATSPLINE_ENDS_PERIODIC);
    double squares = 0, before[NATSPLINE_MAX_DEGREE + 1], after[NATSPLINE_MAX_DEGREE + 1];
    assert_int_equal(natspline_spline_coefficients(spline, 0, after), NATSPLINE_OK);
    for (size_t piece = 0; piece < joins; piece++) {
        const size_t next = (piece + 1) % pieces;
        memcpy(before, after, sizeof(before));
        assert_int_equal(natspline_spline_coefficients(spline, next, after), NATSPLINE_OK);
        double scale = 1;
        for (int order = 0; order < o->degree - o->input_derivatives; scale *= 0.01 / ++order) {
            const double jump = polynomial_at(before, o->degree, order, 1, seconds_of(&r, piece)) -
                                polynomial_at(after, o->degree, order, 0, seconds_of(&r, next));
            squares += jump * scale * jump * scale;
            *worst = fmax(*worst, fabs(jump * scale));
        }
    }
    natspline_spline_free(spline);
    record_free(&r);
    return sqrt(squares / (double)joins);
}

static void check_continuity(const natspline_fit_options *const o)
{
    double worst = 0;
    assert_true(isfinite(continuity_residual(o, 1, 300, &worst)));
    assert_near(worst, 0, o->degree <= 7 ? 1e-9 : 1e-7);
}

static void every_member_is_as_smooth_as_promised(void **state)
{
    for_each_member(check_continuity);
}

static void check_growth(const natspline_fit_options *const o)
{
    if (o->input_derivatives > (o->degree == 5) || o->degree % 8 == 1)
        return;
    double worst = 0, small = 0;
    for (uint64_t seed = 0; seed < 20; seed++)
        small = fmax(small, continuity_residual(o, seed, 100, &worst));
    assert_true(continuity_residual(o, 20, 100000, &worst) <= small);
}

static void residuals_do_not_grow_with_the_record(void **state)
{
    for_each_member(check_growth);
}

static void natural_cubic_bends_least(void **state)
{
    for (uint64_t seed = 0; seed < 20; seed++) {
        natspline_fit_options o = NATSPLINE_FIT_OPTIONS_INIT;
        o.ends = NATSPLINE_ENDS_PERIODIC;
        record r = noise_for(&o, seed, 12, JITTERED);
        double energies[NATSPLINE_ENDS_PERIODIC + 1];
        for (int ends = 0; ends <= NATSPLINE_ENDS_PERIODIC; ends++) {
            o.ends = (natspline_ends)ends;
            natspline_spline *const spline = fit_record(&r, &o);
            natspline_spline_bending_energy(spline, &energies[ends]);
            natspline_spline_free(spline);
            assert_true(ends == NATSPLINE_ENDS_NATURAL || energies[0] < energies[ends]);
        }
        record_free(&r);
    }
}

static void check_channels_apart(const natspline_fit_options *const o)
{
    enum {
        CHANNELS = 5
    };
    const size_t given = o->input_derivatives + 1;
    record all = record_noise(7, 40, CHANNELS * given, JITTERED), one = {.columns = given};
    memcpy(row_of(&all, 39), all.values, all.columns * sizeof(double));
    for (size_t i = 0; i < all.count; i++) {
        double *const row = record_add(&one, all.times[i]);
        for (size_t order = 0; order < given; order++)
            row[order] = row_of(&all, i)[order * CHANNELS + CHANNELS - 1];
    }
    natspline_spline *const together = fit_record(&all, o), *const alone = fit_record(&one, o);
    for (int64_t time = 0; time < all.times[39]; time += 3 * MILLISECOND) {
        double row[CHANNELS];
        assert_int_equal(natspline_spline_evaluate(together, 0, &time, 1, row), NATSPLINE_OK);
        assert_near(row[CHANNELS - 1], spline_at(alone, 0, time), 1e-12);
    }
    natspline_spline_free(together);
    natspline_spline_free(alone);
    record_free(&all);
    record_free(&one);
}

static void channels_are_independent(void **state)
{
    for_each_member(check_channels_apart);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_member_meets_its_definition),
        cmocka_unit_test(harsh_spacing_costs_few_digits),
        cmocka_unit_test(every_member_is_as_smooth_as_promised),
        cmocka_unit_test(residuals_do_not_grow_with_the_record),
        cmocka_unit_test(natural_cubic_bends_least),
        cmocka_unit_test(channels_are_independent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
