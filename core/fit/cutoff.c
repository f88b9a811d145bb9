/* SPDX-License-Identifier: MIT */
/*
 * Generalised cross-validation (Craven and Wahba, 1979) takes the cutoff with the least
 * |y - Ay|^2 / tr(I - A)^2, where A turns samples into smoothed values. Both terms follow from the
 * Kalman filter of an integrated random walk of intensity q, seen through noise of variance 1. With
 * innovations v of variance F, and ' for the derivative by log q,
 *
 *     |y - Ay|^2 = sum v^2 / F + (v^2 / F)'        tr(I - A) = sum 1 - F' / F
 *
 * So each candidate runs one filter and its derivative forwards, and no sample is kept.
 */
#include "fit/cutoff.h"

#include <string.h>

/* Candidates fall by a third of an octave from 16 radians per spacing, which all but interpolates.
 */
#define HIGHEST 16.0
#define INTENSITY_RATIO 2.5

/* Five samples; fewer cannot tell noise from signal, and are interpolated. */
#define MIN_INNOVATIONS 3

/* The factor by which the spacing may drift before the candidates are laid out anew. */
#define MAX_DRIFT 4

/* In mean spacings: the most that a bridged hole adds to their sum. */
#define LONGEST_PIECE 100

typedef struct channel_scores {
    double chosen; /* radians per second */
    double sample; /* the newest */
    double unit;   /* the first change, which keeps squares within range */
    double offset[NAT_CANDIDATES], slope[NAT_CANDIDATES]; /* the offset is from the sample */
    double d_offset[NAT_CANDIDATES], d_slope[NAT_CANDIDATES];
    double squares[NAT_CANDIDATES]; /* |y - Ay|^2 */
} channel_scores;

_Static_assert(sizeof(channel_scores) == NAT_CARRY_SCORES * sizeof(double), "scores are carried");

static channel_scores *scores_of(const nat_carry *const carry, const size_t channel)
{
    return (channel_scores *)(carry->scores + channel * NAT_CARRY_SCORES);
}

void nat_cutoff_forget(nat_carry *const carry, const size_t channels)
{
    *carry->candidates = (nat_candidates){0};
    for (size_t c = 0; c < channels; c++)
        *scores_of(carry, c) = (channel_scores){0};
}

static double mean_spacing(const nat_candidates *const all)
{
    return all->seconds / all->pieces;
}

static void measure_spacing(nat_candidates *const all, const nat_knots *const knots,
                            const size_t first, const size_t last)
{
    for (size_t piece = first; piece < last; piece++) {
        const double h = nat_piece_seconds(knots, piece);
        all->seconds += all->pieces > 0 ? fmin(h, LONGEST_PIECE * mean_spacing(all)) : h;
        all->pieces++;
    }
}

static void lay_out(nat_carry *const carry, const size_t channels)
{
    nat_candidates *const all = carry->candidates;
    all->unit = mean_spacing(all);
    all->innovations = 0;
    all->running = false;
    for (int k = 0; k < NAT_CANDIDATES; k++) {
        all->intensity[k] = k ? all->intensity[k - 1] / INTENSITY_RATIO : pow(HIGHEST, 4);
        all->freedom[k] = 0;
    }
    for (size_t c = 0; c < channels; c++)
        memset(scores_of(carry, c)->squares, 0, sizeof(scores_of(carry, c)->squares));
}

/* Two samples fix the state; nothing is assumed before them. */
static void start_covariances(nat_candidates *const all, const double h)
{
    for (int k = 0; k < NAT_CANDIDATES; k++) {
        const double bend = all->intensity[k] * h / 3;
        all->xx[k] = 1;
        all->xy[k] = 1 / h;
        all->yy[k] = 2 / (h * h) + bend;
        all->det[k] = 1 / (h * h) + bend;
        all->d_xx[k] = all->d_xy[k] = 0;
        all->d_yy[k] = all->d_det[k] = bend;
    }
    all->running = true;
}

static void start_states(channel_scores *const s, const double slope)
{
    for (int k = 0; k < NAT_CANDIDATES; k++) {
        s->offset[k] = s->d_offset[k] = s->d_slope[k] = 0;
        s->slope[k] = slope;
    }
}

/* With the determinant kept apart, the covariance only adds positive terms. */
static void step_covariances(nat_candidates *const all, const double h)
{
    const double h2 = h * h, cube = h2 * h / 3;
    for (int k = 0; k < NAT_CANDIDATES; k++) {
        const double q = all->intensity[k], bend = q * q * h2 * h2 * (1.0 / 12);
        const double mixed = q * (h * all->xx[k] + h2 * all->xy[k] + cube * all->yy[k]);
        const double d_mixed = q * (h * all->d_xx[k] + h2 * all->d_xy[k] + cube * all->d_yy[k]);
        const double xx = all->xx[k] + 2 * h * all->xy[k] + h2 * all->yy[k] + q * cube;
        const double d_xx = all->d_xx[k] + 2 * h * all->d_xy[k] + h2 * all->d_yy[k] + q * cube;
        const double xy = all->xy[k] + h * all->yy[k] + q * h2 / 2;
        const double d_xy = all->d_xy[k] + h * all->d_yy[k] + q * h2 / 2;
        const double det = all->det[k] + mixed + bend;
        const double d_det = all->d_det[k] + mixed + d_mixed + 2 * bend;

        const double precision = 1 / (1 + xx), growth = d_xx * precision;
        all->precision[k] = precision;
        all->growth[k] = growth;
        all->freedom[k] += 1 - growth;
        all->xx[k] = xx * precision;
        all->xy[k] = xy * precision;
        all->yy[k] = (all->yy[k] + q * h + det) * precision;
        all->det[k] = det * precision;
        all->d_xx[k] = growth * precision;
        all->d_xy[k] = d_xy * precision - growth * all->xy[k];
        all->d_yy[k] = (all->d_yy[k] + q * h + d_det) * precision - growth * all->yy[k];
        all->d_det[k] = d_det * precision - growth * all->det[k];
    }
    all->innovations++;
}

/* On a plateau the states would decay into subnormal numbers, which are slow. */
static double flushed(const double x)
{
    return x + 1e-100 - 1e-100;
}

static void step_states(channel_scores *restrict const s, const nat_candidates *restrict const all,
                        const double h, const double rise)
{
    for (int k = 0; k < NAT_CANDIDATES; k++) {
        const double v = flushed(rise - s->offset[k] - h * s->slope[k]);
        const double d_v = flushed(-s->d_offset[k] - h * s->d_slope[k]);
        s->offset[k] = -all->precision[k] * v;
        s->d_offset[k] = all->precision[k] * (all->growth[k] * v - d_v);
        s->slope[k] += all->xy[k] * v;
        s->d_slope[k] += all->d_xy[k] * v + all->xy[k] * d_v;
        s->squares[k] += all->precision[k] * v * ((1 - all->growth[k]) * v + 2 * d_v);
    }
}

static double rise_to(channel_scores *const s, const double sample)
{
    const double rise = sample - s->sample;
    s->sample = sample;
    if (s->unit == 0)
        s->unit = fabs(rise);
    return rise == 0 ? 0 : rise / s->unit;
}

static void take_piece(nat_carry *const carry, const nat_knots *const knots, const size_t piece)
{
    nat_candidates *const all = carry->candidates;
    const double h = nat_piece_seconds(knots, piece) / all->unit;
    const bool running = all->running;
    if (running)
        step_covariances(all, h);
    else
        start_covariances(all, h);
    for (size_t c = 0; c < knots->channels; c++) {
        channel_scores *const s = scores_of(carry, c);
        const double rise = rise_to(s, nat_knot(knots, 0, piece + 1)[c]);
        if (running)
            step_states(s, all, h, rise);
        else
            start_states(s, rise / h);
    }
}

static double score(const channel_scores *const s, const nat_candidates *const all, const int k)
{
    return s->squares[k] / (all->freedom[k] * all->freedom[k]);
}

/*
 * Where c + a bias^x + b variance^x is least, given how far it rises at x = -1 and 1. A parabola
 * would come out high, for the valley is lopsided: variance goes with the cutoff, and squared bias
 * with its power -4 (rough signals) to -8 (smooth ones), here -5.
 */
static double valley_floor(const double before, const double after)
{
    const double variance = pow(INTENSITY_RATIO, -0.25), bias = pow(variance, -5);
    const double a = before * (1 - variance) + after * (1 / variance - 1);
    const double b = before * (bias - 1) + after * (1 - 1 / bias);
    return log(b / (5 * a)) / log(bias / variance);
}

/* Between candidates. Scores that tie or have overflowed give the highest cutoff. */
static double best_candidate(const channel_scores *const s, const nat_candidates *const all)
{
    if (all->innovations < MIN_INNOVATIONS)
        return 0;
    int best = 0;
    for (int k = 1; k < NAT_CANDIDATES; k++)
        if (score(s, all, k) < score(s, all, best))
            best = k;
    if (best == 0 || best == NAT_CANDIDATES - 1)
        return best;
    const double before = log(score(s, all, best - 1) / score(s, all, best));
    const double after = log(score(s, all, best + 1) / score(s, all, best));
    const double shift = valley_floor(before, after);
    return fabs(shift) <= 1 ? best + shift : best;
}

/* With samples of weight 1, q is the mean spacing times the fourth power of the cutoff. */
static void choose(channel_scores *const s, const nat_candidates *const all)
{
    const double q = all->intensity[0] * pow(INTENSITY_RATIO, -best_candidate(s, all));
    s->chosen = sqrt(sqrt(q * all->unit / mean_spacing(all))) / all->unit;
}

static void start_section(nat_carry *const carry, const nat_knots *const knots, const size_t first)
{
    carry->candidates->running = false;
    carry->candidates->newest = knots->times[first];
    for (size_t c = 0; c < knots->channels; c++)
        scores_of(carry, c)->sample = nat_knot(knots, 0, first)[c];
}

void nat_cutoff_learn(nat_carry *const carry, const nat_knots *const knots, size_t first,
                      const size_t last)
{
    nat_candidates *const all = carry->candidates;
    if (all->pieces == 0 || knots->times[first] > all->newest)
        start_section(carry, knots, first);
    first += nat_count_until(knots->times + first + 1, last - first, all->newest);
    if (first == last)
        return;

    measure_spacing(all, knots, first, last);
    if (mean_spacing(all) > all->unit * MAX_DRIFT || mean_spacing(all) < all->unit / MAX_DRIFT)
        lay_out(carry, knots->channels);
    for (size_t piece = first; piece < last; piece++)
        take_piece(carry, knots, piece);
    all->newest = knots->times[last];
    for (size_t c = 0; c < knots->channels; c++)
        choose(scores_of(carry, c), all);
}

void nat_cutoff_raise(nat_carry *const carry, const size_t channels, const double least)
{
    for (size_t c = 0; c < channels; c++)
        scores_of(carry, c)->chosen = fmax(scores_of(carry, c)->chosen, least);
}

double nat_cutoff_of(const nat_fit *const fit, const nat_carry *const carry, const size_t channel)
{
    return nat_fit_chooses_cutoff(fit) ? scores_of(carry, channel)->chosen : fit->angular_cutoff;
}

double nat_cutoff_spacing(const nat_carry *const carry)
{
    return mean_spacing(carry->candidates);
}

double nat_cutoff_lowest(const nat_fit *const fit, const nat_carry *const carry,
                         const size_t channels)
{
    double lowest = INFINITY;
    for (size_t c = 0; c < channels; c++)
        lowest = fmin(lowest, nat_cutoff_of(fit, carry, c));
    return lowest;
}
