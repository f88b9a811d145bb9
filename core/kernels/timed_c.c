/* SPDX-License-Identifier: MIT */
/* The portable kernels, which are also the reference for the vector ones. */
#include "kernels/timed.h"

static bool increasing(const nat_rows *const rows)
{
    for (size_t i = 1; i < rows->count; i++)
        if (nat_row_time(rows, i) <= nat_row_time(rows, i - 1))
            return false;
    return true;
}

static void copy_times(int64_t *const times, const nat_rows *const rows)
{
    const nat_rows from = *rows;
    for (size_t i = 0; i < from.count; i++)
        times[i] = nat_row_time(&from, i);
}

static bool copy_values(double *const plane, const size_t stride, const size_t channels,
                        const nat_rows *const rows)
{
    bool finite = true;
    for (size_t i = 0; i < rows->count; i++) {
        const double *const row = nat_row_values(rows, i);
        for (size_t c = 0; c < channels; c++) {
            plane[i * stride + c] = row[c];
            finite &= nat_is_present(row[c]);
        }
    }
    return finite;
}

static void spacing(const int64_t *const times, const size_t intervals, double *const shortest,
                    double *const longest)
{
    uint64_t low = UINT64_MAX, high = 0;
    for (size_t i = 0; i < intervals; i++) {
        const uint64_t span = nat_span(times[i], times[i + 1]);
        low = NAT_MIN(low, span);
        high = NAT_MAX(high, span);
    }
    *shortest = (double)low;
    *longest = (double)high;
}

static inline void eliminate_rows(const nat_cubic_system *const system, const size_t stride)
{
    const int64_t *const times = system->times;
    const double *const values = system->values;
    double *const slopes = system->slopes, *const upper = system->upper;
    const size_t count = system->count;
    double before = 1e9 / (double)nat_span(times[0], times[1]), last_upper = upper[0];
    for (size_t i = 1; i + 1 < count; i++) {
        /* The row divided by both piece lengths, so these are their inverses. */
        const double after = 1e9 / (double)nat_span(times[i], times[i + 1]);
        const double inverse = 1 / (2 * (before + after) - before * last_upper);
        const double lower = before * inverse;
        upper[i] = last_upper = after * inverse;
        const double left = 3 * before * lower, right = 3 * after * last_upper;
        const double *const y = values + (i - 1) * stride;
        double *const z = slopes + (i - 1) * stride;
        for (size_t c = 0; c < stride; c++)
            z[stride + c] = left * (y[stride + c] - y[c]) +
                            right * (y[2 * stride + c] - y[stride + c]) - lower * z[c];
        before = after;
    }
}

/* Knowing that there is one channel, the compiler keeps the chain in a register. */
static void eliminate(const nat_cubic_system *const system)
{
    if (system->stride == 1)
        eliminate_rows(system, 1);
    else
        eliminate_rows(system, system->stride);
}

static void substitute(const nat_cubic_system *const system)
{
    const size_t stride = system->stride;
    for (size_t i = system->count - 1; i--;)
        for (size_t at = i * stride; at < (i + 1) * stride; at++)
            system->slopes[at] -= system->upper[i] * system->slopes[at + stride];
}

static void count_up(int64_t *const times, const size_t count, const uint64_t first,
                     const uint64_t step)
{
    for (size_t i = 0; i < count; i++)
        times[i] = (int64_t)(first + i * step);
}

static void locate(const int64_t *const times, const size_t pieces, const nat_grid *const grid,
                   nat_places *const places)
{
    (void)pieces, (void)grid;
    uint32_t piece = 0;
    for (size_t i = 0; i < places->count; i++) {
        while (times[piece + 1] <= places->times[i])
            piece++;
        places->pieces[i] = piece;
    }
}

static void evaluate(const nat_knots *const knots, const nat_places *const places,
                     double *const values, const size_t value_step)
{
    const size_t stride = knots->stride;
    for (size_t i = 0; i < places->count; i++) {
        const size_t piece = places->base + places->pieces[i];
        const double elapsed = (double)nat_span(knots->times[piece], places->times[i]);
        const double u = elapsed / (double)nat_span(knots->times[piece], knots->times[piece + 1]);
        const double bow = elapsed * 1e-9 * (1 - u);
        const double rise = u * u * (3 - 2 * u), left = bow * (1 - u), right = -bow * u;
        const double *const y = nat_knot(knots, 0, piece), *const m = nat_knot(knots, 1, piece);
        for (size_t c = 0; c < knots->channels; c++)
            values[i * value_step + c] =
                y[c] + (rise * (y[stride + c] - y[c]) + left * m[c] + right * m[stride + c]) + 0.0;
    }
}

static void widen(double *const lows, double *const highs, const double *const rows[4],
                  const size_t count)
{
    for (int row = 0; row < 4; row++) {
        for (size_t i = 0; i < count; i++) {
            lows[i] = NAT_MIN(lows[i], rows[row][i]);
            highs[i] = NAT_MAX(highs[i], rows[row][i]);
        }
    }
}

const nat_timed_kernels nat_timed_kernels_c = {
    increasing, copy_times, copy_values, spacing, widen,
    eliminate,  substitute, count_up,    locate,  evaluate,
};
