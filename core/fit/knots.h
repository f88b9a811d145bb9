/* SPDX-License-Identifier: MIT */
/*
 * How every curve is stored. A piece of degree 2k + 1 is fixed by the value and first k
 * derivatives at its two knots, so a fit only has to fill those in.
 */
#ifndef NATSPLINE_KNOTS_H
#define NATSPLINE_KNOTS_H

#include "natspline/base.h"
#include "rows.h"

#define NS_MAX_ORDERS ((NATSPLINE_MAX_DEGREE + 1) / 2)

typedef struct ns_knots {
    int64_t *times;
    double *planes[NS_MAX_ORDERS]; /* [order][knot * stride + channel] */
    size_t count, capacity;
    size_t channels;
    size_t stride; /* 1 for one channel, else whole vectors */
    int orders;    /* k + 1 */
} ns_knots;

ns_knots ns_knots_empty(size_t channels, int orders);
void ns_knots_free(ns_knots *knots);

/* Makes room for `capacity` knots; false, with nothing lost, if memory runs out. */
bool ns_knots_reserve(ns_knots *knots, size_t capacity);

/* Copies knots with all their orders; the two may overlap. */
void ns_knots_copy(ns_knots *to, size_t to_knot, const ns_knots *from, size_t from_knot,
                   size_t count);

static inline double *ns_knot(const ns_knots *const knots, const int order, const size_t knot)
{
    return knots->planes[order] + knot * knots->stride;
}

/* The length in seconds of the piece that `knot` starts. */
static inline double ns_piece_seconds(const ns_knots *const knots, const size_t knot)
{
    return ns_span_seconds(knots->times[knot], knots->times[knot + 1]);
}

#endif
