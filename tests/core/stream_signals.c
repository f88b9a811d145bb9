/* SPDX-License-Identifier: MIT */
/* What the stream does to signals: aliasing, overshoot, angles and quaternions. */
#include "support.h"

static double tone(const double hertz, const int64_t time)
{
    return sin(TWO_PI * hertz * (double)time / 1e9 + 1);
}

/* The worst difference from `gain` times the tone, at its own time, away from the ends. */
static double filtered_error(const int ratio, const spacing kind, const double hertz,
                             const double gain)
{
    record in = record_noise(1, (size_t)ratio * 100, 1, kind);
    for (size_t i = 0; i < in.count; i++)
        in.values[i] = tone(hertz, in.times[i]);
    natspline_stream_options options = at_rate(100, ratio);
    options.anti_alias = true;
    outcome out = resample(&in, NULL, &options, 500);
    assert_string_equal(out.warnings, "");
    assert_int_equal(out.rows.count, in.times[in.count - 1] / (ratio * SECOND / 100) + 1);
    double worst = 0;
    for (size_t i = 35; i + 35 < out.rows.count; i++) {
        const double error = fabs(out.rows.values[i] - gain * tone(hertz, out.rows.times[i]));
        worst = fmax(worst, isnan(error) ? INFINITY : error);
    }
    record_free(&out.rows);
    record_free(&in);
    return worst;
}

static void anti_alias_is_flat_and_stops_aliases(void **state)
{
    const int ratios[] = {2, 7, 1000};
    const double passed[] = {0, 0.13, 0.4}, stopped[] = {0.5, 0.505, 0.6, 0.8, 1.01, 2.1, 97.3};
    for (size_t r = 0; r < COUNT_OF(ratios); r++) {
        const double rate = 100.0 / ratios[r];
        const spacing kind = ratios[r] == 1000 ? JITTERED : EVEN;
        double ripple = 0, leak = 0;
        for (size_t i = 0; i < COUNT_OF(passed); i++)
            ripple = fmax(ripple, filtered_error(ratios[r], kind, passed[i] * rate, 1));
        /* On jittered input, the spline's own error on faster tones is broadband noise. */
        for (size_t i = 0; i < COUNT_OF(stopped) && stopped[i] * rate < 50; i++)
            leak = fmax(leak, filtered_error(ratios[r], kind, stopped[i] * rate, 0));
        print_message("%d:1 ripple %.4f dB, aliases %.1f dB\n", ratios[r], 20 * log10(1 + ripple),
                      20 * log10(leak));
        assert_true(20 * log10(1 + ripple) < 0.1);
        assert_true(20 * log10(leak) < -80);
    }
}

static void anti_alias_keeps_sections_and_channels_apart(void **state)
{
    record in = {.columns = 2};
    for (int i = 0; i <= 3000; i += i == 1000 ? 1000 : 1)
        memcpy(record_add(&in, i * MILLISECOND),
               (double[]){i < 1500 ? 1 : 900, i == 77 ? NAN : 4.0}, 16);
    natspline_stream_options options = at_rate(20, 1);
    options.anti_alias = true;
    outcome out = resample(&in, NULL, &options, 64);
    assert_int_equal(out.rows.count, 61);
    for (size_t i = 0; i <= 60; i++) {
        assert_near(row_of(&out.rows, i)[0], i <= 20 ? 1 : i < 40 ? NAN : 900.0, 1e-11);
        assert_near(row_of(&out.rows, i)[1], i > 20 && i < 40 ? NAN : 4.0, 1e-11);
    }
    record_free(&out.rows);
    record_free(&in);
}

static void anti_alias_keeps_step_across_skipped_gaps(void **state)
{
    record in = {.columns = 2};
    for (int i = 0; i <= 20000; i += i == 10000 ? 400 : 1)
        memcpy(record_add(&in, i * MILLISECOND), (double[]){0, i % 200 ? NAN : (double)i}, 16);
    natspline_stream_options options = at_rate(20, 1);
    options.anti_alias = true;
    options.gap_fill = NATSPLINE_GAP_FILL_SKIP;
    outcome out = resample(&in, NULL, &options, 64);
    assert_int_equal(out.rows.count, 401 - 7);
    for (size_t i = 30; i + 30 < out.rows.count; i++)
        assert_near(row_of(&out.rows, i)[1], (double)out.rows.times[i] / 1e6, 1e-8);
    record_free(&out.rows);
    record_free(&in);
}

static void halving_the_rate_unfiltered_warns(void **state)
{
    record in = record_noise(1, 500, 1, JITTERED);
    for (int32_t rate = 50; rate <= 80; rate += 30) {
        const natspline_stream_options options = at_rate(rate, 1);
        outcome out = resample(&in, NULL, &options, 500);
        assert_int_equal(strstr(out.warnings, "anti-alias=on") != NULL, rate == 50);
        record_free(&out.rows);
    }
    record_free(&in);
}

static void pchip_stays_between_its_neighbours(void **state)
{
    record in = RECORD(0, 0, 1, 0.1, 6, 0.9, 11, 2, 16, 2.6, 21, 2.4, 36, 1.1, 61, 0.5, 86, 0.45,
                       111, 0.3, 136, 0.02, 411, 0);
    natspline_stream_options options = at_rate(1, 1);
    options.max_gap = 0;
    const natspline_fit_options pchip = fit_with(NATSPLINE_METHOD_PCHIP);
    outcome plain = resample(&in, NULL, &options, 5), out = resample(&in, &pchip, &options, 5);
    assert_true(plain.rows.values[200] < -0.1);
    assert_int_equal(out.rows.count, 412);
    for (size_t t = 0, piece = 0; t < out.rows.count; t++) {
        piece += out.rows.times[t] > in.times[piece + 1];
        assert_true(out.rows.values[t] >= fmin(in.values[piece], in.values[piece + 1]));
        assert_true(out.rows.values[t] <= fmax(in.values[piece], in.values[piece + 1]));
    }
    record_free(&plain.rows);
    record_free(&out.rows);
    record_free(&in);
}

static void smoothing_halves_a_tone_at_its_cutoff(void **state)
{
    /* At a ten-thousandth of the rate, the textbook banded system has no digits left. */
    for (int decades = 2; decades <= 4; decades++) {
        natspline_fit_options fit = fit_with(NATSPLINE_METHOD_SMOOTHING);
        fit.cutoff = 100 * pow(0.1, decades);
        record in = record_noise(1, (size_t)(1200 / fit.cutoff), 1, EVEN);
        for (size_t i = 0; i < in.count; i++)
            in.values[i] = 1e3 + tone(fit.cutoff, in.times[i]);
        const natspline_stream_options options = at_rate(3, 1);
        outcome out = resample(&in, &fit, &options, 4096);
        for (size_t i = out.rows.count * 5 / 12; i < out.rows.count * 7 / 12; i++)
            assert_near(out.rows.values[i], 1e3 + tone(fit.cutoff, out.rows.times[i]) / 2, 1e-8);
        record_free(&out.rows);
        record_free(&in);
    }
}

static void check_heading(record in, const double midpoint)
{
    natspline_stream_options options = at_rate(2, 1);
    options.angles = &(natspline_angle){0, 360};
    options.angle_count = 1;
    outcome out = resample(&in, NULL, &options, 1);
    assert_near(out.rows.values[0], in.values[0], 1e-12);
    assert_near(out.rows.values[1], midpoint, 1e-12);
    record_free(&out.rows);
    record_free(&in);
}

static void headings_go_the_short_way(void **state)
{
    check_heading(RECORD(0, 355, 1, 5), 0);
    check_heading(RECORD(0, 5, 1, 345), 355);
    check_heading(RECORD(0, 170, 1, -160), -175);
    check_heading(RECORD(0, 10, 1, 350, 1, 30), 10);
}

static void quaternion_signs_do_not_matter(void **state)
{
    natspline_stream_options options = at_rate(4, 1);
    options.quaternions = &(natspline_quaternion){{1, 2, 3, 4}};
    options.quaternion_count = 1;
    for (int turning = 0; turning < 2; turning++) {
        record in = {.columns = 5};
        for (int t = 0; t < 3 + 40 * turning; t++) {
            const double half = 0.3 + 0.1 * t * turning, sign = t % 2 ? -1 : 1;
            const double row[] = {-7, sign * cos(half), 0, sign * sin(half), t == 20 ? NAN : 0};
            memcpy(record_add(&in, t * SECOND), row, sizeof(row));
        }
        outcome out = resample(&in, NULL, &options, 2);
        assert_int_equal(out.rows.count, 4 * in.count - 3);
        for (size_t i = 0; i < out.rows.count; i++) {
            const double *const q = row_of(&out.rows, i) + 1;
            assert_near(q[-1], -7, 0);
            assert_near(hypot(q[0], q[2]), 1, 1e-15);
            assert_near(atan2(q[2], q[0]), remainder(0.3 + 0.025 * (double)i * turning, TWO_PI),
                        1e-4);
        }
        record_free(&out.rows);
        record_free(&in);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(anti_alias_is_flat_and_stops_aliases),
        cmocka_unit_test(anti_alias_keeps_sections_and_channels_apart),
        cmocka_unit_test(anti_alias_keeps_step_across_skipped_gaps),
        cmocka_unit_test(halving_the_rate_unfiltered_warns),
        cmocka_unit_test(pchip_stays_between_its_neighbours),
        cmocka_unit_test(smoothing_halves_a_tone_at_its_cutoff),
        cmocka_unit_test(headings_go_the_short_way),
        cmocka_unit_test(quaternion_signs_do_not_matter),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
