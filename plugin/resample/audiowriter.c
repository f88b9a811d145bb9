/* SPDX-License-Identifier: MIT */
#include "audiowriter.h"

#include <math.h>
#include <string.h>

#include "common/rows.h"

#define MOST_BYTES (4 << 20)

struct SplineAudioWriter {
  SplineBatch batch;
  natspline_audio *audio;
  SplineOutlet *outlet;
  SplineFormat format;
  SplineTally *tally;
  SplineRows *rows; /* for timed output, and for holes */

  SplineAudioPlace place;
  guint64 pulled; /* of the series, before the batch */
  GstCaps *reference;
  guint64 reference_lead;

  /* Of the batch. */
  guint8 *block;
  gpointer *planes;
  gboolean silent;
};

SplineAudioWriter *
spline_audio_writer_new (natspline_audio *audio, SplineOutlet *outlet,
    const SplineFormat *format, SplineTally *tally)
{
  const SplineAudioWriter writer = {.audio = audio,
      .outlet = outlet,
      .format = *format,
      .tally = tally,
      .rows = spline_rows_new (outlet, format),
      .planes = g_new (gpointer, format->channels)};

  return g_memdup2 (&writer, sizeof writer);
}

void
spline_audio_writer_free (SplineAudioWriter *writer)
{
  if (writer->format.is_audio && writer->place.offset == GST_BUFFER_OFFSET_NONE)
    spline_outlet_set_offset (writer->outlet, 0);
  spline_rows_free (writer->rows);
  gst_clear_caps (&writer->reference);
  g_free (writer->planes);
  g_free (writer);
}

gint64
spline_audio_writer_start (
    SplineAudioWriter *writer, const SplineAudioPlace *place)
{
  if (place)
    writer->place = *place;
  else if (writer->place.offset != GST_BUFFER_OFFSET_NONE)
    writer->place.offset += writer->pulled;
  writer->pulled = 0;
  return writer->place.zero;
}

void
spline_audio_writer_follow_reference (
    SplineAudioWriter *writer, GstBuffer *input)
{
  const GstReferenceTimestampMeta *meta =
      input ? gst_buffer_get_reference_timestamp_meta (input, NULL) : NULL;

  if (!input) {
    gst_clear_caps (&writer->reference);
  } else if (meta && GST_BUFFER_PTS_IS_VALID (input)) {
    gst_caps_replace (&writer->reference, meta->reference);
    writer->reference_lead = meta->timestamp - GST_BUFFER_PTS (input);
  }
}

static gint64
pts_of (const SplineBatch *batch, gsize frame)
{
  const SplineAudioWriter *writer = (const SplineAudioWriter *) batch;

  return spline_add (
      natspline_audio_time (writer->audio, writer->pulled + frame),
      writer->place.zero);
}

gint64
spline_audio_writer_next_pts (const SplineAudioWriter *writer)
{
  return pts_of (&writer->batch, 0);
}

gint64
spline_audio_writer_last_pts (const SplineAudioWriter *writer)
{
  return writer->pulled
      ? spline_add (natspline_audio_time (writer->audio, writer->pulled - 1),
            writer->place.zero)
      : G_MININT64;
}

static void
count_frames (SplineAudioWriter *writer, gsize count)
{
  spline_tally_add (
      writer->tally, &(SplineCounts){.of[NATSPLINE_COUNT_SAMPLES_OUT] = count});
}

/* Stamps the next @count @records, and pushes them. */
static GstFlowReturn
push_records (SplineAudioWriter *writer, guint8 *records, gsize count)
{
  const gint64 epoch = writer->place.epoch, pts = pts_of (&writer->batch, 0);

  for (gsize i = 0; i < count; i++)
    gst_timed_record_at (records, writer->format.channels, i)->time =
        spline_add (pts_of (&writer->batch, i), epoch);
  count_frames (writer, count);
  writer->pulled += count;
  return spline_rows_push (writer->rows, SPLINE_BATCH_GRID, count,
      (SplineAnchor){spline_add (pts, epoch), pts},
      spline_add (pts_of (&writer->batch, 0), epoch));
}

static GstFlowReturn
push_timed (SplineAudioWriter *writer)
{
  const gsize channels = writer->format.channels;
  GstFlowReturn flow = GST_FLOW_OK;

  while (flow == GST_FLOW_OK) {
    gsize count;
    guint8 *records = spline_rows_room (writer->rows, &count);
    /* The frames land at the back, and spread forwards between the stamps. */
    gdouble *frames = (gdouble *) records + count;

    count = natspline_audio_pull (writer->audio, (gpointer[]){frames}, count);
    if (!count)
      break;
    for (gsize i = 0; i < count; i++)
      memmove (gst_timed_record_at (records, channels, i)->values,
          frames + i * channels, channels * sizeof (gdouble));
    flow = push_records (writer, records, count);
  }
  return flow;
}

GstFlowReturn
spline_audio_writer_fill (SplineAudioWriter *writer, gint64 until)
{
  const gsize channels = writer->format.channels;
  GstFlowReturn flow = GST_FLOW_OK;

  while (flow == GST_FLOW_OK && pts_of (&writer->batch, 0) < until) {
    gsize capacity, count = 0;
    guint8 *records = spline_rows_room (writer->rows, &capacity);

    for (; count < capacity && pts_of (&writer->batch, count) < until; count++)
      for (gsize c = 0; c < channels; c++)
        gst_timed_record_at (records, channels, count)->values[c] = NAN;
    flow = push_records (writer, records, count);
  }
  return flow;
}

static gboolean
is_all_zero (const guint8 *data, gsize size)
{
  return !data[0] && !memcmp (data, data + 1, size - 1);
}

static void
label (SplineAudioWriter *writer, GstBuffer *buffer, gsize first)
{
  const guint64 offset = writer->place.offset;

  spline_outlet_set_offset (writer->outlet,
      offset == GST_BUFFER_OFFSET_NONE ? offset
                                       : offset + writer->pulled + first);
  if (writer->reference && writer->place.has_pts) {
    const GstClockTime time =
        pts_of (&writer->batch, first) + writer->reference_lead;

    if (GST_CLOCK_TIME_IS_VALID (time))
      gst_buffer_add_reference_timestamp_meta (
          buffer, writer->reference, time, GST_CLOCK_TIME_NONE);
  }
}

/* The whole batch needs no copy, only its planes closed up. */
static GstBuffer *
wrap_frames (SplineBatch *batch, gsize first,
    gsize *end) /* NOLINT(readability-non-const-parameter): the batch's type */
{
  SplineAudioWriter *writer = (SplineAudioWriter *) batch;
  const GstAudioInfo *info = &writer->format.audio;
  const gboolean planar = info->layout == GST_AUDIO_LAYOUT_NON_INTERLEAVED;
  const gsize step = planar ? GST_AUDIO_INFO_BPS (info) : info->bpf;
  const gsize count = *end - first, size = count * info->bpf;
  const gboolean whole = count == batch->count;
  guint8 *data = whole ? g_steal_pointer (&writer->block) : g_malloc (size);
  GstBuffer *buffer = gst_buffer_new_wrapped (data, size);

  for (gint c = whole; c < (planar ? info->channels : 1); c++)
    memmove (data + c * count * step,
        (guint8 *) writer->planes[c] + first * step, count * step);
  if (planar)
    gst_buffer_add_audio_meta (buffer, info, count, NULL);
  if (writer->silent && is_all_zero (data, size))
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_GAP);
  label (writer, buffer, first);
  return buffer;
}

GstFlowReturn
spline_audio_writer_push (
    SplineAudioWriter *writer, gdouble expected, gboolean silent)
{
  const SplineFormat *out = &writer->format;
  const gsize most = MOST_BYTES / out->frame_size;
  gsize capacity = (gsize) MIN (expected + 1, (gdouble) most);

  if (!out->is_audio)
    return push_timed (writer);
  writer->silent = silent;
  for (;; capacity = MIN (2 * capacity, most)) {
    GstFlowReturn flow;
    gsize count;

    writer->block = g_malloc (capacity * out->frame_size);
    for (gint c = 0; c < out->channels; c++)
      writer->planes[c] =
          writer->block + c * capacity * GST_AUDIO_INFO_BPS (&out->audio);
    count = natspline_audio_pull (writer->audio, writer->planes, capacity);
    count_frames (writer, count);
    writer->batch = (SplineBatch){SPLINE_BATCH_GRID, count,
        writer->place.has_pts ? pts_of : NULL, wrap_frames};
    flow = spline_outlet_push_batch (writer->outlet, &writer->batch);
    writer->pulled += count;
    g_clear_pointer (&writer->block, g_free);
    if (flow != GST_FLOW_OK || count < capacity)
      return flow;
  }
}

GstFlowReturn
spline_audio_writer_pass (SplineAudioWriter *writer, GstBuffer *buffer)
{
  const gsize count = natspline_audio_pull (writer->audio, NULL, G_MAXSIZE);

  count_frames (writer, count);
  writer->pulled += count;
  return spline_outlet_pass (writer->outlet, buffer,
      writer->place.has_pts ? (GstClockTime) pts_of (&writer->batch, 0)
                            : GST_CLOCK_TIME_NONE);
}
