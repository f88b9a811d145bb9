/* SPDX-License-Identifier: MIT */
#include "base/knots.h"

#include <stdlib.h>
#include <string.h>

#define CACHE_LINE 64

/* Bytes that a kernel may read from the last knot on, in whole vectors. */
#define OVERREAD 128

nat_knots nat_knots_empty(const size_t channels, const int orders)
{
    const size_t stride = channels == 1 ? 1 : (channels + 3) / 4 * 4;
    return (nat_knots){.channels = channels, .stride = stride, .orders = orders};
}

void nat_knots_free(nat_knots *const knots)
{
    free(knots->times);
    *knots = nat_knots_empty(knots->channels, knots->orders);
}

bool nat_knots_reserve(nat_knots *const knots, const size_t capacity)
{
    if (capacity <= knots->capacity)
        return true;
    const size_t row_bytes = sizeof(int64_t) + knots->orders * knots->stride * sizeof(double);
    if (capacity > SIZE_MAX / 2 / row_bytes)
        return false;

    /* One block, each array on its own cache lines, and zeroed for the lanes no channel uses. */
    const size_t rows_per_line = CACHE_LINE / sizeof(double);
    const size_t rows = (capacity / rows_per_line + 1) * rows_per_line;
    nat_knots grown = *knots;
    grown.capacity = capacity;
    grown.times = aligned_alloc(CACHE_LINE, rows * row_bytes + OVERREAD);
    if (!grown.times)
        return false;
    for (int order = 0; order < knots->orders; order++) {
        grown.planes[order] = (double *)grown.times + rows + order * rows * knots->stride;
        memset(nat_knot(&grown, order, knots->count), 0,
               (rows - knots->count) * knots->stride * sizeof(double));
    }

    if (knots->count)
        nat_knots_copy(&grown, 0, knots, 0, knots->count);
    free(knots->times);
    *knots = grown;
    return true;
}

void nat_knots_copy(nat_knots *const to, const size_t to_knot, const nat_knots *const from,
                    const size_t from_knot, const size_t count)
{
    memmove(to->times + to_knot, from->times + from_knot, count * sizeof(int64_t));
    for (int order = 0; order < to->orders; order++)
        memmove(nat_knot(to, order, to_knot), nat_knot(from, order, from_knot),
                count * to->stride * sizeof(double));
}
