/* SPDX-License-Identifier: MIT */
#include "fit/hermite.h"

#include <math.h>

#define MAX_TERMS (NATSPLINE_MAX_DEGREE + 1)

static double binomial(const int n, const int k)
{
    double value = 1;
    for (int i = 1; i <= k; i++)
        value = value * (n - k + i) / i;
    return value;
}

/* Adds scale * u^a * (1 - u)^b to a polynomial. */
static void add_product(double *const polynomial, const double scale, const int a, const int b)
{
    for (int i = 0; i <= b; i++)
        polynomial[a + i] += scale * (i % 2 ? -1 : 1) * binomial(b, i);
}

/*
 * Derivative j at u = 0 weighs u^j / j! (1 - u)^(k+1) sum_{i <= k-j} C(k+i, i) u^i, and at u = 1
 * its mirror image. The sums are of small whole numbers, so exact.
 */
static void set_term(nat_hermite *const hermite, const int term, const int k)
{
    const int j = (term + 1) / 2;
    double polynomial[MAX_TERMS] = {0}, factorial = 1;
    for (int i = 0; i <= k - j; i++) {
        if (term % 2)
            add_product(polynomial, binomial(k + i, i), j + i, k + 1);
        else
            add_product(polynomial, (j % 2 ? -1 : 1) * binomial(k + i, i), k + 1, j + i);
    }
    for (int i = 2; i <= j; i++)
        factorial *= i;
    for (int power = hermite->order; power <= hermite->degree; power++) {
        double coefficient = polynomial[power];
        for (int i = 0; i < hermite->order; i++)
            coefficient *= power - i;
        hermite->weights[power - hermite->order][term] = coefficient / factorial;
    }
}

void nat_hermite_init(nat_hermite *const hermite, const nat_fit *const fit, const int order)
{
    *hermite = (nat_hermite){.degree = fit->degree,
                             .order = order,
                             .nearest = fit->method == NATSPLINE_METHOD_NEAREST,
                             .kernels = fit->kernels};
    for (int term = 0; term < fit->degree; term++)
        set_term(hermite, term, fit->orders - 1);
}

/* The sum of the terms, times `scale`. Each channel is computed alike, however many there are. */
static void weigh_terms(const nat_knots *const knots, const size_t piece,
                        const double *const weights, double scale, double *const row)
{
    const size_t channels = knots->channels, stride = knots->stride;
    const double h = nat_piece_seconds(knots, piece), *const y = nat_knot(knots, 0, piece);
    for (size_t c = 0; c < channels; c++)
        row[c] = weights[0] * scale * (y[stride + c] - y[c]);
    for (int order = 1; order < knots->orders; order++) {
        scale *= h;
        const double *const d = nat_knot(knots, order, piece);
        const double left = weights[2 * order - 1] * scale, right = weights[2 * order] * scale;
        for (size_t c = 0; c < channels; c++)
            row[c] += left * d[c] + right * d[stride + c];
    }
}

static void add_first_value(const nat_knots *const knots, const size_t piece, double *const row)
{
    for (size_t c = 0; c < knots->channels; c++)
        row[c] += nat_knot(knots, 0, piece)[c];
}

/*
 * A row on the newest knot may be read before or after the next piece is there, and must not show
 * which. So a knot's own numbers are exact either way, and everywhere adding 0 unsigns a zero.
 */
static void read_knot(const nat_knots *const knots, const int order, const size_t knot,
                      double *const row)
{
    for (size_t c = 0; c < knots->channels; c++)
        row[c] = nat_knot(knots, order, knot)[c] + 0.0;
}

void nat_hermite_at(const nat_hermite *const hermite, const nat_knots *const knots,
                    const size_t piece, const double u, double *const row)
{
    if (hermite->degree == 0 || (u == 0 && hermite->order < knots->orders)) {
        read_knot(knots, hermite->order, piece + (hermite->nearest && u > 0.5), row);
        return;
    }
    double weights[MAX_TERMS] = {0}, scale = 1;
    for (int power = hermite->degree - hermite->order; power >= 0; power--)
        for (int term = 0; term < MAX_TERMS; term++)
            weights[term] = weights[term] * u + hermite->weights[power][term];
    for (int i = 0; i < hermite->order; i++)
        scale /= nat_piece_seconds(knots, piece);
    weigh_terms(knots, piece, weights, scale, row);
    if (hermite->order == 0)
        add_first_value(knots, piece, row);
}

void nat_hermite_at_end(const nat_hermite *const hermite, const nat_knots *const knots,
                        const size_t knot, const bool has_piece, double *const row)
{
    if (hermite->order < knots->orders)
        read_knot(knots, hermite->order, knot, row);
    else if (has_piece)
        nat_hermite_at(hermite, knots, knot - 1, 1, row);
    else
        for (size_t c = 0; c < knots->channels; c++)
            row[c] = NAN;
}

/* The same sums as nat_hermite_at(), without its weights. */
static void line_at(const nat_knots *const knots, const size_t piece, const double u,
                    double *const row)
{
    const double *const y = nat_knot(knots, 0, piece);
    for (size_t c = 0; c < knots->channels; c++)
        row[c] = u * (y[knots->stride + c] - y[c]) + y[c] + 0.0;
}

void nat_hermite_evaluate(const nat_hermite *const hermite, const nat_knots *const knots,
                          const nat_places *const places, double *const values,
                          const size_t value_step)
{
    if (hermite->degree == 3 && hermite->order == 0) {
        hermite->kernels->timed->evaluate(knots, places, values, value_step);
        return;
    }
    if (hermite->degree == 3) {
        hermite->kernels->timed->differentiate(knots, hermite->order, places, values, value_step);
        return;
    }
    if (hermite->degree > 3 && hermite->order == 0) {
        nat_spline_kernels_for(hermite->kernels->spline, knots->stride)
            ->evaluate(knots, places, values, value_step);
        return;
    }
    for (size_t i = 0; i < places->count; i++) {
        const size_t piece = places->base + places->pieces[i];
        const int64_t *const t = knots->times + piece;
        const double u = (double)nat_span(t[0], places->times[i]) / (double)nat_span(t[0], t[1]);
        if (hermite->degree == 1 && hermite->order == 0)
            line_at(knots, piece, u, values + i * value_step);
        else
            nat_hermite_at(hermite, knots, piece, u, values + i * value_step);
    }
}

void nat_hermite_coefficient(const nat_hermite *const hermite, const nat_knots *const knots,
                             const size_t piece, const int power, double *const row)
{
    weigh_terms(knots, piece, hermite->weights[power], 1, row);
    if (power == 0)
        add_first_value(knots, piece, row);
}
