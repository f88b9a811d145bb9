/* SPDX-License-Identifier: MIT */
/* Notices, the grid, the typical spacing and the version; and the verdict on late samples. */
#include <stdio.h>
#include <string.h>

#include "random.h"
#include "stream/verdict.h"
#include "support.h"

#define SECOND NATSPLINE_SECOND

static const char *spell_as_flags(const natspline_notice *notice, const char *placeholder,
                                  void *user_data)
{
    return !strcmp(placeholder, "max-gap") ? "--max-gap"
           : !strcmp(placeholder, ".time") ? "noon"
                                           : NULL;
}

static void a_warning_is_data(void **state)
{
    natspline_stream_options options = NATSPLINE_STREAM_OPTIONS_INIT;
    options.rate_numerator = 1;
    options.max_gap = 2 * SECOND;
    natspline_stream *stream;
    assert_false(natspline_stream_new(&stream, 1, NULL, &options, NULL));
    natspline_stream_push(stream, (int64_t[]){0, SECOND, 9 * SECOND + SECOND / 2},
                          (double[]){1, 2, 3}, 3, NULL);
    natspline_stream_drain(stream, NULL);

    const natspline_notice *const notice = natspline_stream_next_notice(stream);
    assert_string_equal(notice->kind, "gap");
    assert_string_equal(notice->option, "max-gap");
    assert_true(notice->time == SECOND && notice->until == 9 * SECOND + SECOND / 2);
    assert_true(notice->channel == -1 && notice->count == -1);
    assert_null(natspline_stream_next_warning(stream));
    assert_null(natspline_stream_last_error(stream));

    char text[256];
    natspline_notice_text(notice, spell_as_flags, NULL, text, sizeof(text));
    assert_non_null(strstr(text, "from noon to 9.5 s"));
    assert_non_null(strstr(text, "--max-gap says"));
    natspline_stream_free(stream);
}

static void an_error_is_data(void **state)
{
    natspline_stream_options options = NATSPLINE_STREAM_OPTIONS_INIT;
    natspline_notice notice;
    assert_int_equal(natspline_stream_check(1, NULL, &options, &notice), NATSPLINE_ERROR_OPTION);
    assert_string_equal(notice.kind, "bad-option");
    assert_string_equal(notice.option, "rate");

    natspline_audio_options audio = NATSPLINE_AUDIO_OPTIONS_INIT;
    audio.input_rate = audio.rate_numerator = 8000;
    assert_false(natspline_audio_check(1, &audio, &notice));
    audio.degree = 2;
    assert_int_equal(natspline_audio_check(1, &audio, &notice), NATSPLINE_ERROR_OPTION);
    assert_string_equal(notice.option, "degree");

    options.rate_numerator = 1;
    options.duplicates = NATSPLINE_DUPLICATES_ERROR;
    natspline_stream *stream;
    assert_false(natspline_stream_new(&stream, 1, NULL, &options, NULL));
    assert_true(natspline_stream_push(stream, (int64_t[]){0, 7, 7}, (double[]){1, 2, 3}, 3, NULL));
    const natspline_notice *const error = natspline_stream_last_error(stream);
    assert_string_equal(error->kind, "duplicate");
    assert_true(error->count == 3 && error->time == 7);
    natspline_stream_reset(stream);
    assert_null(natspline_stream_last_error(stream));
    natspline_stream_free(stream);
}

static void text_is_cut_as_snprintf_cuts(void **state)
{
    natspline_notice notice = {.kind = "test", .channel = 3, .time = -SECOND / 4, .count = 9};
    natspline_notice_word(&notice, "{{rate} { {.channel} at {.time}: {window}, {rate} {");
    assert_string_equal(notice.option, "window");
    assert_int_equal(notice.count, -1);

    const char *const whole = "{rate} { channel 3 at -0.25 s: window, rate {";
    for (size_t size = 0; size <= strlen(whole) + 1; size++) {
        char text[64] = "", wanted[64] = "";
        assert_int_equal(natspline_notice_text(&notice, NULL, NULL, text, size), strlen(whole));
        snprintf(wanted, size, "%s", whole);
        assert_memory_equal(text, wanted, sizeof(text));
    }
}

static int64_t wide_instant(const natspline_grid *const grid, const int64_t index)
{
    __extension__ typedef __int128 wide;
    const wide twice = 2 * (wide)index * grid->rate_denominator * SECOND + grid->rate_numerator;
    const wide below = 2 * (wide)grid->rate_numerator;
    const wide time = grid->origin + twice / below - (twice % below < 0);
    return time > INT64_MAX ? INT64_MAX : time < INT64_MIN ? INT64_MIN : (int64_t)time;
}

static void the_grid_is_exact(void **state)
{
    static const int32_t rates[][2] = {{1, 1},    {44100, 1},     {30000, 1001},
                                       {3, 7},    {1, INT32_MAX}, {999999937, 1},
                                       {1024, 1}, {INT32_MAX, 3}};
    uint64_t seed = 10;
    for (size_t i = 0; i < 4000; i++) {
        const natspline_grid grid = {(int64_t)random_between(&seed, -2e18, 2e18), rates[i % 8][0],
                                     rates[i % 8][1]};
        const int64_t index =
            (int64_t)(random_between(&seed, -1, 1) * pow(10, random_between(&seed, 0, 18)));
        const int64_t instant = wide_instant(&grid, index);
        assert_true(natspline_grid_instant(&grid, index) == instant);
        if (instant == INT64_MIN || instant == INT64_MAX)
            continue;
        assert_true(natspline_grid_index(&grid, instant) == index);
        assert_true(natspline_grid_index(&grid, instant + 1) == index + 1);

        int64_t listed[20][2];
        natspline_grid_list(&grid, index, 20, listed[0], 2);
        for (int k = 0; k < 20; k++)
            assert_true(listed[k][0] == wide_instant(&grid, index + k));
    }
}

static double typical(const int64_t *const times, const size_t count, const natspline_weight weight)
{
    double found;
    assert_false(natspline_typical_spacing(times, count, weight, &found));
    return found;
}

static void typical_spacing_passes_over_holes_and_bursts(void **state)
{
    const int64_t holed[] = {0, 10, 20, 20, 31, 900, 5, 14, 24};
    assert_true(typical(holed, 9, NATSPLINE_WEIGHT_COUNT) == 10);
    assert_true(typical(holed, 9, NATSPLINE_WEIGHT_TIME) == 10);
    assert_true(typical(holed + 2, 2, NATSPLINE_WEIGHT_COUNT) == 0);
    assert_true(typical(NULL, 0, NATSPLINE_WEIGHT_TIME) == 0);

    int64_t bursts[400];
    for (int i = 0; i < 400; i++)
        bursts[i] = i / 4 * 1000 + i % 4;
    assert_true(typical(bursts, 400, NATSPLINE_WEIGHT_COUNT) == 1);
    assert_true(typical(bursts, 400, NATSPLINE_WEIGHT_TIME) == 997);
}

static void the_version_is_the_project_s(void **state)
{
    assert_string_equal(natspline_version(), PROJECT_VERSION);
}

/* The table under "Order" in docs/repairs.md, row by row. */
static void late_samples_are_judged_as_the_manual_says(void **state)
{
    static const struct {
        nat_evidence evidence;
        nat_verdict verdict;
    } rows[] = {
        {{NAT_CAUGHT_UP, .ahead = 5}, NAT_WERE_LATE},
        {{NAT_CAUGHT_UP, .lost = 3, .ahead = 8}, NAT_WERE_LATE},
        {{NAT_CAUGHT_UP, .ahead = 1, .carry_on = true, .stand_away = true}, NAT_WERE_LATE},
        {{NAT_OUT_OF_TIME, .lost = 1, .ahead = 8}, NAT_WERE_LATE},
        {{NAT_OUT_OF_TIME, .ahead = 1, .carry_on = true}, NAT_WERE_LATE},

        {{NAT_OUTNUMBERED, .ahead = 1, .carry_on = true}, NAT_FOLLOW_WILD_STAMPS},
        {{NAT_OUTNUMBERED, .lost = 9, .ahead = 2, .carry_on = true}, NAT_FOLLOW_WILD_STAMPS},
        {{NAT_OUT_OF_TIME, .ahead = 1, .carry_on = true, .stand_away = true},
         NAT_FOLLOW_WILD_STAMPS},
        {{NAT_CAUGHT_UP, .lost = 1, .ahead = 1, .carry_on = true, .stand_away = true},
         NAT_FOLLOW_WILD_STAMPS},

        {{NAT_OUTNUMBERED, .ahead = 3, .carry_on = true}, NAT_CLOCK_STEPPED_BACK},
        {{NAT_OUTNUMBERED, .ahead = 1}, NAT_CLOCK_STEPPED_BACK},
        {{NAT_CAUGHT_UP, .lost = 4, .ahead = 8}, NAT_CLOCK_STEPPED_BACK},
        {{NAT_OUT_OF_TIME, .lost = 2, .ahead = 8}, NAT_CLOCK_STEPPED_BACK},
    };
    for (size_t i = 0; i < sizeof(rows) / sizeof(*rows); i++)
        assert_int_equal(nat_judge(rows[i].evidence), rows[i].verdict);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_warning_is_data),
        cmocka_unit_test(an_error_is_data),
        cmocka_unit_test(text_is_cut_as_snprintf_cuts),
        cmocka_unit_test(the_grid_is_exact),
        cmocka_unit_test(typical_spacing_passes_over_holes_and_bursts),
        cmocka_unit_test(the_version_is_the_project_s),
        cmocka_unit_test(late_samples_are_judged_as_the_manual_says),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
