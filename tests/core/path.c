/* SPDX-License-Identifier: MIT */
/* Paths: worked examples, the seam, constant speed, and what cannot work. */
#include <gsl/gsl_errno.h>
#include <gsl/gsl_integration.h>

#include "support.h"

static natspline_path_options along(const natspline_parameter parameter,
                                    const natspline_spacing measure, const bool closed)
{
    natspline_path_options options = NATSPLINE_PATH_OPTIONS_INIT;
    options.parameter = parameter;
    options.spacing = measure;
    options.closed = closed;
    return options;
}

static natspline_path *fit_path(const double *const points, const size_t count,
                                const size_t columns, const natspline_fit_options fit,
                                const natspline_path_options options)
{
    natspline_path *path;
    natspline_error error;
    if (natspline_path_fit(&path, points, count, columns, &fit, &options, &error))
        fail_msg("%s", error.message);
    return path;
}

typedef struct point {
    double c[3];
} point;

static point at(const natspline_path *const path, const int order, const double position)
{
    point p = {{0}};
    assert_int_equal(natspline_path_evaluate(path, order, &position, 1, p.c), NATSPLINE_OK);
    return p;
}

#define assert_point(p, x, y, tolerance)                                                           \
    (assert_near((p).c[0], x, tolerance), assert_near((p).c[1], y, tolerance))

#define CUBIC fit_with(NATSPLINE_METHOD_SPLINE)
#define OPEN(parameter) along(NATSPLINE_PARAMETER_##parameter, NATSPLINE_SPACING_PARAMETER, false)

static void uniform_catmull_rom_has_the_worked_tangents(void **state)
{
    const double points[] = {1, -1, 1, 1, 4, 3, 5, -2};
    natspline_path *const path =
        fit_path(points, 4, 2, fit_with(NATSPLINE_METHOD_CATMULL_ROM), OPEN(UNIFORM));
    assert_near(natspline_path_extent(path), 3, 0);
    assert_point(at(path, 0, 2), 4, 3, 0);
    assert_point(at(path, 1, 1), 1.5, 2, 1e-14);
    assert_point(at(path, 1, 2), 2, -1.5, 1e-14);
    assert_point(at(path, 0, 3.001), NAN, NAN, 0);
    assert_point(at(path, 0, NAN), NAN, NAN, 0);
    natspline_path_free(path);
}

static void the_parameter_steps_as_defined_at_any_scale(void **state)
{
    for (int exponent = -200; exponent <= 200; exponent += 100) {
        const double s = pow(10, exponent), points[] = {0, 0, 0, 9 * s, 16 * s, 9 * s};
        natspline_path *const chordal = fit_path(points, 3, 2, CUBIC, OPEN(CHORDAL));
        natspline_path *const centripetal = fit_path(points, 3, 2, CUBIC, OPEN(CENTRIPETAL));
        assert_near(natspline_path_extent(chordal) / s, 25, 1e-13);
        assert_near(natspline_path_extent(centripetal) / sqrt(s), 7, 1e-13);
        assert_point(at(chordal, 0, 9 * s), 0, 9 * s, 1e-13 * s);
        assert_point(at(centripetal, 0, 3 * sqrt(s)), 0, 9 * s, 1e-13 * s);
        natspline_path_free(chordal);
        natspline_path_free(centripetal);
    }
}

static void a_circle_is_c2_at_its_seam(void **state)
{
    uint64_t seed = 1;
    double points[17][2];
    for (int i = 0; i <= 16; i++) {
        const double angle = TWO_PI / 16 * (i + (i % 16 ? random_between(&seed, -0.3, 0.3) : 0));
        points[i][0] = cos(angle);
        points[i][1] = sin(angle);
    }
    for (int variant = 0; variant < 6; variant++) {
        /* With and without the point that closes it. */
        natspline_path *const path =
            fit_path(points[0], 16 + variant / 3, 2, CUBIC,
                     along(variant % 3, NATSPLINE_SPACING_PARAMETER, true));
        const double end = natspline_path_extent(path);
        for (int order = 0; order <= 2; order++) {
            const point start = at(path, order, 0);
            assert_point(at(path, order, end * (1 - 1e-13)), start.c[0], start.c[1], 1e-10);
        }
        for (int i = -100; i < 200; i++) {
            const point p = at(path, 0, end * i / 100);
            assert_near(hypot(p.c[0], p.c[1]), 1,
                        variant % 3 == NATSPLINE_PARAMETER_CHORDAL ? 1e-3 : 3e-2);
        }
        natspline_path_free(path);
    }
}

static double speed(const double parameter, void *const path)
{
    const point v = at(path, 1, parameter);
    return hypot(hypot(v.c[0], v.c[1]), v.c[2]);
}

/* By QUADPACK, piece by piece of a uniform parameter. */
static double length_until(natspline_path *const path, const double parameter)
{
    gsl_integration_workspace *const workspace = gsl_integration_workspace_alloc(200);
    double sum = 0, part, error;
    gsl_set_error_handler_off();
    for (int i = 0; i < parameter; i++, sum += part)
        gsl_integration_qag(&(gsl_function){speed, path}, i, fmin(i + 1, parameter), 0, 1e-12, 200,
                            GSL_INTEG_GAUSS21, workspace, &part, &error);
    gsl_integration_workspace_free(workspace);
    return sum;
}

static void arc_length_agrees_with_quadpack(void **state)
{
    natspline_fit_options fits[] = {CUBIC, CUBIC, fit_with(NATSPLINE_METHOD_LINEAR),
                                    fit_with(NATSPLINE_METHOD_PCHIP),
                                    fit_with(NATSPLINE_METHOD_AKIMA)};
    fits[1].degree = 7;
    for (size_t i = 0; i < 2 * COUNT_OF(fits); i++) {
        record points = record_noise(i, 12, 3, EVEN);
        natspline_path_options options = OPEN(UNIFORM);
        options.closed = i % 2;
        natspline_path *const by_parameter = fit_path(points.values, 12, 3, fits[i / 2], options);
        options.spacing = NATSPLINE_SPACING_ARC_LENGTH;
        natspline_path *const by_length = fit_path(points.values, 12, 3, fits[i / 2], options);
        const double end = natspline_path_extent(by_parameter);
        assert_near(natspline_path_extent(by_length), length_until(by_parameter, end), 1e-9);
        for (int step = 0; step < 41; step++) {
            const point wanted = at(by_parameter, 0, end * step / 41);
            assert_point(at(by_length, 0, length_until(by_parameter, end * step / 41)), wanted.c[0],
                         wanted.c[1], 1e-9);
        }
        natspline_path_free(by_parameter);
        natspline_path_free(by_length);
        record_free(&points);
    }
}

/* On a line the distance covered is plain to see, and the speed has a kink at every turn. */
static void speed_is_constant_through_turns_and_rests(void **state)
{
    enum {
        POINTS = 30,
        ROWS = 20001
    };
    static double rows[ROWS];
    for (uint64_t seed = 0; seed < 9; seed++) {
        record points = record_noise(seed, POINTS, 1, EVEN);
        points.values[11] = points.values[12] = points.values[10];
        const natspline_method methods[] = {NATSPLINE_METHOD_SPLINE, NATSPLINE_METHOD_PCHIP,
                                            NATSPLINE_METHOD_CATMULL_ROM};
        natspline_path *const path = fit_path(points.values, POINTS, 1, fit_with(methods[seed / 3]),
                                              along(seed % 3, NATSPLINE_SPACING_ARC_LENGTH, false));
        const double step = natspline_path_extent(path) / (ROWS - 1);
        int turns = 0;
        assert_int_equal(natspline_path_sample(path, ROWS, 0, ROWS, rows), NATSPLINE_OK);
        for (int i = 1; i < ROWS; i++) {
            const double position = step * i;
            const bool turned = at(path, 1, position - step).c[0] * at(path, 1, position).c[0] <= 0;
            turns += turned;
            if (!turned)
                assert_near(fabs(rows[i] - rows[i - 1]) / step, 1, 1e-6);
        }
        assert_true(turns >= 5 && turns <= 2 * POINTS);
        assert_near(rows[ROWS - 1], points.values[POINTS - 1], 0);
        natspline_path_free(path);
        record_free(&points);
    }
}

static void derivatives_are_per_unit_of_the_parameter(void **state)
{
    const double rows[] = {0, 0, 1, 0, 3, 4, 0, 2}, start[] = {0.5, -1}, end[] = {0.25};
    natspline_fit_options fit = CUBIC;
    fit.degree = 5;
    fit.input_derivatives = 1;
    fit.ends = NATSPLINE_ENDS_CLAMPED;
    fit.start_derivatives = start;
    fit.start_derivative_count = 2;
    fit.end_derivatives = end;
    fit.end_derivative_count = 1;
    natspline_path *const path = fit_path(rows, 2, 4, fit, OPEN(CHORDAL));
    const double last = natspline_path_extent(path);
    assert_near(last, 5, 1e-14);
    assert_point(at(path, 1, 0), 1, 0, 1e-12);
    assert_point(at(path, 1, last), 0, 2, 1e-12);
    assert_point(at(path, 2, 0), 0.5, -1, 1e-12);
    assert_point(at(path, 2, last), 0.25, 0.25, 1e-12);
    natspline_path_free(path);
}

static void repeats_are_merged_and_few_points_do(void **state)
{
    const double points[] = {1, 2, 1, 2, 4, 6, 4, 6 + 1e-12};
    for (int variant = 0; variant < 12; variant++) {
        const natspline_path_options options = along(variant % 3, variant / 6, variant / 3 % 2);
        const bool merges = options.parameter != NATSPLINE_PARAMETER_UNIFORM;
        for (size_t count = 1; count <= 4; count++) {
            natspline_path *const path = fit_path(points, count, 2, CUBIC, options);
            double rows[5][2];
            assert_int_equal(natspline_path_merged(path), merges ? count / 2 : 0);
            assert_int_equal(natspline_path_sample(path, 5, 0, 5, rows[0]), NATSPLINE_OK);
            assert_int_equal(natspline_path_sample(path, 5, 3, 3, rows[0]), NATSPLINE_ERROR_OPTION);
            for (int i = 0; i < 5; i++)
                assert_near(4 * (rows[i][0] - 1), 3 * (rows[i][1] - 2), 1e-10);
            assert_near(rows[4][0], count > 2 && !options.closed ? 4 : 1, 0);
            if (merges && count > 2)
                assert_near(rows[2][0], options.closed ? 4 : 2.5, 1e-9);
            natspline_path_free(path);
        }
    }
}

static void has_any_dimension(void **state)
{
    static double points[2][NATSPLINE_MAX_COLUMNS], middle[NATSPLINE_MAX_COLUMNS];
    for (size_t c = 0; c < NATSPLINE_MAX_COLUMNS; c++)
        points[1][c] = 1;
    natspline_path *const path =
        fit_path(points[0], 2, NATSPLINE_MAX_COLUMNS, CUBIC,
                 along(NATSPLINE_PARAMETER_CENTRIPETAL, NATSPLINE_SPACING_ARC_LENGTH, false));
    assert_near(natspline_path_extent(path), 64, 1e-10);
    natspline_path_sample(path, 5, 1, 1, middle);
    assert_near(middle[NATSPLINE_MAX_COLUMNS - 1], 0.25, 1e-12);
    natspline_path_free(path);
}

static void refuses(const double last, const size_t count, const natspline_fit_options fit,
                    const natspline_path_options options, const natspline_status status,
                    const char *const part)
{
    natspline_path *path;
    natspline_error error;
    assert_int_equal(natspline_path_fit(&path, (const double[]){0, 0, 1, last}, count, 2, &fit,
                                        &options, &error),
                     status);
    assert_null(path);
    assert_contains(error.message, part);
}

static void says_what_cannot_work(void **state)
{
    natspline_fit_options clamped = CUBIC, even = CUBIC;
    clamped.ends = NATSPLINE_ENDS_CLAMPED;
    even.degree = 4;
    refuses(1, 0, CUBIC, OPEN(CHORDAL), NATSPLINE_ERROR_SAMPLE, "no points");
    refuses(NAN, 2, CUBIC, OPEN(CHORDAL), NATSPLINE_ERROR_SAMPLE, "channel 1 of point 2");
    refuses(1e300, 2, CUBIC, OPEN(CHORDAL), NATSPLINE_ERROR_LIMIT, "1e250");
    refuses(1, 2, even, OPEN(CHORDAL), NATSPLINE_ERROR_OPTION, "degree=4");
    refuses(1, 2, clamped, along(0, 0, true), NATSPLINE_ERROR_OPTION, "closed=false");
    refuses(1, 2, fit_with(NATSPLINE_METHOD_NEAREST), along(0, NATSPLINE_SPACING_ARC_LENGTH, false),
            NATSPLINE_ERROR_OPTION, "method=nearest");
    refuses(1, 2, CUBIC, along(3, 0, false), NATSPLINE_ERROR_OPTION, "parameter=3");
    refuses(1, 2, CUBIC, along(0, 2, false), NATSPLINE_ERROR_OPTION, "spacing=2");
    refuses(1, 2, CUBIC, (natspline_path_options){0}, NATSPLINE_ERROR_OPTION, "_INIT");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(uniform_catmull_rom_has_the_worked_tangents),
        cmocka_unit_test(the_parameter_steps_as_defined_at_any_scale),
        cmocka_unit_test(a_circle_is_c2_at_its_seam),
        cmocka_unit_test(arc_length_agrees_with_quadpack),
        cmocka_unit_test(speed_is_constant_through_turns_and_rests),
        cmocka_unit_test(derivatives_are_per_unit_of_the_parameter),
        cmocka_unit_test(repeats_are_merged_and_few_points_do),
        cmocka_unit_test(has_any_dimension),
        cmocka_unit_test(says_what_cannot_work),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
