/* SPDX-License-Identifier: MIT */
#include "options.h"

#include <string.h>

#include "gsttimedsamples.h"

#define LIVE_WINDOW 16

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
    gsize *count, natspline_notice *error)
{
  g_auto (GStrv) items = split_list (list);
  gdouble *read = g_new (gdouble, g_strv_length (items));

  *numbers = read;
  for (*count = 0; items[*count]; ++*count)
    if (!read_number (items[*count], &read[*count]))
      return SPLINE_BAD_OPTION (error, "{%s} has \"%s\", which is no number",
          property, items[*count]);
  return TRUE;
}

gint
spline_find_channel (GStrv names, const gchar *word)
{
  guint64 index;

  for (gint i = 0; names[i]; i++)
    if (g_str_equal (names[i], word))
      return i;
  return g_ascii_string_to_unsigned (word, 10, 0, G_MAXINT, &index, NULL)
      ? (gint) index
      : -1;
}

static gboolean
find_channel (const gchar *property, GStrv names, const gchar *wanted,
    gsize *channel, natspline_notice *error)
{
  const gint found = spline_find_channel (names, wanted);
  g_autofree gchar *known = NULL;

  if (found >= 0) {
    *channel = found;
    return TRUE;
  }
  known = g_strjoinv (", ", names);
  return SPLINE_BAD_OPTION (error,
      "{%s} names \"%s\", but the channels are: %s", property, wanted, known);
}

static gboolean
read_angles (natspline_stream_options *options, const gchar *list, GStrv names,
    natspline_notice *error)
{
  g_auto (GStrv) items = split_list (list);
  natspline_angle *angles;

  options->angle_count = g_strv_length (items);
  options->angles = angles = g_new (natspline_angle, options->angle_count);
  for (gsize i = 0; items[i]; i++) {
    gchar *colon = strrchr (items[i], ':');

    if (!colon || !read_number (colon + 1, &angles[i].period))
      return SPLINE_BAD_OPTION (error,
          "{angles} has \"%s\", but needs a period, as in heading:360",
          items[i]);
    *colon = '\0';
    if (!find_channel ("angles", names, items[i], &angles[i].channel, error))
      return FALSE;
  }
  return TRUE;
}

static gboolean
read_quaternions (natspline_stream_options *options, const gchar *list,
    GStrv names, natspline_notice *error)
{
  g_auto (GStrv) items = split_list (list);
  guint count = g_strv_length (items);
  natspline_quaternion *quaternions;

  if (count % 4)
    return SPLINE_BAD_OPTION (
        error, "{quaternions} needs four channels for each, but has %u", count);
  options->quaternion_count = count / 4;
  options->quaternions = quaternions = g_new (natspline_quaternion, count / 4);
  for (guint i = 0; i < count; i++)
    if (!find_channel ("quaternions", names, items[i],
            &quaternions[i / 4].channels[i % 4], error))
      return FALSE;
  return TRUE;
}

static gboolean
read_channels (const gchar *property, const gchar *list, GStrv names,
    const gsize **channels, gsize *count, natspline_notice *error)
{
  g_auto (GStrv) items = split_list (list);
  gsize *read = g_new (gsize, g_strv_length (items));

  *channels = read;
  for (*count = 0; items[*count]; ++*count)
    if (!find_channel (property, names, items[*count], &read[*count], error))
      return FALSE;
  return TRUE;
}

static gboolean
read_counters (natspline_stream_options *options, const gchar *list,
    GStrv names, natspline_notice *error)
{
  g_auto (GStrv) items = split_list (list);
  natspline_total *totals;

  options->counter_count = g_strv_length (items);
  options->counters = totals = g_new0 (natspline_total, options->counter_count);
  for (gsize i = 0; items[i]; i++) {
    gchar *colon = strrchr (items[i], ':');

    /* A name may have a colon of its own. */
    if (colon && !g_strv_contains ((const gchar *const *) names, items[i])) {
      if (!read_number (colon + 1, &totals[i].wrap))
        return SPLINE_BAD_OPTION (error,
            "{counters} has \"%s\", which is neither a channel nor one with "
            "its wrap, as in ticks:65536",
            items[i]);
      *colon = '\0';
    }
    if (!find_channel ("counters", names, items[i], &totals[i].channel, error))
      return FALSE;
  }
  return TRUE;
}

static gboolean
read_statistics (natspline_stream_options *options,
    const SplineSettings *settings, natspline_notice *error)
{
  g_auto (GStrv) words = spline_settings_statistics (settings);
  natspline_statistic *read;

  options->aggregate_count = g_strv_length (words);
  options->aggregate = read =
      g_new0 (natspline_statistic, options->aggregate_count);
  for (gsize i = 0; words[i]; i++)
    while (g_strcmp0 (words[i], natspline_statistic_name (read[i])) != 0)
      if (!natspline_statistic_name (++read[i]))
        return SPLINE_BAD_OPTION (error,
            "{aggregate} has \"%s\", but needs none, or any of mean, min, max, "
            "integral and change",
            words[i]);
  return TRUE;
}

gboolean
spline_options_init (SplineOptions *options, const SplineSettings *settings,
    const GstStructure *input, gboolean live, natspline_notice *error)
{
  g_auto (GStrv) names = gst_timed_samples_get_names (input);
  natspline_fit_options *fit = &options->fit;
  natspline_stream_options *stream = &options->stream;

  *options = (SplineOptions){settings->fit, settings->stream};
  stream->anti_alias = settings->anti_alias == TRUE;
  if (live) {
    stream->window = LIVE_WINDOW;
    stream->reorder = 0;
  }
  if (settings->window != NATSPLINE_AUTO)
    stream->window = settings->window;
  if (settings->reorder != NATSPLINE_AUTO)
    stream->reorder = settings->reorder;
  if (settings->origin == NATSPLINE_ORIGIN_FIRST)
    stream->origin = NATSPLINE_ORIGIN_FIRST;
  if (settings->timing != NATSPLINE_AUTO)
    stream->timing = settings->timing;

  return read_numbers ("start-derivatives", settings->start_derivatives,
             &fit->start_derivatives, &fit->start_derivative_count, error) &&
      read_numbers ("end-derivatives", settings->end_derivatives,
          &fit->end_derivatives, &fit->end_derivative_count, error) &&
      read_angles (stream, settings->angles, names, error) &&
      read_quaternions (stream, settings->quaternions, names, error) &&
      read_channels ("states", settings->states, names, &stream->states,
          &stream->state_count, error) &&
      read_counters (stream, settings->counters, names, error) &&
      read_channels ("held", settings->held, names, &stream->held,
          &stream->held_count, error) &&
      read_statistics (stream, settings, error);
}

void
spline_options_clear (SplineOptions *options)
{
  g_free ((gpointer) options->fit.start_derivatives);
  g_free ((gpointer) options->fit.end_derivatives);
  g_free ((gpointer) options->stream.angles);
  g_free ((gpointer) options->stream.quaternions);
  g_free ((gpointer) options->stream.states);
  g_free ((gpointer) options->stream.counters);
  g_free ((gpointer) options->stream.held);
  g_free ((gpointer) options->stream.aggregate);
}

natspline_stream *
spline_options_new_stream (
    const SplineOptions *options, guint columns, natspline_notice *error)
{
  natspline_stream *stream;

  if (natspline_stream_new (
          &stream, columns, &options->fit, &options->stream, NULL) &&
      !natspline_stream_check (columns, &options->fit, &options->stream, error))
    spline_notice_printf (error, SPLINE_FACTS ("no-memory"), "out of memory");
  return stream;
}

natspline_stream *
spline_settings_new_stream (const SplineSettings *settings,
    const GstStructure *input, gboolean live, natspline_notice *error)
{
  natspline_stream *stream = NULL;
  SplineOptions options;
  gint channels = 0;

  gst_structure_get_int (input, "channels", &channels);
  if (spline_options_init (&options, settings, input, live, error))
    stream = spline_options_new_stream (&options, channels, error);
  spline_options_clear (&options);
  return stream;
}
