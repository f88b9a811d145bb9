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

void nat_cutoff_forget(nat_carry *const carry, const size_t channels)
{
    *carry->candidates = (nat_candidates){.kernels = carry->candidates->kernels};
    for (size_t c = 0; c < channels; c++)
        carry->scores[c] = (nat_scores){0};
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
        all->seconds += all->pieces > 0 ? NAT_MIN(h, LONGEST_PIECE * mean_spacing(all)) : h;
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
        all->filters.intensity[k] =
            k ? all->filters.intensity[k - 1] / INTENSITY_RATIO : pow(HIGHEST, 4);
        all->filters.freedom[k] = 0;
    }
    for (size_t c = 0; c < channels; c++)
        memset(carry->scores[c].filters.squares, 0, sizeof(carry->scores[c].filters.squares));
}

/* Two samples fix the state; nothing is assumed before them. */
static void start_covariances(nat_candidates *const all, const double h)
{
    for (int k = 0; k < NAT_CANDIDATES; k++) {
        const double bend = all->filters.intensity[k] * h / 3;
        all->filters.xx[k] = 1;
        all->filters.xy[k] = 1 / h;
        all->filters.yy[k] = 2 / (h * h) + bend;
        all->filters.det[k] = 1 / (h * h) + bend;
        all->filters.d_xx[k] = all->filters.d_xy[k] = 0;
        all->filters.d_yy[k] = all->filters.d_det[k] = bend;
    }
    all->running = true;
}

static void start_states(nat_scores *const s, const double slope)
{
    for (int k = 0; k < NAT_CANDIDATES; k++) {
        s->filters.offset[k] = s->filters.d_offset[k] = s->filters.d_slope[k] = 0;
        s->filters.slope[k] = slope;
    }
}

static double rise_to(nat_scores *const s, const double sample)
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
        all->kernels->step_covariances(&all->filters, h);
    else
        start_covariances(all, h);
    all->innovations += running;
    for (size_t c = 0; c < knots->channels; c++) {
        nat_scores *const s = &carry->scores[c];
        const double rise = rise_to(s, nat_knot(knots, 0, piece + 1)[c]);
        if (running)
            all->kernels->step_estimates(&s->filters, &all->filters, h, rise);
        else
            start_states(s, rise / h);
    }
}

static double score(const nat_scores *const s, const nat_candidates *const all, const int k)
{
    return s->filters.squares[k] / (all->filters.freedom[k] * all->filters.freedom[k]);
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
static double best_candidate(const nat_scores *const s, const nat_candidates *const all)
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
static void choose(nat_scores *const s, const nat_candidates *const all)
{
    const double q = all->filters.intensity[0] * pow(INTENSITY_RATIO, -best_candidate(s, all));
    s->chosen = sqrt(sqrt(q * all->unit / mean_spacing(all))) / all->unit;
}

static void start_section(nat_carry *const carry, const nat_knots *const knots, const size_t first)
{
    carry->candidates->running = false;
    carry->candidates->newest = knots->times[first];
    for (size_t c = 0; c < knots->channels; c++)
        carry->scores[c].sample = nat_knot(knots, 0, first)[c];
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
        choose(&carry->scores[c], all);
}

void nat_cutoff_raise(nat_carry *const carry, const size_t channels, const double least)
{
    for (size_t c = 0; c < channels; c++)
        carry->scores[c].chosen = fmax(carry->scores[c].chosen, least);
}

double nat_cutoff_of(const nat_fit *const fit, const nat_carry *const carry, const size_t channel)
{
    return nat_fit_chooses_cutoff(fit) ? carry->scores[channel].chosen : fit->angular_cutoff;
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
