/* SPDX-License-Identifier: MIT */
/*
 * Degree 2k + 1 with all but derivative k given, which is fixed by joining up derivative k + 1.
 * On a piece with derivatives a_j at its start and b_j at its end, that is in proportion to
 *
 *     h^-(k+1) (F_0 (b_0 - a_0) + sum_{j=1...k} h^j ((-1)^j F_j b_j - N_j a_j))
 *
 * at the start, and its mirror image at the end, where F_j = C(2k+1-j, k-j) k! / j! and
 * N_j = F_j (k + 1) / (k + 1 - j). As F_k = 1 and N_k = k + 1, the system is tridiagonal and
 * diagonally dominant at any spacing, like the cubic's, which is the case k = 1.
 */
#include <string.h>

#include "fit/fit.h"

static void clamp(const nat_fit *const fit, const nat_window *const window,
                  const nat_diagonals *const band, const bool at_end)
{
    const size_t row = at_end ? band->count - 1 : 0;
    for (size_t j = 0; j < 3; j++)
        band->diagonals[j * band->pitch + row] = j == 1;
    memcpy(band->sides + row * band->stride,
           nat_fit_end_derivatives(fit, window, at_end, fit->orders - 1),
           window->knots->channels * sizeof(double));
}

bool nat_solve_joined(nat_fit *const fit, const nat_window *const window)
{
    const nat_knots *const knots = window->knots;
    nat_diagonals band;
    double *const spare = nat_fit_band(fit, window, 1, 1 + knots->stride, 0, &band);
    if (!spare)
        return false;
    const nat_spline_kernels *const kernels =
        nat_spline_kernels_for(fit->kernels->spline, knots->stride);
    kernels->join(knots, window->first, &band, spare);
    if (window->start == NATSPLINE_ENDS_CLAMPED)
        clamp(fit, window, &band, false);
    if (window->end == NATSPLINE_ENDS_CLAMPED)
        clamp(fit, window, &band, true);
    kernels->solve(&band);

    const size_t knot = nat_window_first_unsettled(window);
    memcpy(nat_knot(knots, fit->orders - 1, knot),
           band.sides + (knot - window->first) * band.stride,
           (window->settle + 1 - knot) * band.stride * sizeof(double));
    return true;
}
