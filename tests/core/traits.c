/* SPDX-License-Identifier: MIT */
/* Signals that are made to be of one kind are judged so, and smooth quantities are left alone. */
#include <math.h>

#include "random.h"
#include "support.h"

#define ROWS 600
#define SEEDS 40
#define TURN 6.283185307179586

typedef struct {
    int64_t time;
    double value;
} sample;

/* What a signal's next value may depend on. */
typedef struct {
    int row;
    double seconds, last;
    uint64_t *seed;
} moment;

typedef double signal(moment m);

/* The seconds from one row to the next. */
typedef double pace(moment m);

static double chance(const moment m)
{
    return random_between(m.seed, 0, 1);
}

static double even(moment m)
{
    return 1;
}
static double jittered(moment m)
{
    return 0.7 + 0.6 * chance(m);
}
static double poisson(moment m)
{
    return -log(1 - chance(m));
}
static double bursty(moment m)
{
    return m.row % 4 ? 0.001 : 4;
}
static double holed(moment m)
{
    return chance(m) < 0.01 ? 500 : 1;
}

static double constant(moment m)
{
    return 1;
}
static double sine(moment m)
{
    return 3.1 * sin(m.seconds / 5);
}
static double sine_by_row(moment m)
{
    return sin(m.row / 500.0);
}
static double fast_sine(moment m)
{
    return 180 * sin(2 * m.seconds);
}
static double coarse_sine(moment m)
{
    return round(200 + 20 * sin(m.row / 90.0)) / 10;
}
static double clipped_sine(moment m)
{
    return fmax(0, sin(m.seconds / 9));
}
static double noise(moment m)
{
    return 360 * chance(m);
}
static double last_digit(moment m)
{
    return 511 + floor(3 * chance(m));
}
static double walk(moment m)
{
    return m.last + chance(m) - 0.5;
}
static double clock_ms(moment m)
{
    return 1000 * m.seconds;
}
static double charging(moment m)
{
    return 1 - exp(-m.seconds / 900);
}
static double noisy_logic(moment m)
{
    return 6 * (m.row / 20 % 2) + 0.01 * chance(m);
}
static double sentinel(moment m)
{
    return m.row == 50 ? -9999 : 20 + m.seconds / 10;
}

static double flag(moment m)
{
    return chance(m) < 0.5;
}
static double gear(moment m)
{
    return chance(m) < 0.05 ? floor(7 * chance(m)) - 1 : m.last;
}
static double relay(moment m)
{
    return 3.3 * (m.row / 100 % 2);
}
static double setpoint(moment m)
{
    return !m.row || chance(m) < 0.04 ? 15 + 9 * chance(m) : m.last;
}
static double meter(moment m)
{
    return m.last + (m.row % 24 < 12 ? 0 : chance(m));
}
static double daily_total(moment m)
{
    return m.row % 200 ? meter(m) : 0;
}
static double tips(moment m)
{
    return 0.2 * m.row;
}
static double odometer(moment m)
{
    return fmod(m.last + 300 + floor(100 * chance(m)), 65536);
}
static double dial(moment m)
{
    return fmod(m.last + 20 + floor(9 * chance(m)), 10000);
}
static double slow_sensor(moment m)
{
    return m.row % 5 ? m.last : sin(m.seconds / 40);
}
static double half_rate(moment m)
{
    return m.row % 2 ? m.last : chance(m);
}
static double heading(moment m)
{
    return fmod(7 * m.seconds, 360);
}
static double northward(moment m)
{
    return fmod(357 + 6 * chance(m), 360);
}
static double longitude(moment m)
{
    return remainder(179.7 + m.seconds / 1000, 360);
}
static double phase(moment m)
{
    return remainder(m.seconds / 3, TURN);
}

/* A heater that reports every 5 s while it works, and every 5 min while it is idle. */
static double heater(moment m)
{
    return m.row % 20 < 10 ? chance(m) : 2000 + 100 * chance(m);
}
static double heater_pace(moment m)
{
    return m.row % 20 < 9 ? 300 : 5;
}

static void make(sample *const records, signal *const value, pace *const interval, uint64_t seed)
{
    moment m = {.seed = &seed};
    for (; m.row < ROWS; m.row++) {
        m.last = value(m);
        records[m.row] = (sample){llround(1e9 * m.seconds), m.last};
        m.seconds += interval(m);
    }
}

static natspline_trait judge(const sample *const records, const size_t count, const size_t push,
                             double *const period)
{
    natspline_traits *traits;
    assert_false(natspline_traits_new(&traits, 1));
    for (size_t i = 0; i < count; i += push)
        natspline_traits_push_records(traits, records + i, count - i < push ? count - i : push);
    const natspline_trait trait = natspline_traits_judge(traits, 0, period);
    natspline_traits_free(traits);
    return trait;
}

static void smooth_quantities_have_no_trait(void **state)
{
    signal *const signals[] = {constant,     sine,        sine_by_row, fast_sine, coarse_sine,
                               clipped_sine, noise,       last_digit,  walk,      clock_ms,
                               charging,     noisy_logic, sentinel};
    pace *const paces[] = {even, jittered, poisson, bursty, holed};
    sample records[ROWS];
    for (size_t s = 0; s < sizeof signals / sizeof *signals; s++)
        for (size_t p = 0; p < sizeof paces / sizeof *paces; p++)
            for (uint64_t seed = 0; seed < SEEDS; seed++) {
                make(records, signals[s], paces[p], seed);
                const natspline_trait trait = judge(records, ROWS, ROWS, NULL);
                if (trait)
                    fail_msg("signal %zu, pace %zu, seed %d: %d", s, p, (int)seed, (int)trait);
            }
}

static void each_kind_is_found_however_it_is_cut(void **state)
{
    const struct {
        signal *value;
        pace *interval;
        natspline_trait trait;
        double period;
    } cases[] = {
        {flag, even, NATSPLINE_TRAIT_STATE, 0},
        {gear, jittered, NATSPLINE_TRAIT_STATE, 0},
        {relay, even, NATSPLINE_TRAIT_STATE, 0},
        {setpoint, even, NATSPLINE_TRAIT_STATE, 0},
        {heater, heater_pace, NATSPLINE_TRAIT_STATE, 0},
        {meter, even, NATSPLINE_TRAIT_COUNTER, 0},
        {daily_total, even, NATSPLINE_TRAIT_COUNTER, 0},
        {tips, poisson, NATSPLINE_TRAIT_COUNTER, 0},
        {odometer, jittered, NATSPLINE_TRAIT_COUNTER, 65536},
        {dial, even, NATSPLINE_TRAIT_COUNTER, 10000},
        {slow_sensor, jittered, NATSPLINE_TRAIT_HELD, 0},
        {half_rate, even, NATSPLINE_TRAIT_HELD, 0},
        {heading, jittered, NATSPLINE_TRAIT_ANGLE, 360},
        {northward, even, NATSPLINE_TRAIT_ANGLE, 360},
        {longitude, poisson, NATSPLINE_TRAIT_ANGLE, 360},
        {phase, jittered, NATSPLINE_TRAIT_ANGLE, TURN},
    };
    sample records[ROWS];
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        for (uint64_t seed = 0; seed < SEEDS; seed++) {
            double period;
            make(records, cases[i].value, cases[i].interval, seed);
            const natspline_trait trait = judge(records, ROWS, 1 + seed * seed, &period);
            if (trait != cases[i].trait || period != cases[i].period)
                fail_msg("case %zu, seed %d: %d, %g", i, (int)seed, (int)trait, period);
        }
}

static void missing_values_and_repeated_stamps_are_passed_over(void **state)
{
    sample records[ROWS];
    make(records, heading, even, 0);
    for (int i = 0; i < ROWS; i += 3)
        records[i].value = i % 2 ? NAN : INFINITY;
    assert_int_equal(judge(records, ROWS, ROWS, NULL), NATSPLINE_TRAIT_ANGLE);

    make(records, slow_sensor, even, 0);
    for (int i = 0; i < ROWS; i++)
        records[i].time = i / 5;
    assert_int_equal(judge(records, ROWS, ROWS, NULL), NATSPLINE_TRAIT_NONE);
}

static void extremes_have_no_trait(void **state)
{
    const sample records[] = {{INT64_MIN, -1.7e308}, {INT64_MAX, 1.7e308}, {INT64_MIN, 5e-324}};
    for (size_t count = 0; count <= 3; count++)
        assert_int_equal(judge(records, count, 1, NULL), NATSPLINE_TRAIT_NONE);
}

static void it_stops_looking(void **state)
{
    natspline_traits *traits;
    assert_false(natspline_traits_new(&traits, 1));
    for (int64_t i = 1; i < 600000; i++) {
        const sample r = {i, i > 500000};
        assert_int_equal(natspline_traits_push_records(traits, &r, 1), i < 500000);
    }
    assert_int_equal(natspline_traits_judge(traits, 0, NULL), NATSPLINE_TRAIT_NONE);
    assert_int_equal(natspline_traits_judge(traits, 1, NULL), NATSPLINE_TRAIT_NONE);
    natspline_traits_free(traits);
}

static void the_width_is_checked(void **state)
{
    natspline_traits *traits;
    assert_int_equal(natspline_traits_new(&traits, 0), NATSPLINE_ERROR_OPTION);
    assert_int_equal(natspline_traits_new(&traits, NATSPLINE_MAX_COLUMNS + 1),
                     NATSPLINE_ERROR_OPTION);
    assert_null(traits);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(smooth_quantities_have_no_trait),
        cmocka_unit_test(each_kind_is_found_however_it_is_cut),
        cmocka_unit_test(missing_values_and_repeated_stamps_are_passed_over),
        cmocka_unit_test(extremes_have_no_trait),
        cmocka_unit_test(it_stops_looking),
        cmocka_unit_test(the_width_is_checked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
