/* SPDX-License-Identifier: MIT */
#include "rows.h"

#include <math.h>

#include "pcm.h"

/* The core pays for each pull by the channel, so wide rows are taken this many
 * at a time, and cut into buffers afterwards. */
#define FEWEST_ROWS 64

struct SplineRows {
  SplineBatch batch;
  SplineOutlet *outlet;
  SplineFormat format;
  guint8 *block;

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
  g_free (rows->block);
  g_free (rows);
}

static guint
record_size (const SplineRows *rows)
{
  return (guint) gst_timed_record_size (rows->format.channels);
}

static gsize
block_size (const SplineRows *rows)
{
  return MAX (SPLINE_BUFFER_BYTES, (gsize) FEWEST_ROWS * record_size (rows));
}

guint8 *
spline_rows_room (SplineRows *rows, gsize *capacity)
{
  *capacity = (guint) block_size (rows) / record_size (rows);
  return rows->block ? rows->block
                     : (rows->block = g_malloc (block_size (rows)));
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
wrap_records (SplineBatch *batch, gsize first, gsize *end)
{
  SplineRows *rows = (SplineRows *) batch;
  gsize size;

  *end = MIN (*end, first + (guint) SPLINE_BUFFER_BYTES / record_size (rows));
  size = (*end - first) * record_size (rows);
  if (first || *end < batch->count || size < block_size (rows) / 4)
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

/* A missing value becomes silence. */
static GstBuffer *
make_audio (SplineRows *rows, gsize first, gsize count)
{
  const gint channels = rows->format.channels;
  gpointer start = gst_timed_record_at (rows->block, channels, 0)->values;
  const SplinePcm records = spline_pcm_of_records (channels, &start);
  SplinePcm frames = spline_pcm_new (&rows->format.audio, count);

  for (gsize i = first; i < first + count; i++) {
    gdouble *values = gst_timed_record_at (rows->block, channels, i)->values;

    for (gint c = 0; c < channels; c++)
      values[c] = isnan (values[c]) ? 0 : values[c];
  }
  spline_pcm_copy (&frames, 0, &records, first, count);
  return spline_pcm_to_buffer (&frames, &rows->format.audio, count);
}

void
spline_rows_add_stamp (GstBuffer *buffer, SplineDates dates, gint64 time)
{
  static GstStaticCaps references[] = {
      GST_STATIC_CAPS (GST_TIMED_SAMPLES_OWN_REFERENCE),
      GST_STATIC_CAPS (GST_TIMED_SAMPLES_REFERENCE)};
  g_autoptr (GstCaps) reference =
      gst_static_caps_get (&references[spline_is_unix_time (dates, time)]);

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
  const gboolean missing = is_missing (rows, first);
  gsize count = 1;
  GstBuffer *buffer;

  while (first + count < *end && is_missing (rows, first + count) == missing)
    count++;
  *end = first + count;
  buffer = make_audio (rows, first, count);
  if (missing)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_GAP);
  spline_rows_add_stamp (
      buffer, rows->format.dates, record_at (rows, first)->time);
  return buffer;
}

GstFlowReturn
spline_rows_push (SplineRows *rows, SplineBatchKind kind, gsize count,
    SplineAnchor anchor, gint64 next_time)
{
  const gboolean on_grid =
      kind == SPLINE_BATCH_GRID || kind == SPLINE_BATCH_STEADY_GRID;

  g_assert (rows->block && count * record_size (rows) <= block_size (rows));
  rows->batch =
      (SplineBatch){kind, count, on_grid ? pts_on_grid : pts_of_sample,
          rows->format.is_audio ? wrap_as_audio : wrap_records};
  rows->records = rows->block;
  rows->anchor = anchor;
  rows->next_time = next_time;
  return spline_outlet_push_batch (rows->outlet, &rows->batch);
}
