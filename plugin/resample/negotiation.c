/* SPDX-License-Identifier: MIT */
#include "negotiation.h"

#include "text/periods.h"

static GstStructure *
any_of_type (gboolean audio)
{
  return gst_structure_from_string (
      audio ? SPLINE_AUDIO_CAPS : GST_TIMED_SAMPLES_CAPS, NULL);
}

/* Adds @structure with that rate, if its type can have it. */
static void
offer_rate (GstCaps **caps, const GstStructure *structure, const gint rate[2])
{
  GstStructure *copy;

  if (!rate[0] || (spline_caps_is_audio (structure) && rate[1] != 1))
    return;
  copy = gst_structure_copy (structure);
  if (spline_caps_is_audio (structure))
    gst_structure_set (copy, "rate", G_TYPE_INT, rate[0], NULL);
  else
    gst_structure_set (copy, "rate", GST_TYPE_FRACTION, rate[0], rate[1], NULL);
  *caps = gst_caps_merge_structure (*caps, copy);
}

/* Audio stays in its sample format; any other pairing converts freely. */
static GstStructure *
counterpart (const GstStructure *from, gboolean audio)
{
  GstStructure *to;

  if (!audio || !spline_caps_is_audio (from))
    return any_of_type (audio);
  to = gst_structure_copy (from);
  gst_structure_set (to, "rate", GST_TYPE_INT_RANGE, 1, G_MAXINT, NULL);
  return to;
}

static void
set_channels (GstStructure *to, const GstStructure *from,
    GstPadDirection direction, const SplineSettings *settings)
{
  const GValue *channels = gst_structure_get_value (from, "channels");
  const gint64 statistics =
      MAX (spline_settings_count_statistics (settings), 1);
  gint count;

  /* Timed input is never turned away here, so that a count that does not fit
   * gets a message of its own. */
  if (direction == GST_PAD_SRC && !spline_caps_is_audio (to))
    return;
  if (!settings->fit.input_derivatives && statistics == 1) {
    if (channels)
      gst_structure_set_value (to, "channels", channels);
    return;
  }
  gst_structure_remove_field (to, "channel-mask");
  if (direction == GST_PAD_SINK &&
      gst_structure_get_int (from, "channels", &count))
    gst_structure_set (to, "channels", G_TYPE_INT,
        (gint) CLAMP (
            count / (settings->fit.input_derivatives + 1L) * statistics, 1,
            GST_TIMED_SAMPLES_MAX_CHANNELS),
        NULL);
  else
    gst_structure_set (to, "channels", GST_TYPE_INT_RANGE, 1,
        GST_TIMED_SAMPLES_MAX_CHANNELS, NULL);
}

static void
add_counterparts (GstCaps **caps, const GstStructure *from, gboolean audio,
    GstPadDirection direction, const SplineSettings *settings)
{
  const GValue *rates = gst_structure_get_value (from, "rate");
  GstStructure *to = counterpart (from, audio);
  gint rate[2];

  set_channels (to, from, direction, settings);
  /* The periods of a calendar are uneven, which audio cannot be. */
  if (direction == GST_PAD_SINK && spline_settings_have_calendar (settings)) {
    gst_structure_set (to, "rate", GST_TYPE_FRACTION, 0, 1, NULL);
    if (audio)
      gst_structure_free (to);
    else
      *caps = gst_caps_merge_structure (*caps, to);
    return;
  }
  if (direction == GST_PAD_SINK && settings->stream.rate_numerator) {
    offer_rate (caps, to,
        (gint[]){settings->stream.rate_numerator,
            settings->stream.rate_denominator});
    gst_structure_free (to);
    return;
  }
  /* The same rate comes first, so that conversion can be avoided. */
  if (spline_caps_get_rate (from, rate)) {
    offer_rate (caps, to, rate);
  } else if (rates && audio == spline_caps_is_audio (from) &&
      (audio || GST_VALUE_HOLDS_LIST (rates))) {
    GstStructure *listed = gst_structure_copy (to);

    gst_structure_set_value (listed, "rate", rates);
    *caps = gst_caps_merge_structure (*caps, listed);
  }
  *caps = gst_caps_merge_structure (*caps, to);
}

GstCaps *
spline_caps_transform (const GstCaps *caps, GstPadDirection direction,
    const SplineSettings *settings)
{
  GstCaps *result = gst_caps_new_empty ();

  /* Keeping the media type is the better choice. */
  for (gboolean other_type = FALSE; other_type <= TRUE; other_type++) {
    for (guint i = 0; i < gst_caps_get_size (caps); i++) {
      const GstStructure *from = gst_caps_get_structure (caps, i);

      add_counterparts (&result, from,
          spline_caps_is_audio (from) != other_type, direction, settings);
    }
  }
  return result;
}

static void
describe_channels (
    GstStructure *out, const GstStructure *in, const SplineSettings *settings)
{
  gint channels = 0;

  gst_structure_get_int (out, "channels", &channels);
  if (spline_caps_is_audio (out)) {
    if (channels > 2 && !gst_structure_has_field (out, "channel-mask"))
      gst_structure_set (
          out, "channel-mask", GST_TYPE_BITMASK, G_GUINT64_CONSTANT (0), NULL);
    return;
  }
  gst_timed_samples_copy_time_fields (out, in);
  if (spline_settings_are_local (settings) &&
      !text_periods_spell_in_stated_zone (out))
    gst_structure_set (out, "time-local", G_TYPE_BOOLEAN, TRUE, NULL);
  if ((gst_structure_has_field (in, "channel-names") ||
          spline_settings_count_statistics (settings) > 1) &&
      !gst_structure_has_field (out, "channel-names")) {
    g_auto (GStrv) names =
        spline_settings_name_channels (settings, in, channels);

    gst_timed_samples_set_names (out, (const gchar *const *) names, channels);
  }
}

GstCaps *
spline_caps_choose (const GstCaps *input, GstCaps *offering,
    const gint current[2], const SplineSettings *settings,
    natspline_notice *error)
{
  g_autoptr (GstCaps) possible =
      spline_caps_transform (input, GST_PAD_SINK, settings);
  g_autoptr (GstCaps) caps =
      gst_caps_intersect_full (possible, offering, GST_CAPS_INTERSECT_FIRST);
  const GstStructure *in = gst_caps_get_structure (input, 0);
  const natspline_stream_options *stream = &settings->stream;
  gint wanted[2] = {0, 1}, rate[2];

  spline_caps_get_rate (in, wanted);

  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    GstCaps *choice = gst_caps_copy_nth (caps, i);
    GstStructure *out = gst_caps_get_structure (choice, 0);

    if (spline_settings_have_calendar (settings) ||
        spline_caps_fixate_rate (out, wanted, rate) ||
        (current[0] && spline_caps_fixate_rate (out, current, rate))) {
      describe_channels (out, in, settings);
      return gst_caps_fixate (choice);
    }
    gst_caps_unref (choice);
  }

  if (!gst_caps_is_empty (caps))
    spline_notice_printf (error, SPLINE_FACTS ("bad-option"),
        "The input is irregular, so an output rate is needed: set the "
        "property, as in {rate}=100, or give one in the caps downstream");
  else if (spline_settings_have_calendar (settings))
    spline_notice_printf (error, SPLINE_FACTS ("bad-option"),
        "Downstream does not take what {calendar} gives: these channels as "
        "timed samples with no fixed rate");
  else if (stream->rate_numerator)
    spline_notice_printf (error, SPLINE_FACTS ("bad-option"),
        "Downstream does not take these channels at {rate}=%d/%d%s",
        stream->rate_numerator, stream->rate_denominator,
        stream->rate_denominator > 1 ? "; audio needs a whole number" : "");
  else
    spline_notice_printf (error, SPLINE_FACTS ("bad-option"),
        "Downstream does not take these channels in this sample format");
  return NULL;
}
