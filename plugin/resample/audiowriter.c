/* SPDX-License-Identifier: MIT */
#include "audiowriter.h"

#include <math.h>
#include <string.h>

#include "common/rows.h"

#define MOST_BYTES (4 << 20)

/* Less silence than this, in frames, is not worth a buffer of its own. */
#define SHORTEST_GAP 256

#define MOST_REFERENCES 16

/* A clock of GstReferenceTimestampMeta. */
typedef struct {
  GstCaps *caps;
  guint64 lead; /* over the PTS */
} Reference;

struct SplineAudioWriter {
  SplineBatch batch;
  SplineAudioFeed *feed;
  SplineOutlet *outlet;
  SplineFormat format;
  GstAudioInfo core; /* as the feed gives audio */
  SplineTally *tally;
  SplineRows *rows; /* for timed output, and for holes */

  SplineAudioPlace place;
  natspline_grid grid; /* in the core's time */
  gint64 first;        /* the series' first instant on it */
  guint64 pulled;      /* of the series, before the batch */
  Reference references[MOST_REFERENCES];
  guint n_references;

  /* Of the batch. */
  SplinePcm block;
  gboolean silent;
};

SplineAudioWriter *
spline_audio_writer_new (SplineAudioFeed *feed, SplineOutlet *outlet,
    const SplineFormat *format, SplineTally *tally)
{
  SplineAudioWriter writer = {.outlet = outlet,
      .tally = tally,
      .grid = {0, format->rate[0], format->rate[1]}};

  spline_audio_writer_adapt (&writer, feed, format);
  return g_memdup2 (&writer, sizeof writer);
}

void
spline_audio_writer_adapt (SplineAudioWriter *writer, SplineAudioFeed *feed,
    const SplineFormat *format)
{
  g_clear_pointer (&writer->rows, spline_rows_free);
  writer->rows = spline_rows_new (writer->outlet, format);
  writer->feed = feed;
  writer->format = *format;
  if (format->is_audio)
    writer->core = spline_pcm_core_info (&format->audio);
}

static void
forget_references (SplineAudioWriter *writer)
{
  while (writer->n_references)
    gst_clear_caps (&writer->references[--writer->n_references].caps);
}

void
spline_audio_writer_free (SplineAudioWriter *writer)
{
  if (writer->format.is_audio && writer->place.offset == GST_BUFFER_OFFSET_NONE)
    spline_outlet_set_offset (writer->outlet, 0);
  spline_rows_free (writer->rows);
  forget_references (writer);
  g_free (writer);
}

gint64
spline_audio_writer_start (
    SplineAudioWriter *writer, const SplineAudioPlace *place, gint64 pts)
{
  gint64 stamp;

  if (place) {
    writer->place = *place;
    forget_references (writer);
  } else if (writer->place.offset != GST_BUFFER_OFFSET_NONE) {
    writer->place.offset += writer->pulled;
  }
  stamp = spline_subtract (pts, writer->place.zero);
  writer->first = natspline_grid_index (&writer->grid, stamp);
  writer->pulled = 0;
  return stamp;
}

void
spline_audio_writer_move (SplineAudioWriter *writer, gint64 pts)
{
  writer->place.zero = spline_add (writer->place.zero,
      spline_subtract (pts, spline_audio_writer_next_pts (writer)));
  forget_references (writer);
}

static void
follow_reference (SplineAudioWriter *writer, GstCaps *caps, guint64 lead)
{
  guint i = 0;

  while (i < writer->n_references &&
      !gst_caps_is_strictly_equal (writer->references[i].caps, caps))
    i++;
  if (i == MOST_REFERENCES)
    return;
  gst_caps_replace (&writer->references[i].caps, caps);
  writer->references[i].lead = lead;
  writer->n_references = MAX (writer->n_references, i + 1);
}

void
spline_audio_writer_follow_references (
    SplineAudioWriter *writer, GstBuffer *input)
{
  const GstReferenceTimestampMeta *meta;
  gpointer state = NULL;

  if (!input)
    forget_references (writer);
  while (input && GST_BUFFER_PTS_IS_VALID (input) &&
      (meta = (gpointer) gst_buffer_iterate_meta_filtered (
           input, &state, GST_REFERENCE_TIMESTAMP_META_API_TYPE)))
    follow_reference (
        writer, meta->reference, meta->timestamp - GST_BUFFER_PTS (input));
}

/* Of a frame of the series. */
static gint64
pts_at (const SplineAudioWriter *writer, guint64 frame)
{
  return spline_add (natspline_grid_instant (&writer->grid,
                         spline_add (writer->first, (gint64) frame)),
      writer->place.zero);
}

static gint64
pts_of (const SplineBatch *batch, gsize frame)
{
  const SplineAudioWriter *writer = (const SplineAudioWriter *) batch;

  return pts_at (writer, writer->pulled + frame);
}

gint64
spline_audio_writer_next_pts (const SplineAudioWriter *writer)
{
  return pts_at (writer, writer->pulled);
}

gint64
spline_audio_writer_last_pts (const SplineAudioWriter *writer)
{
  return writer->pulled ? pts_at (writer, writer->pulled - 1) : G_MININT64;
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

    count = spline_audio_feed_pull (writer->feed, (gpointer[]){frames}, count);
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
is_silent (const SplinePcm *pcm, gsize frame)
{
  for (gint c = 0; c < spline_pcm_n_planes (pcm); c++) {
    const guint8 *data = spline_pcm_at (pcm, c, frame);

    if (data[0] || memcmp (data, data + 1, pcm->step - 1) != 0)
      return FALSE;
  }
  return TRUE;
}

/* Lowers @end to where a gap starts or ends. Returns whether the frames from
 * @first to there are one. */
static gboolean
find_gap (const SplinePcm *pcm, gsize first, gsize *end)
{
  for (gsize start = first, at; start < *end; start = at + 1) {
    for (at = start; at < *end && is_silent (pcm, at);)
      at++;
    if (at - start >= MIN (SHORTEST_GAP, *end - first)) {
      *end = start == first ? at : start;
      return start == first;
    }
  }
  return FALSE;
}

static void
label (SplineAudioWriter *writer, GstBuffer *buffer, gsize first)
{
  const guint64 offset = writer->place.offset;

  spline_outlet_set_offset (writer->outlet,
      offset == GST_BUFFER_OFFSET_NONE ? offset
                                       : offset + writer->pulled + first);
  for (guint i = 0; i < writer->n_references && writer->place.has_pts; i++) {
    const Reference *reference = &writer->references[i];
    const GstClockTime time = pts_of (&writer->batch, first) + reference->lead;

    if (GST_CLOCK_TIME_IS_VALID (time))
      gst_buffer_add_reference_timestamp_meta (
          buffer, reference->caps, time, GST_CLOCK_TIME_NONE);
  }
}

/* A whole batch that needs no packing needs no copy, only its planes closed up.
 */
static SplinePcm
take_frames (SplineAudioWriter *writer, gsize first, gsize count)
{
  const GstAudioInfo *info = &writer->format.audio;
  SplinePcm frames = writer->block;

  if (count < writer->batch.count || info->finfo != frames.format) {
    frames = spline_pcm_new (info, count);
    spline_pcm_copy (&frames, 0, &writer->block, first, count);
    return frames;
  }
  for (gint c = 1; c < spline_pcm_n_planes (&frames); c++)
    memmove (spline_pcm_at (&frames, 0, c * count), frames.planes[c],
        count * frames.step);
  writer->block.planes = NULL;
  return frames;
}

static GstBuffer *
wrap_frames (SplineBatch *batch, gsize first, gsize *end)
{
  SplineAudioWriter *writer = (SplineAudioWriter *) batch;
  const gboolean is_gap =
      writer->silent && find_gap (&writer->block, first, end);
  SplinePcm frames = take_frames (writer, first, *end - first);
  GstBuffer *buffer =
      spline_pcm_to_buffer (&frames, &writer->format.audio, *end - first);

  if (is_gap)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_GAP);
  label (writer, buffer, first);
  return buffer;
}

GstFlowReturn
spline_audio_writer_push (
    SplineAudioWriter *writer, gdouble expected, gsize limit, gboolean silent)
{
  const gsize most = MOST_BYTES / writer->format.frame_size;
  gsize capacity = (gsize) MIN (expected + 1, (gdouble) most);

  if (!writer->format.is_audio)
    return push_timed (writer);
  writer->silent = silent;
  for (;; capacity = MIN (2 * capacity, most)) {
    GstFlowReturn flow;
    gsize count;

    writer->block = spline_pcm_new (&writer->core, capacity);
    count = spline_audio_feed_pull (
        writer->feed, writer->block.planes, MIN (capacity, limit));
    limit -= count;
    count_frames (writer, count);
    writer->batch = (SplineBatch){SPLINE_BATCH_GRID, count,
        writer->place.has_pts ? pts_of : NULL, wrap_frames};
    flow = spline_outlet_push_batch (writer->outlet, &writer->batch);
    writer->pulled += count;
    spline_pcm_clear (&writer->block);
    if (flow != GST_FLOW_OK || count < capacity)
      return flow;
  }
}

GstFlowReturn
spline_audio_writer_pass (SplineAudioWriter *writer, GstBuffer *buffer)
{
  const gsize count = spline_audio_feed_pull (writer->feed, NULL, G_MAXSIZE);

  count_frames (writer, count);
  writer->pulled += count;
  return spline_outlet_pass (writer->outlet, buffer,
      writer->place.has_pts ? (GstClockTime) pts_of (&writer->batch, 0)
                            : GST_CLOCK_TIME_NONE);
}
