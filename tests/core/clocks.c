/* SPDX-License-Identifier: MIT */
/* timing=smooth on the scenes of docs/clocks.md, and beyond them. */
#include "clock_scenes.h"
#include "support.h"

#define SEEDS 3

static take played;

/* Checks the RMS error over the seeds, and that each run has its gaps and losses right. */
static void check_scene(const scene *const s, const double scale, const bool live)
{
    double squares = 0;
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        scene_play(&played, s, seed + (uint64_t)(100 * scale), scale);
        const recovery r = scene_recover(&played, scale, live);
        squares += r.error * r.error;
        assert_int_equal(r.used, played.count);
        assert_near(r.facts[NATSPLINE_CLOCK_LOST], (double)played.lost, 0);
        if (!played.lost)
            assert_int_equal(r.gaps, 0);
    }
    const double error = sqrt(squares / SEEDS), goal = live ? s->live_goal : s->file_goal;
    if (!(error <= goal))
        fail_msg("%s, at %g Hz, %s: %g ms", s->name, 100 / scale, live ? "live" : "file", error);
}

static void every_scene_meets_its_goals(void **state)
{
    const double scales[] = {10, 1, 0.1};
    for (size_t i = 0; i < COUNT_OF(scenes); i++)
        for (size_t j = 0; j < 2 * COUNT_OF(scales); j++)
            check_scene(&scenes[i], scales[j / 2], j % 2);
}

static void so_do_harder_ones(void **state)
{
    static const scene harder[] = {
        {"packets of 1000", 5, 10, .beat = 0.015, .failing = 0.15, .packet = 1000},
        {"rounded down to 10 s", 3, 8, .rounding = 10},
        {"lost packets", 1, 3, .beat = 0.0075, .failing = 0.15, .packet = 20, .loss = 0.03},
        {"polled faster than it samples", 0.2, 0.5, .beat = 0.008},
        {"delays of two periods", 0.6, 3, .delay = 0.02},
        {"long stalls", 0.1, 0.1, .delay = 0.002, .stall = 5},
        {"stalled packets", 0.2, 0.4, .delay = 0.002, .stall = 1, .packet = 10},
        {"losses and wander", 0.5, 0.5, .delay = 0.001, .loss = 0.01, .wander = 0.002},
        {"packets on a beat that often fails", 3, 5, .beat = 0.015, .failing = 0.3, .packet = 6,
         .rounding = 0.002},
        {"rate falls to a fifth", 0.5, 1, .delay = 0.002, .later_period = 0.05},
        {"rate doubles", 0.5, 1, .delay = 0.001, .later_period = 0.005},
        {"5 % lost", 0.3, 0.4, .delay = 0.001, .loss = 0.05},
        {"losses, with stamps rounded to 4 ms", 0.3, 0.5, .rounding = 0.004, .loss = 0.01},
        {"rounded to just under a period", 0.1, 0.2, .rounding = 0.0099},
        {"the same, and delayed", 0.1, 0.2, .rounding = 0.0098, .delay = 0.002},
        {"rounded to 0.3 % under a period", 0.1, 1, .rounding = 0.00997},
    };
    for (size_t i = 0; i < 2 * COUNT_OF(harder); i++)
        check_scene(&harder[i / 2], 1, i % 2);
}

static void a_small_step_in_rate_is_no_loss(void **state)
{
    for (uint64_t seed = 0; seed < 24; seed++) {
        const double later_period = seed % 4 ? 0.0102 : 0.0101;
        scene_play(&played, &(scene){.delay = 0.002, .later_period = later_period}, seed, 1);
        const recovery r = scene_recover(&played, 1, seed % 2);
        assert_near(r.facts[NATSPLINE_CLOCK_LOST], 0, 0);
        assert_near(r.error, 0, 1);
    }
}

static void the_clock_is_reported(void **state)
{
    scene_play(&played, &(scene){.delay = 0.003, .packet = 25, .loss = 0.02}, 1, 1);
    const recovery r = scene_recover(&played, 1, false);
    assert_near(r.facts[NATSPLINE_CLOCK_RATE], 99.995, 0.002);
    assert_near(r.facts[NATSPLINE_CLOCK_JITTER], 0.003, 0.0006);
    assert_near(r.facts[NATSPLINE_CLOCK_BURST], 25, 0);
    assert_true(played.lost > 0);
    assert_near(r.facts[NATSPLINE_CLOCK_LOST], (double)played.lost, 0);
}

/* Longer than all that the clock remembers, with a channel that holds the true time. */
static record long_record(uint64_t seed)
{
    record in = {.columns = 1};
    int64_t stamp = 0;
    for (int i = 0; i < 150000; i++) {
        const double time = i < 90000 ? i * 0.01 : 900 + (i - 90000) * 0.007;
        const int64_t arrival = llround(1e9 * (time + random_exponential(&seed, 0.0005)));
        stamp = arrival > stamp ? arrival : stamp;
        if (random_between(&seed, 0, 1) > 0.002)
            *record_add(&in, stamp) = time;
    }
    return in;
}

static void a_long_record_does_not_depend_on_its_cuts(void **state)
{
    record in = long_record(1);
    natspline_stream_options options = at_rate(10, 1);
    options.timing = NATSPLINE_TIMING_SMOOTH;
    for (int live = 0; live < 2; live++) {
        options.max_latency = live ? 200 * MILLISECOND : NATSPLINE_AUTO;
        outcome whole = resample(&in, NULL, &options, in.count);
        outcome cut = resample(&in, NULL, &options, 37);
        assert_records_identical(&whole.rows, &cut.rows);
        scatter errors = {0};
        for (size_t i = 0; i < whole.rows.count; i++)
            scatter_add(&errors, 1e-9 * (double)whole.rows.times[i] - whole.rows.values[i]);
        assert_near(errors.mean, 0.0005, 0.0002);
        /* The goals of the scene with losses. */
        assert_near(sqrt(errors.squares / errors.count), 0, live ? 0.0004 : 0.0003);
        record_free(&whole.rows);
        record_free(&cut.rows);
    }
    record_free(&in);
}

static record record_of_take(const take *const t, const int64_t within)
{
    record in = {.columns = 1};
    for (size_t i = 0; i < t->count; i++)
        *record_add(&in, t->stamps[i] + (int64_t)i * within) = t->truth[i];
    return in;
}

static void a_live_sine_never_swings_wildly(void **state)
{
    for (uint64_t seed = 0; seed < 400; seed++) {
        rough_link_play(&played, seed, 1);
        record in = record_of_take(&played, 0);
        natspline_stream_options options = at_rate(200, 1);
        options.timing = NATSPLINE_TIMING_SMOOTH;
        options.max_latency = (seed % 4 ? 200 : 1000) * MILLISECOND;
        outcome out = resample(&in, NULL, &options, 1);
        assert_int_equal(out.counts[NATSPLINE_COUNT_USED], in.count);
        for (size_t i = 0; i < out.rows.count; i++)
            if (fabs(out.rows.values[i]) > 1.5)
                fail_msg("seed %d: %g in row %zu", (int)seed, out.rows.values[i], i);
        record_free(&out.rows);
        record_free(&in);
    }
}

static void a_live_start_gives_up_no_packet(void **state)
{
    const int packets[] = {3, 9, 20, 64, 300, 1000};
    for (size_t variant = 0; variant < 4 * COUNT_OF(packets); variant++) {
        const int packet = packets[variant / 4];
        record in = {.columns = 1};
        uint64_t seed = variant;
        for (int first = 0; first < 12 * packet; first += packet) {
            const double arrival = (first + packet) * 0.01 + random_between(&seed, 0, 0.007);
            for (int i = 0; i < packet; i++)
                *record_add(&in, llround(1e9 * arrival) + (int64_t)(variant % 2) * i * 10000) =
                    first + i;
        }
        natspline_stream_options options = at_rate(100, 1);
        options.timing = NATSPLINE_TIMING_SMOOTH;
        options.max_latency = 200 * MILLISECOND;
        outcome out = resample(&in, NULL, &options, 1);
        assert_string_equal(out.warnings, "");
        assert_near((double)out.rows.count, (double)in.count, 2 + packet / 20.0);
        for (size_t i = 0; i < out.rows.count; i++)
            assert_near(out.rows.values[i], (double)i, 2 + packet / 20.0);
        record_free(&out.rows);
        record_free(&in);
    }
}

static void one_long_hole_does_not_make_two_packets(void **state)
{
    record in = {.columns = 1};
    for (int i = 0; i < 800; i++)
        *record_add(&in, i * MILLISECOND / 10 + (i < 200 ? 0 : 3600 * SECOND)) = i;
    natspline_stream_options options = at_rate(10000, 1);
    options.timing = NATSPLINE_TIMING_SMOOTH;
    options.gap_fill = NATSPLINE_GAP_FILL_SKIP;
    outcome out = resample(&in, NULL, &options, 100);
    assert_records_identical(&out.rows, &in);
    record_free(&out.rows);
    record_free(&in);
}

static bool advises_smooth(record in, const natspline_timing timing)
{
    const natspline_fit_options fit = fit_with(NATSPLINE_METHOD_LINEAR);
    natspline_stream_options options = at_rate(1, 1);
    options.timing = timing;
    outcome whole = resample(&in, &fit, &options, in.count), cut = resample(&in, &fit, &options, 3);
    assert_string_equal(whole.warnings, cut.warnings);
    record_free(&whole.rows);
    record_free(&cut.rows);
    record_free(&in);
    return strstr(whole.warnings, "timing=smooth");
}

static record record_of_scene(const scene *const s, const int64_t within)
{
    scene_play(&played, s, 7, 1);
    return record_of_take(&played, within);
}

static void bursts_are_pointed_out(void **state)
{
    static const scene bursty[] = {{.rounding = 1},  {.rounding = 0.02},
                                   {.beat = 0.016},  {.packet = 2, .delay = 0.001},
                                   {.packet = 1000}, {.packet = 6, .beat = 0.015, .failing = 0.3}};
    for (size_t i = 0; i < 2 * COUNT_OF(bursty); i++) {
        const int64_t within = (int64_t)(i % 2) * 20000;
        assert_true(
            advises_smooth(record_of_scene(&bursty[i / 2], within), NATSPLINE_TIMING_STAMPS));
        assert_false(
            advises_smooth(record_of_scene(&bursty[i / 2], within), NATSPLINE_TIMING_SMOOTH));
    }
}

static void so_are_bursts_that_come_and_go(void **state)
{
    const int packets[] = {2, 3, 5, 16, 251, 252, 1000};
    for (size_t variant = 0; variant < 2 * COUNT_OF(packets); variant++) {
        const int packet = packets[variant / 2], first = 20000 + 37 * (int)variant;
        record in = {.columns = 1};
        for (int i = 0; i < 40000; i++) {
            const bool is_packed = i >= first && i < first + 600 + 8 * packet;
            const int early = is_packed ? (i - first) % packet : 0;
            *record_add(&in, (i - early) * 10 * MILLISECOND + (variant % 2 ? early * 1000 : 0)) = 0;
        }
        assert_true(advises_smooth(in, NATSPLINE_TIMING_STAMPS));
    }
}

/* Each second the sensors are polled, and each gives so many rows of its own. */
static record polled(const size_t sensors, const size_t rows, const int64_t apart)
{
    record in = {.columns = sensors};
    for (int poll = 0; poll < 100; poll++) {
        for (size_t i = 0; i < sensors * rows; i++) {
            double *const row = record_add(&in, poll * SECOND + (int64_t)i * apart);
            for (size_t c = 0; c < sensors; c++)
                row[c] = c == (i + (size_t)poll) % sensors ? 1 : NAN;
        }
    }
    return in;
}

static void sources_that_take_turns_are_no_bursts(void **state)
{
    for (size_t sensors = 2; sensors < 60; sensors *= 3) {
        for (int64_t apart = 0; apart <= 100000; apart += 100000) {
            assert_false(advises_smooth(polled(sensors, 1, apart), NATSPLINE_TIMING_STAMPS));
            assert_true(advises_smooth(polled(sensors, 4, apart), NATSPLINE_TIMING_STAMPS));
        }
    }
}

static void jitter_holes_and_random_events_are_no_bursts(void **state)
{
    static const scene plain[] = {
        {.gauss = 0.002}, {.loss = 0.1}, {.stall = 0.5}, {.unsteady = 0.9}};
    for (size_t i = 0; i < COUNT_OF(plain); i++)
        assert_false(advises_smooth(record_of_scene(&plain[i], 0), NATSPLINE_TIMING_STAMPS));
    for (uint64_t seed = 0; seed < 20; seed++)
        assert_false(
            advises_smooth(record_noise(seed, 8000, 1, EXPONENTIAL), NATSPLINE_TIMING_STAMPS));
}

/* A ramp of 1 for each step of a counter, which is read as `bottom` ... `bottom` + 2^bits - 1. */
typedef struct counter {
    int64_t unit, bottom, step;
    int bits;
} counter;

static void read_counter(record *const in, const counter c, const int64_t first, const int count)
{
    for (int i = 0; i < count; i++)
        *record_add(in, c.unit * (c.bottom + (first + i * c.step) % (INT64_C(1) << c.bits))) = i;
}

static void a_counter_that_wraps_is_one_clock(void **state)
{
    static const counter counters[] = {{MILLISECOND, 0, 100, 16},     {MILLISECOND, 0, 100, 32},
                                       {1000, 0, 100000, 24},         {1000, 0, 100000, 32},
                                       {1000, INT32_MIN, 100000, 32}, {1, 0, 100000000, 32}};
    for (size_t i = 0; i < 4 * COUNT_OF(counters); i++) {
        const counter c = counters[i / 4];
        record in = {.columns = 1};
        read_counter(&in, c, (INT64_C(1) << c.bits) - 20 * c.step + 7, 3000);
        natspline_stream_options options = at_rate(10, 1);
        options.origin = NATSPLINE_ORIGIN_FIRST;
        options.timing = i % 2 ? NATSPLINE_TIMING_SMOOTH : NATSPLINE_TIMING_STAMPS;
        outcome out = resample(&in, NULL, &options, i % 4 < 2 ? 1 : 15);
        assert_contains(out.warnings, "wraps");
        assert_int_equal(out.counts[NATSPLINE_COUNT_CLOCK_RESETS], 0);
        assert_int_equal(out.rows.count, in.count);
        for (size_t row = 0; row < out.rows.count; row++) {
            assert_int_equal(out.rows.times[row], in.times[0] + (int64_t)row * SECOND / 10);
            assert_near(out.rows.values[row], (double)row, 1e-6);
        }
        record_free(&out.rows);
        record_free(&in);
    }
}

static void a_sample_may_be_overtaken_at_a_wrap(void **state)
{
    record in = {.columns = 1};
    read_counter(&in, (counter){MILLISECOND, 0, 100, 16}, 65536 - 2000, 40);
    const int64_t last = in.times[19];
    in.times[19] = in.times[20];
    in.times[20] = last;
    in.values[19] = 20;
    in.values[20] = 19;
    natspline_stream_options options = at_rate(10, 1);
    options.origin = NATSPLINE_ORIGIN_FIRST;
    outcome out = resample(&in, NULL, &options, 1);
    assert_int_equal(out.rows.count, 40);
    for (size_t row = 0; row < out.rows.count; row++)
        assert_near(out.rows.values[row], (double)row, 1e-9);
    record_free(&out.rows);
    record_free(&in);
}

/* From just short of the top, to just above the bottom, and after a wrap. */
static void a_reset_is_no_wrap(void **state)
{
    const counter millis = {MILLISECOND, 0, 100, 16};
    const int before[] = {645, 656, 1000}, restart[] = {0, 1000, 0};
    const natspline_stream_options options = at_rate(10, 1);
    for (size_t i = 0; i < COUNT_OF(before); i++) {
        record in = {.columns = 1};
        read_counter(&in, millis, 0, before[i]);
        read_counter(&in, millis, restart[i], 50);
        outcome out = resample(&in, NULL, &options, 100);
        assert_int_equal(out.counts[NATSPLINE_COUNT_CLOCK_RESETS], 1);
        assert_int_equal(out.rows.count, in.count);
        assert_int_equal(out.rows.times[before[i]], restart[i] * MILLISECOND);
        record_free(&out.rows);
        record_free(&in);
    }
}

/* Stretches of any spacing, from equal stamps to centuries, anywhere in int64. */
static void no_stamps_lose_a_sample(void **state)
{
    natspline_stream_options options = at_rate(1, 1000000);
    options.timing = NATSPLINE_TIMING_SMOOTH;
    options.gap_fill = NATSPLINE_GAP_FILL_SKIP;
    for (uint64_t variant = 0; variant < 150; variant++) {
        uint64_t seed = variant;
        record in = {.columns = 1};
        int64_t stamp = variant % 3 ? (int64_t)random_bits(&seed) : INT64_MIN + 1;
        for (int stretch = 0; stretch < 6; stretch++) {
            const int count = (int)exp2(random_between(&seed, 0, 10));
            const uint64_t burst = (uint64_t)exp2(random_between(&seed, 0, 8));
            const double apart = exp2(random_between(&seed, 0, 62)) / count;
            for (int i = 0; i < count; i++) {
                const int64_t step = (int64_t)random_between(&seed, 0, 2 * apart);
                stamp += random_bits(&seed) % burst || stamp >= INT64_MAX / 2 - step ? 0 : step;
                *record_add(&in, stamp) = 1;
            }
        }
        options.max_latency = variant % 2 ? NATSPLINE_AUTO : INT64_C(2) << variant % 60;
        outcome out = resample(&in, NULL, &options, 100);
        assert_int_equal(out.counts[NATSPLINE_COUNT_USED], in.count);
        record_free(&out.rows);
        record_free(&in);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_scene_meets_its_goals),
        cmocka_unit_test(so_do_harder_ones),
        cmocka_unit_test(a_small_step_in_rate_is_no_loss),
        cmocka_unit_test(the_clock_is_reported),
        cmocka_unit_test(a_long_record_does_not_depend_on_its_cuts),
        cmocka_unit_test(a_live_sine_never_swings_wildly),
        cmocka_unit_test(a_live_start_gives_up_no_packet),
        cmocka_unit_test(one_long_hole_does_not_make_two_packets),
        cmocka_unit_test(bursts_are_pointed_out),
        cmocka_unit_test(so_are_bursts_that_come_and_go),
        cmocka_unit_test(sources_that_take_turns_are_no_bursts),
        cmocka_unit_test(jitter_holes_and_random_events_are_no_bursts),
        cmocka_unit_test(a_counter_that_wraps_is_one_clock),
        cmocka_unit_test(a_sample_may_be_overtaken_at_a_wrap),
        cmocka_unit_test(a_reset_is_no_wrap),
        cmocka_unit_test(no_stamps_lose_a_sample),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
