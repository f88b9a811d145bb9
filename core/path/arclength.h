/* SPDX-License-Identifier: MIT */
/* The distance along a spline whose channels are coordinates, and its inverse. */
#ifndef NATSPLINE_ARCLENGTH_H
#define NATSPLINE_ARCLENGTH_H

#include "natspline/spline.h"

typedef struct nat_milestone {
    int64_t time;
    double distance;
} nat_milestone;

/* Milestones lie so close that one quadrature rule is accurate between neighbours. */
typedef struct nat_arclength {
    const natspline_spline *spline;
    double unit; /* of the size of the curve, so that squares stay in range */
    nat_milestone *milestones;
    size_t count, capacity;
} nat_arclength;

/* `knots` are the spline's times. False if memory runs out; free the table either way. */
bool nat_arclength_init(nat_arclength *table, const natspline_spline *spline, const int64_t *knots,
                        size_t count, double unit);
void nat_arclength_free(nat_arclength *table);

double nat_arclength_total(const nat_arclength *table);

/* The time at which the curve has covered `distance`, from 0 to the total. */
int64_t nat_arclength_time(const nat_arclength *table, double distance);

#endif
