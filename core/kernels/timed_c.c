/* SPDX-License-Identifier: MIT */
/* The portable kernels, which are also the reference for the vector ones. */
#include "base/polynomial.h"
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
    double *const slopes = system->slopes;
    if (stride == 1) {
        double next = slopes[system->count - 1];
        for (size_t i = system->count - 1; i--;)
            slopes[i] = next = slopes[i] - system->upper[i] * next;
        return;
    }
    for (size_t i = system->count - 1; i--;)
        for (size_t at = i * stride; at < (i + 1) * stride; at++)
            slopes[at] -= system->upper[i] * slopes[at + stride];
}

static void local_slopes(const nat_knots *const knots, const nat_slope_rule rule,
                         const double scale, const size_t first, const size_t end)
{
    const size_t reach = nat_rule_reach(rule);
    nat_chords chords = {0};
    for (size_t knot = first; knot < end; knot++) {
        for (size_t c = 0; c < knots->channels; c++) {
            for (size_t i = 2 - reach; i < 2 + reach; i++)
                nat_chords_read(&chords, i, knots, knot + i - 2, c);
            nat_knot(knots, 1, knot)[c] = scale * nat_chords_slope(&chords, rule);
        }
    }
}

static void block_ranges(const nat_survey *const to, const double *const values,
                         const size_t stride, const size_t blocks)
{
    for (size_t row = 0; row < blocks * stride; row += stride) {
        for (size_t c = 0; c < stride; c++) {
            const double *const y = values + row * NAT_SCREEN_BLOCK + c;
            nat_range samples = {*y, *y}, steps = {0, 0};
            for (size_t i = 1; i < NAT_SCREEN_BLOCK; i++) {
                nat_range_widen(&samples, y[i * stride]);
                nat_range_widen(&steps, y[i * stride] - y[(i - 1) * stride]);
            }
            to->samples.lows[row + c] = samples.low;
            to->samples.highs[row + c] = samples.high;
            to->steps.lows[row + c] = steps.low;
            to->steps.highs[row + c] = steps.high;
        }
    }
}

static void safe_ranges(const nat_block_ranges to, const nat_survey *const from,
                        const size_t stride, const size_t blocks, const double stray,
                        const double wild)
{
    const size_t last = stride * 2 * NAT_SCREEN_REACH;
    for (size_t at = 0; at < blocks * stride; at++) {
        const double *const lows = from->samples.lows + at, *const highs = from->samples.highs + at;
        double low = INFINITY, high = -INFINITY;
        nat_range trimmed = {low, high};
        bool rises = false, falls = false;
        for (size_t i = stride; i < last; i += stride) {
            rises |= from->steps.highs[at + i] > 0;
            falls |= from->steps.lows[at + i] < 0;
            trimmed.low = NAT_MIN(trimmed.low, NAT_MAX(low, lows[i]));
            trimmed.high = NAT_MAX(trimmed.high, NAT_MIN(high, highs[i]));
            low = NAT_MIN(low, lows[i]);
            high = NAT_MAX(high, highs[i]);
        }
        const double lowest = NAT_MIN(lows[0], lows[last]),
                     highest = NAT_MAX(highs[0], highs[last]);
        const double width = NAT_MAX(high, highest) - NAT_MIN(low, lowest);
        const bool is_tame = rises && falls && width < wild * (trimmed.high - trimmed.low);
        const double least = low - stray * (high - low);
        to.lows[at] = is_tame && (least > 0 || low < 0) ? least : 0;
        to.highs[at] = is_tame ? high + stray * (high - low) : 0;
    }
}

static bool is_among_equals(const nat_knots *const knots, const size_t at)
{
    const double *const y = knots->planes[0];
    const size_t stride = knots->stride;
    size_t first = at, last = at;
    while (last - first < 3 * stride && last + stride < knots->count * stride &&
           y[last + stride] == y[at])
        last += stride;
    while (last - first < 3 * stride && first >= stride && y[first - stride] == y[at])
        first -= stride;
    return last > at && last - first == 3 * stride;
}

/*
 * A slope moves the curve by at most 4/27 of itself, which gives twice the middle of its reach and
 * the width. It cannot turn within Fritsch and Carlson's box, in which pchip's slopes lie too.
 */
static bool is_in_doubt(const nat_screen *const s, const size_t at, const double length,
                        const double low, const double high)
{
    const double *const y = s->knots->planes[0] + at, *const m = s->knots->planes[1] + at;
    const size_t next = s->knots->stride;
    const double leave = length * m[0], enter = length * m[next], rise = y[next] - y[0];
    const double middle = y[0] + y[next] + 4.0 / 27 * (leave - enter);
    const double width = fabs(rise) + 4.0 / 27 * (fabs(leave) + fabs(enter));
    if (fabs(middle - (low + high)) + width < high - low && length < s->longest &&
        !is_among_equals(s->knots, at))
        return false;
    return NAT_MIN(leave, enter) < NAT_MIN(3 * rise, 0) ||
           NAT_MAX(leave, enter) > NAT_MAX(3 * rise, 0);
}

static size_t screen(const nat_screen *const s, size_t *const doubts)
{
    const size_t stride = s->knots->stride;
    size_t count = 0;
    for (size_t i = 0; i < s->count; i++) {
        const size_t knot = s->first + i, row = i / NAT_SCREEN_BLOCK * stride;
        const double length = nat_piece_seconds(s->knots, knot);
        for (size_t c = 0; c < s->knots->channels; c++)
            if (is_in_doubt(s, knot * stride + c, length, s->safe.lows[row + c],
                            s->safe.highs[row + c]))
                doubts[count++] = knot * stride + c;
    }
    return count;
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

/* What multiplies a piece's rise and its two slopes. */
typedef struct weights {
    double rise, left, right;
} weights;

static inline weights weigh(const int64_t *const piece, const int64_t time, const int order)
{
    const double elapsed = (double)nat_span(piece[0], time);
    const double span = (double)nat_span(piece[0], piece[1]), u = elapsed / span;
    const double bow = elapsed * 1e-9 * (1 - u), g = 1e9 / span;
    switch (order) {
    case 0:
        return (weights){u * u * (3 - 2 * u), bow * (1 - u), -bow * u};
    case 1:
        return (weights){6 * g * u * (1 - u), (1 - u) * (1 - 3 * u), u * (3 * u - 2)};
    case 2:
        return (weights){g * g * (6 - 12 * u), g * (6 * u - 4), g * (6 * u - 2)};
    default:
        return (weights){-12 * g * g * g, 6 * g * g, 6 * g * g};
    }
}

static inline double blend(const weights w, const nat_knots *const knots, const size_t at,
                           const int order)
{
    const double *const y = knots->planes[0] + at, *const m = knots->planes[1] + at;
    const size_t next = knots->stride;
    return (order ? 0 : y[0]) + (w.rise * (y[next] - y[0]) + w.left * m[0] + w.right * m[next]) +
           0.0;
}

static inline void differentiate(const nat_knots *const knots, const int order,
                                 const nat_places *const places, double *const values,
                                 const size_t value_step)
{
    for (size_t i = 0; i < places->count; i++) {
        const size_t piece = places->base + places->pieces[i];
        const weights w = weigh(knots->times + piece, places->times[i], order);
        for (size_t c = 0; c < knots->channels; c++)
            values[i * value_step + c] = blend(w, knots, piece * knots->stride + c, order);
    }
}

static void evaluate(const nat_knots *const knots, const nat_places *const places,
                     double *const values, const size_t value_step)
{
    differentiate(knots, 0, places, values, value_step);
}

/* Adds the mean above `base` from `from` to `to`, which count from the piece's start. */
static void add_part(double *const row, const nat_knots *const knots, const size_t piece,
                     const double *const base, const uint64_t from, const uint64_t to,
                     const double period)
{
    const double span = (double)nat_span(knots->times[piece], knots->times[piece + 1]);
    const double a = (double)from / span, b = (double)to / span;
    const double u = (a + b) / 2, u2 = (a * a + a * b + b * b) / 3, u3 = u * (a * a + b * b) / 2;
    const weights w = {3 * u2 - 2 * u3, span * 1e-9 * (u - 2 * u2 + u3), span * 1e-9 * (u3 - u2)};
    const double share = (double)(to - from) / period, *const y = nat_knot(knots, 0, piece);
    for (size_t c = 0; c < knots->channels; c++)
        row[c] += share * (y[c] - base[c] + blend(w, knots, piece * knots->stride + c, 1));
}

static void average(const nat_knots *const knots, nat_places *const places, double *const values,
                    const size_t value_step)
{
    const int64_t *const t = knots->times;
    for (size_t i = 0; i + 1 < places->count; i++) {
        const int64_t start = places->times[i] + 1, end = places->times[i + 1] + 1;
        const size_t first = places->base + places->pieces[i];
        const double *const base = nat_knot(knots, 0, first);
        double *const row = values + i * value_step;
        for (size_t c = 0; c < knots->channels; c++)
            row[c] = 0;
        for (size_t piece = first; t[piece] < end; piece++)
            add_part(row, knots, piece, base, nat_span(t[piece], NAT_MAX(t[piece], start)),
                     nat_span(t[piece], NAT_MIN(t[piece + 1], end)), (double)nat_span(start, end));
        for (size_t c = 0; c < knots->channels; c++)
            row[c] += base[c];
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
    .increasing = increasing,
    .copy_times = copy_times,
    .copy_values = copy_values,
    .spacing = spacing,
    .widen = widen,
    .eliminate = eliminate,
    .substitute = substitute,
    .local_slopes = local_slopes,
    .block_ranges = block_ranges,
    .safe_ranges = safe_ranges,
    .screen = screen,
    .count_up = count_up,
    .locate = locate,
    .evaluate = evaluate,
    .differentiate = differentiate,
    .average = average,
};
