/* SPDX-License-Identifier: MIT */
#include "stream/antialias.h"

#include <stdlib.h>
#include <string.h>

#include "base/burg.h"
#include "base/kaiser.h"
#include "stream/grid.h"

#define CELLS NAT_ANTIALIAS_CELLS
#define MOMENTS NAT_ANTIALIAS_MOMENTS
#define REACH NAT_ANTIALIAS_REACH

/* In cycles per output row: it passes up to 0.4 and stops from 0.5. */
#define CUTOFF 0.45
#define ATTENUATION_DB 90

/* The predictor's order: a tone takes two, and a ramp one. */
#define ORDER 16
/* Prediction needs two changes from cell to cell. A section with fewer cells becomes a line. */
#define FEWEST_CELLS 3
/* A prediction that errs by this part of the swing within a cell is as good as the end value. */
#define BREAK_EVEN 0.1
#define LINE_POWERS 4

/* The cells beyond one end, nearest first. */
typedef struct forecast {
    double cells[REACH][MOMENTS];
    double trust; /* from 0 to 1; the rest goes to the held end value */
} forecast;

typedef struct nat_antialias_moments {
    double cells[CELLS][MOMENTS];     /* a ring */
    double lows[CELLS], highs[CELLS]; /* of the curve in each cell */
    forecast past_end;
    double first_value;
    double powers[LINE_POWERS]; /* integrals of the rise from there, times time^2 ... time^5 */
} nat_antialias_moments;

nat_antialias_kernel *nat_antialias_kernel_new(const int degree)
{
    nat_antialias_kernel *const kernel = calloc(1, sizeof(*kernel));
    if (!kernel)
        return NULL;
    kernel->rule = nat_gauss_rule(degree + MOMENTS - 1);

    const nat_gauss fine = nat_gauss_rule(2 * NAT_GAUSS_MAX_POINTS - 1);
    double gain = 0, legendre[MOMENTS];
    for (int cell = 0; cell < CELLS; cell++) {
        for (int i = 0; i < fine.points; i++) {
            const double response =
                nat_kaiser_lowpass(cell - NAT_ANTIALIAS_REACH + fine.nodes[i], CUTOFF,
                                   NAT_ANTIALIAS_REACH, nat_kaiser_beta(ATTENUATION_DB));
            nat_legendre(fine.nodes[i], MOMENTS, legendre);
            for (int p = 0; p < MOMENTS; p++)
                kernel->weights[cell][p] += (2 * p + 1) * fine.weights[i] * response * legendre[p];
        }
        gain += kernel->weights[cell][0];
    }
    for (int cell = 0; cell < CELLS; cell++)
        for (int p = 0; p < MOMENTS; p++)
            kernel->weights[cell][p] /= gain;
    return kernel;
}

bool nat_antialias_reserve(nat_antialias *const filter, const size_t channels)
{
    if (!filter->moments)
        filter->moments = calloc(channels, sizeof(*filter->moments));
    return filter->moments;
}

void nat_antialias_copy_channel(nat_antialias *const to, const nat_antialias *const from,
                                const size_t channel)
{
    if (from->moments)
        *to->moments = from->moments[channel];
}

static void value_at_cursor(const nat_section *const s, double *const row)
{
    if (*s->cursor < s->last)
        nat_hermite_at(s->hermite, s->knots, *s->cursor, 0, row);
    else
        nat_hermite_at_end(s->hermite, s->knots, s->last, s->has_piece, row);
}

void nat_antialias_start(nat_antialias *const filter, const nat_section *const s,
                         const nat_grid *const grid)
{
    double row[NATSPLINE_MAX_COLUMNS];
    value_at_cursor(s, row);
    for (size_t c = 0; c < s->knots->channels; c++) {
        filter->moments[c] = (nat_antialias_moments){.first_value = row[c]};
        for (size_t cell = 0; cell < CELLS; cell++)
            filter->moments[c].cells[cell][0] = row[c];
    }
    const int64_t start = nat_earlier(grid->time, nat_grid_last_step(grid));
    const int64_t first = NAT_MAX(start, s->knots->times[*s->cursor]);
    *filter = (nat_antialias){.moments = filter->moments,
                              .started = true,
                              .ahead = -1,
                              .cell_start = start,
                              .reached = start,
                              .cell_end = *grid,
                              .first = first,
                              .last = first,
                              .instant = *grid};
}

/* The place in the ring `count` cells on, in `direction` 1 or -1; count is at most CELLS. */
static size_t cell_at(const size_t cell, const int direction, const size_t count)
{
    return (direction > 0 ? cell + count : cell + CELLS - count) % CELLS;
}

/* Predicts one moment's change from its `order` changes in the cells before. */
static double predict(const double *const at, const double *const weights, const size_t order)
{
    double sum = 0;
    for (size_t k = 0; k < order; k++)
        sum += weights[k] * *(at - (k + 1) * MOMENTS);
    return sum;
}

/* Falls steeply with the error, since a hum may keep only a hundredth of the end value. */
static double trust_in(const double error, const double swing)
{
    if (!(swing > 0))
        return 0;
    const double ratio = error / (BREAK_EVEN * swing), square = ratio * ratio;
    return 1 / (1 + square * square);
}

/*
 * Predicts from the `count` whole cells in direction `inward` of `edge`, the first that is not
 * whole. It works on the changes from cell to cell, so that an offset plays no part.
 */
static void make_forecast(const nat_antialias_moments *const m, const size_t edge, const int inward,
                          const size_t count, forecast *const out)
{
    double changes[2 * REACH * MOMENTS], scratch[2 * REACH * MOMENTS], weights[ORDER];
    const size_t length = count - 1, order = NAT_MIN(2 * length / 3, ORDER);
    for (size_t i = 0; i < length; i++)
        for (int p = 0; p < MOMENTS; p++)
            changes[i * MOMENTS + p] = m->cells[cell_at(edge, inward, length - i)][p] -
                                       m->cells[cell_at(edge, inward, count - i)][p];
    nat_burg(changes, length, MOMENTS, order, scratch, weights);

    const double *before = m->cells[cell_at(edge, inward, 1)];
    for (size_t i = 0; i < REACH; before = out->cells[i++]) {
        for (int p = 0; p < MOMENTS; p++) {
            double *const change = &changes[(length + i) * MOMENTS + p];
            *change = predict(change, weights, order);
            out->cells[i][p] = before[p] + *change;
        }
    }

    /* It is judged on the nearest whole cells, and on whether the edge strays from it. */
    const double share = 1 / (double)(length - order), mean = out->cells[0][0];
    double error = 0, swing = 0;
    for (size_t i = order; i < length; i++) {
        const size_t cell = cell_at(edge, inward, length - i);
        error +=
            share * fabs(changes[i * MOMENTS] - predict(&changes[i * MOMENTS], weights, order));
        swing += share * (m->highs[cell] - m->lows[cell]);
    }
    const double stray = fmax(m->highs[edge] - mean, mean - m->lows[edge]) - swing;
    out->trust = trust_in(fmax(error, stray), swing);
}

/* Moves a cell, in which the curve holds its end value, towards the forecast's cell `index`. */
static void apply_forecast(const forecast *const f, const size_t index, double *const cell)
{
    for (int p = 0; p < MOMENTS; p++)
        cell[p] += f->trust * (f->cells[index][p] - cell[p]);
}

static bool is_short(const nat_antialias *const filter)
{
    return filter->whole < FEWEST_CELLS;
}

/* Cell 0 ends at the section's first instant, so the whole cells start at 1. */
static void predict_before_start(nat_antialias *const filter, const size_t channels)
{
    for (size_t c = 0; !is_short(filter) && c < channels; c++) {
        forecast before;
        make_forecast(&filter->moments[c], 0, 1, filter->whole, &before);
        for (size_t i = 0; i < REACH; i++)
            apply_forecast(&before, i, filter->moments[c].cells[cell_at(0, -1, i)]);
    }
    filter->begun = true;
}

static void predict_past_end(nat_antialias *const filter, const size_t channels)
{
    for (size_t c = 0; !is_short(filter) && filter->past < REACH && c < channels; c++) {
        nat_antialias_moments *const m = &filter->moments[c];
        if (!filter->past)
            make_forecast(m, filter->oldest, -1, filter->whole, &m->past_end);
        apply_forecast(&m->past_end, filter->past, m->cells[filter->oldest]);
    }
    filter->past++;
}

/* Nanoseconds in a unit that no short section outlasts, so that powers cannot overflow. */
static double line_time(const nat_antialias *const filter, const double nanoseconds)
{
    const nat_grid *const grid = &filter->cell_end;
    return nanoseconds * (double)grid->divisor / ((FEWEST_CELLS + 1) * (double)grid->period);
}

/* Takes in the row at `time` since the first knot, which stands for `duration`. */
static void add_to_line(const nat_antialias *const filter, const size_t channels,
                        const double *const row, const double time, const double duration)
{
    const double t = line_time(filter, time), weight = line_time(filter, duration) * t * t;
    for (size_t c = 0; c < channels; c++) {
        double term = weight * (row[c] - filter->moments[c].first_value);
        for (int k = 0; k < LINE_POWERS; k++, term *= t)
            filter->moments[c].powers[k] += term;
    }
}

/*
 * The least-squares line under the weight 30 u^2 (1 - u)^2, for u from 0 to 1 along the section.
 * The weight has variance 1 / 28, and its soft ends keep fast tones out.
 */
static double line_at_instant(const nat_antialias *const filter,
                              const nat_antialias_moments *const m)
{
    const double span = (double)nat_span(filter->first, filter->last);
    if (span == 0)
        return m->first_value;
    const double length = line_time(filter, span);
    double powers[LINE_POWERS], scale = length * length * length;
    for (int k = 0; k < LINE_POWERS; k++, scale *= length)
        powers[k] = m->powers[k] / scale;
    const double mean = 30 * (powers[0] - 2 * powers[1] + powers[2]);
    const double slope = 28 * (30 * (powers[1] - 2 * powers[2] + powers[3]) - mean / 2);
    const double u = (double)nat_span(filter->first, filter->instant.time) / span;
    return m->first_value + mean + slope * (u - 0.5);
}

/* A line through a step would overshoot it, so it is kept within the range of the curve. */
static double short_output(const nat_antialias *const filter, const nat_antialias_moments *const m)
{
    double low = INFINITY, high = -INFINITY;
    for (size_t cell = 0; cell < filter->whole + 2; cell++) {
        low = fmin(low, m->lows[cell]);
        high = fmax(high, m->highs[cell]);
    }
    return fmin(fmax(line_at_instant(filter, m), low), high);
}

static void clear_cell(nat_antialias_moments *const m, const size_t cell)
{
    memset(m->cells[cell], 0, sizeof(m->cells[cell]));
    m->lows[cell] = INFINITY;
    m->highs[cell] = -INFINITY;
}

static void add_to_cell(nat_antialias_moments *const m, const size_t cell, const double value,
                        const double weight, const double *const legendre)
{
    for (int p = 0; p < MOMENTS; p++)
        m->cells[cell][p] += weight * value * legendre[p];
    m->lows[cell] = NAT_MIN(m->lows[cell], value);
    m->highs[cell] = NAT_MAX(m->highs[cell], value);
}

/* Adds the stretch from ... to of the cell, which lies on the cursor's piece or on none. */
static void add_stretch(nat_antialias *const filter, const nat_gauss *const rule,
                        const nat_section *const s, const int64_t from, const int64_t to)
{
    const int64_t *const t = s->knots->times + *s->cursor;
    const bool on_piece = *s->cursor < s->last && from >= t[0];
    const double length = (double)nat_span(from, to);
    const double per_cell = 1 / (double)nat_span(filter->cell_start, filter->cell_end.time);
    double row[NATSPLINE_MAX_COLUMNS], legendre[MOMENTS];
    if (on_piece)
        filter->last = to;
    else
        value_at_cursor(s, row);

    for (int i = 0; i < rule->points; i++) {
        const double along = rule->nodes[i] * length, weight = rule->weights[i] * length * per_cell;
        if (on_piece)
            nat_hermite_at(s->hermite, s->knots, *s->cursor,
                           ((double)nat_span(t[0], from) + along) / (double)nat_span(t[0], t[1]),
                           row);
        nat_legendre(((double)nat_span(filter->cell_start, from) + along) * per_cell, MOMENTS,
                     legendre);
        for (size_t c = 0; c < s->knots->channels; c++)
            add_to_cell(&filter->moments[c], filter->oldest, row[c], weight, legendre);
        if (on_piece && is_short(filter))
            add_to_line(filter, s->knots->channels, row,
                        (double)nat_span(filter->first, from) + along, rule->weights[i] * length);
    }
}

/* Takes in whole stretches between knots, up to `known`; returns whether the cell is complete. */
static bool fill_cell(nat_antialias *const filter, const nat_gauss *const rule,
                      const nat_section *const s, const int64_t known)
{
    const int64_t *const times = s->knots->times, end = filter->cell_end.time;
    for (int64_t from = filter->reached, to; from < end; from = filter->reached = to) {
        while (*s->cursor < s->last && times[*s->cursor + 1] <= from)
            ++*s->cursor;
        const size_t next = *s->cursor + (from >= times[*s->cursor]);
        to = next <= s->last ? NAT_MIN(times[next], end) : end;
        if (to > known)
            return false;
        for (size_t c = 0; from == filter->cell_start && c < s->knots->channels; c++)
            clear_cell(&filter->moments[c], filter->oldest);
        add_stretch(filter, rule, s, from, to);
    }
    return true;
}

static void finish_cell(nat_antialias *const filter, const size_t channels)
{
    /* Cells past the end of int64 have no length; each repeats the one before. */
    for (size_t c = 0; filter->cell_start == filter->cell_end.time && c < channels; c++)
        memcpy(filter->moments[c].cells[filter->oldest],
               filter->moments[c].cells[cell_at(filter->oldest, -1, 1)], MOMENTS * sizeof(double));
    if (filter->last < filter->cell_end.time)
        predict_past_end(filter, channels);
    else if (filter->ahead >= 0 && filter->whole < REACH)
        filter->whole++;

    filter->oldest = cell_at(filter->oldest, 1, 1);
    filter->ahead++;
    filter->cell_start = filter->cell_end.time;
    nat_grid_advance(&filter->cell_end, 1);
    if (filter->ahead == REACH && !filter->begun)
        predict_before_start(filter, channels);
}

bool nat_antialias_prepare(nat_antialias *const filter, const nat_antialias_kernel *const kernel,
                           const nat_section *const section, const int64_t known)
{
    while (filter->ahead < REACH && fill_cell(filter, &kernel->rule, section, known))
        finish_cell(filter, section->knots->channels);
    return filter->ahead == REACH;
}

static double convolve(const nat_antialias_kernel *const kernel,
                       const nat_antialias_moments *const m, const size_t oldest)
{
    double sums[MOMENTS] = {0}, total = 0;
    for (size_t cell = 0, at = oldest; cell < CELLS; cell++) {
        for (int p = 0; p < MOMENTS; p++)
            sums[p] += kernel->weights[cell][p] * m->cells[at][p];
        at = at + 1 < CELLS ? at + 1 : 0;
    }
    for (int p = MOMENTS; p--;)
        total += sums[p];
    return total;
}

void nat_antialias_output(nat_antialias *const filter, const nat_antialias_kernel *const kernel,
                          const size_t channels, double *const row)
{
    for (size_t c = 0; c < channels; c++)
        row[c] = is_short(filter) ? short_output(filter, &filter->moments[c])
                                  : convolve(kernel, &filter->moments[c], filter->oldest);
    if (is_short(filter))
        nat_grid_advance(&filter->instant, 1);
    filter->ahead--;
}
