/* SPDX-License-Identifier: MIT */
/* What the options say that each channel is. */
#ifndef NATSPLINE_CHANNELS_H
#define NATSPLINE_CHANNELS_H

#include "natspline/stream.h"

typedef enum nat_kind {
    NAT_KIND_PLAIN,
    NAT_KIND_STATE,
    NAT_KIND_COUNTER,
    NAT_KIND_HELD,
} nat_kind;

typedef struct nat_channel {
    nat_kind kind;
    bool rotates; /* an angle, or part of a quaternion */
    double wrap;  /* of a counter, or 0 */
} nat_channel;

/* States and counters say where things stand, which a hole does not undo and a mean would. */
static inline bool nat_kind_persists(const nat_kind kind)
{
    return kind == NAT_KIND_STATE || kind == NAT_KIND_COUNTER;
}

/* Fills in `count` zeroed channels, or says which option cannot work. */
natspline_status nat_channels_read(nat_channel *channels, size_t count,
                                   const natspline_stream_options *options,
                                   natspline_notice *error);

#endif
