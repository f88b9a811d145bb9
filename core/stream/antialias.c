/* SPDX-License-Identifier: MIT */
#include "stream/antialias.h"

#include <stdlib.h>
#include <string.h>

#include "base/burg.h"
#include "base/gauss.h"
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

enum {
    LOW,
    HIGH
};

struct nat_antialias_kernel {
    nat_quadrature rule; /* exact for a piece times the highest power of x */
    _Alignas(64) double weights[REACH][MOMENTS]; /* of the cells after an instant */
};

/* The cells beyond one end, nearest first. */
typedef struct forecast {
    double cells[REACH][MOMENTS];
    double trust; /* from 0 to 1; the rest goes to the held end value */
} forecast;

typedef struct nat_antialias_moments {
    _Alignas(64) double cells[CELLS][MOMENTS]; /* a ring */
    double ranges[CELLS][2];                   /* of the curve in each cell */
    forecast past_end;
    double first_value;
    double powers[LINE_POWERS]; /* integrals of the rise from there, times time^2 ... time^5 */
} nat_antialias_moments;

/* From the means of x^p times a function to those of each Legendre polynomial times it. */
static void to_legendre(const double *const powers, double *const legendre)
{
    /* Row n has the means of x^p times polynomial n. */
    double rows[MOMENTS][MOMENTS];
    memcpy(rows[0], powers, sizeof(rows[0]));
    for (int n = 1; n < MOMENTS; n++)
        for (int p = 0; p < MOMENTS - n; p++)
            rows[n][p] = (2.0 * n - 1) / n * rows[n - 1][p + 1] -
                         (n > 1 ? (n - 1.0) / n * rows[n - 2][p] : 0);
    for (int n = 0; n < MOMENTS; n++)
        legendre[n] = rows[n][0];
}

static nat_quadrature quadrature_for(const int degree)
{
    const nat_gauss gauss = nat_gauss_rule(degree + MOMENTS - 1);
    nat_quadrature rule = {.points = gauss.points};
    for (int i = 0; i < NAT_PADDED_POINTS; i++) {
        rule.nodes[i] = gauss.nodes[i < gauss.points ? i : 0];
        rule.weights[i] = i < gauss.points ? gauss.weights[i] : 0;
    }
    return rule;
}

/* Sets the coefficients of the polynomial nearest to the sinc in a cell, and returns its mean. */
static double fit_response(const nat_gauss *const rule, const int cell, double *const coefficients)
{
    double series[MOMENTS] = {0}, legendre[MOMENTS];
    for (int i = 0; i < rule->points; i++) {
        const double response = nat_kaiser_lowpass(cell + rule->nodes[i], CUTOFF, REACH,
                                                   nat_kaiser_beta(ATTENUATION_DB));
        nat_legendre(rule->nodes[i], MOMENTS, legendre);
        for (int n = 0; n < MOMENTS; n++)
            series[n] += (2 * n + 1) * rule->weights[i] * response * legendre[n];
    }
    for (int p = 0; p < MOMENTS; p++) {
        double power[MOMENTS] = {0};
        power[p] = 1;
        to_legendre(power, legendre);
        for (int n = 0; n < MOMENTS; n++)
            coefficients[p] += series[n] * legendre[n];
    }
    return series[0];
}

nat_antialias_kernel *nat_antialias_kernel_new(const int degree)
{
    nat_antialias_kernel *const kernel =
        aligned_alloc(_Alignof(nat_antialias_kernel), sizeof(*kernel));
    if (!kernel)
        return NULL;
    *kernel = (nat_antialias_kernel){.rule = quadrature_for(degree)};
    const nat_gauss fine = nat_gauss_rule(2 * NAT_GAUSS_MAX_POINTS - 1);
    double gain = 0;
    for (int cell = 0; cell < REACH; cell++)
        gain += 2 * fit_response(&fine, cell, kernel->weights[cell]);
    for (int cell = 0; cell < REACH; cell++)
        for (int p = 0; p < MOMENTS; p++)
            kernel->weights[cell][p] /= gain;
    return kernel;
}

bool nat_antialias_reserve(nat_antialias *const filter, const size_t channels)
{
    if (!filter->moments)
        filter->moments =
            aligned_alloc(_Alignof(nat_antialias_moments), channels * sizeof(*filter->moments));
    return filter->moments;
}

void nat_antialias_copy_channel(nat_antialias *const to, const nat_antialias *const from,
                                const size_t channel)
{
    if (from->started)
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
            for (int p = 0; p < MOMENTS; p += 2)
                filter->moments[c].cells[cell][p] = row[c] / (p + 1);
    }
    const int64_t start = nat_earlier(grid->time, nat_grid_last_step(grid));
    const int64_t first = NAT_MAX(start, s->knots->times[*s->cursor]);
    *filter = (nat_antialias){.moments = filter->moments,
                              .kernels = s->hermite->kernels->filter,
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
    /* The predictor is fitted to Legendre moments, since the powers are too much alike. */
    double orthogonal[REACH * MOMENTS];
    for (size_t i = 0; i < length; i++)
        to_legendre(changes + i * MOMENTS, orthogonal + i * MOMENTS);
    nat_burg(orthogonal, length, MOMENTS, order, scratch, weights);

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
        swing += share * (m->ranges[cell][HIGH] - m->ranges[cell][LOW]);
    }
    const double stray = fmax(m->ranges[edge][HIGH] - mean, mean - m->ranges[edge][LOW]) - swing;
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
            make_forecast(m, filter->current, -1, filter->whole, &m->past_end);
        apply_forecast(&m->past_end, filter->past, m->cells[filter->current]);
    }
    filter->past++;
}

/* Nanoseconds in a unit that no short section outlasts, so that powers cannot overflow. */
static double line_time(const nat_antialias *const filter, const double nanoseconds)
{
    const nat_grid *const grid = &filter->cell_end;
    return nanoseconds * (double)grid->divisor / ((FEWEST_CELLS + 1) * (double)grid->period);
}

/* Takes in what a piece has between the time reached and `to`. */
static void add_to_line(const nat_antialias *const filter, const nat_quadrature *const rule,
                        const nat_section *const s, const size_t piece, const int64_t to)
{
    const int64_t *const ends = s->knots->times + piece, from = NAT_MAX(filter->reached, ends[0]);
    const double length = (double)nat_span(from, NAT_MIN(to, ends[1]));
    for (int i = 0; i < rule->points; i++) {
        const double along = rule->nodes[i] * length;
        const double t = line_time(filter, (double)nat_span(filter->first, from) + along);
        const double weight = line_time(filter, rule->weights[i] * length) * t * t;
        const double elapsed = (double)nat_span(ends[0], from) + along;
        double row[NATSPLINE_MAX_COLUMNS];
        nat_hermite_at(s->hermite, s->knots, piece, elapsed / (double)nat_span(ends[0], ends[1]),
                       row);
        for (size_t c = 0; c < s->knots->channels; c++) {
            double term = weight * (row[c] - filter->moments[c].first_value);
            for (int k = 0; k < LINE_POWERS; k++, term *= t)
                filter->moments[c].powers[k] += term;
        }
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
        low = fmin(low, m->ranges[cell][LOW]);
        high = fmax(high, m->ranges[cell][HIGH]);
    }
    return fmin(fmax(line_at_instant(filter, m), low), high);
}

static void clear_cell(nat_antialias_moments *const m, const size_t cell)
{
    memset(m->cells[cell], 0, sizeof(m->cells[cell]));
    m->ranges[cell][LOW] = INFINITY;
    m->ranges[cell][HIGH] = -INFINITY;
}

/* Off the section, the curve holds the value at the cursor. */
static void add_held(const nat_antialias *const filter, const nat_section *const s,
                     const int64_t from, const int64_t to)
{
    const double per_cell = 1 / (double)nat_span(filter->cell_start, filter->cell_end.time);
    const double left = 2 * (double)nat_span(filter->cell_start, from) * per_cell - 1;
    const double right = 1 - 2 * (double)nat_span(to, filter->cell_end.time) * per_cell;
    double row[NATSPLINE_MAX_COLUMNS], unit[MOMENTS], left_power = left, right_power = right;
    for (int p = 0; p < MOMENTS; p++, left_power *= left, right_power *= right)
        unit[p] = (right_power - left_power) / (2 * (p + 1));
    value_at_cursor(s, row);
    for (size_t c = 0; c < s->knots->channels; c++) {
        double *const range = filter->moments[c].ranges[filter->current];
        for (int p = 0; p < MOMENTS; p++)
            filter->moments[c].cells[filter->current][p] += row[c] * unit[p];
        range[LOW] = NAT_MIN(range[LOW], row[c]);
        range[HIGH] = NAT_MAX(range[HIGH], row[c]);
    }
}

static void add_pieces(nat_antialias *const filter, const nat_antialias_kernel *const kernel,
                       const nat_section *const s, const size_t count, const int64_t to)
{
    const nat_stretches stretches = {.knots = s->knots,
                                     .piece = *s->cursor,
                                     .count = count,
                                     .from = filter->reached,
                                     .to = to,
                                     .cell_start = filter->cell_start,
                                     .cell_end = filter->cell_end.time,
                                     .basis = s->hermite->weights,
                                     .degree = s->hermite->degree,
                                     .order = s->hermite->order,
                                     .nearest = s->hermite->nearest};
    nat_points points;
    filter->kernels->lay_out(&kernel->rule, &stretches, &points);
    for (size_t c = 0; c < s->knots->channels; c++)
        filter->kernels->integrate(&kernel->rule, &stretches, &points, c,
                                   filter->moments[c].cells[filter->current],
                                   filter->moments[c].ranges[filter->current]);
    for (size_t i = 0; is_short(filter) && i < count; i++)
        add_to_line(filter, &kernel->rule, s, *s->cursor + i, to);
    filter->last = to;
    *s->cursor += count - 1;
}

/* Takes in the curve up to `known`; returns whether the cell is complete. */
static bool fill_cell(nat_antialias *const filter, const nat_antialias_kernel *const kernel,
                      const nat_section *const s, const int64_t known)
{
    const int64_t end = filter->cell_end.time;
    for (int64_t from = filter->reached, to; from < end; from = filter->reached = to) {
        while (*s->cursor < s->last && s->knots->times[*s->cursor + 1] <= from)
            ++*s->cursor;
        const int64_t *const t = s->knots->times + *s->cursor;
        const size_t left = from < t[0] ? 0 : s->last - *s->cursor;
        size_t count = 0;
        while (count < NAT_MIN(left, NAT_MAX_STRETCHES) && t[count] < end)
            count++;
        to = from < t[count] ? NAT_MIN(t[count], end) : end;
        /* Rounding depends on how pieces are grouped, so a group waits for any that may join it. */
        if ((count && count == left ? end : to) > known)
            return false;
        for (size_t c = 0; from == filter->cell_start && c < s->knots->channels; c++)
            clear_cell(&filter->moments[c], filter->current);
        if (count)
            add_pieces(filter, kernel, s, count, to);
        else
            add_held(filter, s, from, to);
    }
    return true;
}

static void finish_cell(nat_antialias *const filter, const size_t channels)
{
    /* Cells past the end of int64 have no length; each repeats the one before. */
    for (size_t c = 0; filter->cell_start == filter->cell_end.time && c < channels; c++)
        memcpy(filter->moments[c].cells[filter->current],
               filter->moments[c].cells[cell_at(filter->current, -1, 1)], MOMENTS * sizeof(double));
    if (filter->last < filter->cell_end.time)
        predict_past_end(filter, channels);
    else if (filter->ahead >= 0 && filter->whole < REACH)
        filter->whole++;

    filter->current = cell_at(filter->current, 1, 1);
    filter->ahead++;
    filter->cell_start = filter->cell_end.time;
    nat_grid_advance(&filter->cell_end, 1);
    if (filter->ahead == REACH && !filter->begun)
        predict_before_start(filter, channels);
}

bool nat_antialias_prepare(nat_antialias *const filter, const nat_antialias_kernel *const kernel,
                           const nat_section *const section, const int64_t known)
{
    while (filter->ahead < REACH && fill_cell(filter, kernel, section, known))
        finish_cell(filter, section->knots->channels);
    return filter->ahead == REACH;
}

void nat_antialias_output(nat_antialias *const filter, const nat_antialias_kernel *const kernel,
                          const size_t channels, double *const row)
{
    for (size_t c = 0; c < channels; c++)
        row[c] = is_short(filter)
                     ? short_output(filter, &filter->moments[c])
                     : filter->kernels->convolve(kernel->weights[0], filter->moments[c].cells[0],
                                                 cell_at(filter->current, -1, REACH));
    if (is_short(filter))
        nat_grid_advance(&filter->instant, 1);
    filter->ahead--;
}
