/* SPDX-License-Identifier: MIT */
/* A path's points as the timed samples of a spline: its parameter, scaled to whole ticks. */
#ifndef NATSPLINE_POLYGON_H
#define NATSPLINE_POLYGON_H

#include "natspline/notice.h"
#include "natspline/path.h"

typedef struct nat_polygon {
    size_t columns, dimensions; /* set by the caller */
    size_t count, merged;
    int64_t *times;
    double *values; /* given derivatives are per second */
    double size;    /* the widest coordinate's range, or 1 if there is none */
    double ticks;   /* per unit of the parameter: a power of two */
} nat_polygon;

/* Call nat_polygon_free() whether this succeeds or not. */
natspline_status nat_polygon_init(nat_polygon *polygon, const double *points, size_t count,
                                  const natspline_path_options *options, natspline_notice *error);
void nat_polygon_free(nat_polygon *polygon);

/* Multiplies by factor^order, where the power alone might overflow. */
static inline double nat_rescale(double derivative, const double factor, const size_t order)
{
    for (size_t i = 0; i < order; i++)
        derivative *= factor;
    return derivative;
}

#endif
