/* SPDX-License-Identifier: MIT */
/*
 * Keeps every fourth frame of a low-pass. A few of these in a row bring any ratio of rates within
 * reach of one filter of modest length.
 */
#ifndef NATSPLINE_AUDIO_DECIMATOR_H
#define NATSPLINE_AUDIO_DECIMATOR_H

#include "audio/history.h"

#define NS_DECIMATOR_SHIFT 2
#define NS_DECIMATOR_FACTOR (1 << NS_DECIMATOR_SHIFT)

/* Decimators are added until the rates are at most this far apart. */
#define NS_DECIMATE_ABOVE 64

/* Its weights are NULL if memory ran out; the caller frees them. */
ns_audio_table ns_decimator_new(double attenuation, bool wide);

/* Frame n of `to` is centred on frame 4 n of `from`. Appends all it can, into reserved room. */
void ns_decimate(const ns_audio_table *table, void (*kernel)(const ns_audio_job *),
                 ns_history *from, ns_history *to);

#endif
