/* SPDX-License-Identifier: MIT */
#include "survey.h"

#include <math.h>
#include <natspline.h>

#include "console.h"
#include "report.h"

#define MAX_STAMPS 10001
#define MAX_OWN_STAMPS 101

static void
note_stamp (GArray *stamps, guint most, gint64 time)
{
  if (!stamps->len ||
      (stamps->len < most &&
          time != g_array_index (stamps, gint64, stamps->len - 1)))
    g_array_append_val (stamps, time);
}

static void
note_own_stamps (GPtrArray *own, gint64 time, const guint8 *values, gsize size)
{
  for (guint c = 0; c < size / sizeof (gdouble); c++) {
    if (c == own->len)
      g_ptr_array_add (own, g_array_new (FALSE, FALSE, sizeof time));
    if (!isnan (GST_READ_DOUBLE_LE (values + c * sizeof (gdouble))))
      note_stamp (own->pdata[c], MAX_OWN_STAMPS, time);
  }
}

/* The parser's buffers hold whole records, each starting with its stamp. */
static void
note_stamps (Findings *findings, GstBuffer *buffer, gsize record_size)
{
  GArray *stamps = findings->stamps;
  GstMapInfo map;

  if (!gst_buffer_map (buffer, &map, GST_MAP_READ))
    return;
  for (gsize at = 0; at + record_size <= map.size; at += record_size) {
    const gint64 time = (gint64) GST_READ_UINT64_LE (map.data + at);

    note_stamp (stamps, MAX_STAMPS, time);
    if (stamps->len < MAX_STAMPS)
      note_own_stamps (findings->own_stamps, time, map.data + at + sizeof time,
          record_size - sizeof time);
    findings->earliest = MIN (findings->earliest, time);
    findings->latest = MAX (findings->latest, time);
  }
  gst_buffer_unmap (buffer, &map);
}

static GstPadProbeReturn
on_buffer (GstPad *pad, GstPadProbeInfo *info, gpointer user_data)
{
  GstBuffer *buffer = GST_PAD_PROBE_INFO_BUFFER (info);
  Findings *findings = user_data;

  if (!findings->input->format->is_audio) {
    note_stamps (findings, buffer, pad_record_size (pad));
  } else if (GST_BUFFER_DURATION_IS_VALID (buffer)) {
    findings->earliest = 0;
    findings->latest =
        (gint64) (GST_BUFFER_PTS (buffer) + GST_BUFFER_DURATION (buffer));
  }
  return GST_PAD_PROBE_OK;
}

static void
findings_clear (Findings *findings)
{
  gst_clear_structure (&findings->parser);
  gst_clear_structure (&findings->stream);
  g_clear_pointer (&findings->own_stamps, g_ptr_array_unref);
  g_clear_pointer (&findings->stamps, g_array_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Findings, findings_clear)

/* In nanoseconds; 0 if there is none. */
static gdouble
median_interval (const GArray *stamps)
{
  gdouble spacing = 0;

  natspline_typical_spacing ((const gint64 *) stamps->data, stamps->len,
      NATSPLINE_WEIGHT_COUNT, &spacing);
  return spacing;
}

/* Of the fastest channel, among those that have many samples. */
static gdouble
own_interval (const GPtrArray *own)
{
  gdouble shortest = INFINITY;
  guint most = 0;

  for (guint c = 0; c < own->len; c++)
    most = MAX (most, ((GArray *) own->pdata[c])->len);
  for (guint c = 0; c < own->len; c++) {
    const GArray *stamps = own->pdata[c];
    const gdouble spacing = median_interval (stamps);

    if (2 * stamps->len > most && spacing > 0)
      shortest = MIN (shortest, spacing);
  }
  return shortest;
}

/* The median interval is blind to lost samples, but in bursts it is the step
 * inside one. There the resampler's mean is the rate. */
static gdouble
typical_hertz (const Findings *findings)
{
  const gdouble mean = stats_input_rate (findings->stream);
  const gdouble spacing = median_interval (findings->stamps);
  gdouble median;

  if (stats_count (findings->parser, "sources") > 1)
    return GST_SECOND / own_interval (findings->own_stamps);
  if (spacing <= 0)
    return mean;
  median = GST_SECOND / spacing;
  return median < 2 * mean && mean < 1.5 * median ? median : mean;
}

static void
set_typical_rate (Input *input, const Findings *findings)
{
  const gdouble hertz = typical_hertz (findings);

  if (input->format->is_audio)
    gst_structure_get_int (gst_caps_get_structure (input->caps, 0), "rate",
        &input->typical_rate.numerator);
  else if (hertz > 0)
    input->typical_rate = round_rate (hertz);
}

static gboolean
prepare (Playback *playback, GError **error)
{
  g_auto (GStrv) words = launch_for_survey (playback->flags, playback->inputs);

  return playback_init (playback, words, error);
}

static gboolean
survey (Playback *playback, Findings *findings, GError **error)
{
  Input *input = playback->inputs;
  gboolean played;

  *findings = (Findings){input, .earliest = G_MAXINT64, .latest = G_MININT64,
      .own_stamps =
          g_ptr_array_new_with_free_func ((GDestroyNotify) g_array_unref),
      .stamps = g_array_new (FALSE, FALSE, sizeof (gint64))};
  playback_watch_parser (playback, input, on_buffer, findings);
  played = playback_play (playback, error);

  findings->parser = playback_parser_stats (playback, input);
  findings->stream = playback_stream_stats (playback, input);
  if (!input->caps)
    return played && FAIL (error, FAILED, "%s has no samples", input->name);
  set_typical_rate (input, findings);
  return played;
}

gboolean
survey_head (const Flags *flags, Input *input, GError **error)
{
  g_auto (Playback) playback = {flags, input, 1, .head_only = TRUE};
  g_auto (Findings) findings = {0};
  const gchar *time_column =
      flag_value (flags_find (flags, "time-column"), input->index);

  if (!input->format->is_audio && g_strcmp0 (time_column, "none") == 0)
    return FAIL (error, USAGE, "--time-column none needs --rate or --period");
  if (input->is_stream)
    input_gather_head (input);
  if (prepare (&playback, error) && survey (&playback, &findings, error))
    return TRUE;
  /* The fault may lie in the cut. If not, the real run will meet it. */
  if (input->typical_rate.numerator)
    g_clear_error (error);
  return input->typical_rate.numerator != 0;
}

static gboolean
describe (const Flags *flags, Input *input, Advice *advice, GError **error)
{
  g_auto (Playback) playback = {flags, input, 1, .head_only = FALSE};
  g_auto (Findings) findings = {0};

  if (!prepare (&playback, error))
    return FALSE;
  advice_watch (advice, &playback);
  if (!survey (&playback, &findings, error))
    return FALSE;
  advice_conclude (advice, &playback);
  report_description (&findings);
  return TRUE;
}

gboolean
survey_describe (const Job *job, GError **error)
{
  g_autoptr (Advice) advice =
      advice_new (job->flags, job->inputs, job->n_inputs);

  for (guint i = 0; i < job->n_inputs; i++)
    if (!describe (job->flags, &job->inputs[i], advice, error))
      return FALSE;
  report_described_advice (advice);
  return TRUE;
}
