/* SPDX-License-Identifier: MIT */
#include "rows.h"

#include <math.h>

struct SplineRows {
  SplineBatch batch;
  SplineOutlet *outlet;
  SplineFormat format;
  guint8 *block;
  natspline_audio *converter; /* made for the first rows that become audio */

  /* Of the push under way. */
  const guint8 *records;
  SplineAnchor anchor;
  gint64 next_time;
};

SplineRows *
spline_rows_new (SplineOutlet *outlet, const SplineFormat *format)
{
  const SplineRows rows = {.outlet = outlet, .format = *format};

  return g_memdup2 (&rows, sizeof rows);
}

void
spline_rows_free (SplineRows *rows)
{
  natspline_audio_free (rows->converter);
  g_free (rows->block);
  g_free (rows);
}

guint8 *
spline_rows_room (SplineRows *rows, gsize *capacity)
{
  *capacity = (guint) SPLINE_BUFFER_BYTES /
      (guint) gst_timed_record_size (rows->format.channels);
  return rows->block ? rows->block
                     : (rows->block = g_malloc (SPLINE_BUFFER_BYTES));
}

static const GstTimedRecord *
record_at (const SplineRows *rows, gsize row)
{
  return gst_timed_record_at (rows->records, rows->format.channels, row);
}

static gint64
pts_on_grid (const SplineBatch *batch, gsize row)
{
  const SplineRows *rows = (const SplineRows *) batch;

  return spline_anchor_pts (rows->anchor,
      row < batch->count ? record_at (rows, row)->time : rows->next_time);
}

/* PTS never goes back, so a stamp that leaps ahead alone must not take it
 * along. Samples end at the last of them. */
static gint64
pts_of_sample (const SplineBatch *batch, gsize row)
{
  const SplineRows *rows = (const SplineRows *) batch;
  const gsize last = batch->count - 1;
  gint64 time = record_at (rows, MIN (row, last))->time;

  if (row < last && batch->kind == SPLINE_BATCH_SAMPLES)
    time = MIN (time, record_at (rows, row + 1)->time);
  return spline_anchor_pts (rows->anchor, time);
}

/* A well-filled block becomes the buffer itself. */
static GstBuffer *
wrap_records (SplineBatch *batch, gsize first,
    gsize *end) /* NOLINT(readability-non-const-parameter): the batch's type */
{
  SplineRows *rows = (SplineRows *) batch;
  const gsize size = (*end - first) * rows->format.frame_size;

  if (first || *end < batch->count || size < SPLINE_BUFFER_BYTES / 4)
    return gst_buffer_new_memdup (record_at (rows, first), size);
  return gst_buffer_new_wrapped (g_steal_pointer (&rows->block), size);
}

static gboolean
is_missing (const SplineRows *rows, gsize row)
{
  for (gint c = 0; c < rows->format.channels; c++)
    if (!isnan (record_at (rows, row)->values[c]))
      return FALSE;
  return TRUE;
}

/* At an unchanged rate the core only converts format and layout. */
static natspline_status
make_converter (SplineRows *rows)
{
  const SplineFormat *out = &rows->format;
  natspline_audio_options options = NATSPLINE_AUDIO_OPTIONS_INIT;

  options.input_rate = options.rate_numerator = out->audio.rate;
  options.input_format = NATSPLINE_FORMAT_F64;
  options.output_format = spline_format_samples (out);
  options.output_planar = out->audio.layout == GST_AUDIO_LAYOUT_NON_INTERLEAVED;
  options.quality = 0;
  return natspline_audio_new (&rows->converter, out->channels, &options, NULL);
}

/* A missing value becomes silence. */
static gboolean
load_converter (SplineRows *rows, gsize first, gsize count)
{
  const gsize channels = rows->format.channels;
  gdouble *frames = g_new (gdouble, count * channels);
  gboolean loaded;

  for (gsize i = 0; i < count; i++) {
    const gdouble *values = record_at (rows, first + i)->values;

    for (gsize c = 0; c < channels; c++)
      frames[i * channels + c] = isnan (values[c]) ? 0 : values[c];
  }
  loaded = (rows->converter || !make_converter (rows)) &&
      !natspline_audio_push (rows->converter, NATSPLINE_NO_TIME,
          (gconstpointer[]){frames}, count, NULL);
  g_free (frames);
  return loaded;
}

static void
add_stamp (const SplineRows *rows, GstBuffer *buffer, gint64 time)
{
  static GstStaticCaps references[] = {
      GST_STATIC_CAPS (GST_TIMED_SAMPLES_OWN_REFERENCE),
      GST_STATIC_CAPS (GST_TIMED_SAMPLES_REFERENCE)};
  g_autoptr (GstCaps) reference = gst_static_caps_get (
      &references[spline_is_unix_time (rows->format.dates, time)]);

  /* A stamp of -1 would read as none. */
  if (time != -1)
    gst_buffer_add_reference_timestamp_meta (
        buffer, reference, (GstClockTime) time, GST_CLOCK_TIME_NONE);
}

/* Audio that stands for missing rows goes in buffers of its own. */
static GstBuffer *
wrap_as_audio (SplineBatch *batch, gsize first, gsize *end)
{
  SplineRows *rows = (SplineRows *) batch;
  const GstAudioInfo *info = &rows->format.audio;
  const gboolean missing = is_missing (rows, first);
  gpointer *planes;
  gsize count = 1;
  GstBuffer *buffer;
  guint8 *data;

  while (first + count < *end && is_missing (rows, first + count) == missing)
    count++;
  *end = first + count;
  if (!load_converter (rows, first, count)) {
    spline_outlet_fail (rows->outlet, NULL,
        SPLINE_NOTICE (SPLINE_FACTS ("no-memory"), "out of memory"));
    return NULL;
  }
  data = g_malloc (count * info->bpf);
  planes = g_new (gpointer, info->channels);
  for (gint c = 0; c < info->channels; c++)
    planes[c] = data + c * count * GST_AUDIO_INFO_BPS (info);
  natspline_audio_pull (rows->converter, planes, count);
  g_free (planes);

  buffer = gst_buffer_new_wrapped (data, count * info->bpf);
  if (info->layout == GST_AUDIO_LAYOUT_NON_INTERLEAVED)
    gst_buffer_add_audio_meta (buffer, info, count, NULL);
  if (missing)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_GAP);
  add_stamp (rows, buffer, record_at (rows, first)->time);
  return buffer;
}

GstFlowReturn
spline_rows_push (SplineRows *rows, SplineBatchKind kind, gsize count,
    SplineAnchor anchor, gint64 next_time)
{
  const gboolean on_grid =
      kind == SPLINE_BATCH_GRID || kind == SPLINE_BATCH_STEADY_GRID;

  g_assert (rows->block &&
      count * gst_timed_record_size (rows->format.channels) <=
          SPLINE_BUFFER_BYTES);
  rows->batch =
      (SplineBatch){kind, count, on_grid ? pts_on_grid : pts_of_sample,
          rows->format.is_audio ? wrap_as_audio : wrap_records};
  rows->records = rows->block;
  rows->anchor = anchor;
  rows->next_time = next_time;
  return spline_outlet_push_batch (rows->outlet, &rows->batch);
}
