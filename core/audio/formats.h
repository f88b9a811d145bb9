/* SPDX-License-Identifier: MIT */
/* Between the caller's samples and the floats or doubles that the filter works in. */
#ifndef NATSPLINE_AUDIO_FORMATS_H
#define NATSPLINE_AUDIO_FORMATS_H

#include "kernels/audio.h"
#include "natspline/audio.h"

typedef struct ns_layout {
    natspline_format format;
    bool planar;
    size_t channels;
    bool wide; /* the filter works in doubles */
} ns_layout;

/* Whether a float cannot hold every sample of this format. */
bool ns_format_is_wide(natspline_format format);

size_t ns_format_size(natspline_format format);

void ns_layout_read(const ns_layout *layout, const void *const *planes, size_t count,
                    ns_audio_span to);

/* Writes frames `offset` onwards. */
void ns_layout_write(const ns_layout *layout, void *const *planes, size_t offset, size_t count,
                     ns_audio_span from);

#endif
