/* SPDX-License-Identifier: MIT */
/* The kernels that have a file of their own; spline.h says what each does. */
#ifndef NATSPLINE_KERNELS_SPLINE_LANES_H
#define NATSPLINE_KERNELS_SPLINE_LANES_H

#include "kernels/lanes.h"
#include "kernels/spline.h"

#define MAX_K (NAT_MAX_ORDERS - 1)
#define MAX_DEGREE NATSPLINE_MAX_DEGREE

/* Calls a specialised function with k as a constant first argument. */
#define FOR_K(k, function, ...)                                                                    \
    ((k) == 2   ? function(2, __VA_ARGS__)                                                         \
     : (k) == 3 ? function(3, __VA_ARGS__)                                                         \
     : (k) == 4 ? function(4, __VA_ARGS__)                                                         \
                : function(5, __VA_ARGS__))

#define nat_lanes_solve NAT_FOR_ISA(nat_spline_solve)
#define nat_lanes_evaluate NAT_FOR_ISA(nat_spline_evaluate)

void nat_lanes_solve(const nat_diagonals *band);
void nat_lanes_evaluate(const nat_knots *knots, const nat_places *places, double *values,
                        size_t step);

#endif
