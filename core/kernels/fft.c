/* SPDX-License-Identifier: MIT */
/* Plans a transform; fft_passes.h runs it. */
#include "kernels/fft.h"

#include <assert.h>
#include <math.h>

#include "base/kaiser.h"

/* Beyond this many bytes of points, a transform's arrays crowd each other out of the caches. */
#define CACHED_BYTES 16384

double nat_fft_cost(const size_t length, const bool wide)
{
    static const struct {
        size_t prime;
        double cycles; /* for each complex vector of AVX2 */
    } factors[] = {{2, 1.2}, {3, 2.4}, {5, 3.3}, {7, 4.8}};
    if (length < NAT_FFT_LEAST_LENGTH || length % nat_line_samples(wide))
        return INFINITY;
    const double bytes = 2 * (double)(length * nat_sample_size(wide));
    double cycles = 6 + 2 * log2(fmax(bytes / CACHED_BYTES, 1));
    size_t rest = length;
    for (size_t i = 0; i < sizeof(factors) / sizeof(*factors); i++) {
        for (; rest % factors[i].prime == 0; rest /= factors[i].prime)
            cycles += factors[i].cycles;
    }
    return rest == 1 ? cycles * bytes / NAT_LINE_BYTES : INFINITY;
}

/* The last pass has no factors to load, which leaves it the registers for the largest radix. */
static int next_radix(const size_t rows)
{
    for (int radix = 7; radix > 1; radix -= 2) {
        if (rows % (size_t)radix == 0)
            return radix;
    }
    return rows <= 8 ? (int)rows : rows == 16 || rows == 32 ? 4 : 8;
}

/* exp(-2 pi i part / whole), with the imaginary part `apart` samples after the real. */
static void set_turn(void *const turns, const size_t at, const size_t apart, const size_t part,
                     const size_t whole, const bool wide)
{
    const double angle = -2 * NAT_PI * (double)part / (double)whole;
    nat_sample_set(turns, at, wide, cos(angle));
    nat_sample_set(turns, at + apart, wide, sin(angle));
}

static bool plan_passes(nat_fft *const fft, const bool wide)
{
    for (size_t rows = fft->rows; rows > 1;) {
        const size_t radix = (size_t)next_radix(rows), apart = rows / radix;
        void *const turns = nat_samples_new(2 * rows, wide);
        if (!turns)
            return false;
        fft->passes[fft->pass_count++] = (nat_fft_pass){(int)radix, apart, turns};
        for (size_t butterfly = 0, at = 0; butterfly < apart; butterfly++) {
            for (size_t result = 1; result < radix; result++, at += 2)
                set_turn(turns, at, 1, butterfly * result, rows, wide);
        }
        rows = apart;
    }
    return true;
}

static void plan_squares(nat_fft *const fft, const size_t lanes, const bool wide)
{
    for (size_t bin = 0; bin < fft->rows; bin++) {
        size_t row = 0, digits = bin;
        for (const nat_fft_pass *pass = fft->passes; digits; digits /= (size_t)pass++->radix)
            row += digits % (size_t)pass->radix * pass->apart;
        fft->row_of_bin[bin] = (uint32_t)row;
    }
    for (size_t row = 0, at = 0; row < fft->rows; row += lanes) {
        const size_t first = nat_fft_square(fft->rows, row, lanes);
        for (size_t lane = 1; lane < lanes; lane++, at += 2 * lanes) {
            for (size_t i = 0; i < lanes; i++)
                set_turn(fft->lane_turns, at + i, lanes, lane * (first + i), fft->rows * lanes,
                         wide);
        }
    }
}

nat_fft *nat_fft_new(const nat_fft_kernels *const kernels, const size_t length, const bool wide)
{
    assert(length <= UINT32_MAX && isfinite(nat_fft_cost(length, wide)));
    const size_t lanes = kernels->lanes[wide];
    nat_fft *const fft = malloc(sizeof(*fft));
    if (!fft)
        return NULL;
    *fft = (nat_fft){
        .transform = kernels->transform[wide],
        .rows = length / lanes,
        .row_of_bin = malloc(length / lanes * sizeof(uint32_t)),
        .lane_turns = nat_samples_new(2 * (length / lanes + lanes) * (lanes - 1), wide),
        .work = nat_samples_new(2 * length, wide),
    };
    if (!fft->row_of_bin || !fft->lane_turns || !fft->work || !plan_passes(fft, wide)) {
        nat_fft_free(fft);
        return NULL;
    }
    plan_squares(fft, lanes, wide);
    return fft;
}

void nat_fft_free(nat_fft *const fft)
{
    if (!fft)
        return;
    for (int i = 0; i < fft->pass_count; i++)
        free(fft->passes[i].turns);
    free(fft->row_of_bin);
    free(fft->lane_turns);
    free(fft->work);
    free(fft);
}
