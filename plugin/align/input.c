/* SPDX-License-Identifier: MIT */
/* One input's spline: fed from its backlog, only as far as rows are wanted. */
#include "aligner.h"

/* At least one record of the most channels. */
#define ROWS_BYTES ((gsize) 64 * 1024)

void
align_rows_init (AlignRows *rows, guint channels)
{
  g_free (rows->records);
  *rows = (AlignRows){.records = g_malloc (ROWS_BYTES),
      .record_size = gst_timed_record_size (channels)};
}

gboolean
align_rows_pull (AlignRows *rows, natspline_stream *stream)
{
  rows->head = 0;
  rows->count = natspline_stream_pull_records (
      stream, rows->records, ROWS_BYTES / rows->record_size, NULL);
  rows->next_time = natspline_stream_next_time (stream);
  return rows->count > 0;
}

static void
drop_stream (AlignInput *input)
{
  if (input->stream)
    gst_spline_stats_add (&input->stats, input->stream);
  g_clear_pointer (&input->stream, natspline_stream_free);
  input->rows.head = input->rows.count = 0;
  input->closing = FALSE;
}

void
align_input_flush (AlignInput *input)
{
  drop_stream (input);
  gst_clear_caps (&input->caps);
  align_backlog_flush (&input->backlog);
  input->segment_done = FALSE;
  input->failure = NATSPLINE_OK;
  input->progress = (AlignProgress){.absent_until = ALIGN_NO_TIME,
      .advanced = ALIGN_NO_TIME,
      .arrival = ALIGN_NO_TIME};
}

AlignInput *
align_input_new (GstSplineAlignPad *pad)
{
  AlignInput *input = g_new0 (AlignInput, 1);

  input->pad = gst_object_ref (pad);
  align_input_flush (input);
  return input;
}

void
align_input_free (AlignInput *input)
{
  drop_stream (input);
  gst_clear_caps (&input->caps);
  align_backlog_clear (&input->backlog);
  g_free (input->rows.records);
  g_strfreev (input->names);
  gst_object_unref (input->pad);
  g_free (input);
}

static void
name_channels (AlignInput *input, const gchar *prefix)
{
  const gsize channels = natspline_stream_channels (input->stream);
  g_auto (GStrv) names =
      gst_timed_samples_get_names (gst_caps_get_structure (input->caps, 0));

  g_strfreev (input->names);
  input->names = g_new0 (gchar *, channels + 1);
  for (gsize c = 0; c < channels; c++)
    input->names[c] = g_strconcat (prefix ? prefix : "", names[c], NULL);
}

static void
open_stream (AlignInput *input, Aligner *aligner)
{
  AlignTimeline *timeline = &aligner->timeline;
  g_autofree gchar *prefix = NULL;
  GstSplineSettings settings;

  drop_stream (input);
  gst_spline_settings_init (&settings);
  GST_OBJECT_LOCK (input->pad);
  gst_spline_settings_copy (&settings, &input->pad->settings);
  input->offset = input->pad->offset;
  prefix = g_strdup (input->pad->prefix);
  g_atomic_int_set (&input->pad->changed, FALSE);
  GST_OBJECT_UNLOCK (input->pad);

  settings.rate[0] = timeline->rate[0];
  settings.rate[1] = timeline->rate[1];
  input->skips_gaps = settings.gap_fill == NATSPLINE_GAP_FILL_SKIP;
  input->stream = gst_spline_stream_new (&settings,
      gst_caps_get_structure (input->caps, 0), timeline->live, &input->error);
  gst_spline_settings_clear (&settings);
  if (!input->stream ||
      (timeline->live &&
          !aligner_allow_for_input (aligner, input, &input->error))) {
    input->failure = NATSPLINE_ERROR_OPTION;
    drop_stream (input);
    return;
  }
  name_channels (input, prefix);
  align_rows_init (&input->rows, natspline_stream_channels (input->stream));
  timeline->channels = 0;
}

/* After a failure, all that was accepted comes out before the error does. */
static void
check (AlignInput *input, natspline_status status)
{
  if (status == NATSPLINE_OK)
    return;
  input->failure = status;
  natspline_stream_drain (input->stream, NULL);
}

static void
drain (AlignInput *input)
{
  if (input->stream && !input->failure)
    check (input, natspline_stream_drain (input->stream, &input->error));
}

void
align_input_forget (AlignInput *input)
{
  if (input->stream) {
    gst_spline_stats_add (&input->stats, input->stream);
    natspline_stream_reset (input->stream);
  }
  input->rows.head = input->rows.count = 0;
  input->progress.has_samples = FALSE;
  input->progress.advanced = input->progress.absent_until = ALIGN_NO_TIME;
}

/* Ends the record, and has a new stream take what follows. */
static void
close_stream (AlignInput *input)
{
  drain (input);
  input->closing = TRUE;
}

static void
shift_stamps (AlignItem *item, gint64 shift)
{
  const gsize words = item->size / item->count / sizeof (gint64);

  for (gsize i = 0; shift && i < item->count; i++)
    item->records[i * words] = align_add (item->records[i * words], shift);
}

static void
feed_records (AlignInput *input, Aligner *aligner, AlignItem *item)
{
  AlignProgress *progress = &input->progress;

  if (aligner->timeline.live) {
    aligner_place_live (aligner, input, item);
  } else {
    shift_stamps (
        item, align_subtract (input->offset, aligner->timeline.origin));
    if (item->times.elapsed != ALIGN_NO_TIME)
      progress->zero = align_subtract (item->records[0], item->times.elapsed);
    else if (!progress->has_samples)
      progress->zero = item->records[0];
  }
  progress->has_samples |= item->count > 0;
  check (input,
      natspline_stream_push_records (
          input->stream, item->records, item->count, &input->error));
}

static gint64
end_of_gap (
    const AlignInput *input, const AlignTimeline *timeline, AlignTimes times)
{
  if (times.elapsed == ALIGN_NO_TIME)
    return ALIGN_NO_TIME;
  if (timeline->live)
    return align_add (align_add (timeline->zero, times.running), input->offset);
  return align_add (times.elapsed,
      input->progress.has_samples ? input->progress.zero
                                  : timeline->segment_zero);
}

static void
feed_gap (AlignInput *input, const Aligner *aligner, const AlignItem *item)
{
  const gint64 end = end_of_gap (input, &aligner->timeline, item->times);
  natspline_status status;

  if (!input->progress.has_samples) {
    input->progress.absent_until = align_subtract (end, 1);
    return;
  }
  status = natspline_stream_release (input->stream, end, &input->error);
  /* Periodic ends decline, and go on holding the record. */
  if (status != NATSPLINE_ERROR_OPTION)
    check (input, status);
}

static void
feed_end (AlignInput *input)
{
  const GstTimedReader *reader = &input->backlog.reader;

  drain (input);
  input->progress.ended = TRUE;
  if (input->failure || !reader->partial_size || input->released)
    return;
  input->failure = NATSPLINE_ERROR_SAMPLE;
  g_snprintf (input->error.message, sizeof (input->error.message),
      "sample %" G_GUINT64_FORMAT " is torn after %" G_GSIZE_FORMAT
      " of its %" G_GSIZE_FORMAT " bytes; check that the file is whole and "
      "that channels is right",
      natspline_stream_count (input->stream, NATSPLINE_COUNT_SAMPLES_IN) + 1,
      reader->partial_size, reader->record_size);
}

static gboolean
feed (AlignInput *input, Aligner *aligner)
{
  AlignItem *item = align_backlog_pop (&input->backlog);

  if (!item)
    return FALSE;
  input->progress.ended = FALSE;
  switch (item->kind) {
    case ALIGN_ITEM_RECORDS:
      feed_records (input, aligner, item);
      break;
    case ALIGN_ITEM_GAP:
      feed_gap (input, aligner, item);
      break;
    case ALIGN_ITEM_CAPS:
      gst_caps_replace (&input->caps, item->caps);
      close_stream (input);
      break;
    case ALIGN_ITEM_BREAK:
      drain (input);
      break;
    case ALIGN_ITEM_END:
      feed_end (input);
      break;
  }
  align_item_free (item);
  return TRUE;
}

static gboolean
force_out (AlignInput *input, gint64 due)
{
  AlignProgress *progress = &input->progress;

  if (!progress->has_samples || progress->ended || due <= progress->advanced)
    return FALSE;
  progress->advanced = due;
  check (input, natspline_stream_advance (input->stream, due, &input->error));
  return TRUE;
}

static void
report (AlignInput *input, GstElement *element)
{
  g_autofree gchar *prefix =
      g_strconcat (GST_OBJECT_NAME (input->pad), ": ", NULL);
  GstSplineStats stats = input->stats;

  if (input->stream)
    gst_spline_stats_add (&stats, input->stream);
  GST_OBJECT_LOCK (input->pad);
  input->pad->stats = stats;
  GST_OBJECT_UNLOCK (input->pad);

  if (input->stream)
    gst_spline_post_warnings (element, input->stream, prefix);
  if (input->failure && !align_rows_left (&input->rows)) {
    natspline_error error;

    g_snprintf (error.message, sizeof (error.message), "%s%s", prefix,
        input->error.message);
    gst_spline_post_error (element, input->failure, &error);
  }
}

GstFlowReturn
align_input_refill (AlignInput *input, Aligner *aligner)
{
  if (align_rows_left (&input->rows))
    return GST_FLOW_OK;
  if (input->stream && g_atomic_int_get (&input->pad->changed))
    close_stream (input);

  while (!(input->stream && align_rows_pull (&input->rows, input->stream)) &&
      !input->failure) {
    if (input->closing)
      open_stream (input, aligner);
    else if (!feed (input, aligner) &&
        !force_out (input, aligner->timeline.due))
      break;
  }
  input->progress.finished =
      input->progress.ended && !align_rows_left (&input->rows);
  report (input, GST_ELEMENT (aligner->element));
  return input->failure && !align_rows_left (&input->rows) ? GST_FLOW_ERROR
                                                           : GST_FLOW_OK;
}
