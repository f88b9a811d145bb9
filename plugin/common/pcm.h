/* SPDX-License-Identifier: MIT */
/* Frames of audio in any of GStreamer's sample formats, and in either layout.
 */
#ifndef SPLINE_PCM_H
#define SPLINE_PCM_H

#include <gst/audio/audio.h>
#include <natspline.h>

typedef struct {
  const GstAudioFormatInfo *format;
  gint channels;
  gboolean planar;
  gsize step;       /* bytes from a frame to the next */
  gpointer *planes; /* one, unless planar */
} SplinePcm;

/* The format in which the core takes and gives samples of @format: itself
 * where it can, else floats that hold it exactly. */
natspline_format spline_pcm_core_format (const GstAudioFormatInfo *format);

/* @info, in that format. */
GstAudioInfo spline_pcm_core_info (const GstAudioInfo *info);

SplinePcm spline_pcm_view (const GstAudioInfo *info, gpointer *planes);

/* The values of timed records. @values points to those of the first. */
SplinePcm spline_pcm_of_records (gint channels, gpointer *values);

/* Room for @count frames in one block, which is planes[0]. */
SplinePcm spline_pcm_new (const GstAudioInfo *info, gsize count);
void spline_pcm_clear (SplinePcm *pcm);

/* Makes a buffer of @pcm, which is new, and full with @count frames. */
GstBuffer *spline_pcm_to_buffer (
    SplinePcm *pcm, const GstAudioInfo *info, gsize count);

static inline guint8 *
spline_pcm_at (const SplinePcm *pcm, gint channel, gsize frame)
{
  return frame * pcm->step +
      (pcm->planar ? (guint8 *) pcm->planes[channel]
                   : (guint8 *) pcm->planes[0] +
                  (gsize) channel * pcm->format->width / 8);
}

static inline gint
spline_pcm_n_planes (const SplinePcm *pcm)
{
  return pcm->planar ? pcm->channels : 1;
}

static inline gboolean
spline_pcm_is_like (const SplinePcm *a, const SplinePcm *b)
{
  return a->format == b->format && a->planar == b->planar && a->step == b->step;
}

/* Copies @count frames from @first on, or silence if @from is NULL, to frames
 * @at onwards. Full scale is 1 for floats. Integers are rounded and saturate at
 * their own depth, and NaN is their silence. Like ones may overlap. */
void spline_pcm_copy (const SplinePcm *to, gsize at, const SplinePcm *from,
    gsize first, gsize count);

#endif
