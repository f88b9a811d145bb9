/* SPDX-License-Identifier: MIT */
/* When the audio resampler's frames fall: counts, stamps, drifting clocks and speed. */
#include "audio_rig.h"

static void the_count_is_exact(void **state)
{
    const int pairs[][2] = {{44100, 48000}, {1000, 2000}, {12345, 54321}, {101, 99},
                            {1, 192000},    {192000, 1},  {INT32_MAX, 3}, {8000, 8000}};
    const size_t counts[] = {0, 1, 2, 3, 147, 400};
    for (size_t p = 0; p < COUNT_OF(pairs); p++) {
        const natspline_audio_options options = rates(pairs[p][0], pairs[p][1], false);
        rig run = rig_new(options, 1);
        for (size_t i = 0; i < (pairs[p][0] == 1 ? 4 : COUNT_OF(counts)); i++) {
            natspline_audio_reset(run.audio);
            assert_int_equal(natspline_audio_push(run.audio, 0, NULL, counts[i], NULL), 0);
            assert_int_equal(natspline_audio_drain(run.audio, NULL), 0);
            const uint64_t in = (uint64_t)pairs[p][0], out = (uint64_t)pairs[p][1];
            assert_int_equal(natspline_audio_pull(run.audio, NULL, SIZE_MAX),
                             (counts[i] * out + in - 1) / in);
        }
        rig_free(&run);
    }
}

/* At low rates, so that a day is quick; speed 1 counts in exact fractions, the others do not. */
static void a_day_ends_on_the_frame(void **state)
{
    const double speeds[] = {1, 1.25};
    for (size_t i = 0; i < COUNT_OF(speeds); i++) {
        natspline_audio_options options = rates(147, 160, false);
        options.quality = 0;
        rig run = rig_new(options, 1);
        natspline_audio_set_speed(run.audio, speeds[i], NULL);
        uint64_t count = 0;
        for (int minute = 0; minute < 1440; minute++) {
            assert_int_equal(natspline_audio_push(run.audio, 0, NULL, 60 * 147, NULL), 0);
            count += natspline_audio_pull(run.audio, NULL, SIZE_MAX);
        }
        assert_int_equal(natspline_audio_drain(run.audio, NULL), 0);
        count += natspline_audio_pull(run.audio, NULL, SIZE_MAX);
        assert_int_equal(count, 86400 * 160 / speeds[i]);
        assert_int_equal(natspline_audio_time(run.audio, count), 86400e9 / speeds[i]);
        rig_free(&run);
    }
}

static void pulses_come_out_at_their_own_times(void **state)
{
    double pulses[301] = {[0] = 1, [150] = 1, [300] = 1};
    rig run = rig_new(rates(1000, 3000, true), 903);
    rig_push(&run, 0, pulses, COUNT_OF(pulses));
    rig_drain(&run);
    assert_int_equal(run.count, 903);
    for (size_t peak = 0; peak <= 900; peak += 450)
        assert_true(run.out[peak] > 0.9 && run.out[peak] > run.out[peak + 1]);
    for (size_t i = 1; i < 200; i++)
        assert_at_most(fabs(run.out[450 - i] - run.out[450 + i]), 1e-12);
    rig_free(&run);
}

static void the_latency_is_what_is_held(void **state)
{
    const int pairs[][2] = {{44100, 48000}, {48000, 8000}, {44100, 48017}, {8000, 50}, {50, 50}};
    for (size_t p = 0; p < COUNT_OF(pairs); p++) {
        rig run = rig_new(rates(pairs[p][0], pairs[p][1], false), 30000);
        const double latency = (double)natspline_audio_latency(run.audio) * 1e-9;
        double most = 0;
        for (int frames = 1; frames <= 20000; frames++) {
            rig_push(&run, 0, (double[]){1}, 1);
            most = fmax(most, (double)frames / pairs[p][0] - (double)run.count / pairs[p][1]);
        }
        assert_at_most(most, latency + 1e-12);
        assert_at_least(most, 0.98 * latency);
        rig_free(&run);
    }
}

static void the_aligned_grid_ignores_where_the_record_starts(void **state)
{
    natspline_audio_options options = rates(1000, 25, true);
    options.rate_denominator = 2;
    options.origin = NATSPLINE_ORIGIN_ALIGNED;
    rig run = rig_new(options, 250);
    const int64_t epoch = 1700000000 * NATSPLINE_SECOND;
    rig_push_tone(&run, epoch + 13000000, 2, 1000, 13, 20000);
    assert_int_equal(natspline_audio_time(run.audio, 0), epoch + 80000000);
    for (size_t i = 50; i < 200; i++)
        assert_at_most(fabs(run.out[i] - TONE_LEVEL * sin(TWO_PI * 2 * 0.08 * (double)(i + 1))),
                       1e-5);
    rig_free(&run);
}

/* Each buffer is sampled at a rate of its own, and stamped truly. */
static void stamps_are_the_truth(void **state)
{
    natspline_audio_options options = rates(8000, 8000, true);
    options.timing = NATSPLINE_TIMING_STAMPS;
    rig run = rig_new(options, 20000);
    uint64_t seed = 8;
    int64_t time = 0;
    for (int buffer = 0; buffer < 100; buffer++) {
        double values[100];
        const int64_t period = (int64_t)(120000 * random_between(&seed, 0.999, 1.001));
        for (int i = 0; i < 100; i++)
            values[i] = sin(TWO_PI * 100e-9 * (double)(time + i * period));
        rig_push(&run, time, values, 100);
        time += 100 * period;
    }
    rig_drain(&run);
    assert_at_most(fabs((double)run.count - 8000e-9 * (double)time), 1);
    for (size_t i = 100; i < run.count - 200; i++)
        assert_at_most(fabs(run.out[i] - sin(TWO_PI * 100 * (double)i / 8000)), 5e-5);
    rig_free(&run);
}

static void one_odd_stamp_does_not_stretch_the_end(void **state)
{
    natspline_audio_options options = rates(1000, 1000, true);
    options.timing = NATSPLINE_TIMING_STAMPS;
    rig run = rig_new(options, 20000);
    rig_push_tone(&run, 0, 10, 1000, 0, 1);
    rig_push_tone(&run, 20 * MILLISECOND, 10, 1000, 1, 700);
    rig_drain(&run);
    assert_int_equal(run.count, 720);
    rig_free(&run);
}

static void perfect_stamps_change_no_bit(void **state)
{
    natspline_audio_options options = rates(44100, 48000, false);
    rig counted = rig_new(options, 12000);
    options.timing = NATSPLINE_TIMING_STAMPS;
    rig stamped = rig_new(options, 12000);
    rig_push_tone(&counted, 0, 15000, 44100, 0, 11000);
    for (size_t first = 0; first < 11000; first += 11)
        rig_push_tone(&stamped, (int64_t)first * NATSPLINE_SECOND / 44100, 15000, 44100, first, 11);
    rig_drain(&counted);
    rig_drain(&stamped);
    assert_int_equal(counted.count, stamped.count);
    assert_memory_equal(counted.out, stamped.out, counted.count * sizeof(double));
    rig_free(&counted);
    rig_free(&stamped);
}

#define CLOCK_RATE 8000
#define CLOCK_BUFFER 80
#define WINDOW 800 /* frames: a tenth of a second */

/* A 1 kHz tone, by the true time, from a source whose clock is off by `before`, then `after`. */
static rig record_drifting(double before, double after, int seconds)
{
    natspline_audio_options options = rates(CLOCK_RATE, CLOCK_RATE, false);
    options.timing = NATSPLINE_TIMING_SMOOTH;
    rig run = rig_new(options, (size_t)(seconds + 1) * CLOCK_RATE);
    uint64_t seed = 13;
    for (double time = 0; time < seconds + 0.1;) {
        const double period = 1 / (CLOCK_RATE * (1 + 1e-6 * (time < 20 ? before : after)));
        double values[CLOCK_BUFFER];
        for (int i = 0; i < CLOCK_BUFFER; i++)
            values[i] = TONE_LEVEL * sin(TWO_PI * 1000 * (time + i * period));
        rig_push(&run, llround(1e9 * (time + random_between(&seed, -1e-3, 1e-3))), values,
                 CLOCK_BUFFER);
        time += CLOCK_BUFFER * period;
    }
    return run;
}

/* Seconds by which the tone is ahead in each window in turn, followed through whole cycles. */
static double lead_in(const rig *run, size_t first, double lead_before, double *snr)
{
    const tone_fit fit = fit_tone(run->out + first, WINDOW, (double)first, 1000, CLOCK_RATE);
    *snr = tone_snr(fit);
    return lead_before + remainder(tone_shift(fit) / TWO_PI / 1000 - lead_before, 1e-3);
}

/* The tone's SNR over a window, at the pitch that the leads of its neighbours give. */
static double snr_at_own_pitch(const rig *run, size_t first)
{
    double snr;
    const double before = lead_in(run, first - WINDOW, 0, &snr);
    const double pitch = 1000 * (1 + (lead_in(run, first + WINDOW, before, &snr) - before) / 0.2);
    return tone_snr(fit_tone(run->out + first, WINDOW, 0, pitch, CLOCK_RATE));
}

static void a_drifting_clock_is_followed(void **state)
{
    const double drifts[] = {100, -500, 500, 2000};
    for (size_t i = 0; i < COUNT_OF(drifts); i++) {
        const int seconds = drifts[i] == 500 ? 200 : 30;
        rig run = record_drifting(drifts[i], drifts[i], seconds);
        const double start = 1e-9 * (double)natspline_audio_time(run.audio, 0);
        double lead = 0, snr;
        for (size_t first = 0; first < (size_t)seconds * CLOCK_RATE - WINDOW; first += WINDOW) {
            const double before = lead;
            lead = lead_in(&run, first, lead, &snr);
            if (first >= 10 * CLOCK_RATE) {
                assert_at_most(fabs(lead - start), 3e-4);
                assert_at_most(fabs(lead - before), 5e-6);
                assert_at_least(snr_at_own_pitch(&run, first), 80);
            }
            if (first >= 120 * CLOCK_RATE)
                assert_at_least(snr, 80);
        }
        rig_free(&run);
    }
}

static void a_clock_that_changes_is_caught_up_with(void **state)
{
    rig run = record_drifting(500, -500, 50);
    const double start = 1e-9 * (double)natspline_audio_time(run.audio, 0);
    double lead = 0, snr;
    for (size_t first = 0; first < 49 * CLOCK_RATE; first += WINDOW) {
        lead = lead_in(&run, first, lead, &snr);
        assert_at_most(fabs(lead - start), first < 30 * CLOCK_RATE ? 3e-3 : 3e-4);
    }
    rig_free(&run);
}

/* As behind a jitter buffer, whose first PTS is only a guess. */
static void a_stray_first_stamp_does_not_bend_the_pitch(void **state)
{
    const double strays[] = {0.03, -0.03, 0.012, -0.004};
    const size_t sizes[] = {80, 160, 800}, frames = 60 * (size_t)CLOCK_RATE;
    natspline_audio_options options = rates(CLOCK_RATE, CLOCK_RATE, false);
    options.timing = NATSPLINE_TIMING_SMOOTH;
    uint64_t seed = 4;
    for (size_t i = 0; i < COUNT_OF(strays) * COUNT_OF(sizes); i++) {
        const double stray = strays[i % COUNT_OF(strays)];
        const size_t size = sizes[i / COUNT_OF(strays)];
        rig run = rig_new(options, frames + CLOCK_RATE);
        for (size_t first = 0; first < frames; first += size) {
            const double off = first ? random_between(&seed, -1e-3, 1e-3) : stray;
            rig_push_tone(&run, llround(1e9 * (1 + (double)first / CLOCK_RATE + off)), 1000,
                          CLOCK_RATE, first, size);
        }
        double lead = 0, snr;
        for (size_t first = 0; first < frames - CLOCK_RATE; first += WINDOW) {
            const double before = lead;
            lead = lead_in(&run, first, lead, &snr);
            assert_at_most(fabs(1200 * log2(1 + (lead - before) * CLOCK_RATE / WINDOW)), 3);
        }
        /* By then the output is back on the other stamps. */
        assert_at_most(fabs(lead - stray), 1e-3);
        rig_free(&run);
    }
}

/* A click shows in the fourth difference, which all but cancels a low tone. */
static void a_jump_in_speed_does_not_click(void **state)
{
    const double speeds[] = {1, 2, 0.5, 1.01, 1};
    rig run = rig_new(rates(48000, 48000, true), 30000);
    double expected = 0, speed = 1;
    for (size_t i = 0; i < COUNT_OF(speeds); i++) {
        natspline_audio_set_speed(run.audio, speeds[i], NULL);
        rig_push_tone(&run, 0, 200, 48000, i * 4800, 4800);
        for (int step = 0; step < 4800 / 8; step++) {
            speed = fmin(fmax(speeds[i], speed / 1.03), speed * 1.03);
            expected += 8 / speed;
        }
    }
    rig_drain(&run);
    assert_int_equal(run.count, ceil(expected));
    for (const double *y = run.out + 100; y < run.out + run.count - 100; y++)
        assert_at_most(fabs(y[-2] - 4 * y[-1] + 6 * y[0] - 4 * y[1] + y[2]), 3e-3);
    rig_free(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_count_is_exact),
        cmocka_unit_test(a_day_ends_on_the_frame),
        cmocka_unit_test(pulses_come_out_at_their_own_times),
        cmocka_unit_test(the_latency_is_what_is_held),
        cmocka_unit_test(the_aligned_grid_ignores_where_the_record_starts),
        cmocka_unit_test(stamps_are_the_truth),
        cmocka_unit_test(one_odd_stamp_does_not_stretch_the_end),
        cmocka_unit_test(perfect_stamps_change_no_bit),
        cmocka_unit_test(a_drifting_clock_is_followed),
        cmocka_unit_test(a_clock_that_changes_is_caught_up_with),
        cmocka_unit_test(a_stray_first_stamp_does_not_bend_the_pitch),
        cmocka_unit_test(a_jump_in_speed_does_not_click),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
