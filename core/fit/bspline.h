/* SPDX-License-Identifier: MIT */
/* What the solver for values alone takes from the general one. */
#ifndef NATSPLINE_BSPLINE_H
#define NATSPLINE_BSPLINE_H

#include "fit/banded.h"
#include "fit/fit.h"

/*
 * Adds to `system` the equations of a window's first or last knot, for values less the window's
 * first. Returns the seconds between the breaks beyond that end.
 */
double nat_bspline_end(const nat_fit *fit, const nat_window *window, bool at_end,
                       nat_banded *system);

#endif
