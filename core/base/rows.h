/* SPDX-License-Identifier: MIT */
/* Views of timed rows, which serve separate arrays and records alike, and time arithmetic. */
#ifndef NATSPLINE_ROWS_H
#define NATSPLINE_ROWS_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Loggers write the largest double for "invalid", and a fit through it would overflow. */
#define NAT_VALUE_LIMIT 0x1p1000

static inline bool nat_is_present(const double value)
{
    return fabs(value) < NAT_VALUE_LIMIT;
}

/* The steps from one row to the next count 8-byte words. */
typedef struct nat_rows {
    const int64_t *times;
    const double *values;
    size_t time_step, value_step;
    size_t count;
} nat_rows;

static inline int64_t nat_row_time(const nat_rows *const rows, const size_t row)
{
    return rows->times[row * rows->time_step];
}

static inline const double *nat_row_values(const nat_rows *const rows, const size_t row)
{
    return rows->values + row * rows->value_step;
}

static inline nat_rows nat_rows_slice(const nat_rows *const rows, const size_t first,
                                      const size_t count)
{
    return (nat_rows){rows->times + first * rows->time_step, nat_row_values(rows, first),
                      rows->time_step, rows->value_step, count};
}

/* The distance to a later time, which can exceed INT64_MAX. */
static inline uint64_t nat_span(const int64_t from, const int64_t to)
{
    return (uint64_t)to - (uint64_t)from;
}

static inline double nat_span_seconds(const int64_t from, const int64_t to)
{
    return (double)nat_span(from, to) * 1e-9;
}

/* These two stop at the ends of int64, which are never the stamp of a sample in a stream. */
static inline int64_t nat_later(const int64_t time, const uint64_t span)
{
    return span > nat_span(time, INT64_MAX) ? INT64_MAX : (int64_t)((uint64_t)time + span);
}

static inline int64_t nat_earlier(const int64_t time, const uint64_t span)
{
    return span > nat_span(INT64_MIN, time) ? INT64_MIN : (int64_t)((uint64_t)time - span);
}

/* Nanoseconds as a span, rounded down and held within its range. */
static inline uint64_t nat_to_span(const double nanoseconds)
{
    return nanoseconds >= 0x1p64 ? UINT64_MAX : nanoseconds > 0 ? (uint64_t)nanoseconds : 0;
}

/* How many of `count` increasing times are at or before `time`. */
static inline size_t nat_count_until(const int64_t *const times, size_t count, const int64_t time)
{
    size_t low = 0;
    while (low < count) {
        const size_t middle = low + (count - low) / 2;
        if (times[middle] <= time)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

#define NAT_MIN(a, b) ((a) < (b) ? (a) : (b))
#define NAT_MAX(a, b) ((a) > (b) ? (a) : (b))

#endif
