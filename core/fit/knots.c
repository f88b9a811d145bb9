/* SPDX-License-Identifier: MIT */
#include "fit/knots.h"

#include <stdlib.h>
#include <string.h>

#define CACHE_LINE 64

/* Bytes that a kernel may read from the last knot on, in whole vectors. */
#define OVERREAD 128

ns_knots ns_knots_empty(const size_t channels, const int orders)
{
    const size_t stride = channels == 1 ? 1 : (channels + 3) / 4 * 4;
    return (ns_knots){.channels = channels, .stride = stride, .orders = orders};
}

void ns_knots_free(ns_knots *const knots)
{
    free(knots->times);
    *knots = ns_knots_empty(knots->channels, knots->orders);
}

bool ns_knots_reserve(ns_knots *const knots, const size_t capacity)
{
    if (capacity <= knots->capacity)
        return true;
    const size_t row_bytes = sizeof(int64_t) + knots->orders * knots->stride * sizeof(double);
    if (capacity > SIZE_MAX / 2 / row_bytes)
        return false;

    /* One block, each array on its own cache lines, and zeroed for the lanes no channel uses. */
    const size_t rows_per_line = CACHE_LINE / sizeof(double);
    const size_t rows = (capacity / rows_per_line + 1) * rows_per_line;
    ns_knots grown = *knots;
    grown.capacity = capacity;
    grown.times = aligned_alloc(CACHE_LINE, rows * row_bytes + OVERREAD);
    if (!grown.times)
        return false;
    for (int order = 0; order < knots->orders; order++) {
        grown.planes[order] = (double *)grown.times + rows + order * rows * knots->stride;
        memset(ns_knot(&grown, order, knots->count), 0,
               (rows - knots->count) * knots->stride * sizeof(double));
    }

    if (knots->count)
        ns_knots_copy(&grown, 0, knots, 0, knots->count);
    free(knots->times);
    *knots = grown;
    return true;
}

void ns_knots_copy(ns_knots *const to, const size_t to_knot, const ns_knots *const from,
                   const size_t from_knot, const size_t count)
{
    memmove(to->times + to_knot, from->times + from_knot, count * sizeof(int64_t));
    for (int order = 0; order < to->orders; order++)
        memmove(ns_knot(to, order, to_knot), ns_knot(from, order, from_knot),
                count * to->stride * sizeof(double));
}
