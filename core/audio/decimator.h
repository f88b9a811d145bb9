/* SPDX-License-Identifier: MIT */
/*
 * Keeps every fourth frame of a low-pass. A few of these in a row bring any ratio of rates within
 * reach of one filter of modest length.
 */
#ifndef NATSPLINE_AUDIO_DECIMATOR_H
#define NATSPLINE_AUDIO_DECIMATOR_H

#include "audio/history.h"

#define NAT_DECIMATOR_SHIFT 2
#define NAT_DECIMATOR_FACTOR (1 << NAT_DECIMATOR_SHIFT)

/* Decimators are added until the rates are at most this far apart. */
#define NAT_DECIMATE_ABOVE 64

/* Its weights are NULL if memory ran out; the caller frees them. */
nat_audio_table nat_decimator_new(double attenuation, bool wide);

/* Frame n of `to` is centred on frame 4 n of `from`. Appends all it can, into reserved room. */
void nat_decimate(const nat_audio_table *table, void (*kernel)(const nat_audio_job *),
                  nat_history *from, nat_history *to);

#endif
