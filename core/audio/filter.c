/* SPDX-License-Identifier: MIT */
#include "audio/filter.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define ORDERS (NATSPLINE_MAX_DEGREE + 1)

/* Knots past the response, over which the largest pole decays below a double's rounding. */
#define MARGIN 96

/* `basis` starts zeroed. */
static void make_basis(double basis[ORDERS][ORDERS], int degree)
{
    basis[0][0] = 1;
    /* Cox-de Boor: B_i becomes ((u + d - i) B_(i-1) + (i + 1 - u) B_i) / d. */
    for (int d = 1; d <= degree; d++) {
        for (int i = d; i >= 0; i--) {
            for (int k = d; k >= 0; k--) {
                double sum = (i + 1) * basis[i][k] - (k ? basis[i][k - 1] : 0);
                if (i)
                    sum += (d - i) * basis[i - 1][k] + (k ? basis[i - 1][k - 1] : 0);
                basis[i][k] = sum / d;
            }
        }
    }
}

/* Turns values into B-spline coefficients (Unser, Aldroubi and Eden 1993). */
static void interpolate(double *values, size_t count, int degree)
{
    for (int i = 0; i < degree / 2; i++) {
        const double pole = nat_spline_poles(degree)[i], gain = (1 - pole) * (1 - pole);
        double carried = 0;
        for (size_t n = 0; n < count; n++)
            values[n] = carried = values[n] * gain + pole * carried;
        carried = 0;
        for (size_t n = count; n--;)
            values[n] = carried = values[n] + pole * carried;
    }
}

/* Fits the spline through the oversampler's taps. */
static void fit_response(const nat_filter *filter)
{
    const nat_design *const design = &filter->design;
    const size_t half = filter->curve.pieces * filter->curve.taps / 2;
    const size_t count = 2 * (half + MARGIN) + 1;
    double *const middle = filter->spline + half + MARGIN;
    memset(filter->spline, 0, count * sizeof(double));
    if (nat_design_is_plain(design, filter->scale)) {
        *middle = 1;
    } else {
        const double reach = design->length * filter->scale / 2;
        const double spacing = 1 / (double)filter->curve.pieces;
        for (size_t n = 0; n < half && (double)n * spacing < reach; n++)
            *(middle - n) = middle[n] =
                nat_design_response(design, (double)n * spacing / filter->scale) / filter->scale;
    }
    interpolate(filter->spline, count, design->degree);
}

/* The sum of a tap's B-spline coefficients on a piece, each times its factor. */
static double combine(const nat_filter *filter, size_t piece, size_t tap, const double *factors)
{
    const nat_audio_table *const curve = &filter->curve;
    const double *const first = filter->spline + MARGIN + (curve->taps - 1 - tap) * curve->pieces +
                                piece - curve->degree / 2;
    double sum = 0;
    for (int i = 0; i <= curve->degree; i++)
        sum += first[i] * factors[i];
    return sum;
}

void nat_filter_tune(nat_filter *filter, double scale)
{
    if (scale == filter->scale)
        return;
    nat_audio_table *const curve = &filter->curve;
    filter->scale = scale;
    curve->pieces = nat_design_pieces(&filter->design, scale);
    curve->taps = nat_design_taps(&filter->design, scale);
    fit_response(filter);
    for (int power = 0; power <= curve->degree; power++) {
        double factors[ORDERS];
        for (int i = 0; i <= curve->degree; i++)
            factors[i] = filter->basis[i][power];
        for (size_t piece = 0; piece < curve->pieces; piece++) {
            for (size_t tap = 0; tap < curve->taps; tap++)
                nat_sample_set(
                    curve->weights,
                    nat_audio_weight_index(curve, piece, tap, power, filter->design.wide),
                    filter->design.wide, combine(filter, piece, tap, factors));
        }
    }
}

void nat_filter_weights(const nat_filter *filter, uint64_t part, uint64_t whole, void *weights,
                        size_t stride)
{
    const nat_audio_table *const curve = &filter->curve;
    const size_t piece = (size_t)(part * curve->pieces / whole);
    const double u = (double)(part * curve->pieces % whole) / (double)whole;
    double factors[ORDERS] = {0};
    for (int i = 0; i <= curve->degree; i++) {
        for (int power = curve->degree; power >= 0; power--)
            factors[i] = factors[i] * u + filter->basis[i][power];
    }
    const size_t reach = nat_design_reach(&filter->design, filter->scale);
    for (size_t tap = 0; tap < 2 * reach; tap++)
        nat_sample_set(weights, tap * stride, filter->design.wide,
                       combine(filter, piece, curve->taps / 2 - reach + tap, factors));
}

bool nat_filter_init(nat_filter *filter, const nat_design *design, double scale,
                     double largest_scale)
{
    const size_t unscaled = nat_design_taps(design, 1);
    const size_t longest = nat_design_taps(design, largest_scale);
    filter->design = *design;
    filter->most_taps = longest > unscaled ? longest : unscaled;
    /* Pieces shrink as taps grow; each is rounded up. */
    const size_t most_knots =
        (size_t)(design->oversample * (design->length + (double)nat_line_samples(design->wide))) +
        filter->most_taps;
    filter->spline = malloc((most_knots + 2 * MARGIN + 1) * sizeof(double));
    filter->curve.degree = design->degree;
    filter->curve.weights =
        nat_samples_new(most_knots * (size_t)(design->degree + 1), design->wide);
    if (!filter->spline || !filter->curve.weights)
        return false;
    make_basis(filter->basis, design->degree);
    nat_filter_tune(filter, scale);
    return true;
}

void nat_filter_clear(nat_filter *filter)
{
    free(filter->spline);
    free(filter->curve.weights);
}
