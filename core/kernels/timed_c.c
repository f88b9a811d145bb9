/* SPDX-License-Identifier: MIT */
/* The portable kernels, which are also the reference for the vector ones. */
#include <math.h>

#include "kernels/timed.h"

static bool increasing(const ns_rows *const rows)
{
    for (size_t i = 1; i < rows->count; i++)
        if (ns_row_time(rows, i) <= ns_row_time(rows, i - 1))
            return false;
    return true;
}

static void copy_times(int64_t *const times, const ns_rows *const rows)
{
    const ns_rows from = *rows;
    for (size_t i = 0; i < from.count; i++)
        times[i] = ns_row_time(&from, i);
}

static bool copy_values(double *const plane, const size_t stride, const size_t channels,
                        const ns_rows *const rows)
{
    bool finite = true;
    for (size_t i = 0; i < rows->count; i++) {
        const double *const row = ns_row_values(rows, i);
        for (size_t c = 0; c < channels; c++) {
            plane[i * stride + c] = row[c];
            finite &= isfinite(row[c]) != 0;
        }
    }
    return finite;
}

static void spacing(const int64_t *const times, const size_t intervals, double *const shortest,
                    double *const longest)
{
    uint64_t low = UINT64_MAX, high = 0;
    for (size_t i = 0; i < intervals; i++) {
        const uint64_t span = ns_span(times[i], times[i + 1]);
        low = NS_MIN(low, span);
        high = NS_MAX(high, span);
    }
    *shortest = (double)low;
    *longest = (double)high;
}

static void eliminate(const int64_t *const times, const double *const values, double *const slopes,
                      double *const upper, const size_t count, const size_t stride)
{
    for (size_t i = 1; i + 1 < count; i++) {
        const double before = ns_span_seconds(times[i - 1], times[i]);
        const double after = ns_span_seconds(times[i], times[i + 1]);
        const double scale = 1 / (2 * (before + after) - after * upper[i - 1]);
        const double left = 3 * after / before * scale, right = 3 * before / after * scale;
        upper[i] = before * scale;
        for (size_t at = i * stride; at < (i + 1) * stride; at++)
            slopes[at] = left * (values[at] - values[at - stride]) +
                         right * (values[at + stride] - values[at]) -
                         after * scale * slopes[at - stride];
    }
}

static void substitute(double *const slopes, const double *const upper, const size_t count,
                       const size_t stride)
{
    for (size_t i = count - 1; i--;)
        for (size_t at = i * stride; at < (i + 1) * stride; at++)
            slopes[at] -= upper[i] * slopes[at + stride];
}

static void locate(const int64_t *const times, const size_t pieces, const ns_grid *const grid,
                   ns_places *const places)
{
    (void)pieces, (void)grid;
    uint32_t piece = 0;
    for (size_t i = 0; i < places->count; i++) {
        while (times[piece + 1] <= places->times[i])
            piece++;
        places->pieces[i] = piece;
    }
}

static void evaluate(const ns_knots *const knots, const ns_places *const places,
                     double *const values, const size_t value_step)
{
    const size_t stride = knots->stride;
    for (size_t i = 0; i < places->count; i++) {
        const size_t piece = places->base + places->pieces[i];
        const double elapsed = (double)ns_span(knots->times[piece], places->times[i]);
        const double u = elapsed / (double)ns_span(knots->times[piece], knots->times[piece + 1]);
        const double bow = elapsed * 1e-9 * (1 - u);
        const double rise = u * u * (3 - 2 * u), left = bow * (1 - u), right = -bow * u;
        const double *const y = ns_knot(knots, 0, piece), *const m = ns_knot(knots, 1, piece);
        for (size_t c = 0; c < knots->channels; c++)
            values[i * value_step + c] =
                y[c] + (rise * (y[stride + c] - y[c]) + left * m[c] + right * m[stride + c]);
    }
}

const ns_timed_kernels ns_timed_kernels_c = {
    increasing, copy_times, copy_values, spacing, eliminate, substitute, locate, evaluate,
};
