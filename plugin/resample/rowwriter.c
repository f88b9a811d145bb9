/* SPDX-License-Identifier: MIT */
#include "rowwriter.h"

#include <math.h>

/* An output buffer holds at most this: a record or more of any width. */
#define BUFFER_BYTES (64 * 1024)

/* Stamps can lie further apart than a clock time can say. */
#define MAX_PTS ((GstClockTime) G_MAXINT64)

void
spline_row_writer_init (SplineRowWriter *writer, GstSplineResample *element)
{
  const gsize record_size = gst_timed_record_size (element->out.channels);

  *writer = (SplineRowWriter){.element = element,
      .reference = gst_caps_new_empty_simple (GST_TIMED_SAMPLES_REFERENCE),
      .record_size = record_size,
      .records = g_malloc (BUFFER_BYTES),
      .capacity = BUFFER_BYTES / record_size,
      .anchor_pts = GST_CLOCK_TIME_NONE};
}

void
spline_row_writer_clear (SplineRowWriter *writer)
{
  gst_clear_caps (&writer->reference);
  g_clear_pointer (&writer->records, g_free);
  g_clear_pointer (&writer->converter, natspline_audio_free);
}

void
spline_row_writer_anchor (
    SplineRowWriter *writer, gint64 time, GstClockTime pts)
{
  const GstSegment *segment = &writer->element->segment;

  if (!GST_CLOCK_TIME_IS_VALID (pts))
    pts = GST_CLOCK_TIME_IS_VALID (segment->position) ? segment->position
                                                      : segment->start;
  writer->anchor_time = time;
  writer->anchor_pts = MIN (pts, MAX_PTS);
}

gint64
spline_row_writer_time_at (const SplineRowWriter *writer, GstClockTime pts)
{
  const gint64 since = GST_CLOCK_DIFF (writer->anchor_pts, MIN (pts, MAX_PTS));
  gint64 time;

  if (__builtin_add_overflow (writer->anchor_time, since, &time))
    return since < 0 ? G_MININT64 : G_MAXINT64;
  return time;
}

GstClockTime
spline_row_writer_pts_at (const SplineRowWriter *writer, gint64 time)
{
  const guint64 since = (guint64) time - (guint64) writer->anchor_time;

  if (time < writer->anchor_time)
    return writer->anchor_pts - MIN (-since, writer->anchor_pts);
  return writer->anchor_pts + MIN (since, MAX_PTS - writer->anchor_pts);
}

static GstTimedRecord *
record_at (const SplineRowWriter *writer, gsize row)
{
  return (GstTimedRecord *) (writer->records + row * writer->record_size);
}

static gboolean
is_missing (const SplineRowWriter *writer, gsize row)
{
  for (gint c = 0; c < writer->element->out.channels; c++)
    if (!isnan (record_at (writer, row)->values[c]))
      return FALSE;
  return TRUE;
}

/* At an unchanged rate the core only converts format and layout. */
static natspline_status
make_converter (SplineRowWriter *writer, natspline_error *error)
{
  const SplineFormat *out = &writer->element->out;
  natspline_audio_options options = NATSPLINE_AUDIO_OPTIONS_INIT;

  options.input_rate = options.rate_numerator = out->audio.rate;
  options.input_format = NATSPLINE_FORMAT_F64;
  options.output_format = spline_format_samples (out);
  options.output_planar = out->audio.layout == GST_AUDIO_LAYOUT_NON_INTERLEAVED;
  options.quality = 0;
  return natspline_audio_new (
      &writer->converter, out->channels, &options, error);
}

/* A missing value becomes silence. */
static natspline_status
load_converter (
    SplineRowWriter *writer, gsize first, gsize count, natspline_error *error)
{
  const gsize channels = writer->element->out.channels;
  natspline_status status =
      writer->converter ? NATSPLINE_OK : make_converter (writer, error);
  gdouble *frames;

  if (status)
    return status;
  frames = g_new (gdouble, count * channels);
  for (gsize i = 0; i < count; i++) {
    const gdouble *values = record_at (writer, first + i)->values;

    for (gsize c = 0; c < channels; c++)
      frames[i * channels + c] = isnan (values[c]) ? 0 : values[c];
  }
  status = natspline_audio_push (writer->converter, NATSPLINE_NO_TIME,
      (gconstpointer[]){frames}, count, error);
  g_free (frames);
  return status;
}

/* Of the rows that the converter has been loaded with. */
static GstBuffer *
audio_buffer (const SplineRowWriter *writer, gsize first, gsize count)
{
  const GstAudioInfo *info = &writer->element->out.audio;
  const gboolean planar = info->layout == GST_AUDIO_LAYOUT_NON_INTERLEAVED;
  gpointer *planes = g_new (gpointer, info->channels);
  guint8 *data = g_malloc (count * info->bpf);
  GstBuffer *buffer;

  for (gint c = 0; c < info->channels; c++)
    planes[c] = data + c * count * GST_AUDIO_INFO_BPS (info);
  natspline_audio_pull (writer->converter, planes, count);
  g_free (planes);

  buffer = gst_buffer_new_wrapped (data, count * info->bpf);
  if (planar)
    gst_buffer_add_audio_meta (buffer, info, count, NULL);
  if (is_missing (writer, first))
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_GAP);
  /* A stamp of -1 would read as none. */
  if (record_at (writer, first)->time != -1)
    gst_buffer_add_reference_timestamp_meta (buffer, writer->reference,
        (GstClockTime) record_at (writer, first)->time, GST_CLOCK_TIME_NONE);
  return buffer;
}

/* A well-filled block becomes the buffer itself. */
static GstBuffer *
timed_buffer (SplineRowWriter *writer, gsize first, gsize count)
{
  const gsize size = count * writer->record_size;
  guint8 *records = writer->records;

  if (first || size < BUFFER_BYTES / 4)
    return gst_buffer_new_memdup (record_at (writer, first), size);
  writer->records = g_malloc (BUFFER_BYTES);
  return gst_buffer_new_wrapped (records, size);
}

static GstFlowReturn
push_rows (SplineRowWriter *writer, gsize first, gsize end, GstClockTime stop)
{
  const GstClockTime pts =
      spline_row_writer_pts_at (writer, record_at (writer, first)->time);
  const gboolean audio = writer->element->out.is_audio;
  natspline_error error;
  GstBuffer *buffer;

  if (audio && load_converter (writer, first, end - first, &error))
    return gst_spline_resample_fail (
        writer->element, NATSPLINE_ERROR_MEMORY, &error);
  buffer = audio ? audio_buffer (writer, first, end - first)
                 : timed_buffer (writer, first, end - first);
  GST_BUFFER_PTS (buffer) = pts;
  GST_BUFFER_DURATION (buffer) = stop - pts;
  return gst_spline_resample_push (writer->element, buffer, end - first);
}

GstFlowReturn
spline_row_writer_push (
    SplineRowWriter *writer, gsize count, guint flags, gint64 next_time)
{
  GstSplineResample *element = writer->element;
  const GstSegment *segment = &element->segment;
  const GstClockTime last_pts = spline_row_writer_pts_at (writer, next_time);
  GstFlowReturn flow = GST_FLOW_OK;
  gsize first = 0, end = count;

  if (flags & NATSPLINE_PULL_DISCONTINUOUS)
    element->discont = TRUE;

  /* Samples outside the segment have shaped the curve inside it. */
  while (first < end &&
      spline_row_writer_pts_at (writer, record_at (writer, first)->time) <
          segment->start)
    first++;
  while (end > first &&
      spline_row_writer_pts_at (writer, record_at (writer, end - 1)->time) >=
          segment->stop)
    end--;

  /* Audio that stands for missing rows goes in buffers of its own. */
  for (gsize next; first < end && flow == GST_FLOW_OK; first = next) {
    next = element->out.is_audio ? first + 1 : end;
    while (
        next < end && is_missing (writer, next) == is_missing (writer, first))
      next++;
    flow = push_rows (writer, first, next,
        next < count
            ? spline_row_writer_pts_at (writer, record_at (writer, next)->time)
            : last_pts);
  }
  return flow == GST_FLOW_OK && end < count && segment->rate > 0 ? GST_FLOW_EOS
                                                                 : flow;
}
