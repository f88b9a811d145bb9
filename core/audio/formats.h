/* SPDX-License-Identifier: MIT */
/* Between the caller's samples and the floats or doubles that the filter works in. */
#ifndef NATSPLINE_AUDIO_FORMATS_H
#define NATSPLINE_AUDIO_FORMATS_H

#include "kernels/audio_layout.h"

typedef struct nat_layout {
    natspline_format format;
    bool planar;
    size_t channels;
    bool wide;                         /* the filter works in doubles */
    const nat_layout_kernels *kernels; /* or NULL */
} nat_layout;

/* Whether a float cannot hold every sample of this format. */
bool nat_format_is_wide(natspline_format format);

size_t nat_format_size(natspline_format format);

void nat_layout_read(const nat_layout *layout, const void *const *planes, size_t count,
                     nat_audio_span to);

/* Writes frames `offset` onwards. */
void nat_layout_write(const nat_layout *layout, void *const *planes, size_t offset, size_t count,
                      nat_audio_span from);

#endif
