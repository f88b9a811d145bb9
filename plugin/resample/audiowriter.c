/* SPDX-License-Identifier: MIT */
#include "audiowriter.h"

#include <math.h>
#include <string.h>

#define MOST_BYTES (4 << 20)

void
spline_audio_writer_init (SplineAudioWriter *writer, GstSplineResample *element,
    natspline_audio *audio)
{
  *writer = (SplineAudioWriter){.element = element,
      .audio = audio,
      .planes = g_new (gpointer, element->out.channels)};
  spline_row_writer_init (&writer->rows, element);
}

void
spline_audio_writer_clear (SplineAudioWriter *writer)
{
  spline_row_writer_clear (&writer->rows);
  g_clear_pointer (&writer->planes, g_free);
  gst_clear_caps (&writer->reference);
}

gint64
spline_audio_writer_pts (const SplineAudioWriter *writer, gint64 frame)
{
  return spline_time_add (
      natspline_audio_time (writer->audio, writer->pulled + frame),
      writer->zero);
}

static void
count_frames (SplineAudioWriter *writer, gsize count)
{
  writer->pulled += count;
  g_mutex_lock (&writer->element->engine_lock);
  writer->total += count;
  g_mutex_unlock (&writer->element->engine_lock);
}

static GstFlowReturn
push_records (SplineAudioWriter *writer, gsize count)
{
  const gint64 pts = spline_audio_writer_pts (writer, 0);

  spline_row_writer_anchor (
      &writer->rows, spline_time_add (pts, writer->epoch), pts);
  count_frames (writer, count);
  return spline_row_writer_push (&writer->rows, count, 0,
      spline_time_add (spline_audio_writer_pts (writer, 0), writer->epoch));
}

static GstFlowReturn
push_timed (SplineAudioWriter *writer)
{
  GstFlowReturn flow = GST_FLOW_OK;

  while (flow == GST_FLOW_OK) {
    const gsize count =
        spline_audio_pull_records (writer->audio, writer->element->out.channels,
            writer->pulled, spline_time_add (writer->zero, writer->epoch),
            writer->rows.records, writer->rows.capacity);

    if (!count)
      break;
    flow = push_records (writer, count);
  }
  return flow;
}

GstFlowReturn
spline_audio_writer_fill (SplineAudioWriter *writer, gint64 until)
{
  SplineRowWriter *rows = &writer->rows;
  GstFlowReturn flow = GST_FLOW_OK;

  while (flow == GST_FLOW_OK && spline_audio_writer_pts (writer, 0) < until) {
    gint64 count = 0;

    for (; count < (gint64) rows->capacity &&
         spline_audio_writer_pts (writer, count) < until;
         count++) {
      GstTimedRecord *record =
          (GstTimedRecord *) (rows->records + count * rows->record_size);

      record->time = spline_time_add (
          spline_audio_writer_pts (writer, count), writer->epoch);
      for (gint c = 0; c < writer->element->out.channels; c++)
        record->values[c] = NAN;
    }
    flow = push_records (writer, count);
  }
  return flow;
}

static gboolean
is_all_zero (const guint8 *data, gsize size)
{
  return !data[0] && !memcmp (data, data + 1, size - 1);
}

/* Of the frames just pulled, those from @first to @end, counted from the next
 * and so negative. The first of them lies @skipped frames into each plane. */
static GstBuffer *
wrap_frames (SplineAudioWriter *writer, gsize skipped, gint64 first, gint64 end)
{
  const GstAudioInfo *info = &writer->element->out.audio;
  const gboolean planar = info->layout == GST_AUDIO_LAYOUT_NON_INTERLEAVED;
  const gsize step = planar ? GST_AUDIO_INFO_BPS (info) : info->bpf;
  const gsize count = end - first;
  guint8 *data = writer->planes[0];
  GstBuffer *buffer;

  for (gint c = !skipped; c < (planar ? info->channels : 1); c++)
    memmove (data + c * count * step,
        (guint8 *) writer->planes[c] + skipped * step, count * step);
  buffer = gst_buffer_new_wrapped (data, count * info->bpf);
  if (planar)
    gst_buffer_add_audio_meta (buffer, info, count, NULL);
  if (!writer->has_pts)
    return buffer;

  GST_BUFFER_PTS (buffer) = spline_audio_writer_pts (writer, first);
  GST_BUFFER_DURATION (buffer) =
      spline_audio_writer_pts (writer, end) - GST_BUFFER_PTS (buffer);
  if (writer->reference &&
      GST_CLOCK_TIME_IS_VALID (
          GST_BUFFER_PTS (buffer) + writer->reference_lead))
    gst_buffer_add_reference_timestamp_meta (buffer, writer->reference,
        GST_BUFFER_PTS (buffer) + writer->reference_lead, GST_CLOCK_TIME_NONE);
  return buffer;
}

/* Takes the planes, into which @count frames were just pulled. */
static GstFlowReturn
push_frames (SplineAudioWriter *writer, gint64 count, gboolean silent)
{
  GstSplineResample *element = writer->element;
  const GstSegment *segment = &element->segment;
  GstFlowReturn flow = GST_FLOW_OK;
  gint64 first = -count, end = 0;

  count_frames (writer, count);
  while (writer->has_pts && first < end &&
      (GstClockTime) spline_audio_writer_pts (writer, first) < segment->start)
    first++;
  while (writer->has_pts && end > first &&
      (GstClockTime) spline_audio_writer_pts (writer, end - 1) >= segment->stop)
    end--;

  if (first < end) {
    GstBuffer *buffer = wrap_frames (writer, first + count, first, end);

    if (silent && is_all_zero (writer->planes[0], gst_buffer_get_size (buffer)))
      GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_GAP);
    element->offset = writer->offset == GST_BUFFER_OFFSET_NONE
        ? GST_BUFFER_OFFSET_NONE
        : writer->offset + writer->pulled + first;
    flow = gst_spline_resample_push (element, buffer, end - first);
  } else {
    g_free (writer->planes[0]);
  }
  return flow == GST_FLOW_OK && end < 0 && segment->rate > 0 ? GST_FLOW_EOS
                                                             : flow;
}

GstFlowReturn
spline_audio_writer_push (
    SplineAudioWriter *writer, gdouble expected, gboolean silent)
{
  const SplineFormat *out = &writer->element->out;
  const gsize most = MOST_BYTES / out->frame_size;
  gsize capacity = (gsize) MIN (expected + 1, (gdouble) most);

  if (!out->is_audio)
    return push_timed (writer);
  for (;; capacity = MIN (2 * capacity, most)) {
    guint8 *data = g_malloc (capacity * out->frame_size);
    GstFlowReturn flow;
    gsize count;

    writer->planes[0] = data;
    for (gint c = 1; c < out->channels; c++)
      writer->planes[c] =
          data + c * capacity * GST_AUDIO_INFO_BPS (&out->audio);
    count = natspline_audio_pull (writer->audio, writer->planes, capacity);
    flow = push_frames (writer, (gint64) count, silent);
    if (flow != GST_FLOW_OK || count < capacity)
      return flow;
  }
}

GstFlowReturn
spline_audio_writer_pass (SplineAudioWriter *writer, GstBuffer *buffer)
{
  count_frames (writer, natspline_audio_pull (writer->audio, NULL, G_MAXSIZE));
  return gst_spline_resample_pass (writer->element, buffer,
      writer->has_pts ? (GstClockTime) spline_audio_writer_pts (writer, 0)
                      : GST_CLOCK_TIME_NONE);
}
