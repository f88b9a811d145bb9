/* SPDX-License-Identifier: MIT */
#include "sync/bands.h"

#include <math.h>
#include <stdlib.h>

#include "clock/spacing.h"

/* Of the Gaussian that each band is smoothed with, in its own cells squared. */
#define VARIANCE 2.0
#define MAX_RADIUS 11

/* A step is a hole if it is longer than both of these. Shorter ones are bridged. */
#define HOLE_SPACINGS 4
#define HOLE_CELLS 2
#define HOLE_REACH 3 /* cells on each side that it spoils */

/* Less than this, of the signal's range, is rounding. */
#define LEAST_SLOPE 1e-11

/* An outlier is so many times the median cell: 6.7 standard deviations of a normal signal. */
#define OUTLIER 10
#define MEDIAN_CELLS 1024

static size_t next_known(const natspline_signal *const signal, size_t index)
{
    while (index < signal->count && !nat_is_present(signal->values[index]))
        index++;
    return index;
}

/* Scaled to within -1 and 1 about the first value, so that no sum can overflow. */
typedef struct scale {
    double zero, unit;
} scale;

static scale scale_of(const natspline_signal *const signal)
{
    const size_t first = next_known(signal, 0);
    scale s = {first < signal->count ? signal->values[first] : 0, 0};
    for (size_t i = first; i < signal->count; i = next_known(signal, i + 1))
        s.unit = fmax(s.unit, fabs(signal->values[i] - s.zero));
    return s;
}

/* The mean over each cell of the straight lines through the samples; NaN beyond them. */
static void average(const nat_band *const level, const natspline_signal *const signal,
                    const double width)
{
    const scale s = scale_of(signal);
    double from = NAN, from_value = 0, area = NAN;
    size_t cell = 0;

    for (size_t i = next_known(signal, 0); i < signal->count; i = next_known(signal, i + 1)) {
        const double to = nat_signal_elapsed(signal, i) / width + 0.5;
        const double to_value = (signal->values[i] - s.zero) / s.unit;
        const double slope = (to_value - from_value) / (to - from);
        for (; (double)cell + 1 <= to && cell < level->count; cell++) {
            const double step = (double)cell + 1 - from;
            level->cells[cell] = area + step * (from_value + slope * step / 2);
            from += step;
            from_value += slope * step;
            area = 0;
        }
        area += (to - from) * (from_value + to_value) / 2;
        from = to;
        from_value = to_value;
    }
    while (cell < level->count)
        level->cells[cell++] = NAN;
}

/* Keeps every `step`th cell. The caller frees the result, whose cells are NULL without memory. */
static nat_band smoothed(const nat_band *const level, const double variance, const size_t step)
{
    const size_t radius = (size_t)fmin(4.5 * sqrt(variance), MAX_RADIUS);
    const size_t count = (level->count + step - 1) / step;
    const nat_band result = {calloc(count, sizeof(double)), count};
    double taps[MAX_RADIUS + 1], total = -1;

    for (size_t k = 0; k <= radius; k++)
        total += 2 * (taps[k] = exp(-(double)(k * k) / (2 * variance)));
    for (size_t i = 0; result.cells && i < count; i++) {
        const size_t at = i * step;
        const bool inside = at >= radius && at + radius < level->count;
        double sum = inside ? level->cells[at] : NAN;
        for (size_t k = 1; inside && k <= radius; k++)
            sum += taps[k] * (level->cells[at - k] + level->cells[at + k]);
        result.cells[i] = sum / total;
    }
    return result;
}

static void differentiate(const nat_band *const band)
{
    double before = NAN;
    for (size_t i = 0; i < band->count; i++) {
        const double here = band->cells[i];
        band->cells[i] = i + 1 < band->count ? band->cells[i + 1] - before : NAN;
        before = here;
    }
}

static void blank_holes(const nat_band *const band, const natspline_signal *const signal,
                        const double spacing, const double width)
{
    const double longest = fmax(HOLE_SPACINGS * spacing, HOLE_CELLS * width);
    double from = 0;

    for (size_t i = next_known(signal, 0); i < signal->count; i = next_known(signal, i + 1)) {
        const double to = nat_signal_elapsed(signal, i);
        if (to - from > longest) {
            const size_t end = (size_t)fmin(to / width + HOLE_REACH + 1, (double)band->count);
            for (size_t cell = (size_t)fmax(from / width - HOLE_REACH + 1, 0); cell < end; cell++)
                band->cells[cell] = NAN;
        }
        from = to;
    }
}

static void standardise(const nat_band *const band)
{
    double known = 0, sum = 0, squares = 0;

    for (size_t i = 0; i < band->count; i++) {
        if (!isnan(band->cells[i])) {
            known++;
            sum += band->cells[i];
        }
    }
    const double mean = sum / known;
    for (size_t i = 0; i < band->count; i++)
        if (!isnan(band->cells[i]))
            squares += (band->cells[i] - mean) * (band->cells[i] - mean);
    const double size = sqrt(squares / known), gain = size > LEAST_SLOPE ? 1 / size : NAN;
    for (size_t i = 0; i < band->count; i++)
        band->cells[i] = (band->cells[i] - mean) * gain;
}

bool nat_bands_make(nat_band *const bands, const int count, const natspline_signal *const signal,
                    const double spacing, const double width)
{
    const size_t cells = (size_t)(nat_signal_elapsed(signal, signal->count - 1) / width) + 1;
    const nat_band means = {calloc(cells, sizeof(double)), cells};

    if (!means.cells)
        return false;
    average(&means, signal, width);
    bands[0] = smoothed(&means, VARIANCE, 1);
    free(means.cells);
    for (int k = 0; k < count; k++) {
        if (!bands[k].cells)
            return false;
        if (k + 1 < count)
            bands[k + 1] = smoothed(&bands[k], 3 * VARIANCE, 2);
        differentiate(&bands[k]);
        blank_holes(&bands[k], signal, spacing, ldexp(width, k));
        standardise(&bands[k]);
    }
    return true;
}

/* The median of some cells, or of their distances from `level` unless that is NaN. */
static double median_of(const nat_band *const band, const double level)
{
    double numbers[MEDIAN_CELLS];
    size_t count = 0;

    for (size_t i = 0; i < band->count; i += band->count / MEDIAN_CELLS + 1)
        if (!isnan(band->cells[i]))
            numbers[count++] = isnan(level) ? band->cells[i] : fabs(band->cells[i] - level);
    return nat_median(numbers, count);
}

bool nat_band_blank_outliers(const nat_band *const band)
{
    const double level = median_of(band, NAN), limit = OUTLIER * median_of(band, level);
    size_t blank_until = 0;

    for (size_t i = 0; i < band->count; i++) {
        if (fabs(band->cells[i] - level) > limit) {
            for (size_t k = 1; k <= NAT_MIN(i, HOLE_REACH); k++)
                band->cells[i - k] = NAN;
            blank_until = i + 1 + HOLE_REACH;
        }
        band->cells[i] = i < blank_until ? NAN : band->cells[i];
    }
    if (blank_until)
        standardise(band);
    return blank_until;
}

void nat_bands_free(nat_band *const bands, const int count)
{
    for (int k = 0; k < count; k++)
        free(bands[k].cells);
}
