/* SPDX-License-Identifier: MIT */
/* Where pulled rows go. */
#ifndef NATSPLINE_OUTPUT_H
#define NATSPLINE_OUTPUT_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* `times` may be NULL. The steps count 8-byte words. */
typedef struct nat_output {
    int64_t *times;
    double *values;
    size_t time_step, value_step;
    size_t capacity;
} nat_output;

/* Times are written after the values; meanwhile their cache lines can come. */
static inline void nat_output_expect_times(const nat_output *const output, const size_t first,
                                           const size_t count)
{
    for (size_t i = 0; output->times && output->time_step == 1 && i < count; i += 8)
        __builtin_prefetch(output->times + first + i, 1);
}

static inline void nat_output_write_times(const nat_output *const output, const size_t first,
                                          const int64_t *const times, const size_t count)
{
    const size_t step = output->time_step;
    if (output->times && step == 1)
        memcpy(output->times + first, times, count * sizeof(int64_t));
    else if (output->times)
        for (size_t i = 0; i < count; i++)
            output->times[(first + i) * step] = times[i];
}

#endif
