/* SPDX-License-Identifier: MIT */
/* A natspline_audio that takes any sample format, and remembers its recent
 * input so that another can take over from it without a seam. It knows nothing
 * of the filter but where the next output frame lies. */
#ifndef RESAMPLE_AUDIOFEED_H
#define RESAMPLE_AUDIOFEED_H

#include "common/pcm.h"

typedef struct SplineAudioFeed SplineAudioFeed;

/* @options has the core's format for @info, and an aligned origin. NULL if the
 * core refuses them, or has no memory. */
SplineAudioFeed *spline_audio_feed_new (
    const GstAudioInfo *info, const natspline_audio_options *options);
void spline_audio_feed_free (SplineAudioFeed *feed);

/* These are as natspline_audio's. @from is NULL for silence. */
void spline_audio_feed_reset (SplineAudioFeed *feed);
void spline_audio_feed_set_speed (SplineAudioFeed *feed, gdouble speed);
gboolean spline_audio_feed_push (SplineAudioFeed *feed, gint64 stamp,
    const SplinePcm *from, gsize first, gsize count);
gboolean spline_audio_feed_drain (SplineAudioFeed *feed);
gsize spline_audio_feed_pull (
    SplineAudioFeed *feed, gpointer const *planes, gsize capacity);
GstClockTime spline_audio_feed_latency (const SplineAudioFeed *feed);

/* Remembers enough from here on for a resampler that holds @frames back. */
void spline_audio_feed_remember (SplineAudioFeed *feed, gsize frames);

/* Taking over has two steps, between which @old may go on to finish. */

/* Copies what @old remembers; FALSE if that is not all it holds back. */
gboolean spline_audio_feed_inherit (
    SplineAudioFeed *feed, const SplineAudioFeed *old);

/* How many output frames @old has yet to give for the input that @feed has
 * inherited. It has a fraction, and is below 0 once they are all out. */
gdouble spline_audio_feed_backlog (
    const SplineAudioFeed *feed, const SplineAudioFeed *old);

/* The next output frame is the one that @old would give. @stamp is set to the
 * core's time for the next input frame. */
gboolean spline_audio_feed_take_over (
    SplineAudioFeed *feed, const SplineAudioFeed *old, gint64 *stamp);

#endif
