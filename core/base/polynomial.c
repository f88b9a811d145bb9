/* SPDX-License-Identifier: MIT */
#include "base/polynomial.h"

#include <math.h>

/* A turn is flat, so its value is exact long before its place is. */
#define HALVINGS 40

/* In rising order. */
typedef struct roots {
    int count;
    double at[NATSPLINE_MAX_DEGREE];
} roots;

/* Scaled so that squares of its terms neither overflow nor vanish. */
static nat_polynomial scaled_derivative(const nat_polynomial *const p, const int order)
{
    nat_polynomial derivative = {p->degree - order, {0}};
    double largest = 0;
    for (int power = 0; power <= derivative.degree; power++) {
        derivative.terms[power] = p->terms[power + order];
        for (int i = 1; i <= order; i++)
            derivative.terms[power] *= power + i;
        largest = fmax(largest, fabs(derivative.terms[power]));
    }
    for (int power = 0; largest > 0 && power <= derivative.degree; power++)
        derivative.terms[power] /= largest;
    return derivative;
}

/* Roots that are not real, or that a lower degree lacks, come out as NaN or infinite. */
static roots quadratic_roots(const nat_polynomial *const p, const double from, const double to)
{
    const double a = p->terms[2], b = p->terms[1], c = p->terms[0];
    const double discriminant = b * b - 4 * a * c;
    roots found = {0};
    if (!(discriminant > 0))
        return found;
    const double q = -(b + copysign(sqrt(discriminant), b)) / 2;
    const double both[2] = {fmin(q / a, c / q), fmax(q / a, c / q)};
    for (int i = 0; i < 2; i++)
        if (both[i] > from && both[i] < to)
            found.at[found.count++] = both[i];
    return found;
}

static double bisect(const nat_polynomial *const p, double from, double to)
{
    const bool starts_below = nat_polynomial_at(p, from) < 0;
    for (int i = 0; i < HALVINGS; i++) {
        const double middle = (from + to) / 2;
        if ((nat_polynomial_at(p, middle) < 0) == starts_below)
            from = middle;
        else
            to = middle;
    }
    return from;
}

/* There is at most one between two turns. */
static roots roots_between(const nat_polynomial *const p, const roots *const turns, double from,
                           const double to)
{
    roots found = {0};
    for (int i = 0; i <= turns->count; i++) {
        const double next = i < turns->count ? turns->at[i] : to;
        if ((nat_polynomial_at(p, from) < 0) != (nat_polynomial_at(p, next) < 0))
            found.at[found.count++] = bisect(p, from, next);
        from = next;
    }
    return found;
}

static bool stays_within(const nat_polynomial *const p, const nat_range *const range)
{
    nat_range bound = {p->terms[0], p->terms[0]};
    for (int power = 1; power <= p->degree; power++)
        *(p->terms[power] < 0 ? &bound.low : &bound.high) += p->terms[power];
    return bound.low >= range->low && bound.high <= range->high;
}

void nat_polynomial_widen(const nat_polynomial *const p, const double from, const double to,
                          nat_range *const range)
{
    if (p->degree < 2 || stays_within(p, range))
        return;
    int order = p->degree > 2 ? p->degree - 2 : 1;
    nat_polynomial derivative = scaled_derivative(p, order);
    roots turns = quadratic_roots(&derivative, from, to);
    while (--order) {
        derivative = scaled_derivative(p, order);
        turns = roots_between(&derivative, &turns, from, to);
    }
    for (int i = 0; i < turns.count; i++)
        nat_range_widen(range, nat_polynomial_at(p, turns.at[i]));
}
