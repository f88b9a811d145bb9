/* SPDX-License-Identifier: MIT */
/*
 * Drift would smear the correlation of whole records. So a few short probes of the shorter band are
 * slid along the longer, and each place where one fits is followed from there to the ends.
 */
#include "sync/search.h"

#include <math.h>
#include <stdlib.h>

#include "kernels/kernels.h"

#define PROBE_CELLS ((size_t)1024)
#define PROBES 6
#define PEAKS 4 /* that are followed, of each probe */

#define FFT_LENGTH (4 * PROBE_CELLS)
#define HOP (FFT_LENGTH - PROBE_CELLS)

/* Of the shorter band, and of a probe's energy, this much must lie on the longer. */
#define LEAST_OVERLAP 0.4

/* Matches whose lags are closer than this are the same. */
#define SAME_LAG 1.5

/* The three sums of a correlation coefficient, over the cells that both sides have. */
enum {
    PRODUCT,
    LONGER_ENERGY,
    PROBE_ENERGY,
    SUMS
};

static const int longer_powers[SUMS] = {1, 2, 0}, probe_powers[SUMS] = {1, 0, 2};

typedef struct spectrum {
    double re[FFT_LENGTH], im[FFT_LENGTH];
} spectrum;

typedef struct probe {
    size_t start, count;
    double energy;
    spectrum spectra[SUMS];
    double before[2]; /* the correlations at the last two lags */
    nat_match peaks[PEAKS];
} probe;

typedef struct search {
    const nat_pair *pair;
    nat_fft *fft;
    probe probes[PROBES];
    size_t probe_count;
    spectrum block[SUMS], sums[SUMS];
} search;

static nat_split split(spectrum *const points)
{
    return (nat_split){points->re, points->im};
}

static double known(const double cell, const int power)
{
    return isnan(cell) ? 0 : power == 0 ? 1 : power == 1 ? cell : cell * cell;
}

static void load(double *const to, const nat_band *const band, const ptrdiff_t from,
                 const int power)
{
    for (ptrdiff_t i = from; i < from + (ptrdiff_t)FFT_LENGTH; i++)
        to[i - from] = i >= 0 && i < (ptrdiff_t)band->count ? known(band->cells[i], power) : 0;
}

/* The liveliest stretch between two cells. */
static void choose_probe(const search *const s, probe *const p, const size_t from, const size_t to)
{
    double *const cells = s->pair->shorter.cells, energy = 0;

    p->count = to - from < PROBE_CELLS ? to - from : PROBE_CELLS;
    p->start = from;
    for (size_t i = from; i < to; i++) {
        energy += known(cells[i], 2) - (i >= from + p->count ? known(cells[i - p->count], 2) : 0);
        if (i + 1 >= from + p->count && energy > p->energy) {
            p->energy = energy;
            p->start = i + 1 - p->count;
        }
    }
    for (int k = 0; k < SUMS; k++) {
        load(p->spectra[k].re, &(nat_band){cells + p->start, p->count}, 0, probe_powers[k]);
        nat_fft_forward(s->fft, split(&p->spectra[k]), split(&p->spectra[k]));
    }
}

/* Takes the correlation at `lag`, and keeps a peak at the lag before if it is among the best. */
static void note_correlation(probe *const p, const double lag, const double after)
{
    const double before = p->before[0], top = p->before[1];

    p->before[0] = top;
    p->before[1] = after;
    if (!(top * (top - before) > 0 && top * (top - after) >= 0))
        return;
    /* The cosine through the three. */
    const double cosine = fmax((before + after) / (2 * top), 0);
    const double sine = (after - before) / (2 * sqrt(fmax(1 - cosine * cosine, 1e-12)));
    const double height = sqrt(top * top + sine * sine);
    size_t rank = PEAKS;
    for (; rank && height > fabs(p->peaks[rank - 1].correlation); rank--)
        if (rank < PEAKS)
            p->peaks[rank] = p->peaks[rank - 1];
    if (rank < PEAKS)
        p->peaks[rank] = (nat_match){.pivot = (double)p->start + (double)p->count / 2,
                                     .lag = lag - 1,
                                     .gain = copysign(1, top),
                                     .correlation = copysign(height, top)};
}

static void correlate(const nat_fft *const fft, spectrum *const result, const spectrum *const a,
                      const spectrum *const b)
{
    for (size_t i = 0; i < FFT_LENGTH; i++) {
        result->re[i] = (a->re[i] * b->re[i] + a->im[i] * b->im[i]) / FFT_LENGTH;
        result->im[i] = (a->im[i] * b->re[i] - a->re[i] * b->im[i]) / FFT_LENGTH;
    }
    nat_fft_inverse(fft, split(result), split(result));
}

/* Lays the probe's start on each of two hops of cells: the real and the imaginary part. */
static void slide(search *const s, probe *const p, const ptrdiff_t from)
{
    const double shorter = (double)s->pair->shorter.count;
    const double least = (LEAST_OVERLAP - 1) * shorter;
    const double most = (double)s->pair->longer.count - LEAST_OVERLAP * shorter;

    for (int k = 0; k < SUMS; k++)
        correlate(s->fft, &s->sums[k], &s->block[k], &p->spectra[k]);
    for (size_t i = 0; i < 2 * HOP; i++) {
        const double lag = (double)from + (double)i - (double)p->start;
        double sum[SUMS];
        for (int k = 0; k < SUMS; k++)
            sum[k] = i < HOP ? s->sums[k].re[i] : s->sums[k].im[i - HOP];
        /* The band has power 1, so anything this small is the transform's rounding. */
        const bool counts = lag >= least && lag <= most && sum[LONGER_ENERGY] > 1e-6 &&
                            sum[PROBE_ENERGY] > fmax(LEAST_OVERLAP * p->energy, 1e-6);
        note_correlation(
            p, lag, counts ? sum[PRODUCT] / sqrt(sum[LONGER_ENERGY] * sum[PROBE_ENERGY]) : NAN);
    }
}

static void find_peaks(search *const s)
{
    const nat_band *const longer = &s->pair->longer;
    const size_t cells = s->pair->shorter.count, needed = (cells + PROBE_CELLS - 1) / PROBE_CELLS;

    s->probe_count = needed < PROBES ? needed : PROBES;
    for (size_t n = 0; n < s->probe_count; n++)
        choose_probe(s, &s->probes[n], cells * n / s->probe_count,
                     cells * (n + 1) / s->probe_count);
    for (ptrdiff_t from = -(ptrdiff_t)PROBE_CELLS; from < (ptrdiff_t)longer->count;
         from += 2 * HOP) {
        for (int k = 0; k < SUMS; k++) {
            load(s->block[k].re, longer, from, longer_powers[k]);
            load(s->block[k].im, longer, from + (ptrdiff_t)HOP, longer_powers[k]);
            nat_fft_forward(s->fft, split(&s->block[k]), split(&s->block[k]));
        }
        for (size_t n = 0; n < s->probe_count; n++)
            slide(s, &s->probes[n], from);
    }
}

static bool lies_on(const nat_match *const match, const nat_match *const line)
{
    return match->correlation * line->correlation > 0 &&
           fabs(nat_match_lag_at(line, match->pivot) - match->lag) < SAME_LAG;
}

static void rank(const nat_match *const match, nat_match *const best, nat_match *const rival)
{
    const bool is_new = !lies_on(match, best);

    if (fabs(match->correlation) > fabs(best->correlation)) {
        if (is_new)
            *rival = *best;
        *best = *match;
    } else if (is_new && fabs(match->correlation) > fabs(rival->correlation)) {
        *rival = *match;
    }
}

static void follow_peaks(search *const s, nat_match *const best, nat_match *const rival)
{
    for (size_t k = 0; k < PEAKS; k++) {
        for (probe *p = s->probes; p < s->probes + s->probe_count; p++) {
            nat_match *const match = &p->peaks[k];
            if (match->correlation == 0 || lies_on(match, best) || lies_on(match, rival))
                continue;
            nat_match_refine(match, s->pair, (double)p->count / 2, true);
            rank(match, best, rival);
        }
    }
}

bool nat_search(const nat_pair *const pair, nat_match *const best, nat_match *const rival)
{
    search *const s = calloc(1, sizeof *s);
    nat_fft *const fft = nat_fft_new(nat_kernels_select()->fft, FFT_LENGTH, true);
    const bool has_memory = s && fft;

    *best = *rival = (nat_match){0};
    if (has_memory) {
        s->pair = pair;
        s->fft = fft;
        find_peaks(s);
        follow_peaks(s, best, rival);
    }
    nat_fft_free(fft);
    free(s);
    return has_memory;
}
