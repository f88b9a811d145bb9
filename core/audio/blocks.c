/* SPDX-License-Identifier: MIT */
#include "audio/blocks.h"

#include <string.h>

#include "audio/formats.h"
#include "base/kaiser.h"
#include "base/rows.h"

#define MOST_LENGTH 16384

/* The cycles that a line of samples takes on its way in or out, and to be weighted. */
#define COPY_CYCLES 3

struct nat_blocks {
    nat_conversion conversion;
    nat_rhythm rhythm;
    const nat_fft_kernels *kernels;
    bool wide;         /* the transforms */
    nat_layout floats; /* for samples that are not as wide */
    size_t in_length, out_length;
    size_t bins; /* that both spectra have on either side of 0 */
    nat_fft *forward, *inverse;
    nat_split points;   /* a pair of blocks, their spectrum, and then their output */
    nat_split spectrum; /* of the output, which stays zero beyond the bins */
    void *gains;        /* of the bins, from the most negative up */
};

static bool transforms_are_wide(const nat_design *design)
{
    return design->wide || design->exacting;
}

nat_rhythm nat_blocks_plan(const nat_conversion *conversion, double most_ahead)
{
    const nat_design *const design = &conversion->design;
    const size_t numerator = (size_t)NAT_MIN(conversion->numerator, MOST_LENGTH);
    const size_t denominator = (size_t)NAT_MIN(conversion->denominator, MOST_LENGTH);
    const size_t reach = nat_design_taps(design, conversion->scale) / 2;
    const bool wide = transforms_are_wide(design);
    const size_t line = nat_line_samples(wide);
    nat_rhythm best = {.cost = INFINITY};
    /* A spectrum has no room for images or aliases. */
    if (design->stop_edge * fmax(nat_conversion_step(conversion), 1) >
        0.5 * conversion->scale * (1 + 1e-12))
        return best;
    for (size_t times = line; times * NAT_MAX(numerator, denominator) <= MOST_LENGTH;
         times += line) {
        const size_t in = times * numerator, out = times * denominator;
        if (in < 2 * reach + numerator)
            continue;
        const size_t kept = (in - 2 * reach) / numerator;
        const double cycles = nat_fft_cost(in, wide) + nat_fft_cost(out, wide) +
                              2 * COPY_CYCLES * (double)(in + out) / (double)line;
        const size_t unit = 2 * kept * denominator;
        const size_t ahead = kept * numerator + in - reach - 1;
        if ((double)ahead > most_ahead)
            break;
        if (cycles / (double)unit < best.cost)
            best =
                (nat_rhythm){unit, unit, 2 * kept * numerator, reach, ahead, cycles / (double)unit};
    }
    return best;
}

/* The oversampler's response at two taps a frame, which fold nothing of note into its band. */
static bool fill_gains(const nat_blocks *blocks)
{
    const nat_design *const design = &blocks->conversion.design;
    const size_t count = (size_t)ceil(design->length);
    double *const taps = malloc(count * sizeof(double));
    if (!taps)
        return false;
    for (size_t n = 0; n < count; n++)
        taps[n] = nat_design_response(design, (double)n / 2) / (double)blocks->in_length;
    for (size_t bin = 0; bin <= blocks->bins; bin++) {
        const double angle =
            NAT_PI * (double)bin * blocks->conversion.scale / (double)blocks->in_length;
        /* Clenshaw's sum of cosines, in Reinsch's form, which is stable at small angles. */
        const double factor = -4 * sin(angle / 2) * sin(angle / 2);
        double sum = 0, change = 0;
        for (size_t n = count; --n;) {
            change += taps[n] + factor * sum;
            sum += change;
        }
        const double gain = taps[0] / 2 + change + factor / 2 * sum;
        nat_sample_set(blocks->gains, blocks->bins + bin, blocks->wide, gain);
        nat_sample_set(blocks->gains, blocks->bins - bin, blocks->wide, gain);
    }
    free(taps);
    return true;
}

static nat_split split_new(size_t length, bool wide)
{
    /* An odd line between the parts keeps them out of each other's sets in the cache. */
    const size_t apart = (length / nat_line_samples(wide) | 1) * NAT_LINE_BYTES;
    char *const samples = nat_samples_new(2 * apart / nat_sample_size(wide), wide);
    if (!samples)
        return (nat_split){NULL, NULL};
    memset(samples, 0, 2 * apart);
    return (nat_split){samples, samples + apart};
}

nat_blocks *nat_blocks_new(const nat_conversion *conversion, const nat_rhythm *rhythm,
                           const nat_kernels *kernels)
{
    const bool wide = transforms_are_wide(&conversion->design);
    const size_t in = rhythm->behind + 1 + rhythm->ahead - rhythm->input_period / 2;
    const size_t out = (size_t)(in / conversion->numerator * conversion->denominator);
    const size_t band = (size_t)((double)in * conversion->design.stop_edge / conversion->scale);
    nat_blocks *const blocks = malloc(sizeof(*blocks));
    if (!blocks)
        return NULL;
    *blocks = (nat_blocks){
        .conversion = *conversion,
        .rhythm = *rhythm,
        .kernels = kernels->fft,
        .wide = wide,
        .floats = {NATSPLINE_FORMAT_F32, false, 1, true, kernels->layout},
        .in_length = in,
        .out_length = out,
        .bins = NAT_MIN(band + 1, NAT_MIN(in, out) / 2 - 1),
        .forward = nat_fft_new(kernels->fft, in, wide),
        .inverse = nat_fft_new(kernels->fft, out, wide),
        .points = split_new(NAT_MAX(in, out), wide),
        .spectrum = split_new(out, wide),
        .gains = nat_samples_new(NAT_MIN(in, out), wide),
    };
    if (blocks->forward && blocks->inverse && blocks->points.re && blocks->spectrum.re &&
        blocks->gains && fill_gains(blocks))
        return blocks;
    nat_blocks_free(blocks);
    return NULL;
}

void nat_blocks_free(nat_blocks *blocks)
{
    if (!blocks)
        return;
    nat_fft_free(blocks->forward);
    nat_fft_free(blocks->inverse);
    free(blocks->points.re);
    free(blocks->spectrum.re);
    free(blocks->gains);
    free(blocks);
}

static void *point_at(const nat_blocks *blocks, void *points, size_t index)
{
    return (char *)points + index * nat_sample_size(blocks->wide);
}

static void copy_in(const nat_blocks *blocks, void *points, const void *samples, size_t count)
{
    if (blocks->wide == blocks->conversion.design.wide)
        memcpy(points, samples, count * nat_sample_size(blocks->wide));
    else
        nat_layout_read(&blocks->floats, &samples, count, (nat_audio_span){points, 0});
}

static void copy_out(const nat_blocks *blocks, void *samples, void *points, size_t count)
{
    if (blocks->wide == blocks->conversion.design.wide)
        memcpy(samples, points, count * nat_sample_size(blocks->wide));
    else
        nat_layout_write(&blocks->floats, &samples, 0, count, (nat_audio_span){points, 0});
}

/* The block is a circle, so what lies before its start goes to its end. */
static void gather(const nat_blocks *blocks, void *points, const char *start)
{
    const size_t behind = blocks->rhythm.behind, onward = blocks->in_length - behind;
    copy_in(blocks, points, start, onward);
    copy_in(blocks, point_at(blocks, points, onward),
            start - behind * nat_sample_size(blocks->conversion.design.wide), behind);
}

static void weigh(const nat_blocks *blocks, void *to, void *from)
{
    const size_t bins = blocks->bins;
    blocks->kernels->multiply[blocks->wide](to, from, point_at(blocks, blocks->gains, bins),
                                            bins + 1);
    blocks->kernels->multiply[blocks->wide](point_at(blocks, to, blocks->out_length - bins),
                                            point_at(blocks, from, blocks->in_length - bins),
                                            blocks->gains, bins);
}

/* Rounding spreads over a whole block, but where the filter covers only zeros it must give zeros.
 */
static void keep_silence(const nat_blocks *blocks, const char *start, char *out)
{
    const nat_conversion *const conversion = &blocks->conversion;
    const bool wide = conversion->design.wide;
    const size_t reach = blocks->rhythm.behind, count = blocks->rhythm.input_period + 2 * reach;
    const size_t size = nat_sample_size(wide);
    const char *const in = start - reach * size;
    for (size_t probe = 0; probe < count; probe += 2 * reach) {
        if (nat_sample_get(in, probe, wide) != 0)
            continue;
        size_t first = probe;
        while (first && nat_sample_get(in, first - 1, wide) == 0)
            first--;
        while (probe < count && nat_sample_get(in, probe, wide) == 0)
            probe++;
        if (probe - first <= 2 * reach)
            continue;
        const size_t from = (size_t)((first * conversion->denominator + conversion->numerator - 1) /
                                     conversion->numerator);
        const size_t to =
            (size_t)((probe - 2 * reach) * conversion->denominator / conversion->numerator);
        if (to > from)
            memset(out + from * size, 0, (to - from) * size);
    }
}

/* Into the spectrum of both blocks. Returns the output frame at which each block then starts. */
static size_t transform_input(const nat_blocks *blocks, const char *start)
{
    const nat_conversion *const conversion = &blocks->conversion;
    const size_t size = nat_sample_size(conversion->design.wide), behind = blocks->rhythm.behind;
    const size_t apart = blocks->rhythm.input_period / 2 * size;
    /* They are read where they lie if their first frame falls on an output frame. */
    if (blocks->wide == conversion->design.wide && behind % conversion->numerator == 0) {
        char *const first = (char *)start - behind * size;
        nat_fft_forward(blocks->forward, (nat_split){first, first + apart}, blocks->points);
        return (size_t)(behind / conversion->numerator * conversion->denominator);
    }
    gather(blocks, blocks->points.re, start);
    gather(blocks, blocks->points.im, start + apart);
    nat_fft_forward(blocks->forward, blocks->points, blocks->points);
    return 0;
}

bool nat_blocks_run(const nat_blocks *blocks, const void *in, void *out)
{
    const size_t size = nat_sample_size(blocks->conversion.design.wide);
    const size_t made = blocks->rhythm.unit / 2, first = transform_input(blocks, in);
    const nat_split points = blocks->points;
    weigh(blocks, blocks->spectrum.re, points.re);
    weigh(blocks, blocks->spectrum.im, points.im);
    nat_fft_inverse(blocks->inverse, blocks->spectrum, points);
    if (!isfinite(nat_sample_get(points.re, 0, blocks->wide) +
                  nat_sample_get(points.im, 0, blocks->wide)))
        return false;
    copy_out(blocks, out, point_at(blocks, points.re, first), made);
    copy_out(blocks, (char *)out + made * size, point_at(blocks, points.im, first), made);
    keep_silence(blocks, in, out);
    return true;
}
