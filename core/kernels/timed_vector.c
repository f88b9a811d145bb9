/* SPDX-License-Identifier: MIT */
/* The vector kernels that take rows in, and the table of them all. */
#include "kernels/timed_vector.h"

#include <math.h>

static bool increasing(const nat_rows *const rows)
{
    if (rows->time_step != 1)
        return nat_timed_kernels_c.increasing(rows);
    i64v rising = ~(i64v){0};
    size_t i = 0;
    for (; i + WIDTH < rows->count; i += WIDTH) {
        fetch_ahead(rows->times + i, 8192);
        rising &= (i64v)u64v_load(rows->times + i + 1) > (i64v)u64v_load(rows->times + i);
    }
    const nat_rows rest = nat_rows_slice(rows, i, rows->count - i);
    return all_zero((u64v)~rising) && nat_timed_kernels_c.increasing(&rest);
}

static void copy_times(int64_t *const times, const nat_rows *const rows)
{
    if (rows->time_step == 1)
        memcpy(times, rows->times, rows->count * sizeof(*times));
    else
        nat_timed_kernels_c.copy_times(times, rows);
}

/* Each returns how many rows it copied, and leaves the sum of their squares. */
NAT_SPECIALISED size_t copy_column(double *const plane, const nat_rows rows, const size_t step,
                                   f64v squares[2])
{
    size_t i = 0;
    for (; i + 2 * WIDTH <= rows.count; i += 2 * WIDTH) {
        fetch_ahead(rows.values + i * step, 8192);
        for (size_t half = 0; half < 2; half++) {
            const double *const y = rows.values + (i + half * WIDTH) * step;
            f64v v = f64v_load(y);
            for (size_t lane = 1; step > 1 && lane < WIDTH; lane++)
                v[lane] = y[lane * step];
            squares[half] = f64v_fma(v, v, squares[half]);
            f64v_store(plane + i + half * WIDTH, v);
        }
    }
    return i;
}

/* A row's last vector reads into the next row and is masked, so the last row is left out. */
NAT_SPECIALISED size_t copy_rows(double *const plane, const size_t stride, const size_t channels,
                                 const nat_rows rows, f64v squares[2])
{
    const size_t tail = WIDTH >= 4 ? stride - WIDTH : (channels - 1) / WIDTH * WIDTH;
    const size_t done = rows.count ? rows.count - 1 : 0;
    const u64v mask = (u64v)(lane_numbers() < channels - tail);
#pragma GCC unroll 2
    for (size_t i = 0; i < done; i++) {
        const double *const from = nat_row_values(&rows, i);
        double *const to = plane + i * stride;
        fetch_ahead(from, 4096);
        for (size_t c = 0; c < tail; c += WIDTH) {
            const f64v v = f64v_load(from + c);
            squares[0] = f64v_fma(v, v, squares[0]);
            f64v_store(to + c, v);
        }
        const f64v v = (f64v)(u64v_load(from + tail) & mask);
        squares[1] = f64v_fma(v, v, squares[1]);
        f64v_store(to + tail, v);
    }
    return done;
}

static bool copy_values(double *const plane, const size_t stride, const size_t channels,
                        const nat_rows *const rows)
{
    if (narrower_kernels(stride))
        return narrower_kernels(stride)->copy_values(plane, stride, channels, rows);
    f64v squares[2] = {0};
    size_t done;
    if (stride == 1 && rows->value_step == 1)
        done = copy_column(plane, *rows, 1, squares);
    else if (stride == 1)
        done = copy_column(plane, *rows, rows->value_step, squares);
    else if (stride == 8)
        done = copy_rows(plane, 8, channels, *rows, squares);
    else
        done = copy_rows(plane, stride, channels, *rows, squares);

    /* The sum is NaN only if a value is, but overflows before a value counts as missing. */
    const f64v sum = squares[0] + squares[1];
    if (!all_zero((u64v)(sum == INFINITY)))
        done = 0;
    const nat_rows rest = nat_rows_slice(rows, done, rows->count - done);
    return nat_timed_kernels_c.copy_values(plane + done * stride, stride, channels, &rest) &&
           all_zero((u64v) ~(sum <= INFINITY));
}

static void spacing(const int64_t *const times, const size_t intervals, double *const shortest,
                    double *const longest)
{
    if (intervals < WIDTH || nat_span(times[0], times[intervals]) >> 52) {
        nat_timed_kernels_c.spacing(times, intervals, shortest, longest);
        return;
    }
    f64v low = intervals_from(times + intervals - WIDTH), high = low;
#pragma GCC unroll 4
    for (size_t i = 0; i + WIDTH < intervals; i += WIDTH) {
        const f64v h = intervals_from(times + i);
        low = f64v_min(low, h);
        high = f64v_max(high, h);
    }
    *shortest = low[0];
    *longest = high[0];
    for (int lane = 1; lane < WIDTH; lane++) {
        *shortest = NAT_MIN(*shortest, low[lane]);
        *longest = NAT_MAX(*longest, high[lane]);
    }
}

static void widen(double *const lows, double *const highs, const double *const rows[4],
                  const size_t count)
{
    const double *const first = rows[0], *const second = rows[1], *const third = rows[2],
                        *const fourth = rows[3];
    for (size_t i = 0; i < count; i += WIDTH) {
        const f64v a = f64v_load(first + i), b = f64v_load(second + i);
        const f64v c = f64v_load(third + i), d = f64v_load(fourth + i);
        const f64v low = f64v_min(f64v_min(a, b), f64v_min(c, d)),
                   high = f64v_max(f64v_max(a, b), f64v_max(c, d));
        f64v_store(lows + i, f64v_min(f64v_load(lows + i), low));
        f64v_store(highs + i, f64v_max(f64v_load(highs + i), high));
    }
}

static void count_up(int64_t *const times, const size_t count, const uint64_t first,
                     const uint64_t step)
{
    u64v next = first + step * lane_numbers();
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i += WIDTH, next += step * WIDTH)
        f64v_store(times + i, (f64v)next);
}

const nat_timed_kernels NAT_FOR_ISA(nat_timed_kernels) = {
    .increasing = increasing,
    .copy_times = copy_times,
    .copy_values = copy_values,
    .spacing = spacing,
    .widen = widen,
    .eliminate = nat_vector_eliminate,
    .substitute = nat_vector_substitute,
    .local_slopes = nat_vector_local_slopes,
    .block_ranges = nat_vector_block_ranges,
    .safe_ranges = nat_vector_safe_ranges,
    .screen = nat_vector_screen,
    .count_up = count_up,
    .locate = nat_vector_locate,
    .evaluate = nat_vector_evaluate,
    .differentiate = nat_vector_differentiate,
    .average = nat_vector_average,
};
