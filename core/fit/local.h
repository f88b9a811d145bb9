/* SPDX-License-Identifier: MIT */
#ifndef NATSPLINE_LOCAL_H
#define NATSPLINE_LOCAL_H

#include "fit/fit.h"

/* Of a window with two knots or more. */
double nat_pchip_slope(const nat_window *window, size_t knot, size_t channel);

#endif
