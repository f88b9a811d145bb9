/* SPDX-License-Identifier: MIT */
/* Checks the vector kernels of higher degrees, smoothing and the filter against portable C. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "against_c.h"
#include "fit/cutoff.h"
#include "random.h"
#include "stream/antialias.h"
#include "stream/grid.h"

#define MAX_CHANNELS 13
#define MAX_ROWS 200
#define SPACING 1e6

/* The two differ in rounding only. This is of the largest result, and is more at high degrees. */
#define TOLERANCE 1e-12

/* What one set of kernels makes of the samples. */
typedef struct side {
    nat_fit fit;
    nat_carry carry;
    nat_knots knots;
    double rows[MAX_ROWS * (MAX_CHANNELS + 1) + 1];
} side;

typedef struct trial {
    const nat_kernels *kernels[2];
    side sides[2];
    natspline_fit_options options;
    size_t count, channels;
    uint64_t seed;
    int failures;
} trial;

static void expect(trial *const t, const bool holds, const char *const what)
{
    if (!holds && t->failures++ < 20)
        printf("%s: method %d, degree %d, r = %d, %zu knots of %zu channels\n", what,
               t->options.method, t->sides[0].fit.degree, t->options.input_derivatives, t->count,
               t->channels);
}

static bool are_close(const trial *const t, const double *const a, const double *const b,
                      const size_t rows, const size_t step)
{
    double largest = 0, worst = 0;
    for (size_t row = 0; row < rows * step; row += step) {
        for (size_t i = row; i < row + t->channels; i++) {
            if (isnan(a[i] - b[i]))
                return false;
            largest = fmax(largest, fabs(a[i]));
            worst = fmax(worst, fabs(a[i] - b[i]));
        }
    }
    return worst <= TOLERANCE * pow(10, t->sides[0].fit.orders - 2) * largest;
}

/* Without a tone, a chosen cutoff would leave nothing to compare. */
static void fill_with_noisy_tones(side *const s, const size_t count, uint64_t seed)
{
    nat_knots *const knots = &s->knots;
    for (int64_t time = 0; knots->count < count; knots->count++) {
        knots->times[knots->count] = time += (int64_t)(SPACING * random_between(&seed, 0.5, 1.5));
        for (int order = 0; order < s->fit.given_orders; order++)
            for (size_t c = 0; c < knots->channels; c++)
                nat_knot(knots, order, knots->count)[c] =
                    (random_between(&seed, -1, 1) + sin((double)(knots->count * (c + 1)) / 30)) *
                    pow(1e9 / SPACING, order);
    }
}

/* In two windows, so that what is carried over counts too. */
static bool fit_side(trial *const t, const int k)
{
    side *const s = &t->sides[k];
    if (nat_fit_init(&s->fit, t->channels * (t->options.input_derivatives + 1), &t->options, NULL))
        return false;
    s->fit.kernels = t->kernels[k];
    s->knots = nat_knots_empty(t->channels, s->fit.orders);
    if (!nat_carry_init(&s->carry, &s->fit, t->channels) || !nat_knots_reserve(&s->knots, t->count))
        return false;
    fill_with_noisy_tones(s, t->count, t->seed);
    const size_t last = t->count - 1;
    if (nat_fit_chooses_cutoff(&s->fit))
        nat_cutoff_learn(&s->carry, &s->knots, 0, last);
    nat_window window = {.knots = &s->knots, .settle = last / 2, .last = last, .carry = &s->carry};
    const bool fitted = nat_fit_window(&s->fit, &window);
    window.joint = window.settle;
    window.settle = last;
    return fitted && nat_fit_window(&s->fit, &window);
}

static void check_evaluation(trial *const t, const size_t step)
{
    const nat_knots *const knots = &t->sides[0].knots;
    nat_places places = {.count = NAT_MIN(t->count, MAX_ROWS)};
    for (size_t i = 0; i < places.count; i++) {
        const int64_t *const ends = knots->times + i * (t->count - 1) / places.count;
        places.pieces[i] = (uint32_t)(ends - knots->times);
        places.times[i] = ends[0] + (int64_t)(random_bits(&t->seed) % nat_span(ends[0], ends[1]));
    }
    for (int k = 0; k < 2; k++) {
        nat_hermite hermite;
        nat_hermite_init(&hermite, &t->sides[k].fit, 0);
        double *const end = t->sides[k].rows + (places.count - 1) * step + t->channels;
        *end = 12345;
        nat_hermite_evaluate(&hermite, knots, &places, t->sides[k].rows, step);
        expect(t, *end == 12345, "evaluating writes past the last row");
    }
    expect(t, are_close(t, t->sides[0].rows, t->sides[1].rows, places.count, step),
           "evaluating differs");
}

/* Returns the number of rows, or 0 if memory runs out. */
static size_t filter_side(trial *const t, const int k, const int order, const int32_t rate)
{
    const nat_knots *const knots = &t->sides[0].knots;
    nat_hermite hermite;
    nat_hermite_init(&hermite, &t->sides[k].fit, order);
    nat_antialias_kernel *const kernel = nat_antialias_kernel_new(hermite.degree);
    nat_antialias filter = {0};
    size_t cursor = 0, rows = 0;
    const nat_section section = {&hermite, knots, &cursor, t->count - 1, true};
    nat_grid grid = nat_grid_with_rate(rate, 1);
    nat_grid_seek(&grid, knots->times[0], knots->times[0]);
    if (kernel && nat_antialias_reserve(&filter, t->channels)) {
        nat_antialias_start(&filter, &section, &grid);
        for (; rows < MAX_ROWS && grid.time <= knots->times[section.last]; rows++) {
            nat_antialias_prepare(&filter, kernel, &section, INT64_MAX);
            nat_antialias_output(&filter, kernel, t->channels,
                                 t->sides[k].rows + rows * t->channels);
            nat_grid_advance(&grid, 1);
        }
    }
    free(filter.moments);
    free(kernel);
    return rows;
}

/* Rows near the ends are predicted, which magnifies rounding. */
static void check_filter(trial *const t, const int order, const int32_t rate)
{
    size_t rows = 0;
    for (int k = 0; k < 2; k++)
        rows = filter_side(t, k, order, rate);
    const size_t edge = NAT_ANTIALIAS_REACH, first = edge * t->channels;
    expect(t,
           rows > 2 * edge && are_close(t, t->sides[0].rows + first, t->sides[1].rows + first,
                                        rows - 2 * edge, t->channels),
           "the filter differs");
}

static void check_fit(trial *const t, const bool filters)
{
    const bool fitted = fit_side(t, 0) && fit_side(t, 1);
    expect(t, fitted, "the fit fails");
    const nat_knots *const a = &t->sides[0].knots, *const b = &t->sides[1].knots;
    for (int order = 0; fitted && order < a->orders; order++)
        expect(t, are_close(t, a->planes[order], b->planes[order], t->count, a->stride),
               "the fit differs");
    if (fitted)
        check_evaluation(t, t->channels + random_bits(&t->seed) % 2);
    if (fitted && filters)
        check_filter(t, (int)(t->channels % NAT_MIN(t->sides[0].fit.degree + 1, 3)),
                     (int32_t[]){25, 100, 1700}[random_bits(&t->seed) % 3]);
    for (side *s = t->sides; fitted && s < t->sides + 2; s++) {
        nat_knots_free(&s->knots);
        nat_carry_free(&s->carry);
        nat_fit_free(&s->fit);
    }
}

static int count_differences(const nat_kernels *const vector)
{
    static const struct {
        natspline_method method;
        int degree, input_derivatives;
        double cutoff;
    } cases[] = {
        {NATSPLINE_METHOD_NEAREST, NATSPLINE_AUTO, 0, 0},
        {NATSPLINE_METHOD_SMOOTHING, 3, 0, 50},
        {NATSPLINE_METHOD_SMOOTHING, 3, 0, 0},
        {NATSPLINE_METHOD_SPLINE, 1, 0, 0},
        {NATSPLINE_METHOD_SPLINE, 5, 0, 0},
        {NATSPLINE_METHOD_SPLINE, 5, 1, 0},
        {NATSPLINE_METHOD_SPLINE, 7, 0, 0},
        {NATSPLINE_METHOD_SPLINE, 7, 2, 0},
        {NATSPLINE_METHOD_SPLINE, 9, 0, 0},
        {NATSPLINE_METHOD_SPLINE, 9, 3, 0},
        {NATSPLINE_METHOD_SPLINE, 11, 0, 0},
        {NATSPLINE_METHOD_SPLINE, 11, 4, 0},
    };
    static trial t;
    t = (trial){.kernels = {nat_kernels_at(0), vector}, .options = NATSPLINE_FIT_OPTIONS_INIT};
    for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
        t.options.method = cases[i].method;
        t.options.degree = cases[i].degree;
        t.options.input_derivatives = cases[i].input_derivatives;
        t.options.cutoff = cases[i].cutoff;
        for (t.channels = 1; t.channels <= MAX_CHANNELS; t.channels++) {
            for (t.count = 8; t.count < 70; t.count += 1 + t.channels / 4)
                check_fit(&t, false);
            t.count = 2600 + t.channels;
            if (t.channels <= 5)
                check_fit(&t, true);
        }
    }
    return t.failures;
}

int main(void)
{
    return check_against_c(count_differences);
}
