/* SPDX-License-Identifier: MIT */
/* The distance along a spline whose channels are coordinates, and its inverse. */
#ifndef NATSPLINE_ARCLENGTH_H
#define NATSPLINE_ARCLENGTH_H

#include "natspline/spline.h"

typedef struct ns_milestone {
    int64_t time;
    double distance;
} ns_milestone;

/* Milestones lie so close that one quadrature rule is accurate between neighbours. */
typedef struct ns_arclength {
    const natspline_spline *spline;
    double unit; /* of the size of the curve, so that squares stay in range */
    ns_milestone *milestones;
    size_t count, capacity;
} ns_arclength;

/* `knots` are the spline's times. False if memory runs out; free the table either way. */
bool ns_arclength_init(ns_arclength *table, const natspline_spline *spline, const int64_t *knots,
                       size_t count, double unit);
void ns_arclength_free(ns_arclength *table);

double ns_arclength_total(const ns_arclength *table);

/* The time at which the curve has covered `distance`, from 0 to the total. */
int64_t ns_arclength_time(const ns_arclength *table, double distance);

#endif
