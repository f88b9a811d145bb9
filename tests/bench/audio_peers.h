/* SPDX-License-Identifier: MIT */
/* Our resampler and its peers behind one interface, on interleaved stereo. */
#ifndef TESTS_BENCH_AUDIO_PEERS_H
#define TESTS_BENCH_AUDIO_PEERS_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#define PEER_CHANNELS 2

typedef struct peer peer;

/*
 * Names: "spline" (`setting` is the quality), "plain" (the degree), "gstreamer" (the quality),
 * "soxr" (0 HQ, 1 VHQ), "soxr-vr", "samplerate" (the converter) and "zita" (half its taps).
 * Samples are doubles if `wide`, else floats. NULL if there is no such thing.
 */
peer *peer_new(const char *name, int setting, int in_rate, int out_rate, bool wide);
void peer_free(peer *self);

/*
 * Resamples `count` frames, 1024 at a time, into `out`, which has room, and returns how many came
 * out. The speed swings about 1 by up to `swing`, and is set anew for each 1024.
 */
size_t peer_run(peer *self, const void *in, size_t count, void *out, double swing);

#ifdef __cplusplus
}
#endif

#endif
