/* SPDX-License-Identifier: MIT */
#include "reference.h"

#include <float.h>

#if LDBL_MANT_DIG >= 113
typedef long double quad;
#else
typedef __float128 quad;
#endif

typedef struct equations {
    const record *r;
    size_t width, size, count;
    quad *rows; /* [size][size + 1] */
} equations;

static quad *row_at(const equations *const e, const size_t row)
{
    return e->rows + row * (e->size + 1);
}

/* Adds sign * (derivative `order` at the start or end of a piece) to the equation being built. */
static void add_derivative(const equations *const e, const size_t piece, const bool at_end,
                           const size_t order, const int sign)
{
    const quad seconds = (quad)(e->r->times[piece + 1] - e->r->times[piece]) / SECOND;
    for (size_t power = order; power < (at_end ? e->width : order + 1); power++) {
        quad factor = sign;
        for (size_t i = 0; i < order; i++)
            factor *= (quad)(power - i) / seconds;
        row_at(e, e->count)[piece * e->width + power] += factor;
    }
}

static quad magnitude(const quad x)
{
    return x < 0 ? -x : x;
}

static void finish_equation(equations *const e, const double side)
{
    quad *const row = row_at(e, e->count++), largest = 0;
    row[e->size] = side;
    for (size_t i = 0; i < e->size; i++)
        largest = magnitude(row[i]) > largest ? magnitude(row[i]) : largest;
    for (size_t i = 0; i <= e->size; i++)
        row[i] /= largest;
}

static void require_value(equations *const e, const size_t piece, const bool at_end,
                          const size_t order, const double value)
{
    add_derivative(e, piece, at_end, order, 1);
    finish_equation(e, value);
}

static void require_continuity(equations *const e, const size_t before, const size_t after,
                               const size_t order)
{
    add_derivative(e, before, true, order, 1);
    add_derivative(e, after, false, order, -1);
    finish_equation(e, 0);
}

static void require_ends(equations *const e, const natspline_fit_options *const o)
{
    const size_t last = e->r->count - 2, k = o->degree / 2, r = o->input_derivatives;
    for (size_t i = 0; i < k - r; i++) {
        if (o->ends == NATSPLINE_ENDS_NATURAL) {
            require_value(e, 0, false, k + 1 + i, 0);
            require_value(e, last, true, k + 1 + i, 0);
        } else if (o->ends == NATSPLINE_ENDS_CLAMPED) {
            require_value(e, 0, false, r + 1 + i, o->start_derivatives[i]);
            require_value(e, last, true, r + 1 + i, o->end_derivatives[i]);
        } else if (o->ends == NATSPLINE_ENDS_PERIODIC) {
            require_continuity(e, last, 0, r + 1 + i);
            require_continuity(e, last, 0, k + 1 + i);
        } else {
            require_continuity(e, i, i + 1, o->degree);
            require_continuity(e, last - i - 1, last - i, o->degree);
        }
    }
}

static void eliminate(const equations *const e, const size_t column)
{
    size_t best = column;
    for (size_t row = column; row < e->size; row++)
        if (magnitude(row_at(e, row)[column]) > magnitude(row_at(e, best)[column]))
            best = row;
    quad *const pivot = row_at(e, column);
    for (size_t i = column; i <= e->size; i++) {
        const quad kept = pivot[i];
        pivot[i] = row_at(e, best)[i];
        row_at(e, best)[i] = kept;
    }
    for (size_t row = column + 1; row < e->size; row++) {
        const quad factor = row_at(e, row)[column] / pivot[column];
        for (size_t i = column; factor != 0 && i <= e->size; i++)
            row_at(e, row)[i] -= factor * pivot[i];
    }
}

double *reference_coefficients(const record *const r, const natspline_fit_options *const o)
{
    const size_t pieces = r->count - 1, given = o->input_derivatives + 1;
    equations e = {.r = r, .width = o->degree + 1, .size = pieces * (o->degree + 1)};
    e.rows = calloc(e.size * (e.size + 1), sizeof(quad));
    double *const coefficients = calloc(e.size, sizeof(double));
    if (!e.rows || !coefficients)
        abort();

    for (size_t piece = 0; piece < pieces; piece++) {
        for (size_t order = 0; order < given; order++) {
            require_value(&e, piece, false, order, row_of(r, piece)[order]);
            require_value(&e, piece, true, order, row_of(r, piece + 1)[order]);
        }
        for (size_t order = given; piece && order < e.width - given; order++)
            require_continuity(&e, piece - 1, piece, order);
    }
    require_ends(&e, o);
    assert_int_equal(e.count, e.size);

    for (size_t column = 0; column < e.size; column++)
        eliminate(&e, column);
    for (size_t row = e.size; row--;) {
        quad *const equation = row_at(&e, row);
        for (size_t i = row + 1; i < e.size; i++)
            equation[e.size] -= equation[i] * row_at(&e, i)[e.size];
        equation[e.size] /= equation[row];
        coefficients[row] = (double)equation[e.size];
    }
    free(e.rows);
    return coefficients;
}

double polynomial_at(const double *const coefficients, const int degree, const int order,
                     const double u, const double seconds)
{
    long double sum = 0;
    for (int power = degree; power >= order; power--) {
        long double term = coefficients[power];
        for (int i = 0; i < order; i++)
            term *= (power - i) / (long double)seconds;
        sum = sum * u + term;
    }
    return (double)sum;
}
