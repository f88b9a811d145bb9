/* SPDX-License-Identifier: MIT */
/* The vector kernels that take rows in, and the table of them all. */
#include "kernels/timed_vector.h"

#include <math.h>

typedef int64_t i64x4 __attribute__((vector_size(32)));

static bool all_zero(const u64x4 v)
{
    return !(v[0] | v[1] | v[2] | v[3]);
}

static bool increasing(const ns_rows *const rows)
{
    if (rows->time_step != 1)
        return ns_timed_kernels_c.increasing(rows);
    i64x4 rising = {-1, -1, -1, -1};
    size_t i = 0;
    for (; i + 4 < rows->count; i += 4)
        rising &= (i64x4)u64x4_load(rows->times + i + 1) > (i64x4)u64x4_load(rows->times + i);
    const ns_rows rest = ns_rows_slice(rows, i, rows->count - i);
    return all_zero((u64x4)~rising) && ns_timed_kernels_c.increasing(&rest);
}

static void copy_times(int64_t *const times, const ns_rows *const rows)
{
    if (rows->time_step == 1)
        memcpy(times, rows->times, rows->count * sizeof(*times));
    else
        ns_timed_kernels_c.copy_times(times, rows);
}

/* x - x is +0, all bits clear, unless x is NaN or infinite. */
static u64x4 unless_finite(const f64x4 v)
{
    return (u64x4)(v - v); /* NOLINT(misc-redundant-expression) */
}

SPECIALISED size_t copy_column(double *const plane, const ns_rows rows, u64x4 *const faults)
{
    const size_t step = rows.value_step;
    size_t i = 0;
    for (; i + 4 <= rows.count; i += 4) {
        const double *const y = ns_row_values(&rows, i);
        const f64x4 v =
            step == 1 ? f64x4_load(y) : (f64x4){y[0], y[step], y[2 * step], y[3 * step]};
        *faults |= unless_finite(v);
        f64x4_store(plane + i, v);
    }
    return i;
}

/* A row's last vector reads into the next row and is masked, so the last row is left out. */
SPECIALISED size_t copy_rows(double *const plane, const size_t stride, const size_t channels,
                             const ns_rows rows, u64x4 *const faults)
{
    const size_t tail = stride - 4, done = rows.count ? rows.count - 1 : 0;
    const u64x4 mask = (u64x4)((u64x4){0, 1, 2, 3} < channels - tail);
    for (size_t i = 0; i < done; i++) {
        const double *const from = ns_row_values(&rows, i);
        double *const to = plane + i * stride;
        __builtin_prefetch(from + 256);
        for (size_t c = 0; c < tail; c += 4) {
            const f64x4 v = f64x4_load(from + c);
            *faults |= unless_finite(v);
            f64x4_store(to + c, v);
        }
        const f64x4 v = (f64x4)(u64x4_load(from + tail) & mask);
        *faults |= unless_finite(v);
        f64x4_store(to + tail, v);
    }
    return done;
}

static bool copy_values(double *const plane, const size_t stride, const size_t channels,
                        const ns_rows *const rows)
{
    u64x4 faults = {0};
    const size_t done = stride == 1   ? copy_column(plane, *rows, &faults)
                        : stride == 8 ? copy_rows(plane, 8, channels, *rows, &faults)
                                      : copy_rows(plane, stride, channels, *rows, &faults);
    const ns_rows rest = ns_rows_slice(rows, done, rows->count - done);
    return ns_timed_kernels_c.copy_values(plane + done * stride, stride, channels, &rest) &&
           all_zero(faults);
}

static f64x4 intervals_from(const int64_t *const times)
{
    return f64x4_from_u52(u64x4_load(times + 1) - u64x4_load(times));
}

static void spacing(const int64_t *const times, const size_t intervals, double *const shortest,
                    double *const longest)
{
    if (intervals < 4 || ns_span(times[0], times[intervals]) >> 52) {
        ns_timed_kernels_c.spacing(times, intervals, shortest, longest);
        return;
    }
    f64x4 low = intervals_from(times + intervals - 4), high = low;
    for (size_t i = 0; i + 4 < intervals; i += 4) {
        const f64x4 h = intervals_from(times + i);
        low = f64x4_min(low, h);
        high = f64x4_max(high, h);
    }
    *shortest = NS_MIN(NS_MIN(low[0], low[1]), NS_MIN(low[2], low[3]));
    *longest = NS_MAX(NS_MAX(high[0], high[1]), NS_MAX(high[2], high[3]));
}

const ns_timed_kernels ns_timed_kernels_vector = {
    increasing,          copy_times,           copy_values,      spacing,
    ns_vector_eliminate, ns_vector_substitute, ns_vector_locate, ns_vector_evaluate,
};
