/* SPDX-License-Identifier: MIT */
/* Arrays of doubles if `wide`, else of floats. */
#ifndef NATSPLINE_KERNELS_SAMPLES_H
#define NATSPLINE_KERNELS_SAMPLES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>

/* A cache line, and the widest vector. */
#define NAT_LINE_BYTES 64

static inline size_t nat_sample_size(bool wide)
{
    return wide ? sizeof(double) : sizeof(float);
}

static inline double nat_sample_get(const void *samples, size_t index, bool wide)
{
    return wide ? ((const double *)samples)[index] : ((const float *)samples)[index];
}

static inline void nat_sample_set(void *samples, size_t index, bool wide, double value)
{
    if (wide)
        ((double *)samples)[index] = value;
    else
        ((float *)samples)[index] = (float)value;
}

static inline size_t nat_line_samples(bool wide)
{
    return NAT_LINE_BYTES / nat_sample_size(wide);
}

/* Room that starts a line, or NULL. */
static inline void *nat_samples_new(size_t count, bool wide)
{
    return aligned_alloc(NAT_LINE_BYTES, (count / nat_line_samples(wide) + 1) * NAT_LINE_BYTES);
}

#endif
