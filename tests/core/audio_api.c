/* SPDX-License-Identifier: MIT */
/* The audio resampler's formats, layouts, cuts and refusals. */
#include "audio_rig.h"

#define FRAMES 12000 /* more than a block */
#define MARK 500     /* frames between stamps and changes of speed */

/* Noise with a NaN in it, pushed and pulled in pieces of up to `most` frames. */
static size_t run_cut(natspline_audio *audio, bool wide, bool varied, size_t most, void *out)
{
    static double in[FRAMES];
    uint64_t seed = 1, cuts = most;
    for (size_t i = 0; i < FRAMES; i++)
        nat_sample_set(in, i, wide, i == 2222 ? NAN : random_between(&seed, -1, 1));
    natspline_audio_reset(audio);
    size_t made = 0;
    for (size_t done = 0, count = 1; count; done += count) {
        int64_t time = NATSPLINE_NO_TIME;
        if (done % MARK == 0) {
            time = (int64_t)done * 22000 + (int64_t)(random_bits(&seed) % 100000);
            natspline_audio_set_speed(audio, varied && done ? random_between(&seed, 0.5, 3) : 1,
                                      NULL);
        }
        count = done == FRAMES ? 0 : 1 + random_bits(&cuts) % most;
        count = count < MARK - done % MARK ? count : MARK - done % MARK;
        const void *const from = (char *)in + done * nat_sample_size(wide);
        assert_int_equal(count ? natspline_audio_push(audio, time, &from, count, NULL)
                               : natspline_audio_drain(audio, NULL),
                         NATSPLINE_OK);
        for (size_t more = 1; more; made += more) {
            void *const to = (char *)out + made * nat_sample_size(wide);
            more = natspline_audio_pull(audio, &to, 1 + random_bits(&cuts) % most);
        }
    }
    return made;
}

static void cuts_change_no_bit(void **state)
{
    const int outs[] = {48000, 44100, 8000, 44101, 22050, 88200, 100};
    static double whole[5 * FRAMES], cut[5 * FRAMES];
    uint64_t seed = 21;
    for (size_t trial = 0; trial < 12 * COUNT_OF(outs); trial++) {
        const bool wide = random_bits(&seed) % 2, varied = random_bits(&seed) % 2;
        natspline_audio_options options = rates(44100, outs[trial % COUNT_OF(outs)], wide);
        options.timing = (natspline_timing)(trial % 3);
        options.quality = (int)(random_bits(&seed) % 11);
        options.oversample = random_bits(&seed) % 3 ? NATSPLINE_AUTO : 1;
        options.anti_alias = random_bits(&seed) % 4;
        options.origin = random_bits(&seed) % 4 ? NATSPLINE_ORIGIN_FIRST : NATSPLINE_ORIGIN_ALIGNED;
        options.low_delay = trial % 2;
        options.least_delay = trial % 11 == 0;
        natspline_audio *audio;
        assert_int_equal(natspline_audio_new(&audio, 1, &options, NULL), NATSPLINE_OK);
        const size_t count = run_cut(audio, wide, varied, 100000, whole), most[] = {1, 7, 160};
        assert_true(count > 0);
        for (size_t i = 0; i < COUNT_OF(most); i++) {
            assert_int_equal(run_cut(audio, wide, varied, most[i], cut), count);
            assert_memory_equal(cut, whole, count * nat_sample_size(wide));
        }
        natspline_audio_free(audio);
    }
}

/* Frame by frame: no output waits longer than is said, and some waits nearly that long. */
static void the_latency_is_the_longest_wait(void **state)
{
    const int pairs[][2] = {
        {44100, 48000}, {48000, 16000}, {8000, 48000}, {192000, 44100}, {44100, 47999}};
    for (size_t i = 0; i < 4 * COUNT_OF(pairs); i++) {
        natspline_audio_options options = rates(pairs[i / 4][0], pairs[i / 4][1], false);
        options.low_delay = i % 2;
        options.quality = i % 4 < 2 ? 4 : 10;
        rig run = rig_new(options, 1);
        const double said =
            (double)natspline_audio_latency(run.audio) * options.input_rate / NATSPLINE_SECOND;
        double longest = 0;
        for (int pushed = 1; pushed < 3 * said + 2000; pushed++) {
            natspline_audio_push(run.audio, NATSPLINE_NO_TIME, NULL, 1, NULL);
            natspline_audio_pull(run.audio, NULL, SIZE_MAX);
            longest = fmax(longest, pushed - natspline_audio_position(run.audio));
        }
        assert_at_most(longest, said + 1e-6);
        assert_at_least(longest, 0.9 * said);
        if (options.low_delay)
            assert_at_most(said / fmax(1, (double)options.input_rate / options.rate_numerator),
                           options.quality == 4 ? 90 : 150);
        rig_free(&run);
    }
}

/* Release 0.1.0 held at least half its filter, in whole runs of 16 taps. */
static void the_least_delay_is_no_more_than_released(void **state)
{
    static const int lengths[] = {16, 32, 48, 64, 80, 96, 112, 128, 144, 160, 192};
    const int outs[] = {96000, 47999, 44100, 16000, 1000};
    for (size_t i = 0; i < COUNT_OF(lengths) * COUNT_OF(outs); i++) {
        natspline_audio_options options = rates(48000, outs[i % COUNT_OF(outs)], false);
        options.quality = (int)(i / COUNT_OF(outs));
        options.least_delay = true;
        const double taps = lengths[options.quality] * fmax(48000. / options.rate_numerator, 1);
        rig run = rig_new(options, 1);
        assert_at_most((double)natspline_audio_latency(run.audio),
                       ceil(8 * ceil(taps / 16) * NATSPLINE_SECOND / 48000));
        rig_free(&run);
    }
}

/* A block is transformed whole, yet a NaN and the rounding of a tone stay where they belong. */
static void blocks_keep_silence_and_contain_a_nan(void **state)
{
    enum {
        TONE_END = 3000,
        NAN_AT = 9000,
        REACH = 72
    };
    const int outs[] = {48000, 88200, 47999};
    for (size_t i = 0; i < COUNT_OF(outs); i++) {
        natspline_audio_options options = rates(44100, outs[i], false);
        options.low_delay = false;
        static double values[FRAMES] = {[NAN_AT] = NAN};
        for (size_t n = 0; n < TONE_END; n++)
            values[n] = sin((double)n);
        rig run = rig_new(options, 2 * FRAMES);
        rig_push(&run, 0, values, FRAMES);
        rig_drain(&run);
        for (size_t n = 0; n < run.count; n++) {
            const double at = (double)n * 44100 / outs[i];
            if (fabs(at - NAN_AT) < 1)
                assert_true(isnan(run.out[n]));
            else if (at > TONE_END + REACH && fabs(at - NAN_AT) > REACH)
                assert_near(run.out[n], 0, 0);
            else if (at > REACH && at < TONE_END - REACH)
                assert_near(run.out[n], sin(at), 1e-4);
        }
        rig_free(&run);
    }
}

static size_t convert(natspline_audio_options options, size_t channels, const void *const *in,
                      size_t count, void *const *out)
{
    natspline_audio *audio;
    assert_int_equal(natspline_audio_new(&audio, channels, &options, NULL), NATSPLINE_OK);
    assert_int_equal(natspline_audio_push(audio, 0, in, count, NULL), NATSPLINE_OK);
    assert_int_equal(natspline_audio_drain(audio, NULL), NATSPLINE_OK);
    const size_t made = natspline_audio_pull(audio, out, SIZE_MAX);
    natspline_audio_free(audio);
    return made;
}

/* Each of 256 channels, interleaved to planar, comes out as it does alone; NaN stays in its own. */
static void channels_are_independent(void **state)
{
    enum {
        CHANNELS = 256,
        IN = 200,
        OUT = 300
    };
    static float in[IN][CHANNELS], out[CHANNELS][OUT];
    void *planes[CHANNELS];
    uint64_t seed = 2;
    for (size_t c = 0; c < CHANNELS; c++) {
        planes[c] = out[c];
        for (size_t i = 0; i < IN; i++)
            in[i][c] = c == 64 ? NAN : (float)random_between(&seed, -1, 1);
    }
    natspline_audio_options options = rates(2, 3, false);
    options.output_planar = true;
    assert_int_equal(convert(options, CHANNELS, (const void *[]){in}, IN, planes), OUT);
    for (size_t c = 0; c < CHANNELS; c += 5) {
        float one[IN], alone[OUT];
        for (size_t i = 0; i < IN; i++)
            one[i] = in[i][c];
        convert(options, 1, (const void *[]){one}, IN, (void *[]){alone});
        assert_memory_equal(alone, out[c], sizeof(alone));
    }
    assert_true(isnan(out[64][100]) && !isnan(out[65][100]));
}

static void integers_are_rounded_and_saturated(void **state)
{
    const double in[] = {0.4 / 32768, 0.6 / 32768, -0.6 / 32768, 1, -1, 1e30, -INFINITY, NAN};
    const int16_t expected_16[] = {0, 1, -1, 32767, -32768, 32767, -32768, 0};
    const int32_t expected_32[] = {26214,     39322,     -39322,    INT32_MAX,
                                   INT32_MIN, INT32_MAX, INT32_MIN, 0};
    int16_t out_16[COUNT_OF(in)];
    int32_t out_32[COUNT_OF(in)];
    natspline_audio_options options = rates(8000, 8000, true);
    options.output_format = NATSPLINE_FORMAT_S16;
    convert(options, 1, (const void *[]){in}, COUNT_OF(in), (void *[]){out_16});
    assert_memory_equal(out_16, expected_16, sizeof(out_16));
    /* Stereo from floats has a way of its own. */
    natspline_audio_options narrow = options;
    float floats[COUNT_OF(in)];
    for (size_t i = 0; i < COUNT_OF(in); i++)
        floats[i] = (float)in[i];
    narrow.input_format = NATSPLINE_FORMAT_F32;
    memset(out_16, 1, sizeof(out_16));
    convert(narrow, 2, (const void *[]){floats}, COUNT_OF(in) / 2, (void *[]){out_16});
    assert_memory_equal(out_16, expected_16, sizeof(out_16));

    options.output_format = NATSPLINE_FORMAT_S32;
    convert(options, 1, (const void *[]){in}, COUNT_OF(in), (void *[]){out_32});
    assert_memory_equal(out_32, expected_32, sizeof(out_32));

    /* At an unchanged rate every bit survives, planar to interleaved too. */
    int32_t again[COUNT_OF(in)];
    options.input_format = NATSPLINE_FORMAT_S32;
    options.input_planar = true;
    convert(options, 2, (const void *[]){expected_32, expected_32 + 4}, 4, (void *[]){again});
    for (size_t i = 0; i < COUNT_OF(in); i++)
        assert_int_equal(again[i], expected_32[i / 2 + i % 2 * 4]);
}

static void check_refused(natspline_audio_options options, size_t channels, const char *named)
{
    natspline_audio *audio;
    natspline_error error;
    assert_int_equal(natspline_audio_new(&audio, channels, &options, &error),
                     NATSPLINE_ERROR_OPTION);
    assert_null(audio);
    assert_non_null(strstr(error.message, named));
}

static void bad_options_are_named(void **state)
{
    const natspline_audio_options good = rates(44100, 48000, false);
    natspline_audio_options options = good;
    check_refused(good, 0, "0 channels");
    check_refused(rates(0, 48000, false), 1, "input rate");
    check_refused(rates(44100, 0, false), 1, "rate=0/1");
    options.degree = 4;
    check_refused(options, 1, "degree=4");
    options = good, options.quality = 11;
    check_refused(options, 1, "quality=11");
    options = good, options.oversample = 0;
    check_refused(options, 1, "oversample=0");
}

static void a_refused_call_leaves_it_working(void **state)
{
    natspline_audio_options options = rates(1000, 2000, true);
    options.timing = NATSPLINE_TIMING_STAMPS;
    rig run = rig_new(options, 40);
    natspline_error error;
    assert_int_equal(natspline_audio_set_speed(run.audio, NAN, &error), NATSPLINE_ERROR_OPTION);
    rig_push_tone(&run, 5000000, 50, 1000, 0, 10);
    assert_int_equal(natspline_audio_push(run.audio, 5000000, NULL, 10, &error),
                     NATSPLINE_ERROR_SAMPLE);
    assert_non_null(strstr(error.message, "frame 10 is stamped 0.005 s"));
    assert_int_equal(natspline_audio_push(run.audio, 6000000, NULL, SIZE_MAX, NULL),
                     NATSPLINE_ERROR_MEMORY);
    rig_push_tone(&run, 15000000, 50, 1000, 10, 10);
    rig_drain(&run);
    assert_int_equal(run.count, 40);
    assert_int_equal(natspline_audio_push(run.audio, 0, NULL, 1, NULL), NATSPLINE_ERROR_OPTION);
    rig_free(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cuts_change_no_bit),
        cmocka_unit_test(the_latency_is_the_longest_wait),
        cmocka_unit_test(the_least_delay_is_no_more_than_released),
        cmocka_unit_test(blocks_keep_silence_and_contain_a_nan),
        cmocka_unit_test(channels_are_independent),
        cmocka_unit_test(integers_are_rounded_and_saturated),
        cmocka_unit_test(bad_options_are_named),
        cmocka_unit_test(a_refused_call_leaves_it_working),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
