/* SPDX-License-Identifier: MIT */
#include "audiorecords.h"

#define SLICE_BYTES (64 * 1024)

/* Wraps rather than overflows, whatever the timestamps. */
static gint64
time_of_frame (const CsvAudioRecords *audio, guint64 frame)
{
  return (gint64) ((guint64) audio->anchor +
      gst_util_uint64_scale_int_round (frame, GST_SECOND, audio->info.rate));
}

void
csv_audio_records_set_info (CsvAudioRecords *audio, const GstAudioInfo *info)
{
  if (audio->frames > 0)
    audio->anchor = time_of_frame (audio, audio->frames);
  audio->frames = 0;
  audio->info = *info;
}

/* Timestamps are rounded, so counting goes on while they agree with it. */
static void
follow (CsvAudioRecords *audio, guint64 time)
{
  guint64 error = time - (guint64) time_of_frame (audio, audio->frames);

  if (audio->frames == 0 || error + 1 > 2) {
    audio->anchor = (gint64) time;
    audio->frames = 0;
  }
}

static gdouble
sample_at (GstAudioFormat format, gconstpointer samples, gsize i)
{
  switch (format) {
    case GST_AUDIO_FORMAT_S16:
      return ((const gint16 *) samples)[i] * 0x1p-15;
    case GST_AUDIO_FORMAT_S32:
      return ((const gint32 *) samples)[i] * 0x1p-31;
    case GST_AUDIO_FORMAT_F32:
      return ((const gfloat *) samples)[i];
    default:
      return ((const gdouble *) samples)[i];
  }
}

static void
read_frame (const GstAudioBuffer *map, gsize frame, gdouble *values)
{
  const GstAudioFormat format = GST_AUDIO_BUFFER_FORMAT (map);
  const gint channels = GST_AUDIO_BUFFER_CHANNELS (map);

  for (gint i = 0; i < channels; i++)
    values[i] = map->n_planes > 1
        ? sample_at (format, map->planes[i], frame)
        : sample_at (format, map->planes[0], frame * channels + i);
}

GstFlowReturn
csv_audio_records_read (CsvAudioRecords *audio, GstBuffer *buffer,
    GstTimedRecordsFunc func, gpointer user_data)
{
  static GstStaticCaps reference =
      GST_STATIC_CAPS (GST_TIMED_SAMPLES_REFERENCE);
  g_autoptr (GstCaps) caps = gst_static_caps_get (&reference);
  const GstReferenceTimestampMeta *meta =
      gst_buffer_get_reference_timestamp_meta (buffer, caps);
  const gsize record_size = gst_timed_record_size (audio->info.channels);
  GstFlowReturn flow = GST_FLOW_OK;
  GstAudioBuffer map;
  guint8 *slice;

  if (!gst_audio_buffer_map (&map, &audio->info, buffer, GST_MAP_READ))
    return GST_FLOW_ERROR;
  if (meta || GST_BUFFER_PTS_IS_VALID (buffer))
    follow (audio, meta ? meta->timestamp : GST_BUFFER_PTS (buffer));

  slice = g_malloc (MIN (map.n_samples * record_size, SLICE_BYTES));
  for (gsize frame = 0; frame < map.n_samples && flow == GST_FLOW_OK;) {
    const gsize count = MIN (map.n_samples - frame, SLICE_BYTES / record_size);

    for (gsize i = 0; i < count; i++) {
      GstTimedRecord *record = (GstTimedRecord *) (slice + i * record_size);

      record->time = time_of_frame (audio, audio->frames++);
      read_frame (&map, frame++, record->values);
    }
    flow = func ((gconstpointer) slice, count, user_data);
  }
  g_free (slice);
  gst_audio_buffer_unmap (&map);
  return flow;
}
