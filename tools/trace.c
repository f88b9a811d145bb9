/* SPDX-License-Identifier: MIT */
#include "trace.h"

#include <natspline.h>

#include "common/gsttimedsamples.h"
#include "common/options.h"
#include "console.h"
#include "playback.h"

#define BLOCK 1024

void
trace_clear (Trace *trace)
{
  g_strfreev (trace->names);
  g_clear_pointer (&trace->samples, g_array_unref);
}

static gint
find_column (GStrv names, const gchar *name)
{
  const gint column = spline_find_channel (names, name);

  return column < (gint) g_strv_length (names) ? column : -1;
}

static GstPadProbeReturn
on_buffer (GstPad *pad, GstPadProbeInfo *info, gpointer user_data)
{
  GstBuffer *buffer = GST_PAD_PROBE_INFO_BUFFER (info);
  const gsize size = pad_record_size (pad);
  Trace *trace = user_data;
  GstMapInfo map;

  if (!trace->names) {
    g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);

    trace->names =
        gst_timed_samples_get_names (gst_caps_get_structure (caps, 0));
    trace->column = find_column (trace->names, trace->name);
  }
  if (trace->column < 0 || size < gst_timed_record_size (trace->column + 1) ||
      !gst_buffer_map (buffer, &map, GST_MAP_READ))
    return GST_PAD_PROBE_OK;
  for (gsize at = 0; at + size <= map.size; at += size) {
    const GstTimedRecord *record = (const GstTimedRecord *) (map.data + at);
    const Sample sample = {record->time, record->values[trace->column]};

    g_array_append_val (trace->samples, sample);
  }
  gst_buffer_unmap (buffer, &map);
  return GST_PAD_PROBE_OK;
}

static gint
compare_samples (gconstpointer a, gconstpointer b)
{
  const Sample *first = a, *second = b;

  return (first->time > second->time) - (first->time < second->time);
}

gboolean
trace_read (Trace *trace, const Job *job, GError **error)
{
  Input *input = trace->input;
  g_auto (Playback) playback = {job->flags, input, 1, .rehearses = TRUE};
  g_auto (GStrv) words = launch_for_samples (job->flags, input);
  g_autoptr (GstElement) sink = NULL;

  if (input->is_stream)
    return FAIL (error, USAGE,
        "--sync reads its inputs twice, so it needs a file in place of %s",
        input->name);
  if (!playback_init (&playback, words, error))
    return FALSE;
  trace->samples = g_array_new (FALSE, FALSE, sizeof (Sample));
  sink = gst_bin_get_by_name (GST_BIN (playback.pipeline), LAUNCH_SAMPLES);
  gst_pad_add_probe (
      sink->sinkpads->data, GST_PAD_PROBE_TYPE_BUFFER, on_buffer, trace, NULL);
  if (!playback_play (&playback, error))
    return FALSE;
  if (trace->samples->len)
    trace->first = g_array_index (trace->samples, Sample, 0).time;
  return trace->names || FAIL (error, FAILED, "%s has no samples", input->name);
}

/* Runs the samples through a stream, and appends its rows. NULL on failure. */
static natspline_stream *
resample (const Trace *trace, const natspline_stream_options *options,
    GArray *rows, GError **error)
{
  natspline_fit_options fit = NATSPLINE_FIT_OPTIONS_INIT;
  natspline_stream *stream = NULL;
  natspline_error cause;
  natspline_status status;

  fit.method = NATSPLINE_METHOD_LINEAR;
  status = natspline_stream_new (&stream, 1, &fit, options, &cause);
  for (guint done = 0, count = 1; !status && count; done += count) {
    Sample block[BLOCK];

    count = MIN (BLOCK, trace->samples->len - done);
    status = count
        ? natspline_stream_push_records (stream,
              &g_array_index (trace->samples, Sample, done), count, &cause)
        : natspline_stream_drain (stream, &cause);
    for (gsize made;
         (made = natspline_stream_pull_records (stream, block, BLOCK, NULL));)
      g_array_append_vals (rows, block, made);
  }
  if (!status)
    return stream;
  natspline_stream_free (stream);
  (void) FAIL (error, FAILED, "--sync fails on %s: %s", trace->input->name,
      cause.message);
  return NULL;
}

gboolean
trace_settle_clock (Trace *trace, const Job *job, GError **error)
{
  const guint input = trace->input->index;
  const gchar *timing = flag_value (flags_find (job->flags, "timing"), input);
  const gchar *reorder = flag_value (flags_find (job->flags, "reorder"), input);
  natspline_stream_options options = NATSPLINE_STREAM_OPTIONS_INIT;
  g_autoptr (GArray) rows = g_array_new (FALSE, FALSE, sizeof (Sample));
  natspline_unwrapper *unwrapper = natspline_unwrapper_new ();
  natspline_stream *stream;
  gdouble hertz;
  guint64 resets;

  if (!unwrapper)
    g_error ("out of memory");
  natspline_unwrapper_carry (
      unwrapper, (gint64 *) trace->samples->data, trace->samples->len, 2);
  natspline_unwrapper_free (unwrapper);

  options.rate_numerator = 1;
  options.rate_denominator = G_MAXINT32;
  options.gap_fill = NATSPLINE_GAP_FILL_SKIP;
  if (!g_strcmp0 (timing, "smooth"))
    options.timing = NATSPLINE_TIMING_SMOOTH;
  if (reorder && g_ascii_isdigit (*reorder))
    options.reorder = (gint) g_ascii_strtoll (reorder, NULL, 10);
  if (!(stream = resample (trace, &options, rows, error)))
    return FALSE;
  hertz = natspline_stream_clock (stream, NATSPLINE_CLOCK_RATE);
  resets = natspline_stream_count (stream, NATSPLINE_COUNT_CLOCK_RESETS);
  natspline_stream_free (stream);
  if (resets)
    return FAIL (error, FAILED,
        "--sync needs one clock, but that of %s steps back; split the log "
        "there, or give --sort=yes if it is only out of order",
        trace->input->name);
  if (hertz <= 0) {
    g_array_sort (trace->samples, compare_samples);
    return TRUE;
  }

  gst_util_double_to_fraction (
      hertz, &options.rate_numerator, &options.rate_denominator);
  g_array_set_size (rows, 0);
  if (!(stream = resample (trace, &options, rows, error)))
    return FALSE;
  natspline_stream_free (stream);
  g_array_unref (trace->samples);
  trace->samples = g_steal_pointer (&rows);
  return TRUE;
}
