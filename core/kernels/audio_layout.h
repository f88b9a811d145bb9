/* SPDX-License-Identifier: MIT */
/* Between interleaved frames in the caller's format and planes of floats or doubles. */
#ifndef NATSPLINE_KERNELS_AUDIO_LAYOUT_H
#define NATSPLINE_KERNELS_AUDIO_LAYOUT_H

#include "kernels/audio.h"
#include "natspline/audio.h"

typedef struct nat_layout_job {
    natspline_format format;
    bool wide; /* the planes */
    size_t channels, count;
    void *frames;
    nat_audio_span planes;
} nat_layout_job;

/* Each returns how many frames it did, from the first on. The rest are left to the caller. */
typedef struct nat_layout_kernels {
    size_t (*read)(const nat_layout_job *job);
    size_t (*write)(const nat_layout_job *job);
} nat_layout_kernels;

extern const nat_layout_kernels nat_layout_kernels_avx2, nat_layout_kernels_avx512,
    nat_layout_kernels_neon;

#endif
