/* SPDX-License-Identifier: MIT */
#include "stream/antialias.h"

#include <stdlib.h>
#include <string.h>

#include "base/kaiser.h"
#include "stream/grid.h"

#define CELLS NAT_ANTIALIAS_CELLS
#define MOMENTS NAT_ANTIALIAS_MOMENTS
#define RING (CELLS * MOMENTS)

/* In cycles per output row: it passes up to 0.4 and stops from 0.5. */
#define CUTOFF 0.45
#define ATTENUATION_DB 90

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
        filter->moments = calloc(channels * RING, sizeof(double));
    return filter->moments;
}

void nat_antialias_copy_channel(nat_antialias *const to, const nat_antialias *const from,
                                const size_t channel)
{
    if (from->moments)
        memcpy(to->moments, from->moments + channel * RING, RING * sizeof(double));
}

static void value_at_cursor(const nat_section *const s, double *const row)
{
    if (*s->cursor < s->last)
        nat_hermite_at(s->hermite, s->knots, *s->cursor, 0, row);
    else
        nat_hermite_at_end(s->hermite, s->knots, s->last, s->has_piece, row);
}

void nat_antialias_start(nat_antialias *const filter, const nat_section *const section,
                         const nat_grid *const grid)
{
    double row[NATSPLINE_MAX_COLUMNS];
    value_at_cursor(section, row);
    memset(filter->moments, 0, section->knots->channels * RING * sizeof(double));
    for (size_t c = 0; c < section->knots->channels; c++)
        for (size_t cell = 0; cell < CELLS; cell++)
            filter->moments[c * RING + cell * MOMENTS] = row[c];
    filter->oldest = 0;
    filter->started = true;
    filter->ahead = -1;
    filter->reached = filter->cell_start = nat_earlier(grid->time, nat_grid_last_step(grid));
    filter->cell_end = *grid;
}

/* Adds the stretch from ... to of the cell, which lies on the cursor's piece or on none. */
static void add_stretch(const nat_antialias *const filter, const nat_gauss *const rule,
                        const nat_section *const s, const int64_t from, const int64_t to)
{
    const int64_t *const t = s->knots->times + *s->cursor;
    const bool on_piece = *s->cursor < s->last && from >= t[0];
    const double length = (double)nat_span(from, to);
    const double per_cell = 1 / (double)nat_span(filter->cell_start, filter->cell_end.time);
    double row[NATSPLINE_MAX_COLUMNS], legendre[MOMENTS];
    if (!on_piece)
        value_at_cursor(s, row);

    for (int i = 0; i < rule->points; i++) {
        const double along = rule->nodes[i] * length, weight = rule->weights[i] * length * per_cell;
        if (on_piece)
            nat_hermite_at(s->hermite, s->knots, *s->cursor,
                           ((double)nat_span(t[0], from) + along) / (double)nat_span(t[0], t[1]),
                           row);
        nat_legendre(((double)nat_span(filter->cell_start, from) + along) * per_cell, MOMENTS,
                     legendre);
        for (size_t c = 0; c < s->knots->channels; c++) {
            double *const moments = filter->moments + c * RING + filter->oldest * MOMENTS;
            for (int p = 0; p < MOMENTS; p++)
                moments[p] += weight * row[c] * legendre[p];
        }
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
            memset(filter->moments + c * RING + filter->oldest * MOMENTS, 0,
                   MOMENTS * sizeof(double));
        add_stretch(filter, rule, s, from, to);
    }
    return true;
}

static void finish_cell(nat_antialias *const filter, const nat_section *const s)
{
    const int64_t end = filter->cell_end.time;
    /* Cells past the end of int64 have no length; each repeats the one before. */
    for (size_t c = 0; filter->cell_start == end && c < s->knots->channels; c++)
        memcpy(filter->moments + c * RING + filter->oldest * MOMENTS,
               filter->moments + c * RING + (filter->oldest + CELLS - 1) % CELLS * MOMENTS,
               MOMENTS * sizeof(double));

    filter->oldest = (filter->oldest + 1) % CELLS;
    filter->ahead++;
    filter->cell_start = end;
    nat_grid_advance(&filter->cell_end, 1);
}

bool nat_antialias_prepare(nat_antialias *const filter, const nat_antialias_kernel *const kernel,
                           const nat_section *const section, const int64_t known)
{
    while (filter->ahead < NAT_ANTIALIAS_REACH && fill_cell(filter, &kernel->rule, section, known))
        finish_cell(filter, section);
    return filter->ahead == NAT_ANTIALIAS_REACH;
}

void nat_antialias_output(nat_antialias *const filter, const nat_antialias_kernel *const kernel,
                          const size_t channels, double *const row)
{
    for (size_t c = 0; c < channels; c++) {
        double sums[MOMENTS] = {0};
        for (size_t cell = 0, at = filter->oldest; cell < CELLS; cell++) {
            for (int p = 0; p < MOMENTS; p++)
                sums[p] += kernel->weights[cell][p] * filter->moments[c * RING + at * MOMENTS + p];
            at = at + 1 < CELLS ? at + 1 : 0;
        }
        row[c] = 0;
        for (int p = MOMENTS; p--;)
            row[c] += sums[p];
    }
    filter->ahead--;
}
