/* SPDX-License-Identifier: MIT */
/* Even and uneven stamps. Include <natspline.h> rather than this file. */
#ifndef NATSPLINE_PUBLIC_GRID_H
#define NATSPLINE_PUBLIC_GRID_H

#include "base.h"

/* The whole multiples of a period from `origin`, each rounded to the nearest nanosecond. */
typedef struct natspline_grid {
    int64_t origin;
    int32_t rate_numerator, rate_denominator; /* instants per second; both above 0 */
} natspline_grid;

/*
 * Instant `index`, where instant 0 is the origin. The arithmetic is exact, so these are the stamps
 * that a stream gives its rows. Beyond the ends of int64 it stays at them.
 */
NATSPLINE_API int64_t natspline_grid_instant(const natspline_grid *grid, int64_t index);

/* The index of the first instant at or after `time`, likewise held within int64. */
NATSPLINE_API int64_t natspline_grid_index(const natspline_grid *grid, int64_t time);

/* Writes `count` instants from `index` on, `step` int64 apart: 1 + channels for records. */
NATSPLINE_API void natspline_grid_list(const natspline_grid *grid, int64_t index, size_t count,
                                       int64_t *times, size_t step);

typedef enum natspline_weight {
    NATSPLINE_WEIGHT_COUNT, /* the median interval: blind to lost samples, but not to bursts */
    NATSPLINE_WEIGHT_TIME,  /* what a stream judges gaps by, over the last 256: bursts are one */
} natspline_weight;

/* The typical nanoseconds from one stamp to the next, where they rise; 0 if they never do. */
NATSPLINE_API natspline_status natspline_typical_spacing(const int64_t *times, size_t count,
                                                         natspline_weight weight, double *spacing);

#endif
