/* SPDX-License-Identifier: MIT */
#include "gstsplineoptions.h"

#include <string.h>

#include "gsttimedsamples.h"

#define LIVE_WINDOW 16

#define FAIL(error, ...)                                                       \
  (g_snprintf ((error)->message, sizeof ((error)->message), __VA_ARGS__), FALSE)

static GStrv
split_list (const gchar *list)
{
  GStrv items = g_strsplit (list ? list : "", ",", -1);

  for (GStrv item = items; *item; item++)
    g_strstrip (*item);
  return items;
}

static gboolean
read_number (const gchar *text, gdouble *number)
{
  gchar *end;

  *number = g_ascii_strtod (text, &end);
  return end != text && !*end;
}

static gboolean
read_numbers (const gchar *property, const gchar *list, const gdouble **numbers,
    gsize *count, natspline_error *error)
{
  g_auto (GStrv) items = split_list (list);
  gdouble *read = g_new (gdouble, g_strv_length (items));

  *numbers = read;
  for (*count = 0; items[*count]; ++*count)
    if (!read_number (items[*count], &read[*count]))
      return FAIL (
          error, "%s has \"%s\", which is no number", property, items[*count]);
  return TRUE;
}

static gboolean
find_channel (const gchar *property, GStrv names, const gchar *wanted,
    gsize *channel, natspline_error *error)
{
  g_autofree gchar *known = NULL;
  guint64 index;

  for (*channel = 0; names[*channel]; ++*channel)
    if (g_str_equal (names[*channel], wanted))
      return TRUE;
  if (g_ascii_string_to_unsigned (wanted, 10, 0, G_MAXINT, &index, NULL)) {
    *channel = index;
    return TRUE;
  }
  known = g_strjoinv (", ", names);
  g_snprintf (error->message, sizeof (error->message),
      "%s names \"%s\", but the channels are: %s", property, wanted, known);
  return FALSE;
}

static gboolean
read_angles (natspline_stream_options *options, const gchar *list, GStrv names,
    natspline_error *error)
{
  g_auto (GStrv) items = split_list (list);
  natspline_angle *angles;

  options->angle_count = g_strv_length (items);
  options->angles = angles = g_new (natspline_angle, options->angle_count);
  for (gsize i = 0; items[i]; i++) {
    gchar *colon = strrchr (items[i], ':');

    if (!colon || !read_number (colon + 1, &angles[i].period))
      return FAIL (error,
          "angles has \"%s\", but needs a period, as in heading:360", items[i]);
    *colon = '\0';
    if (!find_channel ("angles", names, items[i], &angles[i].channel, error))
      return FALSE;
  }
  return TRUE;
}

static gboolean
read_quaternions (natspline_stream_options *options, const gchar *list,
    GStrv names, natspline_error *error)
{
  g_auto (GStrv) items = split_list (list);
  guint count = g_strv_length (items);
  natspline_quaternion *quaternions;

  if (count % 4)
    return FAIL (
        error, "quaternions needs four channels for each, but has %u", count);
  options->quaternion_count = count / 4;
  options->quaternions = quaternions = g_new (natspline_quaternion, count / 4);
  for (guint i = 0; i < count; i++)
    if (!find_channel ("quaternions", names, items[i],
            &quaternions[i / 4].channels[i % 4], error))
      return FALSE;
  return TRUE;
}

gboolean
gst_spline_options_init (GstSplineOptions *options,
    const GstSplineSettings *settings, const GstStructure *input, gboolean live,
    natspline_error *error)
{
  g_auto (GStrv) names = gst_timed_samples_get_names (input);
  natspline_fit_options *fit = &options->fit;
  natspline_stream_options *stream = &options->stream;

  *options = (GstSplineOptions){
      NATSPLINE_FIT_OPTIONS_INIT, NATSPLINE_STREAM_OPTIONS_INIT};
  fit->method = settings->method;
  fit->degree = settings->degree;
  fit->ends = settings->ends;
  fit->input_derivatives = settings->input_derivatives;
  fit->tension = settings->tension;
  fit->cutoff = settings->cutoff;

  stream->rate_numerator = settings->rate[0];
  stream->rate_denominator = settings->rate[1];
  stream->derivative = settings->derivative;
  stream->lookahead = settings->lookahead;
  stream->max_latency = settings->max_latency;
  stream->duplicates = settings->duplicates;
  stream->max_gap = settings->max_gap;
  stream->gap_fill = settings->gap_fill;
  stream->anti_alias = settings->anti_alias == TRUE;
  if (live) {
    stream->window = LIVE_WINDOW;
    stream->reorder = 0;
  }
  if (settings->window != NATSPLINE_AUTO)
    stream->window = settings->window;
  if (settings->reorder != NATSPLINE_AUTO)
    stream->reorder = settings->reorder;
  if (settings->origin != NATSPLINE_AUTO)
    stream->origin = settings->origin;
  if (settings->timing != NATSPLINE_AUTO)
    stream->timing = settings->timing;

  return read_numbers ("start-derivatives", settings->start_derivatives,
             &fit->start_derivatives, &fit->start_derivative_count, error) &&
      read_numbers ("end-derivatives", settings->end_derivatives,
          &fit->end_derivatives, &fit->end_derivative_count, error) &&
      read_angles (stream, settings->angles, names, error) &&
      read_quaternions (stream, settings->quaternions, names, error);
}

void
gst_spline_options_clear (GstSplineOptions *options)
{
  g_free ((gpointer) options->fit.start_derivatives);
  g_free ((gpointer) options->fit.end_derivatives);
  g_free ((gpointer) options->stream.angles);
  g_free ((gpointer) options->stream.quaternions);
}

natspline_stream *
gst_spline_stream_new (const GstSplineSettings *settings,
    const GstStructure *input, gboolean live, natspline_error *error)
{
  natspline_stream *stream = NULL;
  GstSplineOptions options;
  gint channels = 0;

  gst_structure_get_int (input, "channels", &channels);
  if (gst_spline_options_init (&options, settings, input, live, error))
    natspline_stream_new (
        &stream, channels, &options.fit, &options.stream, error);
  gst_spline_options_clear (&options);
  return stream;
}

void
gst_spline_stats_add (GstSplineStats *stats, const natspline_stream *stream)
{
  gdouble rate = natspline_stream_input_rate (stream);

  for (guint i = 0; i < G_N_ELEMENTS (stats->counts); i++)
    stats->counts[i] += natspline_stream_count (stream, i);
  if (rate > 0)
    stats->input_rate = rate;
}

GstStructure *
gst_spline_stats_to_structure (const GstSplineStats *stats)
{
  static const gchar *const fields[G_N_ELEMENTS (stats->counts)] = {
      [NATSPLINE_COUNT_SAMPLES_IN] = "in",
      [NATSPLINE_COUNT_SAMPLES_OUT] = "out",
      [NATSPLINE_COUNT_USED] = "used",
      [NATSPLINE_COUNT_MERGED] = "merged",
      [NATSPLINE_COUNT_LATE] = "late",
      [NATSPLINE_COUNT_REJECTED] = "rejected",
      [NATSPLINE_COUNT_REORDERED] = "reordered",
      [NATSPLINE_COUNT_MISSING] = "missing",
      [NATSPLINE_COUNT_GAPS] = "gaps",
      [NATSPLINE_COUNT_CLOCK_RESETS] = "clock-resets",
  };
  GstStructure *structure =
      gst_structure_new_empty ("application/x-spline-stats");

  for (guint i = 0; i < G_N_ELEMENTS (fields); i++)
    gst_structure_set (
        structure, fields[i], G_TYPE_UINT64, stats->counts[i], NULL);
  gst_structure_set (
      structure, "input-rate", G_TYPE_DOUBLE, stats->input_rate, NULL);
  return structure;
}

void
gst_spline_post_error (
    GstElement *element, natspline_status status, const natspline_error *error)
{
  /* A long channel name may have been cut inside a character. */
  g_autofree gchar *text = g_utf8_make_valid (error->message, -1);

  if (status == NATSPLINE_ERROR_OPTION)
    GST_ELEMENT_ERROR (element, LIBRARY, SETTINGS, ("%s", text), (NULL));
  else
    GST_ELEMENT_ERROR (element, STREAM, FAILED, ("%s", text), (NULL));
}

void
gst_spline_post_warnings (
    GstElement *element, natspline_stream *stream, const gchar *prefix)
{
  const gchar *warning;

  while ((warning = natspline_stream_next_warning (stream)))
    GST_ELEMENT_WARNING (element, STREAM, FAILED,
        ("%s%s", prefix ? prefix : "", warning), (NULL));
}
