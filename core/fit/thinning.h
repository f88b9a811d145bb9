/* SPDX-License-Identifier: MIT */
/* Fewer knots that give nearly the same smoothing spline, for a cutoff far below their rate. */
#ifndef NATSPLINE_THINNING_H
#define NATSPLINE_THINNING_H

#include "base/knots.h"

/*
 * Joins the pieces between knots `first` and `last` into pieces of at most `longest` nanoseconds,
 * moves the later knots down, and returns how many have gone. A knot must come before `first`, and
 * one after `last`.
 */
size_t nat_thin_knots(nat_knots *knots, size_t first, size_t last, uint64_t longest);

#endif
