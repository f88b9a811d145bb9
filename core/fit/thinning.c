/* SPDX-License-Identifier: MIT */
/*
 * A sample that goes is shared between the knots on each side, the nearer getting more. Under a
 * given cutoff a sample weighs half of each piece beside it, so each knot gets just the weight that
 * its new pieces call for, and the sums of weight * value and weight * value * time stay the same.
 * The curve then only moves by the order of (2 pi cutoff * piece)^2.
 */
#include "fit/thinning.h"

#include <string.h>

/* Adds to `sums` how the samples between two knots move `near`, whose new `pieces` last so long. */
static void add_shares(const nat_knots *const knots, const size_t near, const size_t far,
                       const double pieces, double *restrict const sums)
{
    const int64_t *const t = knots->times;
    const size_t first = NAT_MIN(near, far), last = NAT_MAX(near, far);
    const double *const base = nat_knot(knots, 0, near), span = (double)nat_span(t[first], t[last]);
    for (size_t knot = first + 1; knot < last; knot++) {
        const uint64_t to_far = near < far ? nat_span(t[knot], t[far]) : nat_span(t[far], t[knot]);
        const double share =
            (double)nat_span(t[knot - 1], t[knot + 1]) / pieces * ((double)to_far / span);
        for (size_t c = 0; c < knots->channels; c++)
            sums[c] += share * (nat_knot(knots, 0, knot)[c] - base[c]);
    }
}

size_t nat_thin_knots(nat_knots *const knots, const size_t first, const size_t last,
                      const uint64_t longest)
{
    int64_t *const t = knots->times;
    size_t written = first;
    for (size_t before = first - 1, knot = first, after; knot <= last;
         before = knot, knot = after) {
        for (after = knot + 1; after < last && nat_span(t[knot], t[after + 1]) <= longest;)
            after++;
        double sums[NATSPLINE_MAX_COLUMNS];
        memset(sums, 0, knots->channels * sizeof(*sums));
        const double pieces = (double)nat_span(t[before], t[after]);
        add_shares(knots, knot, before, pieces, sums);
        add_shares(knots, knot, after, pieces, sums);
        /* Of what is overwritten, only the knot's own time is read again, and that stays. */
        for (size_t c = 0; c < knots->channels; c++)
            nat_knot(knots, 0, written)[c] = nat_knot(knots, 0, knot)[c] + sums[c];
        t[written++] = t[knot];
    }
    nat_knots_copy(knots, written, knots, last + 1, knots->count - last - 1);
    knots->count -= last + 1 - written;
    return last + 1 - written;
}
