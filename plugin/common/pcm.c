/* SPDX-License-Identifier: MIT */
#include "pcm.h"

#include <math.h>
#include <string.h>

#include "gsttimedsamples.h"

/* Samples converted at a time, by way of doubles. */
#define CHUNK 256

/* Samples that lie evenly apart. */
typedef struct {
  const GstAudioFormatInfo *format;
  guint8 *data;
  gsize step;
} Run;

natspline_format
spline_pcm_core_format (const GstAudioFormatInfo *format)
{
  if (format->format == GST_AUDIO_FORMAT_S16)
    return NATSPLINE_FORMAT_S16;
  if (format->format == GST_AUDIO_FORMAT_S32)
    return NATSPLINE_FORMAT_S32;
  return format->depth > (GST_AUDIO_FORMAT_INFO_IS_FLOAT (format) ? 32 : 16)
      ? NATSPLINE_FORMAT_F64
      : NATSPLINE_FORMAT_F32;
}

GstAudioInfo
spline_pcm_core_info (const GstAudioInfo *info)
{
  static const GstAudioFormat formats[] = {
      [NATSPLINE_FORMAT_F32] = GST_AUDIO_FORMAT_F32,
      [NATSPLINE_FORMAT_F64] = GST_AUDIO_FORMAT_F64,
      [NATSPLINE_FORMAT_S16] = GST_AUDIO_FORMAT_S16,
      [NATSPLINE_FORMAT_S32] = GST_AUDIO_FORMAT_S32};
  GstAudioInfo core = *info;

  core.finfo =
      gst_audio_format_get_info (formats[spline_pcm_core_format (info->finfo)]);
  core.bpf = core.channels * GST_AUDIO_INFO_WIDTH (&core) / 8;
  return core;
}

SplinePcm
spline_pcm_view (const GstAudioInfo *info, gpointer *planes)
{
  const gboolean planar = info->layout == GST_AUDIO_LAYOUT_NON_INTERLEAVED;

  return (SplinePcm){info->finfo, info->channels, planar,
      planar ? GST_AUDIO_INFO_WIDTH (info) / 8 : info->bpf, planes};
}

SplinePcm
spline_pcm_of_records (gint channels, gpointer *values)
{
  return (SplinePcm){gst_audio_format_get_info (GST_AUDIO_FORMAT_F64), channels,
      FALSE, gst_timed_record_size (channels), values};
}

SplinePcm
spline_pcm_new (const GstAudioInfo *info, gsize count)
{
  SplinePcm pcm = spline_pcm_view (info, NULL);
  guint8 *block = g_malloc_n (count, info->bpf);

  pcm.planes = g_new (gpointer, spline_pcm_n_planes (&pcm));
  pcm.planes[0] = block;
  for (gint c = 1; c < spline_pcm_n_planes (&pcm); c++)
    pcm.planes[c] = block + c * count * pcm.step;
  return pcm;
}

void
spline_pcm_clear (SplinePcm *pcm)
{
  if (pcm->planes)
    g_free (pcm->planes[0]);
  g_clear_pointer (&pcm->planes, g_free);
}

GstBuffer *
spline_pcm_to_buffer (SplinePcm *pcm, const GstAudioInfo *info, gsize count)
{
  GstBuffer *buffer = gst_buffer_new_wrapped (
      g_steal_pointer (&pcm->planes[0]), count * info->bpf);

  if (pcm->planar)
    gst_buffer_add_audio_meta (buffer, info, count, NULL);
  spline_pcm_clear (pcm);
  return buffer;
}

static void
copy_spaced (guint8 *to, gsize to_step, const guint8 *from, gsize from_step,
    gsize size, gsize count)
{
  if (to_step == size && from_step == size)
    memcpy (to, from, count * size);
  else
    for (gsize i = 0; i < count; i++)
      memcpy (to + i * to_step, from + i * from_step, size);
}

/* GStreamer unpacks floats to doubles, and integers to the top of 32 bits. */
static void
unpack (Run run, gdouble *values, gsize count)
{
  const gsize size = run.format->width / 8;
  const gboolean is_float = GST_AUDIO_FORMAT_INFO_IS_FLOAT (run.format);
  guint64 packed[CHUNK];
  gint32 whole[CHUNK];

  copy_spaced ((guint8 *) packed, size, run.data, run.step, size, count);
  run.format->unpack_func (run.format, GST_AUDIO_PACK_FLAG_TRUNCATE_RANGE,
      is_float ? (gpointer) values : whole, packed, (gint) count);
  for (gsize i = 0; i < count && !is_float; i++)
    values[i] = whole[i] * 0x1p-31;
}

static void
pack (Run run, const gdouble *values, gsize count)
{
  const gsize size = run.format->width / 8;
  const gboolean is_float = GST_AUDIO_FORMAT_INFO_IS_FLOAT (run.format);
  const gdouble scale = ldexp (1, run.format->depth - 1), unit = 0x1p31 / scale;
  guint64 packed[CHUNK];
  gint32 whole[CHUNK];

  for (gsize i = 0; i < count && !is_float; i++) {
    const gdouble value = isnan (values[i]) ? 0 : values[i] * scale;

    whole[i] = (gint32) (rint (CLAMP (value, -scale, scale - 1)) * unit);
  }
  run.format->pack_func (run.format, GST_AUDIO_PACK_FLAG_NONE,
      is_float ? (gpointer) values : whole, packed, (gint) count);
  copy_spaced (run.data, run.step, (guint8 *) packed, size, size, count);
}

#define LOAD(type, factor)                                                     \
  for (gsize i = 0; i < count; i++) {                                          \
    type sample;                                                               \
                                                                               \
    memcpy (&sample, run.data + i * run.step, sizeof sample);                  \
    values[i] = sample * (factor);                                             \
  }

static void
load (Run run, gdouble *values, gsize count)
{
  switch (run.format->format) {
    case GST_AUDIO_FORMAT_S16:
      LOAD (gint16, 0x1p-15);
      break;
    case GST_AUDIO_FORMAT_S32:
      LOAD (gint32, 0x1p-31);
      break;
    case GST_AUDIO_FORMAT_F32:
      LOAD (gfloat, 1.0);
      break;
    case GST_AUDIO_FORMAT_F64:
      LOAD (gdouble, 1.0);
      break;
    default:
      unpack (run, values, count);
  }
}

static void
store (Run run, const gdouble *values, gsize count)
{
  if (run.format->format == GST_AUDIO_FORMAT_F64)
    for (gsize i = 0; i < count; i++)
      *(gdouble *) (run.data + i * run.step) = values[i];
  else if (run.format->format == GST_AUDIO_FORMAT_F32)
    for (gsize i = 0; i < count; i++)
      *(gfloat *) (run.data + i * run.step) = (gfloat) values[i];
  else
    pack (run, values, count);
}

/* @from has no data for silence. */
static void
convert (Run to, Run from, gsize count)
{
  static const gdouble silence[CHUNK];
  gdouble values[CHUNK];

  for (gsize part; (part = MIN (count, CHUNK)); count -= part) {
    if (from.data) {
      load (from, values, part);
      from.data += part * from.step;
    }
    store (to, from.data ? values : silence, part);
    to.data += part * to.step;
  }
}

static gboolean
is_one_run (const SplinePcm *pcm)
{
  return !pcm || pcm->step == (gsize) pcm->channels * pcm->format->width / 8;
}

/* Of one channel, or if they are all @together of every one. */
static Run
run_of (const SplinePcm *pcm, gint channel, gsize frame, gboolean together)
{
  if (!pcm)
    return (Run){0};
  return (Run){pcm->format, spline_pcm_at (pcm, channel, frame),
      together ? (gsize) pcm->format->width / 8 : pcm->step};
}

void
spline_pcm_copy (const SplinePcm *to, gsize at, const SplinePcm *from,
    gsize first, gsize count)
{
  if (!count)
    return;
  if (from && spline_pcm_is_like (to, from))
    for (gint c = 0; c < spline_pcm_n_planes (to); c++)
      memmove (spline_pcm_at (to, c, at), spline_pcm_at (from, c, first),
          count * to->step);
  else if (is_one_run (to) && is_one_run (from))
    convert (run_of (to, 0, at, TRUE), run_of (from, 0, first, TRUE),
        count * to->channels);
  else
    for (gint c = 0; c < to->channels; c++)
      convert (
          run_of (to, c, at, FALSE), run_of (from, c, first, FALSE), count);
}
