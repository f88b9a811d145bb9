/* SPDX-License-Identifier: MIT */
#include "trace.h"

#include <math.h>
#include <string.h>

#define MAX_VALUES (1 << 22)
#define MAX_UPSAMPLING 100000
#define ROWS_PER_PIECE 16

/* A record or more of any width. */
#define BUFFER_BYTES (64 * 1024)

void
spline_trace_init (SplineTrace *trace, GstElement *element)
{
  *trace = (SplineTrace){.element = element,
      .values = g_array_new (FALSE, FALSE, sizeof (gdouble))};
}

void
spline_trace_clear (SplineTrace *trace)
{
  gst_spline_options_clear (&trace->options.shared);
  g_array_unref (trace->values);
}

void
spline_trace_forget (SplineTrace *trace)
{
  g_array_set_size (trace->values, 0);
  trace->samples = 0;
  trace->warned_missing = FALSE;
}

static gsize
held (const SplineTrace *trace)
{
  return trace->values->len / trace->options.channels;
}

static natspline_status
fit (const SplineTrace *trace, gconstpointer points, gsize count,
    natspline_path **path, natspline_error *error)
{
  const SplineTraceOptions *options = &trace->options;

  return natspline_path_fit (path, points, count, options->channels,
      &options->shared.fit, &options->path, error);
}

gboolean
spline_trace_check (const SplineTrace *trace, natspline_error *error)
{
  static const gdouble origin[GST_TIMED_SAMPLES_MAX_CHANNELS];
  natspline_path *path;
  const natspline_status status = fit (trace, origin, 1, &path, error);

  natspline_path_free (path);
  return status == NATSPLINE_OK;
}

static gboolean
is_whole (SplineTrace *trace, const GstTimedRecord *record)
{
  for (guint c = 0; c < trace->options.channels; c++) {
    if (isfinite (record->values[c]))
      continue;
    if (!trace->warned_missing)
      GST_ELEMENT_WARNING (trace->element, STREAM, FAILED,
          ("Sample %" G_GUINT64_FORMAT " has no value in channel %u, so it is "
           "left out of the path, as are any others like it",
              trace->samples, c),
          (NULL));
    trace->warned_missing = TRUE;
    return FALSE;
  }
  return TRUE;
}

GstFlowReturn
spline_trace_take (
    const GstTimedRecord *records, gsize count, gpointer user_data)
{
  SplineTrace *trace = user_data;
  const guint channels = trace->options.channels;

  for (gsize i = 0; i < count; i++) {
    const GstTimedRecord *record = (gconstpointer) ((const guint8 *) records +
        i * gst_timed_record_size (channels));

    trace->samples++;
    if (!is_whole (trace, record))
      continue;
    if (trace->values->len + channels > MAX_VALUES)
      return GST_FLOW_CUSTOM_ERROR;
    if (!trace->values->len)
      trace->first_time = record->time;
    trace->last_time = record->time;
    g_array_append_vals (trace->values, record->values, channels);
  }
  return GST_FLOW_OK;
}

void
spline_trace_post_full (const SplineTrace *trace)
{
  GST_ELEMENT_ERROR (trace->element, STREAM, FAILED,
      ("A path holds at most %d values (points times channels), so it ends "
       "before sample %" G_GUINT64_FORMAT,
          MAX_VALUES, trace->samples),
      (NULL));
}

/* The time from the first row to this one; G_MAXUINT64 if it overflows. */
static guint64
elapsed (const SplineTraceOptions *options, guint64 row)
{
  return gst_util_uint64_scale_round (
      row, options->rate[1] * GST_SECOND, options->rate[0]);
}

/* Returns 0 after posting an error. */
static guint64
count_rows (const SplineTrace *trace, const natspline_path *path)
{
  const SplineTraceOptions *options = &trace->options;
  const gsize points = held (trace) - natspline_path_merged (path);
  guint64 steps;

  if (options->points)
    return options->points;
  if (points == 1)
    return 1;
  if (!options->rate_given)
    return ROWS_PER_PIECE * (points - !options->path.closed) + 1;

  steps = gst_util_uint64_scale (
      (guint64) trace->last_time - (guint64) trace->first_time,
      options->rate[0], options->rate[1] * GST_SECOND);
  if (trace->last_time <= trace->first_time || !steps)
    GST_ELEMENT_ERROR (trace->element, LIBRARY, SETTINGS,
        ("At rate=%d/%d the path would be one row, as its last stamp is not a "
         "period after its first; set points",
            options->rate[0], options->rate[1]),
        (NULL));
  else if (steps / MAX_UPSAMPLING >= held (trace))
    GST_ELEMENT_ERROR (trace->element, LIBRARY, SETTINGS,
        ("rate=%d/%d gives over 100,000 rows for each point, which is "
         "refused; check time-unit, or set points",
            options->rate[0], options->rate[1]),
        (NULL));
  else
    return steps + 1;
  return 0;
}

static gboolean
check_stamps (const SplineTrace *trace, guint64 rows, GstClockTime pts)
{
  const gint64 start = MAX (trace->first_time, (gint64) MIN (pts, G_MAXINT64));

  if (elapsed (&trace->options, rows) <= (guint64) (G_MAXINT64 - start))
    return TRUE;
  GST_ELEMENT_ERROR (trace->element, LIBRARY, SETTINGS,
      ("%" G_GUINT64_FORMAT " rows at rate=%d/%d pass the last time that a "
       "stamp can hold; lower points or raise rate",
          rows, trace->options.rate[0], trace->options.rate[1]),
      (NULL));
  return FALSE;
}

static GstFlowReturn
push_rows (const SplineTrace *trace, const natspline_path *path, guint64 rows,
    GstPad *pad, GstClockTime *pts)
{
  const SplineTraceOptions *options = &trace->options;
  const guint dimensions =
      options->channels / (options->shared.fit.input_derivatives + 1);
  const gsize size = gst_timed_record_size (dimensions);
  const GstClockTime start = *pts;
  g_autofree gdouble *points = g_malloc (BUFFER_BYTES);
  GstFlowReturn flow = GST_FLOW_OK;

  for (guint64 row = 0; row < rows && flow == GST_FLOW_OK;) {
    const gsize count = MIN (rows - row, BUFFER_BYTES / size);
    guint8 *records = g_malloc (count * size);
    GstBuffer *buffer = gst_buffer_new_wrapped (records, count * size);

    natspline_path_sample (path, rows, row, count, points);
    if (row == 0)
      GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
    GST_BUFFER_OFFSET (buffer) = row;
    for (gsize i = 0; i < count; i++, row++) {
      GstTimedRecord *record = (GstTimedRecord *) (records + i * size);

      record->time = trace->first_time + (gint64) elapsed (options, row);
      memcpy (record->values, points + i * dimensions,
          dimensions * sizeof (gdouble));
    }
    GST_BUFFER_OFFSET_END (buffer) = row;
    GST_BUFFER_PTS (buffer) = *pts;
    *pts = start + elapsed (options, row);
    GST_BUFFER_DURATION (buffer) = *pts - GST_BUFFER_PTS (buffer);
    flow = gst_pad_push (pad, buffer);
  }
  return flow;
}

GstFlowReturn
spline_trace_push (const SplineTrace *trace, GstPad *pad, GstClockTime *pts)
{
  GstFlowReturn flow = GST_FLOW_ERROR;
  natspline_status status;
  natspline_error error;
  natspline_path *path;
  guint64 rows;

  if (!trace->values->len)
    return GST_FLOW_OK;
  status = fit (trace, trace->values->data, held (trace), &path, &error);
  if (status) {
    gst_spline_post_error (trace->element, status, &error);
    return GST_FLOW_ERROR;
  }
  if (natspline_path_merged (path))
    GST_ELEMENT_WARNING (trace->element, STREAM, FAILED,
        ("%" G_GSIZE_FORMAT " of %" G_GSIZE_FORMAT " points repeat the one "
         "before them and were merged with it; parameter=uniform keeps them",
            natspline_path_merged (path), held (trace)),
        (NULL));
  rows = count_rows (trace, path);
  if (rows && check_stamps (trace, rows, *pts))
    flow = push_rows (trace, path, rows, pad, pts);
  natspline_path_free (path);
  return flow;
}
