/* SPDX-License-Identifier: MIT */
/* Two sensors see a known motion by clocks that differ by a known offset and drift. */
#include "support.h"

#define TONES 24

typedef struct motion {
    double (*at)(const struct motion *motion, double seconds);
    int count;
    double hertz[TONES], phase[TONES];
} motion;

static double tones(const motion *const m, const double t)
{
    double sum = 0;
    for (int k = 0; k < m->count; k++)
        sum += sin(TWO_PI * m->hertz[k] * t + m->phase[k]);
    return sum * sqrt(2.0 / m->count);
}

static double square_wave(const motion *const m, const double t)
{
    return copysign(1, tones(m, t));
}

static double one_tap(const motion *const m, const double t)
{
    return 20 * exp(-pow((t - 21.3) / 0.05, 2));
}

static double ramp(const motion *const m, const double t)
{
    return t;
}

static double still(const motion *const m, const double t)
{
    return 1;
}

static motion random_motion(uint64_t seed, const int count, const double low, const double high)
{
    motion m = {tones, count, {0}, {0}};
    for (int k = 0; k < count; k++) {
        m.hertz[k] = low * pow(high / low, random_between(&seed, 0, 1));
        m.phase[k] = random_between(&seed, 0, TWO_PI);
    }
    return m;
}

typedef struct sensor {
    double hertz, from, seconds, gain, noise;
    int64_t offset; /* added to its stamps, with the drift, it gives the true time */
    double drift;
    double holes; /* the share of the time, half as missing rows and half as NaN */
} sensor;

static record observe(const motion *const m, const sensor s, uint64_t seed)
{
    record r = {.columns = 1};
    const double phase = random_between(&seed, 0, 1);

    for (int i = 0; i < s.seconds * s.hertz; i++) {
        const double elapsed = i ? (i + random_between(&seed, -0.3, 0.3)) / s.hertz : 0;
        const double t = s.from + elapsed * (1 + 1e-6 * s.drift);
        const double noise = s.noise * sqrt(3) * random_between(&seed, -1, 1);
        const double cycle = fmod(elapsed / 37 + phase, 1);
        if (i && cycle < s.holes / 2)
            continue;
        *record_add(&r, llround((s.from + elapsed) * 1e9) - s.offset) =
            fabs(cycle - 0.6) < s.holes / 4 ? NAN : s.gain * (m->at(m, t) + noise + 9.8);
    }
    return r;
}

static natspline_sync sync_of(const motion *const seen, const sensor a, const motion *const other,
                              const sensor b, const uint64_t seed)
{
    record x = observe(seen, a, 2 * seed + 1000), y = observe(other, b, 2 * seed + 1001);
    natspline_sync found;

    assert_int_equal(natspline_sync_find(&(natspline_signal){x.times, x.values, x.count},
                                         &(natspline_signal){y.times, y.values, y.count}, &found,
                                         NULL),
                     NATSPLINE_OK);
    record_free(&x);
    record_free(&y);
    return found;
}

static void assert_lined_up(const motion m, const sensor a, const sensor b, const uint64_t seed,
                            const double milliseconds, const double ppm)
{
    const natspline_sync found = sync_of(&m, a, &m, b, seed);

    assert_int_equal(found.agreement, NATSPLINE_AGREEMENT_ONE);
    assert_near(1e-6 * (double)(found.offset - b.offset), 0, milliseconds);
    assert_near(found.drift, b.drift, ppm);
    assert_true(found.correlation * a.gain * b.gain > 0);
    assert_near((double)(found.offset - b.offset), 0, 5 * found.offset_error);
}

static void ten_minutes_are_lined_up_within_a_millisecond_and_5_ppm(void **state)
{
    for (uint64_t seed = 0; seed < 8; seed++)
        assert_lined_up(
            random_motion(seed, TONES, 0.1, seed % 2 ? 2 : 8),
            (sensor){.hertz = 100, 0, 600, 1, 0.1},
            (sensor){.hertz = seed < 4 ? 100 : 52, 0, 600, 1, 0.1, 137 * MILLISECOND, 100}, seed, 1,
            5);
}

static void epoch_scale_sign_holes_and_half_a_record_do_not_matter(void **state)
{
    for (uint64_t seed = 0; seed < 6; seed++)
        assert_lined_up(random_motion(seed, TONES, 0.2, 5),
                        (sensor){.hertz = 40, 0, 300, 1e200, 0.1, .holes = 0.2},
                        (sensor){.hertz = 125,
                                 seed % 2 ? 150 : -150,
                                 299 + (double)(seed % 3),
                                 -1e-9,
                                 0.1,
                                 -1700000000 * SECOND,
                                 -250,
                                 0.2},
                        seed, 2, 10);
}

static void a_short_record_is_found_in_a_long_one(void **state)
{
    const motion m = random_motion(1, TONES, 0.2, 5);

    assert_lined_up(m, (sensor){.hertz = 50, 0, 600, 1, 0.1},
                    (sensor){.hertz = 50, 411, 20, 1, 0.1, SECOND}, 1, 1, 0);
    assert_lined_up(m, (sensor){.hertz = 50, 411, 20, 1, 0.1},
                    (sensor){.hertz = 50, 0, 600, 1, 0.1, SECOND}, 1, 1, 0);
}

static void drift_may_be_many_periods_of_a_vibration(void **state)
{
    assert_lined_up(random_motion(2, TONES, 20, 40), (sensor){.hertz = 250, 0, 200, 1, 0.1},
                    (sensor){.hertz = 200, 30, 200, 1, 0.1, SECOND, 2000}, 2, 0.1, 1);
    assert_lined_up(random_motion(3, TONES, 0.2, 5), (sensor){.hertz = 50, 0, 200, 1, 0.1},
                    (sensor){.hertz = 50, 30, 200, 1, 0.1, SECOND, -5000}, 3, 1, 10);
}

static void noise_may_be_as_large_as_the_motion(void **state)
{
    assert_lined_up(random_motion(4, TONES, 0.1, 2), (sensor){.hertz = 100, 0, 600, 1, 1},
                    (sensor){.hertz = 100, 9, 600, 1, 1, SECOND, 300}, 4, 10, 30);
}

static double with_false_readings(const motion *const m, const double t)
{
    return fmod(t, 47) < 0.01 ? -9999 : tones(m, t);
}

static double with_a_jump(const motion *const m, const double t)
{
    return tones(m, t) + (t > 120 ? 1000 : 0);
}

static double with_handling(const motion *const m, const double t)
{
    return tones(m, t) + (t < 6 ? 50 * sin(t * t * 5) : 0);
}

static void what_only_one_sensor_saw_does_not_matter(void **state)
{
    const motion mishaps[] = {
        {.at = with_false_readings}, {.at = with_a_jump}, {.at = with_handling}};

    for (uint64_t seed = 0; seed < 2 * COUNT_OF(mishaps); seed++) {
        motion m[2] = {random_motion(seed, TONES, 0.2, 5), random_motion(seed, TONES, 0.2, 5)};
        m[seed % 2].at = mishaps[seed / 2].at;
        const natspline_sync found =
            sync_of(&m[0], (sensor){.hertz = 100, 0, 300, 1, 0.1}, &m[1],
                    (sensor){.hertz = 100, 0, 300, 1, 0.1, 137 * MILLISECOND, 100}, seed);
        assert_near((double)found.offset, 137 * MILLISECOND, MILLISECOND);
        assert_near(found.drift, 100, 5);
    }
}

static void one_tap_gives_an_offset_and_no_drift(void **state)
{
    for (uint64_t seed = 0; seed < 6; seed++)
        assert_lined_up(
            (motion){.at = one_tap}, (sensor){.hertz = 200, 0, 60, 1, 0.04 * (double)seed},
            (sensor){.hertz = 100, 7, 60, 1, 0.04 * (double)seed, 3 * SECOND}, seed, 1, 0);
}

static void assert_nothing_applies(const natspline_sync found, const natspline_agreement wanted)
{
    assert_int_equal(found.agreement, wanted);
    assert_true(found.offset == 0 && found.drift == 0);
}

static void a_periodic_motion_agrees_at_several_offsets(void **state)
{
    for (uint64_t seed = 0; seed < 24; seed++) {
        motion m = random_motion(seed, 1, 0.1, 4);
        const double noise = seed % 2 ? 0.1 : 0, holes = seed % 8 < 2 ? 0.2 : 0;
        if (seed % 3 == 1)
            m = (motion){tones, 2, {m.hertz[0], 2 * m.hertz[0]}, {0, 1}};
        else if (seed % 3 == 2)
            m.at = square_wave;
        const natspline_sync found =
            sync_of(&m, (sensor){.hertz = 50, 0, 100, 1, noise, .holes = holes}, &m,
                    (sensor){.hertz = 40, 3, 100, 1, noise, SECOND, 100, holes}, seed);
        assert_nothing_applies(found, NATSPLINE_AGREEMENT_SEVERAL);
        assert_true(llabs(found.rivals[0] - found.rivals[1]) > 0.2e9 / m.hertz[0]);
    }
}

/* A few tones nearly repeat. Whether that is too near is open, but no answer may be wrong. */
static void a_near_repeat_is_never_taken_for_the_offset(void **state)
{
    int answers = 0;

    for (uint64_t seed = 0; seed < 30; seed++) {
        const motion m = random_motion(seed, 2 + (int)(seed % 5), 0.2, 3);
        const natspline_sync found =
            sync_of(&m, (sensor){.hertz = 50, 0, 120, 1, 0.1}, &m,
                    (sensor){.hertz = 40, 20, 120, 1, 0.1, SECOND, 100}, seed);
        assert_int_not_equal(found.agreement, NATSPLINE_AGREEMENT_NONE);
        if (found.agreement == NATSPLINE_AGREEMENT_ONE) {
            assert_near((double)found.offset, SECOND, 20 * MILLISECOND);
            answers++;
        }
    }
    assert_in_range(answers, 15, 30);
}

static void unrelated_motions_do_not_agree(void **state)
{
    for (uint64_t seed = 0; seed < 40; seed++) {
        const double high = 5 / pow(4, (double)(seed % 5));
        const motion a = random_motion(seed, TONES, high / 30, high);
        const motion b = random_motion(seed + 100, TONES, high / 30, high);
        const sensor s = {.hertz = 25, 0, 100, 1, seed % 2 ? 0.1 : 0};
        const natspline_sync found = sync_of(&a, s, &b, s, seed);
        /* Less than a cycle or two of anything looks like that of anything else. */
        if (high > 0.1)
            assert_nothing_applies(found, NATSPLINE_AGREEMENT_NONE);
        assert_int_not_equal(found.agreement, NATSPLINE_AGREEMENT_ONE);
    }
}

static void what_has_no_shape_does_not_agree(void **state)
{
    const motion shapeless[] = {{.at = still}, {.at = ramp}};

    for (size_t i = 0; i < 4; i++) {
        const sensor s = {.hertz = 25, 0, 100, 1, i < 2 ? 0.1 : 0};
        assert_int_not_equal(sync_of(&shapeless[i % 2], s, &shapeless[i % 2], s, i).agreement,
                             NATSPLINE_AGREEMENT_ONE);
    }
}

static void odd_input_is_refused_or_does_not_agree(void **state)
{
    const int64_t rising[] = {INT64_MIN + 1, 0, 0, INT64_MAX}, falling[] = {0, 2, 1};
    const double values[] = {1e300, -1e300, 3, 1e300}, missing[] = {NAN, INFINITY, NAN, NAN};
    const natspline_signal good = {rising, values, 4};
    const natspline_signal poor[] = {good, {rising, values, 1}, {rising, missing, 4}};
    natspline_sync found;
    natspline_error error;

    for (size_t i = 0; i < COUNT_OF(poor); i++) {
        assert_int_equal(natspline_sync_find(&good, &poor[i], &found, NULL), NATSPLINE_OK);
        assert_nothing_applies(found, NATSPLINE_AGREEMENT_NONE);
    }
    assert_int_equal(
        natspline_sync_find(&good, &(natspline_signal){falling, values, 3}, &found, &error),
        NATSPLINE_ERROR_SAMPLE);
    assert_contains(error.message, "sample 3 of the other signal");
    assert_int_equal(natspline_sync_find(&(natspline_signal){0}, &good, &found, &error),
                     NATSPLINE_ERROR_SAMPLE);
    assert_contains(error.message, "reference signal has no samples");
}

static void offset_and_drift_are_applied_from_the_first_stamp(void **state)
{
    const int64_t first = 1700000000 * SECOND;

    assert_true(natspline_sync_apply(first + 10 * SECOND, first, -7, 100) ==
                first + 10 * SECOND + MILLISECOND - 7);
    assert_true(natspline_sync_apply(first - 10 * SECOND, first, 7, -100) ==
                first - 10 * SECOND + MILLISECOND + 7);
    assert_true(natspline_sync_apply(INT64_MAX - 1, INT64_MIN, 1, 1e5) == INT64_MAX);
    assert_true(natspline_sync_apply(-1, 0, INT64_MIN, 0) == INT64_MIN);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ten_minutes_are_lined_up_within_a_millisecond_and_5_ppm),
        cmocka_unit_test(epoch_scale_sign_holes_and_half_a_record_do_not_matter),
        cmocka_unit_test(a_short_record_is_found_in_a_long_one),
        cmocka_unit_test(drift_may_be_many_periods_of_a_vibration),
        cmocka_unit_test(noise_may_be_as_large_as_the_motion),
        cmocka_unit_test(what_only_one_sensor_saw_does_not_matter),
        cmocka_unit_test(one_tap_gives_an_offset_and_no_drift),
        cmocka_unit_test(a_periodic_motion_agrees_at_several_offsets),
        cmocka_unit_test(a_near_repeat_is_never_taken_for_the_offset),
        cmocka_unit_test(unrelated_motions_do_not_agree),
        cmocka_unit_test(what_has_no_shape_does_not_agree),
        cmocka_unit_test(odd_input_is_refused_or_does_not_agree),
        cmocka_unit_test(offset_and_drift_are_applied_from_the_first_stamp),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
