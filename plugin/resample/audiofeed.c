/* SPDX-License-Identifier: MIT */
#include "audiofeed.h"

#include <math.h>

/* No filter reads further back, in frames of the lower rate. */
#define LONGEST_REACH 256

#define MOST_REMEMBERED_BYTES (4 << 20)
#define MOST_PADDING_SAMPLES (1 << 22)

struct SplineAudioFeed {
  natspline_audio *audio;
  natspline_audio_options options;
  GstAudioInfo info; /* as the core takes it */
  gconstpointer *planes;
  gdouble ratio, speed; /* their product is the input frames per output frame */

  gint64 pushed;
  gsize repeats; /* output frames to skip, which the last resampler gave */

  /* The last `count` frames pushed. It has room for twice `keep`. */
  SplinePcm recent;
  gsize count, keep;
};

SplineAudioFeed *
spline_audio_feed_new (
    const GstAudioInfo *info, const natspline_audio_options *options)
{
  SplineAudioFeed feed = {.options = *options,
      .info = spline_pcm_core_info (info),
      .ratio = (gdouble) options->input_rate * options->rate_denominator /
          options->rate_numerator,
      .speed = 1};

  if (natspline_audio_new (&feed.audio, info->channels, options, NULL))
    return NULL;
  feed.planes = g_new (gconstpointer, info->channels);
  spline_audio_feed_remember (&feed, 0);
  return g_memdup2 (&feed, sizeof feed);
}

void
spline_audio_feed_free (SplineAudioFeed *feed)
{
  natspline_audio_free (feed->audio);
  spline_pcm_clear (&feed->recent);
  g_free (feed->planes);
  g_free (feed);
}

void
spline_audio_feed_reset (SplineAudioFeed *feed)
{
  natspline_audio_reset (feed->audio);
  feed->pushed = 0;
  feed->repeats = feed->count = 0;
}

void
spline_audio_feed_set_speed (SplineAudioFeed *feed, gdouble speed)
{
  natspline_audio_set_speed (feed->audio, feed->speed = speed, NULL);
}

GstClockTime
spline_audio_feed_latency (const SplineAudioFeed *feed)
{
  return natspline_audio_latency (feed->audio);
}

static void
keep_at_least (SplineAudioFeed *feed, gsize frames)
{
  SplinePcm larger;

  if (frames <= feed->keep)
    return;
  feed->keep = frames + frames / 8;
  larger = spline_pcm_new (&feed->info, 2 * feed->keep);
  spline_pcm_copy (&larger, 0, &feed->recent, 0, feed->count);
  spline_pcm_clear (&feed->recent);
  feed->recent = larger;
}

void
spline_audio_feed_remember (SplineAudioFeed *feed, gsize frames)
{
  const gdouble wanted =
      (gdouble) frames + LONGEST_REACH * MAX (feed->ratio * feed->speed, 1);
  const gint most = MOST_REMEMBERED_BYTES / feed->info.bpf;

  keep_at_least (feed, (gsize) MIN (wanted, most));
}

/* Appends no more than `keep` frames to the recent ones. */
static void
note (SplineAudioFeed *feed, const SplinePcm *from, gsize first, gsize count)
{
  if (feed->count + count > 2 * feed->keep) {
    const gsize kept = feed->keep - count;

    spline_pcm_copy (&feed->recent, 0, &feed->recent, feed->count - kept, kept);
    feed->count = kept;
  }
  spline_pcm_copy (&feed->recent, feed->count, from, first, count);
  feed->count += count;
}

/* @from is in the core's format. */
static gboolean
give (SplineAudioFeed *feed, gint64 stamp, const SplinePcm *from, gsize first,
    gsize count)
{
  for (gint c = 0; from && c < spline_pcm_n_planes (from); c++)
    feed->planes[c] = spline_pcm_at (from, c, first);
  feed->pushed += (gint64) count;
  return !natspline_audio_push (
      feed->audio, stamp, from ? feed->planes : NULL, count, NULL);
}

gboolean
spline_audio_feed_push (SplineAudioFeed *feed, gint64 stamp,
    const SplinePcm *from, gsize first, gsize count)
{
  if (!from || spline_pcm_is_like (from, &feed->recent)) {
    const gsize last = MIN (count, feed->keep);

    if (last < count)
      feed->count = 0;
    note (feed, from, first + count - last, last);
    return give (feed, stamp, from, first, count);
  }
  /* Noting the frames unpacks them. */
  for (gsize done = 0, part; done < count; done += part) {
    part = MIN (count - done, feed->keep);
    note (feed, from, first + done, part);
    if (!give (feed, done ? NATSPLINE_NO_TIME : stamp, &feed->recent,
            feed->count - part, part))
      return FALSE;
  }
  return TRUE;
}

gboolean
spline_audio_feed_drain (SplineAudioFeed *feed)
{
  return !natspline_audio_drain (feed->audio, NULL);
}

gsize
spline_audio_feed_pull (
    SplineAudioFeed *feed, gpointer const *planes, gsize capacity)
{
  if (G_UNLIKELY (feed->repeats))
    feed->repeats -= natspline_audio_pull (feed->audio, NULL, feed->repeats);
  return feed->repeats ? 0
                       : natspline_audio_pull (feed->audio, planes, capacity);
}

/* Of the next output frame, among the frames pushed. */
static gdouble
position_of (const SplineAudioFeed *feed)
{
  return natspline_audio_position (feed->audio) +
      (gdouble) feed->repeats * feed->ratio * feed->speed;
}

gboolean
spline_audio_feed_inherit (SplineAudioFeed *feed, const SplineAudioFeed *old)
{
  keep_at_least (feed, old->count);
  note (feed, &old->recent, 0, old->count);
  feed->pushed = old->pushed;
  spline_audio_feed_set_speed (feed, old->speed);
  return position_of (old) >= (gdouble) (old->pushed - (gint64) old->count);
}

gdouble
spline_audio_feed_backlog (
    const SplineAudioFeed *feed, const SplineAudioFeed *old)
{
  return ((gdouble) feed->pushed - position_of (old)) / old->ratio / old->speed;
}

/* The silence to put before frame @first, so as to start where an input and an
 * output frame coincide. The core then counts in whole numbers, as before. */
static gint64
padding_before (const SplineAudioFeed *feed, gint64 first)
{
  const natspline_audio_options *options = &feed->options;
  const gint64 in = (gint64) options->input_rate * options->rate_denominator;
  const gint64 padding = first %
      (in /
          gst_util_greatest_common_divisor_int64 (in, options->rate_numerator));

  return padding <= MOST_PADDING_SAMPLES / feed->info.channels ? padding : 0;
}

static gint64
stamp_after (const SplineAudioFeed *feed, gint64 start, gint64 frames)
{
  return natspline_grid_instant (
      &(natspline_grid){start, feed->options.input_rate, 1}, frames);
}

/* The core's instants are multiples of the period, so the first stamp sets
 * where among the frames they fall. */
gboolean
spline_audio_feed_take_over (
    SplineAudioFeed *feed, const SplineAudioFeed *old, gint64 *stamp)
{
  const gdouble step = feed->ratio * feed->speed;
  const gdouble period = GST_SECOND * feed->ratio / feed->options.input_rate;
  const gdouble rounding = 1e-5 + 2 / period;
  const gint64 first = feed->pushed - (gint64) feed->count;
  const gint64 padding = padding_before (feed, first);
  const gdouble position = position_of (old) - (gdouble) first;
  const gdouble given = (position + (gdouble) padding) / step;
  const gdouble phase = given - floor (given + rounding);
  const gint64 start = phase < rounding ? 0 : -llround (phase * period);
  /* A stamp here keeps later ones from moving the frames before it. */
  const gsize settled = (gsize) CLAMP (position - step, 0, feed->count);

  feed->pushed = 0;
  feed->repeats = (gsize) (given + rounding);
  *stamp = stamp_after (feed, start, padding + (gint64) feed->count);
  return give (feed, start, NULL, 0, padding) &&
      give (feed, stamp_after (feed, start, feed->pushed), &feed->recent, 0,
          settled) &&
      give (feed, stamp_after (feed, start, feed->pushed), &feed->recent,
          settled, feed->count - settled);
}
