/* SPDX-License-Identifier: MIT */
/*
 * Each step from one sample to the next adds to a few sums, and the verdict is a pure function of
 * them. A wrong guess costs more trust than a missed one, so thin evidence gives none.
 */
#include "natspline/traits.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MOST_VALUES 500000
#define LEAST_RECORDS 1024

/* This many changes are a habit rather than chance. */
#define HABIT 8
/* Gears, modes and flags are whole numbers between these. */
#define LOWEST_CODE (-1)
#define HIGHEST_CODE 15

static const double full_turns[] = {6.283185307179586, 360};
#define TURNS (sizeof full_turns / sizeof *full_turns)

typedef struct {
    double from, to, size;
    double interval; /* in ns; 0 where the clock went back */
} step;

/* A step of no size is a repeat, and any other a change. */
typedef struct {
    size_t count, changes;
    size_t least_changes; /* those of about the least size, as from a quantity's last digit */
    double least, most;
    double time, time_squares;       /* of the changes' intervals */
    double log_sum, log_sum_by_time; /* of their sizes */
} step_sizes;

/* A run is the samples from one change to the next. */
typedef struct {
    size_t length, last_length;
    size_t repeated; /* runs of more than one sample */
    size_t regular;  /* runs about as long as the one before */
} run_lengths;

typedef struct {
    size_t rises, resets; /* a reset loses most of the total */
    size_t lurches;       /* rises at quite another rate than the one before */
    double waited, rate, rise, largest_rise;
    double least_reset;
} growth;

/* Of the changes, read as those of an angle. */
typedef struct {
    size_t wraps, leaps; /* over three quarters of a turn, and over one quarter */
    double wrapped_sum;  /* of the wraps, the short way round */
    double quickest_wrap, largest_other;
} turning;

typedef struct {
    bool started, fractions;
    int64_t time;
    double value, low, high;
    step_sizes steps;
    run_lengths runs;
    growth growth;
    turning turning[TURNS];
} evidence;

struct natspline_traits {
    size_t channels, records_wanted;
    evidence of[];
};

static void note_size(step_sizes *const steps, const step s)
{
    steps->count++;
    if (s.size == 0)
        return;
    const double log_size = log(s.size);
    steps->time += s.interval;
    steps->time_squares += s.interval * s.interval;
    steps->log_sum += log_size;
    steps->log_sum_by_time += log_size * s.interval;
    if (s.size > steps->most)
        steps->most = s.size;
    if (!steps->changes++ || 1.5 * s.size < steps->least) {
        steps->least = s.size;
        steps->least_changes = 0;
    }
    steps->least_changes += s.size <= 1.5 * steps->least;
}

static void note_run(run_lengths *const runs, const step s)
{
    const size_t length = ++runs->length, last = runs->last_length;
    if (s.size == 0)
        return;
    runs->repeated += length > 1;
    runs->regular += (length > last ? length - last : last - length) <= 1 + last / 4;
    runs->last_length = length;
    runs->length = 0;
}

static bool differ_by(const double factor, const double a, const double b)
{
    return a > factor * b || b > factor * a;
}

/*
 * Rates are taken from change to change, so that a ramp of few digits is as steady as any. Where
 * the rises themselves vary gently, a lurch comes from stamps in bursts.
 */
static void note_growth(growth *const g, const step s)
{
    g->waited += s.interval;
    if (s.size == 0)
        return;
    if (s.to > s.from) {
        const double rate = g->waited > 0 ? s.size / g->waited : g->rate;
        const bool gentle =
            differ_by(1 + 1e-6, s.size, g->rise) && !differ_by(1.5, s.size, g->rise);
        g->lurches += g->rises++ && !gentle && differ_by(3, rate, g->rate);
        g->rate = rate;
        g->rise = s.size;
        if (s.size > g->largest_rise)
            g->largest_rise = s.size;
    } else if (s.to < s.from / 2) {
        if (!g->resets++ || s.size < g->least_reset)
            g->least_reset = s.size;
    }
    g->waited = 0;
}

static void note_turning(turning *const t, const double turn, const step s)
{
    if (s.size > 0.75 * turn) {
        if (!t->wraps++ || s.interval < t->quickest_wrap)
            t->quickest_wrap = s.interval;
        t->wrapped_sum += turn - s.size;
    } else if (s.size > 0.25 * turn) {
        t->leaps++;
    } else if (s.size > t->largest_other) {
        t->largest_other = s.size;
    }
}

static void note_sample(evidence *const e, const int64_t time, const double value)
{
    if (!isfinite(value) || (e->started && time == e->time))
        return;
    if (e->started) {
        const step s = {e->value, value, fabs(value - e->value),
                        time > e->time ? (double)((uint64_t)time - (uint64_t)e->time) : 0};
        note_size(&e->steps, s);
        note_run(&e->runs, s);
        note_growth(&e->growth, s);
        for (size_t i = 0; i < TURNS; i++)
            note_turning(&e->turning[i], full_turns[i], s);
    }
    if (!e->started || value < e->low)
        e->low = value;
    if (!e->started || value > e->high)
        e->high = value;
    e->fractions = e->fractions || value != floor(value);
    e->started = true;
    e->time = time;
    e->value = value;
}

/* Whether it all but fills 0 to a turn, or half a turn to either side of 0. */
static bool fills_turn(const evidence *const e, const double turn)
{
    const double reach = e->low >= 0 ? e->high : 2 * fmax(-e->low, e->high);
    return reach <= 1.001 * turn && e->high - e->low > 0.9 * turn;
}

/*
 * It crosses the seam no faster than it moves elsewhere. Where it also leaps, a wrap across a hole
 * may be one more leap.
 */
static bool is_angle(const evidence *const e, const turning *const t, const double turn)
{
    const double wraps = (double)t->wraps, changes = (double)e->steps.changes;
    return t->wraps && fills_turn(e, turn) && 5 * t->leaps <= e->steps.changes &&
           t->wrapped_sum / wraps < 2 * t->largest_other &&
           (!t->leaps || t->quickest_wrap <= 3 * e->steps.time / changes);
}

/* Most of its values are repeated, and they last `samples` on average. */
static bool dwells(const evidence *const e, const size_t samples)
{
    return 2 * e->runs.repeated > e->steps.changes &&
           e->steps.count + 1 >= samples * (e->steps.changes + 1);
}

/* As a slow quantity does, whose repeats are true samples. */
static bool moves_by_last_digit(const evidence *const e)
{
    return 2 * e->steps.least_changes > e->steps.changes;
}

static bool is_code(const evidence *const e)
{
    if (e->fractions || e->low < LOWEST_CODE || e->high > HIGHEST_CODE)
        return false;
    return dwells(e, 3) || (e->low == 0 && e->high == 1 && e->steps.count >= HABIT);
}

/* The size of a register that every reset overflows by an ordinary rise, or 0. */
static double find_wrap(const evidence *const e)
{
    const growth *const g = &e->growth;
    const double sizes[] = {exp2(ceil(log2(e->high + 1))), pow(10, ceil(log10(e->high + 1)))};
    for (size_t i = 0; i < 2 && g->resets && !e->fractions; i++)
        if (sizes[i] - g->least_reset <= 2 * g->largest_rise && sizes[i] > 32 * g->largest_rise)
            return sizes[i];
    return 0;
}

/* What rises smoothly is a clock or a ramp. Real meters are corrected downwards now and then. */
static bool is_counter(const evidence *const e)
{
    const growth *const g = &e->growth;
    const size_t slips = e->steps.changes - g->rises - g->resets;
    const bool ticks = !e->fractions && e->steps.most == 1;
    return e->low >= 0 && g->rises >= (ticks ? 3 : HABIT) && HABIT * g->resets <= g->rises &&
           100 * slips <= g->rises &&
           ((g->lurches > 1 && 10 * g->lurches >= g->rises) || find_wrap(e) > 0);
}

static bool is_held(const evidence *const e)
{
    return e->steps.changes >= HABIT && dwells(e, 1) && !moves_by_last_digit(e) &&
           2 * e->runs.regular > e->steps.changes;
}

/* It rests for long, and then jumps by any amount, or between off and on. */
static bool is_setting(const evidence *const e)
{
    const bool switches = e->low == 0 && e->steps.least == e->high;
    return dwells(e, HABIT) && (switches || !moves_by_last_digit(e));
}

/*
 * A sampled quantity changes no less in a long interval than in a short one; here the long ones
 * are the quiet ones, so the geometric mean of the changes falls when weighted by time. That must
 * not rest on one hole. A solver's adaptive steps are like this too, but never jump.
 */
static bool is_reported_on_change(const evidence *const e)
{
    const step_sizes *const s = &e->steps;
    return 10 * s->changes >= 9 * s->count && s->time * s->time > 3 * s->time_squares &&
           s->log_sum / (double)s->changes - s->log_sum_by_time / s->time > log(6) &&
           2 * s->most > e->high - e->low;
}

static natspline_trait judge(const evidence *const e, double *const period)
{
    if (!e->steps.changes)
        return NATSPLINE_TRAIT_NONE;
    if (is_code(e))
        return NATSPLINE_TRAIT_STATE;
    for (size_t i = 0; i < TURNS; i++)
        if (is_angle(e, &e->turning[i], full_turns[i])) {
            *period = full_turns[i];
            return NATSPLINE_TRAIT_ANGLE;
        }
    if (is_counter(e)) {
        *period = find_wrap(e);
        return NATSPLINE_TRAIT_COUNTER;
    }
    if (is_held(e))
        return NATSPLINE_TRAIT_HELD;
    return is_setting(e) || is_reported_on_change(e) ? NATSPLINE_TRAIT_STATE : NATSPLINE_TRAIT_NONE;
}

natspline_status natspline_traits_new(natspline_traits **const traits, const size_t channels)
{
    *traits = NULL;
    if (channels < 1 || channels > NATSPLINE_MAX_COLUMNS)
        return NATSPLINE_ERROR_OPTION;
    *traits = calloc(1, sizeof **traits + channels * sizeof(evidence));
    if (!*traits)
        return NATSPLINE_ERROR_MEMORY;
    const size_t records = MOST_VALUES / channels;
    (*traits)->channels = channels;
    (*traits)->records_wanted = records > LEAST_RECORDS ? records : LEAST_RECORDS;
    return NATSPLINE_OK;
}

void natspline_traits_free(natspline_traits *const traits)
{
    free(traits);
}

bool natspline_traits_push_records(natspline_traits *const traits, const void *const records,
                                   size_t count)
{
    const unsigned char *at = records;
    for (; count && traits->records_wanted; count--, traits->records_wanted--) {
        int64_t time;
        memcpy(&time, at, sizeof time);
        at += sizeof time;
        for (size_t c = 0; c < traits->channels; c++, at += sizeof(double)) {
            double value;
            memcpy(&value, at, sizeof value);
            note_sample(&traits->of[c], time, value);
        }
    }
    return traits->records_wanted > 0;
}

natspline_trait natspline_traits_judge(const natspline_traits *const traits, const size_t channel,
                                       double *const period)
{
    double found = 0;
    const natspline_trait trait =
        channel < traits->channels ? judge(&traits->of[channel], &found) : NATSPLINE_TRAIT_NONE;
    if (period)
        *period = found;
    return trait;
}
