/* SPDX-License-Identifier: MIT */
/*
 * The hot loops, behind one table chosen at run time. Each family has a portable version
 * (FAMILY_c.c) and one over vector types (FAMILY_vector.c) that is built for each instruction set;
 * or one source for both (FAMILY_lanes.c).
 */
#ifndef NATSPLINE_KERNELS_H
#define NATSPLINE_KERNELS_H

#include "kernels/audio.h"
#include "kernels/audio_layout.h"
#include "kernels/fft.h"
#include "kernels/spline.h"
#include "kernels/spline_filter.h"
#include "kernels/spline_smoothing.h"
#include "kernels/timed.h"

typedef struct nat_kernels {
    const char *name;
    const nat_timed_kernels *timed;
    const nat_audio_kernels *audio;
    const nat_layout_kernels *layout; /* NULL where core/audio/formats.c does it all */
    const nat_fft_kernels *fft;
    const nat_spline_kernels *spline;
    const nat_filter_kernels *filter;
    const nat_smoothing_kernels *smoothing;
} nat_kernels;

/* The best table for this processor, unless NATSPLINE_CPU names a lesser one. */
const nat_kernels *nat_kernels_select(void);

/* The tables that this processor can run, from the portable one at 0 up to the best; then NULL. */
const nat_kernels *nat_kernels_at(size_t rank);

#endif
