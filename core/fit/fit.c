/* SPDX-License-Identifier: MIT */
#include "fit/fit.h"

#include <math.h>
#include <stdlib.h>

double *ns_fit_scratch(ns_fit *const fit, const size_t doubles)
{
    if (doubles > fit->scratch_size) {
        free(fit->scratch);
        fit->scratch = calloc(doubles, sizeof(double));
        fit->scratch_size = fit->scratch ? doubles : 0;
    }
    return fit->scratch;
}

bool ns_fit_append(const ns_fit *const fit, ns_knots *const knots, const ns_rows *const rows)
{
    const ns_timed_kernels *const kernels = fit->kernels->timed;
    kernels->copy_times(knots->times + knots->count, rows);
    bool finite = true;
    ns_rows given = *rows;
    for (int order = 0; order < fit->given_orders; order++) {
        given.values = rows->values + order * knots->channels;
        finite &= kernels->copy_values(ns_knot(knots, order, knots->count), knots->stride,
                                       knots->channels, &given);
    }
    knots->count += rows->count;
    return finite;
}

static void fit_lone_knot(const ns_fit *const fit, const ns_window *const window)
{
    const bool clamped = window->start == NATSPLINE_ENDS_CLAMPED;
    for (int order = fit->given_orders; order < fit->orders; order++) {
        double *const row = ns_knot(window->knots, order, window->first);
        for (size_t c = 0; c < window->knots->channels; c++)
            row[c] = clamped ? ns_fit_end_derivatives(fit, window, false, order)[c] : NAN;
    }
}

bool ns_fit_window(ns_fit *const fit, const ns_window *const window)
{
    if (!fit->solve || window->settle < ns_window_first_unsettled(window))
        return true;
    if (window->last > window->first)
        return fit->solve(fit, window);
    fit_lone_knot(fit, window);
    return true;
}
