/* SPDX-License-Identifier: MIT */
/* How the audio resampler sounds, against tones and splines known in closed form. */
#include "audio_rig.h"

#define MEASURED 2048

/* The middle of three stretches of the output, fitted as a tone at `heard`. */
static tone_fit hear(natspline_audio_options options, double speed, double frequency, double heard)
{
    const double out_rate = (double)options.rate_numerator / options.rate_denominator;
    const size_t frames = (size_t)(3 * MEASURED * speed * options.input_rate / out_rate);
    rig run = rig_new(options, 4 * MEASURED);
    assert_int_equal(natspline_audio_set_speed(run.audio, speed, NULL), NATSPLINE_OK);
    rig_push_tone(&run, 0, frequency, options.input_rate, 0, frames);
    if (!options.low_delay)
        rig_drain(&run);
    assert_true(run.count >= 2 * MEASURED);
    const tone_fit fit = fit_tone(run.out + MEASURED, MEASURED, MEASURED, heard, out_rate);
    rig_free(&run);
    return fit;
}

static void check_band(natspline_audio_options options, double highest, double least_snr)
{
    for (int i = 1; i <= 20; i++) {
        const double frequency = highest * i / 20;
        const tone_fit fit = hear(options, 1, frequency, frequency);
        assert_at_least(tone_snr(fit), least_snr);
        assert_at_most(fabs(tone_gain(fit)), 0.1);
        assert_at_most(fabs(tone_shift(fit)), 1e-5);
    }
}

/* Between them they take every way and order of stages. The last has too many positions for tiles.
 */
static const int pairs[][2] = {
    {44100, 48000}, {48000, 44100}, {96000, 44100}, {44100, 132300}, {44100, 48017}};

/* Each pair at low delay, and then in blocks. */
static natspline_audio_options nth_route(size_t index, bool wide)
{
    natspline_audio_options options = rates(pairs[index / 2][0], pairs[index / 2][1], wide);
    options.low_delay = index % 2 == 0;
    return options;
}

static void default_quality_is_clean_flat_and_in_phase(void **state)
{
    for (size_t i = 0; i < 2 * COUNT_OF(pairs); i++)
        check_band(nth_route(i, false), 18000, 113);
}

static void best_quality_reaches_the_precision(void **state)
{
    for (size_t i = 0; i < 4 * COUNT_OF(pairs); i++) {
        natspline_audio_options options = nth_route(i / 2, i % 2);
        options.quality = 10;
        check_band(options, 20000, i % 2 ? 190 : 149);
    }
}

static double level_of(tone_fit fit)
{
    return 10 * log10((fit.signal + fit.noise) / MEASURED / (TONE_LEVEL * TONE_LEVEL / 2));
}

/* Release 0.1.0's figures in floats, rounded down: the worst SNR up to 18 kHz, and the worst alias.
 */
static void no_preset_is_less_clean_than_released(void **state)
{
    static const int released[][2] = {{59, -18},   {75, -24},   {87, -46},   {99, -90},
                                      {114, -104}, {120, -111}, {133, -118}, {137, -124},
                                      {139, -129}, {142, -139}, {143, -146}};
    for (size_t i = 0; i < 2 * COUNT_OF(released); i++) {
        natspline_audio_options up = rates(44100, 48000, false), down = rates(96000, 44100, false);
        up.quality = down.quality = (int)i / 2;
        up.low_delay = down.low_delay = i % 2;
        for (int step = 0; step < 6; step++) {
            const double tone = 18000 - 700 * step * step;
            assert_at_least(tone_snr(hear(up, 1, tone, tone)), released[up.quality][0]);
            assert_at_most(level_of(hear(down, 1, 22100 + 150 * pow(step, 3), 1000)),
                           released[down.quality][1]);
        }
    }
}

/* The same in doubles, at each of the rates that the benchmark has; it covers any floats too. */
static void no_conversion_is_less_clean_than_released(void **state)
{
    static const int conversions[][2] = {{44100, 48000}, {48000, 44100},  {48000, 16000},
                                         {16000, 48000}, {8000, 48000},   {96000, 48000},
                                         {48000, 96000}, {192000, 44100}, {44100, 47999}};
    static const struct {
        int alias, snr[COUNT_OF(conversions)];
    } released[] = {
        {-17, {59, 63, 260, 58, 59, 260, 58, 89, 59}},
        {-24, {75, 79, 260, 73, 74, 260, 72, 99, 75}},
        {-47, {87, 93, 260, 87, 87, 260, 85, 116, 87}},
        {-89, {98, 102, 260, 98, 98, 260, 99, 116, 98}},
        {-102, {113, 117, 260, 110, 112, 260, 109, 126, 113}},
        {-111, {120, 124, 260, 118, 119, 260, 117, 144, 120}},
        {-119, {129, 134, 260, 129, 129, 260, 130, 155, 129}},
        {-124, {136, 142, 260, 135, 136, 260, 136, 155, 136}},
        {-129, {141, 145, 260, 140, 141, 260, 139, 165, 141}},
        {-138, {149, 154, 260, 148, 149, 260, 147, 174, 149}},
        {-144, {205, 211, 260, 204, 205, 260, 203, 228, 205}},
    };
    for (size_t i = 0; i < 4 * COUNT_OF(released) * COUNT_OF(conversions); i++) {
        const size_t wide = i % 2, pair = i / 4 % COUNT_OF(conversions);
        const int in = conversions[pair][0], out = conversions[pair][1];
        natspline_audio_options options = rates(in, out, wide);
        options.low_delay = i / 2 % 2;
        options.quality = (int)(i / 4 / COUNT_OF(conversions));
        /* A transform rounds floats, and unlike a sum is not exact for whole-number ratios. */
        const double enough = !wide ? 136 : options.low_delay || in % out ? INFINITY : 144;
        for (int step = 0; step < 3; step++) {
            const double tone = round(fmin(in, out) * (0.408 - 0.011 * pow(step, 4)));
            assert_at_least(tone_snr(hear(options, 1, tone, tone)),
                            fmin(released[options.quality].snr[pair], enough));
            if (in > out)
                assert_at_most(
                    level_of(hear(options, 1, round(out * (0.502 + 0.003 * step)), 1000)),
                    released[options.quality].alias);
        }
    }
}

static void each_quality_beats_the_one_before(void **state)
{
    double before = 55;
    for (int quality = 0; quality <= NATSPLINE_MAX_QUALITY; quality++) {
        natspline_audio_options options = rates(44100, 48000, true);
        options.quality = quality;
        double worst = INFINITY;
        for (int frequency = 10000; frequency <= 18000; frequency += 500)
            worst = fmin(worst, tone_snr(hear(options, 1, frequency, frequency)));
        assert_at_least(worst, before);
        before = worst;
    }
}

static void aliases_are_removed_unless_asked_for(void **state)
{
    natspline_audio_options options = rates(96000, 44100, false);
    for (int frequency = 22060; frequency < 48000; frequency += frequency < 23000 ? 50 : 1700)
        assert_at_most(level_of(hear(options, 1, frequency, 1000)), -100);
    options.anti_alias = false;
    assert_at_most(fabs(tone_gain(hear(options, 1, 30000, 14100))), 0.1);
}

static void the_filter_follows_the_speed(void **state)
{
    const natspline_audio_options options = rates(48000, 48000, false);
    const double speeds[] = {0.1, 0.75, 1.5, 10};
    for (size_t i = 0; i < COUNT_OF(speeds); i++) {
        const double frequency = 18000 / fmax(speeds[i], 1);
        const tone_fit fit = hear(options, speeds[i], frequency, frequency * speeds[i]);
        assert_at_least(tone_snr(fit), 110);
        assert_at_most(fabs(tone_gain(fit)), 0.1);
        if (speeds[i] > 1)
            assert_at_most(level_of(hear(options, speeds[i], 24500 / speeds[i], 1000)), -100);
    }
}

static void distant_rates_sound_as_good(void **state)
{
    const int outs[] = {701, 160, 40};
    for (size_t i = 0; i < COUNT_OF(outs); i++) {
        const natspline_audio_options options = rates(48000, outs[i], false);
        const tone_fit fit = hear(options, 1, 0.375 * outs[i], 0.375 * outs[i]);
        assert_at_least(tone_snr(fit), 110);
        assert_at_most(fabs(tone_gain(fit)), 0.01);
        assert_at_most(fabs(tone_shift(fit)), 1e-5);
        assert_at_most(level_of(hear(options, 1, 12000 + 0.25 * outs[i], 1)), -100);
    }
    assert_at_least(tone_snr(hear(rates(1000, 12007, false), 1, 400, 400)), 113);
}

static natspline_audio_options plain(int degree, int in, int out)
{
    natspline_audio_options options = rates(in, out, true);
    options.degree = degree;
    options.oversample = 1;
    options.anti_alias = false;
    return options;
}

/* Signal to images, from the frequency response of each spline. */
static void splines_match_their_theory(void **state)
{
    static const int tones[] = {1000, 5000, 10000, 15000, 20000, 20000, 20000};
    static const int oversample[] = {1, 1, 1, 1, 1, 2, 4};
    static const int table[][7] = {{128, 71, 43, 23, 6, 43, 71},
                                   {194, 107, 64, 35, 10, 64, 107},
                                   {260, 143, 85, 46, 13, 85, 143},
                                   {325, 179, 107, 58, 16, 107, 179},
                                   {391, 214, 128, 69, 19, 128, 214}};
    for (size_t row = 0; row < COUNT_OF(table); row++) {
        for (size_t i = 0; i < COUNT_OF(tones); i++) {
            natspline_audio_options options = plain(2 * (int)row + 3, 44100, 48000);
            options.oversample = oversample[i];
            options.quality = 10;
            const double snr = tone_snr(hear(options, 1, tones[i], tones[i]));
            if (table[row][i] < 200)
                assert_at_most(fabs(snr - table[row][i]), 1);
            else
                assert_at_least(snr, 195);
        }
    }
}

/* Through y = 0, 2, 1, 3, 1, whose second derivatives are known. */
static void the_plain_cubic_is_the_natural_one(void **state)
{
    const double y[] = {0, 2, 1, 3, 1}, second[] = {0, -183. / 28, 57. / 7, -225. / 28, 0};
    rig run = rig_new(plain(3, 1, 2), 10);
    rig_push(&run, 0, y, COUNT_OF(y));
    rig_drain(&run);
    assert_int_equal(run.count, 10);
    for (size_t i = 0; i < 4; i++) {
        const double middle = (y[i] + y[i + 1]) / 2 - (second[i] + second[i + 1]) / 16;
        assert_at_most(fabs(run.out[2 * i] - y[i]), 1e-11);
        assert_at_most(fabs(run.out[2 * i + 1] - middle), 1e-11);
    }
    rig_free(&run);
}

static void plain_splines_match_the_whole_record_fit(void **state)
{
    enum {
        FRAMES = 400
    };
    double values[FRAMES];
    int64_t times[FRAMES];
    uint64_t seed = 3;
    for (size_t i = 0; i < FRAMES; i++) {
        values[i] = random_between(&seed, -1, 1);
        times[i] = (int64_t)i * NATSPLINE_SECOND;
    }
    natspline_fit_options fit = NATSPLINE_FIT_OPTIONS_INIT;
    for (fit.degree = 1; fit.degree <= NATSPLINE_MAX_DEGREE; fit.degree += 2) {
        natspline_spline *spline;
        assert_int_equal(natspline_spline_fit(&spline, times, values, FRAMES, 1, &fit, NULL), 0);
        rig run = rig_new(plain(fit.degree, 1, 5), 5 * FRAMES);
        rig_push(&run, 0, values, FRAMES);
        rig_drain(&run);
        for (size_t i = 0; i <= 5 * (FRAMES - 1); i++) {
            const int64_t time = natspline_audio_time(run.audio, i);
            double expected;
            assert_int_equal(natspline_spline_evaluate(spline, 0, &time, 1, &expected), 0);
            assert_at_most(fabs(run.out[i] - expected), fit.degree <= 7 ? 1e-9 : 1e-7);
        }
        rig_free(&run);
        natspline_spline_free(spline);
    }
}

/* Frames at equal rates come out at once, before there are enough to continue the start from. */
static void a_plain_spline_at_equal_rates_copies_short_pushes(void **state)
{
    for (int degree = 3; degree <= NATSPLINE_MAX_DEGREE; degree += 2) {
        rig run = rig_new(plain(degree, 48000, 48000), 2000);
        for (size_t first = 0; first < 2000; first += 20)
            rig_push_tone(&run, first ? NATSPLINE_NO_TIME : 0, 1000, 48000, first, 20);
        rig_drain(&run);
        assert_int_equal(run.count, 2000);
        for (size_t i = 0; i < run.count; i++)
            assert_near(run.out[i], TONE_LEVEL * sin(tone_phase(1000, (double)i, 48000)), 0);
        rig_free(&run);
    }
}

static void the_filter_does_not_ring_with_natural_ends(void **state)
{
    natspline_audio_options options = plain(11, 48000, 48000);
    options.anti_alias = true;
    rig run = rig_new(options, 2000);
    assert_int_equal(natspline_audio_set_speed(run.audio, 2, NULL), NATSPLINE_OK);
    rig_push_tone(&run, 0, 10000, 48000, 0, 4000);
    rig_drain(&run);
    assert_int_equal(run.count, 2000);
    for (size_t i = 0; i < run.count; i++)
        assert_at_most(fabs(run.out[i]), 1.5 * TONE_LEVEL);
    rig_free(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(default_quality_is_clean_flat_and_in_phase),
        cmocka_unit_test(best_quality_reaches_the_precision),
        cmocka_unit_test(no_preset_is_less_clean_than_released),
        cmocka_unit_test(no_conversion_is_less_clean_than_released),
        cmocka_unit_test(each_quality_beats_the_one_before),
        cmocka_unit_test(aliases_are_removed_unless_asked_for),
        cmocka_unit_test(the_filter_follows_the_speed),
        cmocka_unit_test(distant_rates_sound_as_good),
        cmocka_unit_test(splines_match_their_theory),
        cmocka_unit_test(the_plain_cubic_is_the_natural_one),
        cmocka_unit_test(plain_splines_match_the_whole_record_fit),
        cmocka_unit_test(a_plain_spline_at_equal_rates_copies_short_pushes),
        cmocka_unit_test(the_filter_does_not_ring_with_natural_ends),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
