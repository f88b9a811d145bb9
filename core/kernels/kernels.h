/* SPDX-License-Identifier: MIT */
/*
 * The hot loops, behind one table chosen at run time. Each family has a portable version
 * (FAMILY_c.c) and one over vector types (FAMILY_vector.c) that is built as AVX2+FMA or NEON.
 */
#ifndef NATSPLINE_KERNELS_H
#define NATSPLINE_KERNELS_H

#include "kernels/audio.h"
#include "kernels/timed.h"

typedef struct ns_kernels {
    const char *name;
    const ns_timed_kernels *timed;
    const ns_audio_kernels *audio;
} ns_kernels;

/* The best table for this processor, unless NATSPLINE_CPU=c asks for the portable one. */
const ns_kernels *ns_kernels_select(void);

const ns_kernels *ns_kernels_portable(void);

/* NULL where the build or the processor has none. */
const ns_kernels *ns_kernels_vector(void);

#endif
