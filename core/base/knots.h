/* SPDX-License-Identifier: MIT */
/*
 * How every curve is stored. A piece of degree 2k + 1 is fixed by the value and first k
 * derivatives at its two knots, so a fit only has to fill those in.
 */
#ifndef NATSPLINE_KNOTS_H
#define NATSPLINE_KNOTS_H

#include "base/rows.h"
#include "natspline/base.h"

#define NAT_MAX_ORDERS ((NATSPLINE_MAX_DEGREE + 1) / 2)

typedef struct nat_knots {
    int64_t *times;
    double *planes[NAT_MAX_ORDERS]; /* [order][knot * stride + channel] */
    size_t count, capacity;
    size_t channels;
    size_t stride; /* 1 for one channel, else whole vectors */
    int orders;    /* k + 1 */
} nat_knots;

nat_knots nat_knots_empty(size_t channels, int orders);
void nat_knots_free(nat_knots *knots);

/* Makes room for `capacity` knots; false, with nothing lost, if memory runs out. */
bool nat_knots_reserve(nat_knots *knots, size_t capacity);

/* Copies knots with all their orders; the two may overlap. */
void nat_knots_copy(nat_knots *to, size_t to_knot, const nat_knots *from, size_t from_knot,
                    size_t count);

static inline double *nat_knot(const nat_knots *const knots, const int order, const size_t knot)
{
    return knots->planes[order] + knot * knots->stride;
}

/* The length in seconds of the piece that `knot` starts. */
static inline double nat_piece_seconds(const nat_knots *const knots, const size_t knot)
{
    return nat_span_seconds(knots->times[knot], knots->times[knot + 1]);
}

#endif
