/* SPDX-License-Identifier: MIT */
/*
 * The last sample of a burst has waited least. From one such sample to the next, the time over the
 * count of samples is the period, whatever the packets, polls and stalls; only a loss adds to it.
 */
#include "clock/habit.h"

#include "base/rows.h"
#include "clock/spacing.h"

#define MAX_STEPS 256

/* In typical intervals: the least that lies between any bursts, between packets, and polls. */
#define BURST_PAUSE 0.4
#define PACKET_PAUSE 8
#define POLL_PAUSE 1.5

#define MAX_POLL_RUN 64

/* Nanoseconds in which a packet arrives, as a rule. */
#define QUICK_PACKET 1e8

/* Nanoseconds beyond which a pause is a hole, unless it is seen to recur. */
#define LONE_PAUSE 6e10

/* Steps over which the beat of a link evens out. */
#define LONG_LAG 16

/* Bursts in which a delay must be made up for, or else it was a loss. */
#define RECOVERY 16

/* Skipped grains that make a beat, and by how much the samples between them may vary. */
#define LEAST_BEATS 6
#define BEAT_SPREAD 1.3

/* The intervals over some limit, and the runs of samples between them. */
typedef struct pauses {
    size_t count, longest_run;
    size_t same_run;  /* runs as long as the one before, to within a sample */
    size_t same_rate; /* runs that are about as long for their pause as the one before */
    double share;     /* of the time */
    double run_time;  /* the mean */
    double longest;
} pauses;

static double interval(const int64_t *const stamps, const size_t after)
{
    return (double)nat_span(stamps[after], stamps[after + 1]);
}

static pauses find_pauses(const int64_t *const stamps, const size_t count, const double limit)
{
    pauses found = {0};
    size_t start = 0, last_run = 0;
    double pause = 0, last_pace = 0, total = 0;
    for (size_t i = 0; i + 1 < count; i++) {
        if (interval(stamps, i) <= limit)
            continue;
        const size_t run = i + 1 - start;
        const double pace = (pause + (double)nat_span(stamps[start], stamps[i])) / (double)run;
        pause = interval(stamps, i);
        /* The first run may have been joined midway, and has no pause before it. */
        if (found.count++ >= 2) {
            found.same_run += run + 1 >= last_run && run <= last_run + 1;
            found.same_rate += pace < 1.4 * last_pace && last_pace < 1.4 * pace;
        }
        found.longest_run = NAT_MAX(found.longest_run, run);
        found.longest = fmax(found.longest, pause);
        total += pause;
        start = i + 1;
        last_run = run;
        last_pace = pace;
    }
    found.longest_run = NAT_MAX(found.longest_run, count - start);
    const double span = fmax(1, (double)nat_span(stamps[0], stamps[count - 1]));
    found.share = total / span;
    found.run_time = (span - total) / (double)(found.count + 1);
    return found;
}

static bool lie_between_packets(const pauses p)
{
    if (p.longest_run > NAT_MAX_PACKET || p.run_time > NAT_SLOWEST_PACKET ||
        (p.count < 3 && p.longest > LONE_PAUSE))
        return false;
    if (p.share > 0.9 && p.run_time < QUICK_PACKET)
        return true;
    return p.count >= 3 && p.share > 0.3 && 3 * p.same_rate >= 2 * (p.count - 2);
}

/* Losses come at random; a poll that finds nothing comes round like clockwork. */
static bool keep_a_beat(const pauses p)
{
    return p.count >= 8 && p.longest_run <= MAX_POLL_RUN && 10 * p.same_run >= 9 * (p.count - 2);
}

static double find_pause(const int64_t *const stamps, const size_t count)
{
    const double typical =
        nat_spacing_typical(stamps, NAT_MIN(count - 1, NAT_SPACING_MAX_INTERVALS));
    const pauses long_ones = find_pauses(stamps, count, PACKET_PAUSE * typical);
    if (lie_between_packets(long_ones))
        return fmax(PACKET_PAUSE * typical, long_ones.share *
                                                (double)nat_span(stamps[0], stamps[count - 1]) /
                                                (double)long_ones.count / PACKET_PAUSE);
    const size_t early = NAT_MIN(count, 16 * MAX_POLL_RUN);
    return keep_a_beat(find_pauses(stamps, early, POLL_PAUSE * typical)) ? POLL_PAUSE * typical
                                                                         : BURST_PAUSE * typical;
}

/* From the end of one burst to the end of the next. */
typedef struct steps {
    size_t count;
    double times[MAX_STEPS], samples[MAX_STEPS];
    uint64_t divisor; /* of all the times */
} steps;

static void add_step(steps *const s, uint64_t time, const size_t samples)
{
    s->times[s->count] = (double)time;
    s->samples[s->count++] = (double)samples;
    while (time) {
        const uint64_t rest = s->divisor % time;
        s->divisor = time;
        time = rest;
    }
}

static void find_steps(steps *const s, const int64_t *const stamps, const size_t count,
                       const double pause)
{
    size_t end = SIZE_MAX;
    for (size_t i = 0; i + 1 < count && s->count < MAX_STEPS; i++) {
        if (interval(stamps, i) <= pause)
            continue;
        if (end != SIZE_MAX)
            add_step(s, nat_span(stamps[end], stamps[i]), i - end);
        end = i;
    }
    /* Of two bursts, the longer is the more likely to be whole. */
    if (!s->count)
        add_step(s, nat_span(stamps[0], stamps[count - 1]),
                 end == SIZE_MAX ? count - 1 : NAT_MAX(end + 1, count - 1 - end));
}

static double excess(const steps *const s, const size_t step, const double period)
{
    return s->times[step] - s->samples[step] * period;
}

static bool is_loss(const steps *const s, const size_t step, const double period,
                    const double limit)
{
    double behind = 0;
    for (size_t i = step; i < NAT_MIN(s->count, step + RECOVERY); i++) {
        behind += excess(s, i, period);
        if (behind <= (i == step ? limit : limit / 2))
            return false;
    }
    return true;
}

/* Whether the earliest arrivals, which scatter less than single ones, rise by `limit` at a step. */
static bool lifts_floor(const steps *const s, const size_t since, const size_t step,
                        const double period, const double limit)
{
    if (step + RECOVERY > s->count)
        return false;
    double before = 0, lag = 0;
    for (size_t i = step; i > since && i + RECOVERY > step; i--) {
        lag -= excess(s, i - 1, period);
        before = NAT_MIN(before, lag);
    }
    lag = 0;
    for (size_t i = step; i < step + RECOVERY; i++) {
        lag += excess(s, i, period);
        if (lag - before <= limit)
            return false;
    }
    return true;
}

/* Each step together with the lag - 1 that follow it. */
static void join_steps(steps *const joined, const steps *const s, const size_t lag)
{
    double time = 0, samples = 0;
    joined->count = 0;
    for (size_t i = 0; i < s->count; i++) {
        time += s->times[i] - (i < lag ? 0 : s->times[i - lag]);
        samples += s->samples[i] - (i < lag ? 0 : s->samples[i - lag]);
        joined->times[joined->count] = time;
        joined->samples[joined->count] = samples;
        joined->count += i + 1 >= lag;
    }
}

static double median_excess(const steps *const s, const double period)
{
    double sizes[MAX_STEPS];
    for (size_t i = 0; i < s->count; i++)
        sizes[i] = fabs(excess(s, i, period));
    return nat_median(sizes, s->count);
}

static double median_period(const steps *const s)
{
    double periods[MAX_STEPS];
    for (size_t i = 0; i < s->count; i++)
        periods[i] = s->times[i] / s->samples[i];
    return nat_median(periods, s->count);
}

static double mean_period(const steps *const s)
{
    double time = 0, samples = 0;
    for (size_t i = 0; i < s->count; i++) {
        time += s->times[i];
        samples += s->samples[i];
    }
    return time / samples;
}

static void keep_whole_steps(steps *const kept, const steps *const s, const double period)
{
    double times[MAX_STEPS];
    for (size_t i = 0; i < s->count; i++)
        times[i] = s->times[i];
    const double step = nat_median(times, s->count);
    /* The first few bursts cannot show how unevenly they come. */
    const double caution = step > 1.5 * period && s->count < 2 * RECOVERY ? 4 : 1;
    const double least = 0.7 * caution * step, scatter = median_excess(s, period);
    kept->count = 0;
    kept->divisor = s->divisor;
    for (size_t i = 0, since = 0; i < s->count; i++) {
        if (is_loss(s, i, period, fmax(least, 6 * scatter)) ||
            lifts_floor(s, since, i, period, fmax(least, 3 * scatter))) {
            since = i + 1;
            continue;
        }
        kept->times[kept->count] = s->times[i];
        kept->samples[kept->count++] = s->samples[i];
    }
}

static size_t long_lag(const steps *const s)
{
    return NAT_MIN(LONG_LAG, s->count / 3 + 1);
}

/* Losses add up over many steps, which delays do not. */
static double long_scatter(const steps *const s)
{
    steps joined;
    join_steps(&joined, s, long_lag(s));
    return median_excess(&joined, mean_period(s));
}

/*
 * Single steps may show the link's beat rather than the period, and long ones may hold losses. If
 * losses seem to be left, the better guide is the one that leaves the steadier clock.
 */
static void drop_losses(steps *const kept, const steps *const s)
{
    steps other;
    join_steps(&other, s, long_lag(s));
    keep_whole_steps(kept, s, median_period(&other));
    const double scatter = long_scatter(kept);
    if (scatter <= 1.5 * median_excess(kept, mean_period(kept)))
        return;
    keep_whole_steps(&other, s, median_period(s));
    if (long_scatter(&other) < 0.7 * scatter)
        *kept = other;
}

/* A stall's backlog is no burst of the usual kind. */
static double usual_burst(const steps *const s)
{
    double sizes[MAX_STEPS], total = 0, count = 0;
    for (size_t i = 0; i < s->count; i++)
        sizes[i] = s->samples[i];
    const double most = 4 * nat_median(sizes, s->count);
    for (size_t i = 0; i < s->count; i++) {
        total += s->samples[i] <= most ? s->samples[i] : 0;
        count += s->samples[i] <= most;
    }
    return total / count;
}

/*
 * Stamps that are rounded to a little less than the period skip a grain now and then, for good,
 * just as if a sample were lost. But they do it like clockwork. Returns the samples between, or 0.
 */
static double find_beat(const int64_t *const stamps, const size_t count, const double grain)
{
    double least = INFINITY, last_run = 0, runs = 0, even_runs = 0, even_samples = 0;
    size_t end = 0;
    /* Backwards, so that a delay, which is made up for later, is no skip. */
    for (size_t i = count; i--;) {
        const double lag = (double)nat_span(stamps[0], stamps[i]) - (double)i * grain;
        if (lag < least - grain / 2 && i + 1 < count) {
            const double run = end ? (double)(end - i) : 0;
            const bool is_even = run < BEAT_SPREAD * last_run && last_run < BEAT_SPREAD * run &&
                                 least - lag < 1.5 * grain;
            runs += last_run > 0;
            even_runs += is_even;
            even_samples += is_even * run;
            last_run = run;
            end = i;
        }
        least = NAT_MIN(least, lag);
    }
    return even_runs + 2 >= LEAST_BEATS && even_runs >= 0.7 * runs ? even_samples / even_runs : 0;
}

nat_habit nat_habit_of(const int64_t *const stamps, const size_t count)
{
    nat_habit habit = {.period = 1, .burst = 1};
    if (count < 2)
        return habit;
    steps all = {0}, s;
    habit.pause = find_pause(stamps, count);
    find_steps(&all, stamps, count, habit.pause);
    drop_losses(&s, &all);
    habit.period = fmax(1, mean_period(&s));
    habit.burst = usual_burst(&s);
    if (!nat_habit_is_bursty(&habit) && fabs(habit.period / (double)s.divisor - 1) < 0.1)
        habit.beat = find_beat(stamps, count, (double)s.divisor);
    if (habit.beat > 0)
        habit.period = (double)s.divisor * (1 + 1 / habit.beat);
    habit.grain = fmin((double)s.divisor, habit.period);
    const double most = 6 * median_excess(&s, habit.period);
    for (size_t i = 0; i < s.count; i++)
        habit.jitter += fmin(fabs(excess(&s, i, habit.period)), most) / (double)s.count;
    return habit;
}
