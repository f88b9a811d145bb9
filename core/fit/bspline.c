/* SPDX-License-Identifier: MIT */
/*
 * The general solver: any odd degree, with any given derivatives, by collocation in the B-spline
 * basis (de Boor, A Practical Guide to Splines, ch. X and XIII). That basis stays well conditioned
 * however uneven the spacing; solving for the knot derivatives directly would lose a power of the
 * spacing ratio for each degree.
 *
 * Here a "site" is a sample and a "break" an entry of the B-splines' knot vector. A window is
 * solved afresh from its history, not from the derivatives settled at the joint: under a short
 * look-ahead, feeding those back is unstable from degree 5 up.
 */
#include "fit/bspline.h"

#include <math.h>
#include <string.h>

#define MAX_WIDTH (NATSPLINE_MAX_DEGREE + 1)

typedef struct spline_space {
    const int64_t *times;
    size_t last_site;
    int degree;
    size_t multiplicity;             /* breaks at each inner site */
    size_t first_inner, inner_count; /* the sites that are breaks, the two ends aside */
    size_t size;                     /* the number of B-splines */
    natspline_ends ends[2];          /* not-a-knot here means: no condition to add */
    double spread[2];                /* between the breaks that lie beyond each end */
} spline_space;

/* The B-splines of each degree that are not zero at one site, from B-spline `start` on. */
typedef struct site_basis {
    size_t start;
    double values[MAX_WIDTH][MAX_WIDTH];        /* [degree][j] */
    double inverse_spans[MAX_WIDTH][MAX_WIDTH]; /* [degree][j]: of B-spline j of degree - 1 */
} site_basis;

/* Seconds from a site to a break. */
static double to_break(const spline_space *const s, const size_t site, const size_t index)
{
    const size_t degree = s->degree;
    size_t at = s->last_site;
    double beyond = 0;
    if (index <= degree) {
        at = 0;
        beyond = -(double)(degree - index) * s->spread[0];
    } else if (index < s->size) {
        at = s->first_inner + (index - degree - 1) / s->multiplicity;
    } else {
        beyond = (double)(index - s->size) * s->spread[1];
    }
    return beyond + (at < site ? -nat_span_seconds(s->times[at], s->times[site])
                               : nat_span_seconds(s->times[site], s->times[at]));
}

/* The Cox-de Boor recurrence, keeping every degree on the way. */
static void find_basis(const spline_space *const s, const size_t site, site_basis *const basis)
{
    const size_t passed = site < s->first_inner ? 0 : site - s->first_inner + 1;
    basis->start = NAT_MIN(passed, s->inner_count) * s->multiplicity;
    const size_t span = basis->start + s->degree;

    double before[MAX_WIDTH], after[MAX_WIDTH];
    basis->values[0][0] = 1;
    for (int p = 1; p <= s->degree; p++) {
        before[p] = -to_break(s, site, span + 1 - p);
        after[p] = to_break(s, site, span + p);
        double carried = 0;
        for (int j = 0; j < p; j++) {
            basis->inverse_spans[p][j] = 1 / (after[j + 1] + before[p - j]);
            const double share = basis->values[p - 1][j] * basis->inverse_spans[p][j];
            basis->values[p][j] = carried + after[j + 1] * share;
            carried = before[p - j] * share;
        }
        basis->values[p][p] = carried;
    }
}

/* Adds the equation "derivative `order` is target - offset", either of which may be NULL. */
static void add_equation(nat_banded *const system, const site_basis *const basis, const int order,
                         const double *const target, const double *const offset)
{
    const int degree = (int)system->width - 1;
    double *const row = system->entries + system->size * system->width;
    memcpy(row, basis->values[degree - order], (degree - order + 1) * sizeof(*row));
    for (int p = degree - order + 1; p <= degree; p++) {
        double carried = 0;
        for (int j = 0; j < p; j++) {
            const double share = p * row[j] * basis->inverse_spans[p][j];
            row[j] = carried - share;
            carried = share;
        }
        row[p] = carried;
    }

    /* Pivoting compares rows, so they must not differ by powers of the time unit. */
    double scale = 1;
    if (order) {
        double largest = 0;
        for (int j = 0; j <= degree; j++)
            largest = fmax(largest, fabs(row[j]));
        scale = 1 / largest;
        for (int j = 0; j <= degree; j++)
            row[j] *= scale;
    }
    double *const side = system->sides + system->size * system->channels;
    for (size_t c = 0; c < system->channels; c++)
        side[c] = target ? (target[c] - (offset ? offset[c] : 0)) * scale : 0;
    system->starts[system->size++] = (double)basis->start;
}

static void add_end_equations(nat_banded *const system, const site_basis *const basis,
                              const nat_fit *const fit, const nat_window *const window,
                              const spline_space *const space, const bool at_end)
{
    for (int order = fit->given_orders; order < fit->orders; order++) {
        if (space->ends[at_end] == NATSPLINE_ENDS_CLAMPED)
            add_equation(system, basis, order, nat_fit_end_derivatives(fit, window, at_end, order),
                         NULL);
        else if (space->ends[at_end] == NATSPLINE_ENDS_NATURAL)
            add_equation(system, basis, fit->degree - order, NULL, NULL);
    }
}

static spline_space choose_space(const nat_fit *const fit, const nat_window *const window)
{
    const size_t pieces = window->last - window->first, k = fit->orders - 1;
    const size_t data = (pieces + 1) * fit->given_orders;
    spline_space s = {
        .times = window->knots->times + window->first,
        .last_site = pieces,
        .degree = fit->degree,
        .multiplicity = fit->given_orders,
        .ends = {window->start, window->end},
    };

    size_t dropped[2], conditions = 0;
    for (int end = 0; end < 2; end++) {
        dropped[end] = s.ends[end] == NATSPLINE_ENDS_NOT_A_KNOT ? k : 0;
        conditions += s.ends[end] == NATSPLINE_ENDS_CLAMPED ? k : 0;
    }
    if (data + conditions <= k || dropped[0] + dropped[1] >= pieces) {
        /* Too few sites to fix a spline of this degree: take the polynomial through them. */
        s.degree = (int)data - 1;
        s.size = data;
        s.ends[0] = s.ends[1] = NATSPLINE_ENDS_NOT_A_KNOT;
        return s;
    }
    s.first_inner = 1 + dropped[0];
    s.inner_count = pieces - 1 - dropped[0] - dropped[1];
    s.size = s.degree + 1 + s.inner_count * s.multiplicity;

    /* Breaks piled up at an end would make its derivative rows cancel when its piece is short. */
    const size_t near = NAT_MIN(pieces, k + 1);
    if (!dropped[0])
        s.spread[0] = nat_span_seconds(s.times[0], s.times[near]) / (double)near;
    if (!dropped[1])
        s.spread[1] = nat_span_seconds(s.times[pieces - near], s.times[pieces]) / (double)near;
    return s;
}

double nat_bspline_end(const nat_fit *const fit, const nat_window *const window, const bool at_end,
                       nat_banded *const system)
{
    const spline_space space = choose_space(fit, window);
    site_basis basis = {0};
    find_basis(&space, at_end ? space.last_site : 0, &basis);
    add_equation(system, &basis, 0,
                 nat_knot(window->knots, 0, at_end ? window->last : window->first),
                 nat_knot(window->knots, 0, window->first));
    add_end_equations(system, &basis, fit, window, &space, at_end);
    return space.spread[at_end];
}

/* A derivative's B-spline coefficients are the scaled differences of the spline's. */
static void store_derivatives(const nat_fit *const fit, const nat_banded *const system,
                              const site_basis *const basis, const nat_knots *const knots,
                              const size_t knot)
{
    const int degree = (int)system->width - 1;
    for (size_t c = 0; c < system->channels; c++) {
        double coefficients[MAX_WIDTH] = {0};
        for (int j = 0; j <= degree; j++)
            coefficients[j] = system->sides[(basis->start + j) * system->channels + c];
        for (int order = 1; order < fit->orders; order++) {
            const int p = degree - order + 1;
            double sum = 0;
            for (int j = 0; j < p; j++) {
                coefficients[j] =
                    p * (coefficients[j + 1] - coefficients[j]) * basis->inverse_spans[p][j];
                sum += coefficients[j] * basis->values[p - 1][j];
            }
            if (order >= fit->given_orders)
                nat_knot(knots, order, knot)[c] = sum;
        }
    }
}

bool nat_solve_bspline(nat_fit *const fit, const nat_window *const window)
{
    const nat_knots *const knots = window->knots;
    const spline_space space = choose_space(fit, window);
    nat_banded system = {.width = space.degree + 1, .channels = knots->channels};
    system.entries = nat_fit_scratch(fit, space.size * (system.width + system.channels + 1));
    if (!system.entries)
        return false;
    system.sides = system.entries + space.size * system.width;
    system.starts = system.sides + space.size * system.channels;

    /* Taking out the first value keeps a large offset from costing digits. */
    const double *const offset = nat_knot(knots, 0, window->first);
    site_basis basis = {0};
    for (size_t site = 0; site <= space.last_site; site++) {
        find_basis(&space, site, &basis);
        for (int order = 0; order < fit->given_orders; order++)
            add_equation(&system, &basis, order, nat_knot(knots, order, window->first + site),
                         order ? NULL : offset);
        if (site == 0 || site == space.last_site)
            add_end_equations(&system, &basis, fit, window, &space, site != 0);
    }
    nat_banded_solve(&system);

    for (size_t knot = nat_window_first_unsettled(window); knot <= window->settle; knot++) {
        find_basis(&space, knot - window->first, &basis);
        store_derivatives(fit, &system, &basis, knots, knot);
    }
    return true;
}
