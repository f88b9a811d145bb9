/* SPDX-License-Identifier: MIT */
/*
 * Degree 5 and up from values alone, in the basis of bspline.c. There the rows of the samples are
 * totally positive, so they need no pivoting (de Boor and Pinkus, 1977) and the band stays narrow.
 * The end conditions do need it. So at each end they and the end sample are solved apart, for the
 * k + 1 outer coefficients in terms of the next k, which only changes a corner of the band.
 */
#include <string.h>

#include "fit/bspline.h"

/* Coefficients are counted inwards: outer[j] = sides[j][k + channel] - sides[j][m] inner[m]. */
typedef struct spline_end {
    int k;
    ptrdiff_t inwards; /* 1 or -1 */
    size_t site;       /* the end's row of the band, which stands for coefficient k */
    size_t channels;
    double *sides;
    double spread;
} spline_end;

static size_t end_size(const size_t k, const size_t channels)
{
    return (k + 1) * (k + 2 * channels);
}

static const double *outer_row(const spline_end *const end, const int j)
{
    return end->sides + j * (end->k + end->channels);
}

static spline_end solve_end(const nat_fit *const fit, const nat_window *const window,
                            const bool at_end, double *const scratch)
{
    const size_t k = fit->orders - 1, channels = window->knots->channels, width = 2 * k + 2;
    double entries[NAT_MAX_ORDERS * 2 * NAT_MAX_ORDERS], square[NAT_MAX_ORDERS * NAT_MAX_ORDERS];
    double starts[NAT_MAX_ORDERS];
    nat_banded given = {.width = width, .channels = channels, .entries = entries, .starts = starts};
    given.sides = scratch;
    const double spread = nat_bspline_end(fit, window, at_end, &given);

    const nat_banded outer = {k + 1, k + 1, k + channels, square, scratch + (k + 1) * channels,
                              starts};
    for (size_t row = 0; row <= k; row++) {
        double *const side = outer.sides + row * outer.channels;
        for (size_t j = 0; j <= 2 * k; j++)
            *(j <= k ? &square[row * (k + 1) + j] : &side[j - k - 1]) =
                entries[row * width + (at_end ? width - 1 - j : j)];
        memcpy(side + k, given.sides + row * channels, channels * sizeof(*side));
        starts[row] = 0;
    }
    nat_banded_solve(&outer);
    return (spline_end){(int)k,   at_end ? -1 : 1, at_end ? window->last - window->first : 0,
                        channels, outer.sides,     spread};
}

/* The entry for a coefficient in the row of a site, both counted inwards. */
static double *entry(const nat_diagonals *const band, const spline_end *const end, const int site,
                     const int coefficient)
{
    const ptrdiff_t diagonal = end->k + end->inwards * (coefficient - site - end->k);
    return band->diagonals + diagonal * band->pitch + end->site + end->inwards * site;
}

static double *coefficient_row(const nat_diagonals *const band, const spline_end *const end,
                               const int j)
{
    return band->sides + end->site * band->stride +
           end->inwards * (j - end->k) * (ptrdiff_t)band->stride;
}

static void substitute_outer(const nat_diagonals *const band, const spline_end *const end)
{
    const int k = end->k;
    for (int site = 1; site <= k; site++) {
        double *const side = coefficient_row(band, end, k + site);
        for (int j = site; j <= k; j++) {
            const double weight = *entry(band, end, site, j), *const outer = outer_row(end, j);
            *entry(band, end, site, j) = 0;
            for (int m = 0; m < k; m++)
                *entry(band, end, site, k + 1 + m) -= weight * outer[m];
            for (size_t c = 0; c < end->channels; c++)
                side[c] -= weight * outer[k + c];
        }
    }
}

static void recover_outer(const nat_diagonals *const band, const spline_end *const end)
{
    const int k = end->k;
    for (int j = 0; j <= k; j++) {
        double *const row = coefficient_row(band, end, j);
        const double *const outer = outer_row(end, j);
        memset(row, 0, band->stride * sizeof(*row));
        memcpy(row, outer + k, end->channels * sizeof(*row));
        for (int m = 0; m < k; m++)
            for (size_t c = 0; c < end->channels; c++)
                row[c] -= outer[m] * coefficient_row(band, end, k + 1 + m)[c];
    }
}

static void solve_between(const nat_spline_kernels *const kernels, const nat_diagonals *const band,
                          const spline_end *const ends)
{
    nat_diagonals inner = *band;
    inner.count -= 2;
    inner.diagonals++;
    inner.sides += band->stride;
    for (int end = 0; end < 2; end++)
        substitute_outer(band, &ends[end]);
    kernels->solve(&inner);
    for (int end = 0; end < 2; end++)
        recover_outer(band, &ends[end]);
}

bool nat_solve_collocation(nat_fit *const fit, const nat_window *const window)
{
    const nat_knots *const knots = window->knots;
    const size_t k = fit->orders - 1, count = window->last - window->first + 1;
    if (count < 2 * k + 2 || window->start == NATSPLINE_ENDS_NOT_A_KNOT ||
        window->end == NATSPLINE_ENDS_NOT_A_KNOT)
        return nat_solve_bspline(fit, window);

    nat_diagonals band;
    const size_t per_end = end_size(k, knots->channels);
    double *const spare = nat_fit_band(fit, window, (int)k, 2 * k + 1, 2 * per_end, &band);
    if (!spare)
        return false;
    const nat_breaks breaks = {(int)k, count, band.pitch, spare};
    double *const for_ends = spare + (2 * k + 1) * band.pitch;
    const spline_end ends[2] = {solve_end(fit, window, false, for_ends),
                                solve_end(fit, window, true, for_ends + per_end)};
    const nat_spline_kernels *const kernels =
        nat_spline_kernels_for(fit->kernels->spline, knots->stride);
    kernels->measure(knots->times + window->first, count - 1, breaks.spans);
    for (size_t i = 0; i < NAT_BAND_MARGIN; i++) {
        *(breaks.spans - 1 - i) = ends[0].spread;
        breaks.spans[count - 1 + i] = ends[1].spread;
    }
    kernels->collocate(&breaks, nat_knot(knots, 0, window->first), &band);
    solve_between(kernels, &band, ends);

    const size_t knot = nat_window_first_unsettled(window);
    kernels->differentiate(&breaks, band.sides - k * band.stride, knot - window->first, knots, knot,
                           window->settle + 1 - knot);
    return true;
}
