/* SPDX-License-Identifier: MIT */
/* Our resampler and its peers behind one interface, on interleaved frames. */
#ifndef TESTS_BENCH_AUDIO_PEERS_H
#define TESTS_BENCH_AUDIO_PEERS_H

#include <stddef.h>

#include <natspline.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct peer peer;

typedef struct peer_work {
    int in_rate, out_rate;
    int channels;
    natspline_format format;
    int call; /* frames */
} peer_work;

/*
 * Names: "spline", "spline-blocks" and "gstreamer" (`setting` is the quality), "plain" (the
 * degree), "soxr" (0 HQ, 1 VHQ), "soxr-vr", "swresample" (its defaults), and for floats
 * "samplerate" (the converter) and "zita" (half its taps). NULL if there is no such thing.
 */
peer *peer_new(const char *name, int setting, const peer_work *work);
void peer_free(peer *self);

/*
 * Resamples `count` frames, a call at a time, into `out`, which has room, and returns how many came
 * out. The speed swings about 1 by up to `swing`, and is set anew for each call.
 */
size_t peer_run(peer *self, const void *in, size_t count, void *out, double swing);

#ifdef __cplusplus
}
#endif

#endif
